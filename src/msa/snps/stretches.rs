//! Reads one genome's row as its alignment with all the others, so that the rules of `diff` apply to it.
//!
//! The other side of that alignment is the representative. The genome has a deletion where it lacks
//! columns that at least half of the genomes have, and an insertion where it has columns that fewer do.

use std::ops::Range;

use super::repeats::repeated_columns;
use crate::msa::coverage::{Coverage, count_under};
use crate::msa::flags::Flag;
use crate::msa::node::{AlignedGenome, AlignedRecord, Node, Representative, Ungapped, with_starts};
use crate::pairwise::differences::replacements::{drop_chance_runs, is_replacement};
use crate::pairwise::differences::runs::EqualRun;
use crate::pairwise::differences::synteny::{Outline, synteny_blocks};
use crate::pairwise::repeats::{LONG_GAP, Repeats, SCAFFOLD_GAP};
use crate::seq::ranges::{self, RangeList};
use crate::seq::{PackedGenome, Strand};

/// A run, after the position of its first base.
type PlacedRun = (usize, Ungapped);

/// What the unflagged genomes of a node have together.
pub(super) struct Backbone<'a> {
    representative: &'a Representative,
    /// Its bases.
    packed: PackedGenome,
    /// The columns of their repeats.
    pub(super) repeats: Repeats,
    /// The columns that at least two of them have.
    shared: RangeList,
    /// The columns that at least half of them have.
    usual: RangeList,
    /// The long runs of columns that fewer have.
    rare: RangeList,
    is_pair: bool,
}

impl<'a> Backbone<'a> {
    /// `coverage` is that of the unflagged genomes.
    pub(super) fn new(node: &'a Node, flags: &[Flag], coverage: &Coverage) -> Self {
        let representative = &node.representative;
        let usual = coverage.columns_shared_by(coverage.genomes.div_ceil(2));
        let mut rare = ranges::outside(&usual, 0..representative.columns.len());
        rare.retain(|columns| columns.len() >= LONG_GAP);
        Self {
            representative,
            repeats: repeated_columns(node, flags),
            packed: representative.packed(),
            shared: coverage.columns_shared_by(2),
            usual,
            rare,
            is_pair: coverage.genomes <= 2,
        }
    }

    /// The columns from the first to the last of each [stretch](crate::pairwise::repeats) of a record.
    pub(super) fn stretches(&self, record: &AlignedRecord) -> RangeList {
        let runs: Vec<PlacedRun> = record.runs_outside(&scaffold_gaps(record)).collect();
        let mut stretches = Vec::new();
        for runs in runs.chunk_by(|&last, &next| {
            self.gap(last, next)
                .is_some_and(|[own, other]| own == 0 && other < LONG_GAP)
        }) {
            let inserted =
                (runs.iter()).flat_map(|(_, run)| ranges::within(&self.rare, run.columns()));
            let inserted = ranges::union(inserted.filter(|columns| columns.len() >= LONG_GAP));
            stretches.extend(ranges::outside(&inserted, span(runs)));
            stretches.extend(inserted);
        }
        stretches
    }

    /// The columns in which a genome's differences are part of a larger change, and so are no SNPs:
    /// those of an indel with its neighbours, of a replacement, or of an element in another place.
    pub(super) fn larger_changes(&self, genome: &AlignedGenome) -> RangeList {
        let (mut columns, mut outlines) = (Vec::new(), Vec::new());
        let offsets = genome.offsets();
        for ((number, record), &offset) in genome.records.iter().enumerate().zip(&offsets) {
            let paired = self.paired(record);
            let contig = |(_, run): PlacedRun| self.representative.contig_of(run.column as usize);
            for chain in paired.chunk_by(|&last, &next| {
                last.1.skipped_to(next.1).is_some() && contig(last) == contig(next)
            }) {
                self.add_replaced(record, chain, &mut columns);
                let is_short = |gap: [usize; 2]| gap[0].max(gap[1]) < LONG_GAP;
                let parts =
                    chain.chunk_by(|&last, &next| self.gap(last, next).is_some_and(is_short));
                outlines.extend(parts.map(|runs| self.outline(number, offset, runs)));
            }
        }
        let has_unknown = |[_, record]: [usize; 2], [_, bases]: &[Range<usize>; 2]| {
            let bases = bases.start - offsets[record]..bases.end - offsets[record];
            ranges::within(&scaffold_gaps(&genome.records[record]), bases)
                .next()
                .is_some()
        };
        for block in synteny_blocks(&outlines, has_unknown)
            .iter()
            .filter(|block| block.is_displaced)
        {
            let members = || block.members.iter().map(|&at| &outlines[at]);
            let len = ranges::size(members().map(|outline| outline.ranges[0].clone()));
            // A contig of its own may fill a scaffold's gap, which the representative no longer shows.
            if 2 * len
                < self
                    .representative
                    .contig(outlines[block.members[0]].records[0])
                    .len()
            {
                columns.extend(members().map(|outline| outline.ranges[0].clone()));
            }
        }
        ranges::union(columns)
    }

    /// The parts of a record's runs that another genome has too. None leaves its contig.
    fn paired(&self, record: &AlignedRecord) -> Vec<PlacedRun> {
        let mut paired = Vec::with_capacity(record.runs.len());
        for (start, run) in with_starts(record.runs.iter().copied()) {
            let first = paired.len();
            for mut rest in ranges::within(&self.shared, run.columns()) {
                while !rest.is_empty() {
                    let end = self.representative.ends[self.representative.contig_of(rest.start)]
                        .min(rest.end);
                    let bases = run.bases_in(start, rest.start..end);
                    paired.push((bases.start, run.part(start, bases)));
                    rest.start = end;
                }
            }
            if run.reverse {
                paired[first..].reverse();
            }
        }
        paired
    }

    /// The letters of the record and of the other genomes between two runs, if those are collinear.
    /// The others' are counted only until the gap is a long one.
    fn gap(&self, (start, last): PlacedRun, (next_start, next): PlacedRun) -> Option<[usize; 2]> {
        let (skipped, own) = (
            last.skipped_to(next)?,
            next_start - start - last.len as usize,
        );
        let limit = LONG_GAP + 2 * own;
        let usual = count_under(&self.usual, skipped, limit).unwrap_or(limit);
        // Of two genomes, one is half, so its own bases lie in usual columns too.
        Some([
            own,
            usual.saturating_sub(if self.is_pair { own } else { 0 }),
        ])
    }

    /// Adds the columns of each gap between the equal runs of a chain that holds more than SNPs.
    fn add_replaced(&self, record: &AlignedRecord, chain: &[PlacedRun], columns: &mut RangeList) {
        let (mut equal, mut other) = (Vec::<EqualRun>::new(), 0);
        for (rank, &(start, run)) in chain.iter().enumerate() {
            let before = rank
                .checked_sub(1)
                .and_then(|last| self.gap(chain[last], (start, run)));
            other += before.map_or(0, |[_, skipped]| skipped);
            let (bases, mut differing) = (start..start + run.len as usize, Vec::new());
            let theirs = (&self.packed.dna, run.column as usize);
            record
                .letters
                .for_each_difference(bases.clone(), run.reverse, theirs, |column, _| {
                    differing.push(run.bases_in(start, column..column + 1));
                });
            if run.reverse {
                differing.reverse();
            }
            for same in ranges::outside(&differing, bases) {
                let next = EqualRun {
                    start: [same.start, other + same.start - start].map(|at| at as i64),
                    len: same.len() as i64,
                };
                match equal.last_mut() {
                    Some(last) if last.gap(next) == [0, 0] => last.len += next.len,
                    _ => equal.push(next),
                }
            }
            other += run.len as usize;
        }
        drop_chance_runs(&mut equal);
        let mut replaced = Vec::new();
        for two in equal.windows(2) {
            let ([own, other], end) = (two[0].gap(two[1]), two[1].start[0] as usize);
            if own != other || is_replacement([own, other]) {
                ranges::push(&mut replaced, end - own..end);
            }
        }
        for &(start, run) in chain {
            let parts = ranges::within(&replaced, start..start + run.len as usize);
            columns.extend(parts.map(|bases| run.part(start, bases).columns()));
        }
    }

    /// The box around collinear runs of a record, which starts at `offset` in its genome.
    fn outline(&self, record: usize, offset: usize, runs: &[PlacedRun]) -> Outline {
        let ((start, first), (last_start, last)) = (runs[0], runs[runs.len() - 1]);
        let unique = |(_, run): &PlacedRun| {
            run.len as usize - ranges::size(ranges::within(self.repeats.ranges(), run.columns()))
        };
        Outline {
            records: [self.representative.contig_of(first.column as usize), record],
            ranges: [
                span(runs),
                offset + start..offset + last_start + last.len as usize,
            ],
            strand: Strand::reverse_if(first.reverse),
            unique: runs.iter().map(unique).sum(),
        }
    }
}

/// The columns from the first to the last of some collinear runs.
fn span(runs: &[PlacedRun]) -> Range<usize> {
    let (first, last) = (runs[0].1.columns(), runs[runs.len() - 1].1.columns());
    first.start.min(last.start)..first.end.max(last.end)
}

fn scaffold_gaps(record: &AlignedRecord) -> RangeList {
    let mut gaps = ranges::union(record.letters.unknown_runs());
    gaps.retain(|gap| gap.len() >= SCAFFOLD_GAP);
    gaps
}
