//! Chooses among whole alignments that overlap on one side, as `delta-filter` does.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// How many overlapping alignments are tried as an alignment's predecessor.
const OVERLAPPING: usize = 64;

/// An alignment as one of its two genomes sees it.
#[derive(Clone, Debug)]
pub(crate) struct Weighted {
    pub(crate) record: u64,
    pub(crate) range: Range<u64>,
    /// From 0 to 1.
    pub(crate) identity: f64,
}

/// The best series of alignments that ends with a given one.
#[derive(Clone, Copy, Default)]
struct Series {
    weight: u64,
    before: Option<usize>,
}

/// For each of `items`, whether it is in the series that covers its record best.
///
/// Each base counts once, with the square of the identity of the first alignment that holds it.
/// Neighbours may overlap by `max_overlap_percent` of either's length, and no base is in three.
/// It takes n log n time, however many alignments pile up on one repeat.
pub(crate) fn best_cover(items: &[Weighted], max_overlap_percent: f64) -> Vec<bool> {
    let mut order: Vec<usize> = (0..items.len()).collect();
    // Of two with the same start the longer comes first, so that it never continues one that it holds.
    order.sort_by_key(|&item| {
        (
            items[item].record,
            items[item].range.start,
            Reverse(items[item].range.end),
        )
    });
    let mut series = vec![Series::default(); items.len()];
    let mut kept = vec![false; items.len()];
    for on_record in order.chunk_by(|&a, &b| items[a].record == items[b].record) {
        // By their ends, the series that outweigh all those that end earlier.
        let mut leaders: BTreeMap<u64, usize> = BTreeMap::new();
        for &item in on_record {
            let Range { start, end } = items[item].range;
            let weight = |bases: u64| (bases as f64 * items[item].identity.powi(2)) as u64;
            let mut best = Series {
                weight: weight(end - start),
                before: None,
            };
            let apart = leaders.range(..=start).next_back();
            let overlapping = leaders.range(start + 1..).take(OVERLAPPING);
            for (&reach, &before) in apart.into_iter().chain(overlapping) {
                let overlap = reach.saturating_sub(start);
                let shorter = (end - start).min(reach - items[before].range.start);
                let third = series[before].before.map(|third| items[third].range.end);
                let fits = reach < end
                    && 100.0 * overlap as f64 <= max_overlap_percent * shorter as f64
                    && third.is_none_or(|reach| reach <= start);
                if fits && series[before].weight + weight(end - start - overlap) > best.weight {
                    best.weight = series[before].weight + weight(end - start - overlap);
                    best.before = Some(before);
                }
            }
            series[item] = best;
            let earlier = leaders.range(..=end).next_back();
            if earlier.is_none_or(|(_, &other)| series[other].weight < best.weight) {
                while let Some((&later, &other)) = leaders.range(end..).next()
                    && series[other].weight <= best.weight
                {
                    leaders.remove(&later);
                }
                leaders.insert(end, item);
            }
        }
        let last = leaders.values().next_back().copied();
        std::iter::successors(last, |&item| series[item].before).for_each(|item| kept[item] = true);
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn item(range: Range<u64>, identity: f64) -> Weighted {
        Weighted {
            record: 0,
            range,
            identity,
        }
    }

    #[test]
    fn without_overlaps_it_finds_the_heaviest_of_all_subsets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let items = [(); 9].map(|()| {
                let start = rng.u64(..1000);
                item(start..start + rng.u64(1..400), 0.7 + 0.3 * rng.f64())
            });
            let weight = |has: &dyn Fn(usize) -> bool| {
                let mut some: Vec<_> = (0..9).filter(|&at| has(at)).map(|at| &items[at]).collect();
                some.sort_by_key(|item| item.range.start);
                let own = |item: &&Weighted| {
                    ((item.range.end - item.range.start) as f64 * item.identity.powi(2)) as u64
                };
                some.is_sorted_by(|a, b| a.range.end <= b.range.start)
                    .then(|| some.iter().map(own).sum::<u64>())
            };
            let best = (0..512).filter_map(|set| weight(&|at| set >> at & 1 == 1));
            let kept = best_cover(&items, 0.0);
            assert_eq!(weight(&|at| kept[at]), best.max());
        }
    }

    #[test]
    fn neighbours_may_overlap_up_to_the_limit() {
        let items = [item(0..100, 1.0), item(70..160, 1.0), item(10..90, 1.0)];
        assert_eq!(best_cover(&items, 100.0), [true, true, false]);
        assert_eq!(best_cover(&items, 20.0), [true, false, false]);
    }

    #[test]
    fn one_of_many_copies_is_kept() {
        let copies = (0..400_000).map(|copy| item(0..300, if copy == 777 { 1.0 } else { 0.9 }));
        let kept = best_cover(&Vec::from_iter(copies), 100.0);
        assert!(kept[777] && kept.iter().filter(|&&kept| kept).count() == 1);
    }
}
