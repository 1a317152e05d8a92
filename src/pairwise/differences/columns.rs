//! How much of two genomes aligns, and how alike that is.

use std::ops::Range;

use super::findings::DiffSummary;
use super::runs::{Genomes, in_genome};
use crate::pairwise::alignment::Alignment;
use crate::pairwise::cigar::Operation;
use crate::seq::dna::OTHER;
use crate::seq::{PackedGenome, Side, Strand, ranges};

/// A summary without variants and rearrangements. The primary alignments are one to one, and the
/// others pair further copies in the query with the same reference.
pub(super) fn summary(genomes: Genomes, alignments: &[Alignment]) -> DiffSummary {
    let [ref_aligned, query_aligned] = Side::BOTH.map(|side| {
        let aligned = alignments.iter().map(|one| in_genome(genomes, one, side));
        ranges::size(ranges::union(aligned)) as u64
    });
    let one_to_one = || alignments.iter().filter(|one| one.is_primary);
    DiffSummary {
        ref_bases: genomes[0].dna.len() as u64,
        query_bases: genomes[1].dna.len() as u64,
        ref_aligned,
        query_aligned,
        equal_columns: one_to_one()
            .map(|one| one.cigar.count(Operation::Equal))
            .sum(),
        columns: one_to_one()
            .map(|one| one.cigar.columns() - unknown_columns(genomes, one))
            .sum(),
        ..DiffSummary::default()
    }
}

/// The columns of an alignment that hold a letter which is no base.
fn unknown_columns(genomes: Genomes, alignment: &Alignment) -> u64 {
    let spans = Side::BOTH.map(|side| in_genome(genomes, alignment, side));
    if (0..2).all(|side| is_all_bases(genomes[side], &spans[side])) {
        return 0;
    }
    let (mut unknown, mut read) = (0, [0, 0]);
    for run in alignment.cigar.runs() {
        let [a, b] = Side::BOTH.map(|side| {
            let (span, start) = (&spans[side as usize], read[side as usize]);
            let end = start + run.len as usize * usize::from(run.operation.consumes(side));
            read[side as usize] = end;
            let mut codes = Vec::new();
            if run.operation == Operation::Equal {
                return codes;
            }
            let genome = genomes[side as usize];
            if (side, alignment.strand) == (Side::Query, Strand::Reverse) {
                genome.append_codes(span.end - end..span.end - start, &mut codes);
                codes.reverse();
            } else {
                genome.append_codes(span.start + start..span.start + end, &mut codes);
            }
            codes
        });
        let is_unknown = |&at: &usize| [&a, &b].iter().any(|codes| codes.get(at) == Some(&OTHER));
        unknown += (0..a.len().max(b.len())).filter(is_unknown).count() as u64;
    }
    unknown
}

fn is_all_bases(genome: &PackedGenome, range: &Range<usize>) -> bool {
    matches!(genome.stretches_in(range), [(bases, _)] if bases.start <= range.start && range.end <= bases.end)
}
