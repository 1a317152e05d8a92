//! The columns that lie in a repeat of some genome.
//!
//! The representative cannot tell: it also has twice what two genomes each have once and no merge paired.

use std::ops::Range;

use rayon::prelude::*;

use crate::msa::flags::{Flag, sound};
use crate::msa::node::{AlignedGenome, Node, Ungapped, with_starts};
use crate::pairwise::repeats::Repeats;
use crate::seq::PackedGenome;
use crate::seq::dna::OTHER;
use crate::seq::ranges::{self, RangeList};

/// The first so many genomes are searched for repeats. Their kin have the same ones,
const ALWAYS_SEARCHED: usize = 8;
/// so a later genome is searched only if it has so many columns that no searched genome has.
const NEW_COLUMNS: usize = 200;
/// A repeat goes on across so many columns that other genomes have inserted.
const LONGEST_INSERTION: usize = 5000;

/// The repeats of the unflagged genomes, in columns.
pub(super) fn repeated_columns(node: &Node, flags: &[Flag]) -> Repeats {
    let unknown = node.representative.unknown();
    let (mut searched, mut seen) = (Vec::new(), unknown.clone());
    for genome in sound(flags).map(|genome| &node.members[genome]) {
        let new = ranges::union(
            genome
                .runs()
                .flat_map(|run| ranges::outside(&seen, run.columns())),
        );
        if searched.len() < ALWAYS_SEARCHED || ranges::size(new.iter().cloned()) >= NEW_COLUMNS {
            seen = ranges::union(seen.into_iter().chain(new));
            searched.push(genome);
        }
    }
    let each = searched
        .par_iter()
        .map(|genome| of_genome(genome, node, &unknown));
    Repeats(ranges::union(Vec::from_par_iter(each).concat()))
}

/// The bases in `unknown` columns are second copies of an overlap between contigs, and so are no repeat.
fn of_genome(genome: &AlignedGenome, node: &Node, unknown: &[Range<usize>]) -> RangeList {
    let mut packed = PackedGenome::default();
    for record in &genome.records {
        let mut codes = record.letters.codes();
        for (start, run) in with_starts(record.runs.iter().copied()) {
            for columns in ranges::within(unknown, run.columns()) {
                codes[run.bases_in(start, columns)].fill(OTHER);
            }
        }
        packed.begin(b"");
        packed.extend_codes(&codes);
        packed.end();
    }
    let runs: Vec<(usize, Ungapped)> = with_starts(genome.runs()).collect();
    let contig_of = |column: usize| node.representative.contig_of(column);
    let is_insertion = |skipped: &Range<usize>| {
        skipped.len() <= LONGEST_INSERTION && contig_of(skipped.start - 1) == contig_of(skipped.end)
    };
    let mut columns = Vec::new();
    for repeat in Repeats::new(&packed).ranges() {
        let first = runs.partition_point(|&(start, _)| start <= repeat.start) - 1;
        let met = runs[first..]
            .iter()
            .take_while(|&&(start, _)| start < repeat.end);
        let part = |&(start, run): &(usize, Ungapped)| {
            run.part(
                start,
                start.max(repeat.start)..repeat.end.min(start + run.len as usize),
            )
        };
        let parts: Vec<Ungapped> = met.map(part).collect();
        columns.extend(parts.iter().map(|part| part.columns()));
        let skipped = parts.windows(2).filter_map(|two| two[0].skipped_to(two[1]));
        columns.extend(skipped.filter(is_insertion));
    }
    columns
}
