//! The rule on the alignments of two genomes.

use std::ops::Range;

use super::copies::Copies;
use super::finder::Repeats;
use crate::pairwise::alignment::Alignment;
use crate::pairwise::cigar::Operation;
use crate::seq::dna::OTHER;
use crate::seq::ranges::{self, RangeList};
use crate::seq::{PackedGenome, Strand};

/// A gap of so many bases ends a stretch. In a repeat, it may as well lie between any two copies.
pub(crate) const LONG_GAP: usize = 50;
/// So many N in a row part two contigs of a scaffold, and end a stretch.
pub(crate) const SCAFFOLD_GAP: usize = 10;

/// The reference and the query, each with its repeats.
type Sides<'a> = [(&'a PackedGenome, &'a Repeats); 2];

/// Pairs of letters that are all equal or all different.
#[derive(Clone)]
struct Diagonal {
    /// Their positions in the reference and in the query.
    ranges: [Range<usize>; 2],
    differ: bool,
}

/// The stretches of the reference in which no difference is believed, in order, each after its record.
///
/// `alignments` are one to one.
pub(crate) fn doubtful(sides: Sides, alignments: &[Alignment]) -> Vec<(u64, Range<u64>)> {
    let reference = sides[0].0;
    let scaffold_gaps = sides.map(|(genome, _)| scaffold_gaps(genome));
    // All that is unspanned, what of it has no anchor, and the SNPs in the rest.
    let (mut unspanned, mut loose, mut snps) = (Vec::new(), Vec::new(), Vec::new());
    for alignment in alignments {
        let is_reverse = alignment.strand == Strand::Reverse;
        let diagonals = diagonals(sides, alignment, &scaffold_gaps);
        let goes_on = |last: &Diagonal, next: &Diagonal| {
            (0..2).all(|side| {
                let (a, b) = (&last.ranges[side], &next.ranges[side]);
                let gap = a.end.min(b.end)..a.start.max(b.start);
                gap.len() < LONG_GAP && ranges::within(&scaffold_gaps[side], gap).next().is_none()
            })
        };
        for stretch in diagonals.chunk_by(goes_on) {
            for (side, (_, repeats)) in sides.into_iter().enumerate() {
                let (a, b) = (
                    &stretch[0].ranges[side],
                    &stretch[stretch.len() - 1].ranges[side],
                );
                for end in repeats.unspanned(a.start.min(b.start)..a.end.max(b.end)) {
                    let parts = stretch
                        .iter()
                        .filter_map(|one| one.part(side, &end.range, is_reverse));
                    let parts: Vec<Diagonal> = parts.collect();
                    let Some((first, last)) = parts.first().zip(parts.last()) else {
                        continue;
                    };
                    let span = first.ranges[0].start..last.ranges[0].end;
                    loose.extend((!end.is_anchored).then(|| span.clone()));
                    unspanned.push(span);
                    for part in parts.iter().filter(|part| end.is_anchored && part.differ) {
                        let alone = |at| part.part(0, &(at..at + 1), is_reverse);
                        let pairs = part.ranges[0].clone().filter_map(alone);
                        snps.extend(pairs.map(|pair| pair.ranges.map(|range| range.start)));
                    }
                }
            }
        }
    }

    let [ours, theirs] = [0, 1].map(|side| {
        let places: Vec<usize> = snps.iter().map(|snp| snp[side]).collect();
        copies(sides[side], &places)
    });
    let agreed = (0..snps.len()).filter(|&at| [ours[at], theirs[at]] == [Copies::Agree; 2]);
    let agreed = ranges::union(agreed.map(|at| snps[at][0]..snps[at][0] + 1));
    let rest = (unspanned.into_iter()).flat_map(|range| ranges::outside(&agreed, range));
    let doubtful = ranges::union(rest.chain(loose));
    let in_record = |record: usize| {
        let start = reference.start(record);
        let parts = ranges::within(&doubtful, reference.range(record));
        parts.map(move |part| {
            (
                record as u64,
                (part.start - start) as u64..(part.end - start) as u64,
            )
        })
    };
    (0..reference.records()).flat_map(in_record).collect()
}

impl Diagonal {
    /// Its pairs that lie within `bounds` on one side.
    fn part(&self, side: usize, bounds: &Range<usize>, is_reverse: bool) -> Option<Self> {
        let (own, other) = (&self.ranges[side], &self.ranges[1 - side]);
        let kept = own.start.max(bounds.start)..own.end.min(bounds.end);
        (!kept.is_empty()).then(|| {
            let skipped = match is_reverse {
                false => kept.start - own.start,
                true => own.end - kept.end,
            };
            let start = other.start + skipped;
            let mut ranges = [kept.clone(), start..start + kept.len()];
            ranges.swap(0, side);
            Self { ranges, ..*self }
        })
    }
}

/// The pairs of an alignment in the reference's order, less those in the gaps of a scaffold.
fn diagonals(sides: Sides, alignment: &Alignment, gaps: &[RangeList; 2]) -> Vec<Diagonal> {
    let is_reverse = alignment.strand == Strand::Reverse;
    let start = sides[0].0.start(alignment.reference_record as usize);
    let start = start + alignment.reference.start as usize;
    let offset = sides[1].0.start(alignment.query_record as usize);
    let query = offset + alignment.query.start as usize..offset + alignment.query.end as usize;
    let (mut all, mut read) = (Vec::new(), [0, 0]);
    for run in alignment.cigar.runs() {
        let len = run.len as usize;
        let lows = match is_reverse {
            false => [start + read[0], query.start + read[1]],
            true => [start + read[0], query.end.saturating_sub(read[1] + len)],
        };
        let whole = Diagonal {
            ranges: lows.map(|low| low..low + len),
            differ: run.operation == Operation::Mismatch,
        };
        read[0] += len * usize::from(run.operation != Operation::Insertion);
        read[1] += len * usize::from(run.operation != Operation::Deletion);
        match run.operation {
            Operation::Insertion | Operation::Deletion => {}
            Operation::Mismatch if gaps.iter().any(|gaps| !gaps.is_empty()) => {
                let outside = |diagonal: Diagonal, side: usize| {
                    let kept = ranges::outside(&gaps[side], diagonal.ranges[side].clone());
                    (kept.into_iter())
                        .filter_map(move |kept| diagonal.part(side, &kept, is_reverse))
                };
                let first = all.len();
                all.extend(outside(whole, 0).flat_map(|part| outside(part, 1)));
                all[first..].sort_unstable_by_key(|part: &Diagonal| part.ranges[0].start);
            }
            Operation::Equal | Operation::Mismatch => all.push(whole),
        }
    }
    all
}

fn scaffold_gaps(genome: &PackedGenome) -> RangeList {
    let bases: RangeList = genome
        .stretches()
        .iter()
        .map(|(bases, _)| bases.clone())
        .collect();
    let mut gaps = ranges::outside(&bases, 0..genome.dna.len());
    gaps.retain(|gap| gap.len() >= SCAFFOLD_GAP);
    gaps
}

/// What a genome's other copies have at each of some positions.
fn copies((genome, repeats): (&PackedGenome, &Repeats), positions: &[usize]) -> Vec<Copies> {
    let repeats = repeats.confusable();
    // The first code is the place of every position outside the repeats.
    let (mut codes, mut starts) = (vec![OTHER], Vec::new());
    for repeat in repeats.iter().filter(|_| !positions.is_empty()) {
        starts.push(codes.len());
        genome.append_codes(repeat.clone(), &mut codes);
        codes.push(OTHER);
    }
    let place = |&position: &usize| {
        let number = repeats.partition_point(|repeat| repeat.end <= position);
        let repeat = repeats.get(number)?;
        Some(starts[number] + position.checked_sub(repeat.start)?)
    };
    let places: Vec<usize> = positions.iter().map(|at| place(at).unwrap_or(0)).collect();
    Copies::at(&codes, &places)
}
