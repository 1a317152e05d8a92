//! MUMi (Deloger, El Karoui and Petit 2009), from the MUMs of two genomes.

use super::matrix::rounded;
use crate::seq::{Match, Side, Strand};

/// The distance of two genomes of `lengths` positions. Swapping them changes nothing.
///
/// `mums` are their MUMs, or maximal matches from which the rest can be told by nesting.
pub(crate) fn mumi(mums: &[Match], lengths: [u64; 2]) -> f64 {
    let sorted = Side::BOTH.map(|side| sorted_along(mums, side));
    let sorted = without(sorted, mums, mark_repeated);
    let sorted = without(sorted, mums, mark_included);
    let sorted = without(sorted, mums, mark_bridged);
    let twice = shared(mums, &sorted, Side::Reference) + shared(mums, &sorted, Side::Query);
    let total = lengths[0] + lengths[1];
    rounded(total - twice, total)
}

/// The MUMs' numbers, by their start in one genome, and longest first.
fn sorted_along(mums: &[Match], side: Side) -> Vec<usize> {
    let mut starts: Vec<_> = mums
        .iter()
        .map(|mum| mum.start(side))
        .zip(0..mums.len())
        .collect();
    // The stable sort merges the long runs that related genomes give.
    starts.sort_by_key(|&(start, _)| start);
    for equal in starts.chunk_by_mut(|a, b| a.0 == b.0) {
        equal.sort_unstable_by_key(|&(_, at)| {
            (
                !mums[at].len,
                mums[at].start(side.other()),
                mums[at].strand(),
            )
        });
    }
    starts.into_iter().map(|(_, at)| at).collect()
}

/// Drops the MUMs that `mark` picks on either genome.
fn without(
    mut sorted: [Vec<usize>; 2],
    mums: &[Match],
    mark: impl Fn(&[Match], &[usize], Side, &mut [bool]),
) -> [Vec<usize>; 2] {
    let mut dropped = vec![false; mums.len()];
    for (side, order) in Side::BOTH.into_iter().zip(&sorted) {
        mark(mums, order, side, &mut dropped);
    }
    for order in &mut sorted {
        order.retain(|&at| !dropped[at]);
    }
    sorted
}

/// Marks those that are not unique: they lie in, or equal, another of their strand.
fn mark_repeated(mums: &[Match], order: &[usize], side: Side, dropped: &mut [bool]) {
    // For each strand: the furthest end so far, and the first match to reach it.
    let mut furthest = [(0, 0); 2];
    for &at in order {
        let (reach, holder) = &mut furthest[mums[at].strand() as usize];
        if mums[at].end(side) > *reach {
            (*reach, *holder) = (mums[at].end(side), at);
        } else {
            dropped[at] = true;
            dropped[*holder] |= mums[*holder].len == mums[at].len;
        }
    }
}

/// Marks those that lie in another; of two equal ones, the second.
fn mark_included(mums: &[Match], order: &[usize], side: Side, dropped: &mut [bool]) {
    let mut reach = 0;
    for &at in order {
        dropped[at] |= mums[at].end(side) <= reach;
        reach = reach.max(mums[at].end(side));
    }
}

/// Marks, from the right, those that their two neighbours cover; of two in a row, only one.
fn mark_bridged(mums: &[Match], order: &[usize], side: Side, dropped: &mut [bool]) {
    let mut spared = false;
    for three in order.windows(3).rev() {
        spared = !spared && mums[three[0]].end(side) >= mums[three[2]].start(side);
        dropped[three[1]] |= spared;
    }
}

/// The positions of the other genome that are covered once each MUM is cut off where the next one
/// on `side` starts. That is what the MUMs' lengths add up to after the second trimming.
fn shared(mums: &[Match], sorted: &[Vec<usize>; 2], side: Side) -> u64 {
    let mut cuts = vec![0; mums.len()];
    for two in sorted[side as usize].windows(2) {
        cuts[two[0]] = (mums[two[0]].end(side)).saturating_sub(mums[two[1]].start(side));
    }
    let other = side.other();
    let trimmed = |&at: &usize| {
        let (mum, cut) = (&mums[at], cuts[at]);
        let start = mum.start(other)
            + if mum.strand() == Strand::Reverse {
                cut
            } else {
                0
            };
        (start, start + u64::from(mum.len) - cut)
    };
    let mut intervals: Vec<_> = sorted[other as usize].iter().map(trimmed).collect();
    intervals.sort_by_key(|&(start, _)| start);
    let (mut covered, mut reach) = (0, 0);
    for (start, end) in intervals {
        covered += end.saturating_sub(start.max(reach));
        reach = reach.max(end);
    }
    covered
}
