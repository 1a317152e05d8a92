//! The filters of MUMmer's `delta-filter`, which keep or drop whole alignments by their ends and identity.

use std::ops::Range;

use super::series::{self, Member};
use crate::seq::{Side, Strand};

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
            let place = |one: &AlignmentOutline| {
                let range = &one.ranges[side as usize];
                (
                    one.records[side as usize],
                    Strand::Forward,
                    [range.clone(), range.clone()],
                )
            };
            let mut kept = heaviest_in_groups(alignments, Some(overlap), place);
            prefer_copies_in_place(alignments, side, &mut kept);
            kept
        }
        Rule::BestForEither(overlap) => on_both_sides(overlap).map(|(a, b)| a || b).collect(),
        Rule::BestForBoth(overlap) => on_both_sides(overlap).map(|(a, b)| a && b).collect(),
        Rule::Collinear => heaviest_in_groups(alignments, None, |one| {
            let [reference, query] = one.ranges.clone();
            let query = if one.strand == Strand::Forward {
                query
            } else {
                !query.end..!query.start
            };
            (one.records, one.strand, [reference, query])
        }),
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

/// Keeps the heaviest series of each group. `place` gives an alignment's group, its strand, which all
/// members of a series share, and its ranges on the two axes along which a series rises.
fn heaviest_in_groups<Group: Ord>(
    alignments: &[&AlignmentOutline],
    max_overlap_percent: Option<f64>,
    place: impl Fn(&AlignmentOutline) -> (Group, Strand, [Range<u64>; 2]),
) -> Vec<bool> {
    let mut placed = Vec::from_iter(alignments.iter().map(|one| place(one)).enumerate());
    placed.sort_by(|(_, a), (_, b)| (&a.0, a.1).cmp(&(&b.0, b.1)));
    let mut kept = vec![false; alignments.len()];
    for group in placed.chunk_by(|(_, a), (_, b)| a.0 == b.0) {
        let series = group.chunk_by(|(_, a), (_, b)| a.1 == b.1).map(|own| {
            let members = own.iter().map(|(number, (_, _, ranges))| Member {
                ranges: ranges.clone(),
                identity: alignments[*number].identity(),
            });
            let (weight, members) = series::heaviest(&Vec::from_iter(members), max_overlap_percent);
            (
                weight,
                Vec::from_iter(members.into_iter().map(|at| own[at].0)),
            )
        });
        for number in series.max().unwrap_or_default().1 {
            kept[number] = true;
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_outlines(rng: &mut fastrand::Rng) -> [AlignmentOutline; 8] {
        [(); 8].map(|()| {
            let columns = rng.u64(1..30);
            AlignmentOutline {
                records: [0, 0],
                ranges: [(); 2]
                    .map(|()| rng.u64(..60))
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
            let all = random_outlines(&mut rng);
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
}
