//! Finds the bases that may belong to another copy of a repeat.
//!
//! An assembler that cannot tell the copies of a repeat apart ends its contigs there, and spells one
//! mixture of them. A contig or a mobile element that is all repeat fits each copy about as well.
//! Either way the differences between the copies would pass for SNPs. So a genome's bases in a repeat
//! are sure only if one collinear stretch of it spans the repeat, from unique sequence on both sides.

use std::ops::Range;

use crate::msa::node::{AlignedGenome, AlignedRecord, Representative};
use crate::msa::ranges::{self, RangeList};
use crate::seq::dna;

const K: usize = 24;
/// One K-mer in 2 to this power is looked at, chosen by its hash.
const SAMPLING_BITS: u32 = 3;
/// Repeated K-mers this close lie in one repeat, whose copies differ between them.
const MAX_STEP: usize = 250;
/// A repeat may go on so far past its outermost sampled K-mers.
const MARGIN: usize = 50;
/// In a longer repeat, the copies' own differences place a stretch.
const MAX_REPEAT: usize = 20_000;
/// So many N in a row part two contigs of a scaffold.
const SCAFFOLD_GAP: usize = 10;

/// The columns that a representative has more than once, counting both strands.
pub(super) struct RepeatMask(RangeList);

impl RepeatMask {
    pub(super) fn new(representative: &Representative) -> Self {
        let mut sampled = sample(representative);
        sampled.sort_unstable();
        let copies = sampled.chunk_by(|left, right| left.0 == right.0);
        let repeated = copies.filter(|copies| copies.len() > 1).flatten();
        let mut starts: Vec<usize> = repeated.map(|&(_, start)| start as usize).collect();
        starts.sort_unstable();
        let contig_of = |column: usize| representative.contig_of(column);
        let groups = starts
            .chunk_by(|&last, &next| next - last <= MAX_STEP && contig_of(last) == contig_of(next));
        let repeats = groups.filter(|group| group.len() > 1).map(|group| {
            let contig = representative.contig(contig_of(group[0]));
            let (start, end) = (
                group[0].saturating_sub(MARGIN),
                group[group.len() - 1] + K + MARGIN,
            );
            start.max(contig.start)..end.min(contig.end)
        });
        Self(
            repeats
                .filter(|repeat| repeat.len() <= MAX_REPEAT)
                .collect(),
        )
    }

    /// The repeats in which a collinear stretch of `genome` ends.
    pub(super) fn not_spanned_by(
        &self,
        genome: &AlignedGenome,
    ) -> impl Iterator<Item = Range<usize>> {
        let ends = genome.records.iter().flat_map(stretch_ends);
        let holders = ends.filter_map(|column| {
            let repeat = self
                .0
                .get(self.0.partition_point(|repeat| repeat.end <= column))?;
            repeat.contains(&column).then(|| repeat.clone())
        });
        ranges::union(holders).into_iter()
    }
}

/// The hash and the first column of each sampled K-mer, which are alike on both strands.
fn sample(representative: &Representative) -> Vec<(u64, u32)> {
    let mut sampled = Vec::new();
    for contig in representative.contigs() {
        let (mut forward, mut reverse, mut known) = (0, 0, 0);
        for (at, column) in contig.clone().zip(&representative.columns[contig]) {
            let base = u64::from(column.base());
            forward = (forward << 2 | base) & dna::mask(K);
            reverse = reverse >> 2 | (3 - base) << (2 * K - 2);
            known = if column.is_known() { known + 1 } else { 0 };
            // An odd factor maps no two K-mers to one hash.
            let hash = forward.min(reverse).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            if hash >> (64 - SAMPLING_BITS) == 0 && known >= K {
                sampled.push((hash, (at + 1 - K) as u32));
            }
        }
    }
    sampled
}

/// The columns where a record ends, has a scaffold's gap, or leaves the order of the columns.
fn stretch_ends(record: &AlignedRecord) -> Vec<usize> {
    let gaps = record
        .letters
        .unknown_runs()
        .filter(|run| run.len() >= SCAFFOLD_GAP);
    let mut beside_gaps = gaps
        .flat_map(|gap| [gap.start.saturating_sub(1), gap.end])
        .peekable();
    let (mut ends, mut start) = (Vec::new(), 0);
    let stretches = record.runs.chunk_by(|last, next| {
        last.reverse == next.reverse && (last.column < next.column) != last.reverse
    });
    for stretch in stretches {
        ends.push(stretch[0].column_at(0));
        for run in stretch {
            let end = start + run.len as usize;
            while let Some(base) = beside_gaps.next_if(|&base| base < end) {
                ends.push(run.column_at(base.saturating_sub(start)));
            }
            start = end;
        }
        let last = stretch[stretch.len() - 1];
        ends.push(last.column_at(last.len as usize - 1));
    }
    ends
}
