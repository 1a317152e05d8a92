//! The filters of MUMmer's `delta-filter`, which keep or drop whole alignments by their ends and identity.

use std::collections::BTreeMap;
use std::ops::Range;

use super::select::{Weighted, best_cover};
use crate::seq::{Side, Strand};

/// How many of the alignments that start just before one are tried as its overlapping predecessor.
const LOOK_BACK: usize = 64;

/// An alignment without its columns. Its pairs of values are the reference's, then the query's.
#[derive(Clone, Debug)]
pub(crate) struct AlignmentOutline {
    pub(crate) records: [usize; 2],
    /// 0-based, half-open and on the forward strand.
    pub(crate) ranges: [Range<u64>; 2],
    pub(crate) strand: Strand,
    /// The columns, gaps included.
    pub(crate) columns: u64,
    /// The columns that are not equal.
    pub(crate) errors: u64,
}

impl AlignmentOutline {
    /// From 0 to 1.
    pub(crate) fn identity(&self) -> f64 {
        (self.columns - self.errors) as f64 / self.columns as f64
    }

    pub(crate) fn len(&self, side: Side) -> u64 {
        self.ranges[side as usize].end - self.ranges[side as usize].start
    }

    /// `None` unless both have the same records and strand.
    fn diagonal_distance(&self, other: &Self) -> Option<u64> {
        let diagonal = |one: &Self| match one.strand {
            Strand::Forward => one.ranges[0].start as i64 - one.ranges[1].start as i64,
            Strand::Reverse => (one.ranges[0].start + one.ranges[1].end) as i64,
        };
        let is_comparable = (self.records, self.strand) == (other.records, other.strand);
        is_comparable.then(|| diagonal(self).abs_diff(diagonal(other)))
    }
}

/// A rule for which alignments to keep. Each takes n log n time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    /// In percent.
    MinIdentity(f64),
    /// On both sides.
    MinLength(u64),
    /// The percentage of an alignment's positions on one side that no other alignment holds.
    MinUniqueness(Side, f64),
    /// Those that cover one side best, if neighbours may overlap by so many percent.
    BestFor(Side, f64),
    /// Those that are best for at least one side.
    BestForEither(f64),
    /// Those that are best for both sides.
    BestForBoth(f64),
    /// For each pair of records, the best series that keeps its order and its strand in both.
    Collinear,
}

/// The numbers of the alignments that pass all `rules`. Each rule sees what those before it kept.
pub(crate) fn apply(rules: &[Rule], alignments: &[AlignmentOutline]) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..alignments.len()).collect();
    for &rule in rules {
        let left: Vec<_> = kept.iter().map(|&number| &alignments[number]).collect();
        let mut verdicts = verdicts(rule, &left).into_iter();
        kept.retain(|_| verdicts.next() == Some(true));
    }
    kept
}

fn verdicts(rule: Rule, alignments: &[&AlignmentOutline]) -> Vec<bool> {
    let each = alignments.iter();
    let on_both_sides = |overlap| {
        let [reference, query] =
            Side::BOTH.map(|side| verdicts(Rule::BestFor(side, overlap), alignments));
        reference.into_iter().zip(query)
    };
    match rule {
        Rule::MinIdentity(percent) => each
            .map(|one| 100.0 * (one.columns - one.errors) as f64 >= percent * one.columns as f64)
            .collect(),
        Rule::MinLength(len) => each
            .map(|one| Side::BOTH.iter().all(|&side| one.len(side) >= len))
            .collect(),
        Rule::MinUniqueness(side, percent) => {
            let unique = each.zip(unique_positions(alignments, side));
            unique
                .map(|(one, unique)| 100.0 * unique as f64 >= percent * one.len(side) as f64)
                .collect()
        }
        Rule::BestFor(side, overlap) => {
            let items = each.map(|one| Weighted {
                record: one.records[side as usize] as u64,
                range: one.ranges[side as usize].clone(),
                identity: one.identity(),
            });
            let mut kept = best_cover(&items.collect::<Vec<_>>(), overlap);
            prefer_copies_in_place(alignments, side, &mut kept);
            kept
        }
        Rule::BestForEither(overlap) => on_both_sides(overlap).map(|(a, b)| a || b).collect(),
        Rule::BestForBoth(overlap) => on_both_sides(overlap).map(|(a, b)| a && b).collect(),
        Rule::Collinear => collinear(alignments),
    }
}

/// Where a stretch of `side` aligns equally well with several copies of a repeat, keeps the copy that is
/// nearest to the diagonal of a kept neighbour. Both sides then tend to choose the same alignment.
fn prefer_copies_in_place(alignments: &[&AlignmentOutline], side: Side, kept: &mut [bool]) {
    let stretch = |&number: &usize| {
        let (one, side) = (alignments[number], side as usize);
        (
            one.records[side],
            one.ranges[side].start,
            one.ranges[side].end,
            one.columns,
            one.errors,
        )
    };
    let mut order: Vec<usize> = (0..alignments.len()).collect();
    order.sort_by_key(stretch);
    let stretches = order.chunk_by(|a, b| stretch(a) == stretch(b));
    let chosen =
        stretches.filter_map(|copies| Some((*copies.iter().find(|&&copy| kept[copy])?, copies)));
    let mut series: Vec<(usize, &[usize])> = chosen.collect();
    for at in 0..series.len() {
        let neighbours = [at.wrapping_sub(1), at + 1]
            .map(|at| series.get(at).map(|&(number, _)| alignments[number]));
        let (first, copies) = series[at];
        let nearest = copies.iter().min_by_key(|&&copy| {
            let distance = |neighbour: Option<&AlignmentOutline>| {
                neighbour?.diagonal_distance(alignments[copy])
            };
            let [before, after] =
                neighbours.map(|neighbour| distance(neighbour).unwrap_or(u64::MAX));
            (before.min(after), before)
        });
        series[at].0 = nearest.copied().unwrap_or(first);
        kept[first] = false;
        kept[series[at].0] = true;
    }
}

/// For each alignment, how many of its positions on `side` lie in no other.
fn unique_positions(alignments: &[&AlignmentOutline], side: Side) -> Vec<u64> {
    let edges = alignments.iter().enumerate().flat_map(|(number, one)| {
        let (record, range) = (one.records[side as usize], &one.ranges[side as usize]);
        [
            (record, range.start, 1, number),
            (record, range.end, -1, number),
        ]
    });
    let mut edges: Vec<(usize, u64, i32, usize)> = edges.collect();
    edges.sort_unstable();
    let mut unique = vec![0; alignments.len()];
    // Where one alignment is open, the exclusive or of the open ones' numbers is its number.
    let (mut depth, mut open, mut last) = (0, 0, 0);
    for (_, position, step, number) in edges {
        if depth == 1 {
            unique[open] += position - last;
        }
        (depth, open, last) = (depth + step, open ^ number, position);
    }
    unique
}

fn collinear(alignments: &[&AlignmentOutline]) -> Vec<bool> {
    let mut order: Vec<usize> = (0..alignments.len()).collect();
    let group = |&number: &usize| (alignments[number].records, alignments[number].strand);
    order.sort_by_key(|number| (group(number), alignments[*number].ranges[0].start));
    let mut kept = vec![false; alignments.len()];
    for pair in order.chunk_by(|a, b| group(a).0 == group(b).0) {
        let series = pair
            .chunk_by(|a, b| group(a) == group(b))
            .map(|numbers| heaviest_series(alignments, numbers));
        for number in series.max().unwrap_or_default().1 {
            kept[number] = true;
        }
    }
    kept
}

/// The weight and the members of the best collinear series among `numbers`, which share their records
/// and their strand, and are in the reference's order. A base weighs the square of its identity.
fn heaviest_series(alignments: &[&AlignmentOutline], numbers: &[usize]) -> (u64, Vec<usize>) {
    let ranges = |at: usize| {
        let [reference, query] = alignments[numbers[at]].ranges.clone();
        match alignments[numbers[at]].strand {
            Strand::Forward => [reference, query],
            Strand::Reverse => [reference, !query.end..!query.start],
        }
    };
    let mut by_end: Vec<usize> = (0..numbers.len()).collect();
    by_end.sort_by_key(|&at| ranges(at)[0].end);
    let mut by_end = by_end.into_iter().peekable();
    // For each alignment, the weight of the best series that ends with it, and its predecessor there.
    let mut series: Vec<(u64, Option<usize>)> = Vec::new();
    // Of the series that the reference has passed, by their ends in the query, those that outweigh all
    // that end earlier.
    let mut leaders: BTreeMap<u64, usize> = BTreeMap::new();
    for (at, &number) in numbers.iter().enumerate() {
        let [reference, query] = ranges(at);
        while let Some(passed) = by_end.next_if(|&other| ranges(other)[0].end <= reference.start) {
            let (end, weight) = (ranges(passed)[1].end, series[passed].0);
            if (leaders.range(..=end).next_back())
                .is_none_or(|(_, &other)| series[other].0 < weight)
            {
                while let Some((&later, &other)) = leaders.range(end..).next()
                    && series[other].0 <= weight
                {
                    leaders.remove(&later);
                }
                leaders.insert(end, passed);
            }
        }
        let one = alignments[number];
        let len = one.len(Side::Reference).min(one.len(Side::Query));
        let weight = |bases: u64| (bases as f64 * one.identity().powi(2)) as u64;
        let apart = leaders
            .range(..=query.start)
            .next_back()
            .map(|(_, &other)| other);
        let continued = apart
            .into_iter()
            .chain(at.saturating_sub(LOOK_BACK)..at)
            .filter_map(|before| {
                let [a, b] = ranges(before).map(|range| range.end);
                let overlap = a
                    .saturating_sub(reference.start)
                    .max(b.saturating_sub(query.start));
                (overlap < len).then(|| (series[before].0 + weight(len - overlap), Some(before)))
            });
        series.push(continued.fold((weight(len), None), std::cmp::max));
    }
    let last = (0..numbers.len()).max_by_key(|&at| series[at].0);
    let members = std::iter::successors(last, |&at| series[at].1);
    (
        last.map_or(0, |at| series[at].0),
        members.map(|at| numbers[at]).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_outlines(rng: &mut fastrand::Rng, grid: u64) -> [AlignmentOutline; 8] {
        [(); 8].map(|()| {
            let columns = if grid == 1 { rng.u64(1..30) } else { grid };
            AlignmentOutline {
                records: [0, 0],
                ranges: [(); 2]
                    .map(|()| rng.u64(..60) * grid)
                    .map(|start| start..start + columns),
                strand: Strand::reverse_if(rng.bool()),
                columns,
                errors: rng.u64(..columns.div_ceil(4)),
            }
        })
    }

    #[test]
    fn unique_positions_are_those_of_one_alignment() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let all = random_outlines(&mut rng, 1);
            let depth = |position: &u64| {
                all.iter()
                    .filter(|one| one.ranges[1].contains(position))
                    .count()
            };
            let expected = all.each_ref().map(|one| {
                one.ranges[1]
                    .clone()
                    .filter(|position| depth(position) == 1)
                    .count() as u64
            });
            assert_eq!(unique_positions(&all.each_ref(), Side::Query), expected);
        }
    }

    #[test]
    fn the_collinear_series_is_the_heaviest_of_all_subsets() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..200 {
            // On a grid, alignments that overlap do so wholly.
            let all = random_outlines(&mut rng, 100);
            let weight = |numbers: Vec<usize>| {
                let mut some: Vec<_> = numbers.into_iter().map(|number| &all[number]).collect();
                some.sort_by_key(|one| one.ranges[0].start);
                let follows = |a: &&AlignmentOutline, b: &&AlignmentOutline| {
                    let [first, second] = if a.strand == Strand::Forward {
                        [a, b]
                    } else {
                        [b, a]
                    };
                    a.strand == b.strand
                        && a.ranges[0].end <= b.ranges[0].start
                        && first.ranges[1].end <= second.ranges[1].start
                };
                let weights = some
                    .iter()
                    .map(|one| (100.0 * one.identity().powi(2)) as u64);
                some.is_sorted_by(follows).then(|| weights.sum::<u64>())
            };
            let subsets =
                (0..256).map(|set| (0..8).filter(|number| set >> number & 1 == 1).collect());
            assert_eq!(
                weight(apply(&[Rule::Collinear], &all)),
                subsets.filter_map(weight).max()
            );
        }
    }
}
