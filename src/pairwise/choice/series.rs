//! The heaviest series of whole alignments, as `delta-filter` seeks it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::pairwise::scoring::LOOK_BACK;

/// An alignment as a member of a series.
#[derive(Clone, Debug)]
pub(super) struct Member {
    /// A series rises along both. Where only one sequence matters, they are the same.
    pub(super) ranges: [Range<u64>; 2],
    /// From 0 to 1.
    pub(super) identity: f64,
}

impl Member {
    fn len(&self) -> u64 {
        let [a, b] = &self.ranges;
        (a.end - a.start).min(b.end - b.start)
    }

    /// The most positions by which it starts before the end of `earlier`.
    fn overlap(&self, earlier: &Self) -> u64 {
        let on = |axis: usize| {
            earlier.ranges[axis]
                .end
                .saturating_sub(self.ranges[axis].start)
        };
        on(0).max(on(1))
    }
}

/// By where they end, the series that outweigh all that end earlier: each as its weight and its last member.
#[derive(Default)]
struct Frontier(BTreeMap<u64, (u64, usize)>);

impl Frontier {
    fn insert(&mut self, end: u64, weight: u64, member: usize) {
        if self
            .0
            .range(..=end)
            .next_back()
            .is_none_or(|(_, other)| other.0 < weight)
        {
            while let Some((&later, other)) = self.0.range(end..).next()
                && other.0 <= weight
            {
                self.0.remove(&later);
            }
            self.0.insert(end, (weight, member));
        }
    }

    /// The last member of the heaviest series that ends by `start`, and those of the next few.
    fn around(&self, start: u64) -> impl Iterator<Item = usize> {
        let later = self.0.range(start + 1..).take(LOOK_BACK);
        self.0
            .range(..=start)
            .next_back()
            .into_iter()
            .chain(later)
            .map(|(_, series)| series.1)
    }
}

/// The weight of the heaviest series, and the numbers of its members.
///
/// Each base counts once, with the square of the identity of the first member that holds it. With
/// a `max_overlap_percent`, neighbours may overlap by so much of either's length, and no base is in three
/// members. It takes n log n time, however many alignments pile up on one repeat.
pub(super) fn heaviest(members: &[Member], max_overlap_percent: Option<f64>) -> (u64, Vec<usize>) {
    let range = |at: usize| &members[at].ranges[0];
    let mut by_start: Vec<usize> = (0..members.len()).collect();
    // Under a limit, the longer of two with the same start comes first, and so never continues one that it holds.
    by_start.sort_by_key(|&at| {
        (
            range(at).start,
            max_overlap_percent.map(|_| Reverse(range(at).end)),
        )
    });
    let mut by_end = by_start.clone();
    by_end.sort_by_key(|&at| range(at).end);
    let mut by_end = by_end.into_iter().peekable();
    // For each member, the weight of the best series that ends with it, and its predecessor there.
    let mut series: Vec<(u64, Option<usize>)> = vec![(0, None); members.len()];
    // All series so far by their ends on the first axis, and those that it has passed by their ends on the second.
    let (mut begun, mut passed) = (Frontier::default(), Frontier::default());
    for (rank, &at) in by_start.iter().enumerate() {
        let member = &members[at];
        while let Some(other) = by_end.next_if(|&other| range(other).end <= range(at).start) {
            passed.insert(members[other].ranges[1].end, series[other].0, other);
        }
        let weight = |bases: u64| (bases as f64 * member.identity.powi(2)) as u64;
        let mut best = (weight(member.len()), None);
        // A series on another diagonal may hide an overlapping neighbour from both frontiers.
        let recent = by_start[rank.saturating_sub(LOOK_BACK)..rank]
            .iter()
            .copied();
        for before in passed
            .around(member.ranges[1].start)
            .chain(begun.around(range(at).start))
            .chain(recent)
        {
            let overlap = member.overlap(&members[before]);
            let shorter = member.len().min(members[before].len());
            let fits = overlap < member.len()
                && max_overlap_percent.is_none_or(|most| {
                    100.0 * overlap as f64 <= most * shorter as f64
                        && (series[before].1)
                            .is_none_or(|third| member.overlap(&members[third]) == 0)
                });
            if fits && series[before].0 + weight(member.len() - overlap) > best.0 {
                best = (
                    series[before].0 + weight(member.len() - overlap),
                    Some(before),
                );
            }
        }
        series[at] = best;
        begun.insert(range(at).end, best.0, at);
    }
    let last = begun.0.values().next_back();
    let numbers = std::iter::successors(last.map(|last| last.1), |&at| series[at].1);
    (last.map_or(0, |last| last.0), numbers.collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_one_axis(range: Range<u64>, identity: f64) -> Member {
        Member {
            ranges: [range.clone(), range],
            identity,
        }
    }

    #[test]
    fn without_overlaps_it_finds_the_heaviest_of_all_subsets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..400 {
            let members = [(); 9].map(|()| {
                let (first, len) = (rng.u64(..1000), rng.u64(1..300));
                let starts = [
                    first,
                    if round % 2 == 0 {
                        first
                    } else {
                        rng.u64(..1000)
                    },
                ];
                Member {
                    ranges: starts.map(|start| start..start + len),
                    identity: 0.7 + 0.3 * rng.f64(),
                }
            });
            let weight = |has: &dyn Fn(usize) -> bool| {
                let mut some: Vec<_> = (0..9)
                    .filter(|&at| has(at))
                    .map(|at| &members[at])
                    .collect();
                some.sort_by_key(|one| one.ranges[0].start);
                let own = some
                    .iter()
                    .map(|one| (one.len() as f64 * one.identity.powi(2)) as u64);
                let follows = |a: &&Member, b: &&Member| {
                    (0..2).all(|axis| a.ranges[axis].end <= b.ranges[axis].start)
                };
                some.is_sorted_by(follows).then(|| own.sum::<u64>())
            };
            let best = (0..512)
                .filter_map(|set| weight(&|at| set >> at & 1 == 1))
                .max();
            let (total, kept) = heaviest(&members, Some(0.0));
            assert_eq!([Some(total), weight(&|at| kept.contains(&at))], [best; 2]);
        }
    }

    #[test]
    fn a_heavier_series_on_another_diagonal_hides_no_overlapping_neighbour() {
        let members = [
            [0..150, 9000..9150],
            [100..200, 100..200],
            [190..500, 210..520],
        ]
        .map(|ranges| Member {
            ranges,
            identity: 1.0,
        });
        assert_eq!(heaviest(&members, None), (400, vec![2, 1]));
    }

    #[test]
    fn neighbours_may_overlap_up_to_the_limit() {
        let members = [0..100, 70..160, 10..90].map(|range| on_one_axis(range, 1.0));
        assert_eq!(heaviest(&members, Some(100.0)), (160, vec![1, 0]));
        assert_eq!(heaviest(&members, Some(20.0)), (100, vec![0]));
    }
}
