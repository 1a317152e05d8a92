//! The MUMs that lie inside no other, on either genome.

use crate::search::nesting::{Holders, NestingSweep};
use crate::seq::{Match, Side};

/// Some of a list of matches, in their order along each genome.
pub(crate) struct Selection<'a> {
    matches: &'a [Match],
    /// Places in `matches`.
    orders: [Vec<usize>; 2],
}

impl<'a> Selection<'a> {
    /// `matches` are two genomes' MUMs, or maximal matches from which the rest can be told by nesting.
    pub(crate) fn outermost_mums(matches: &'a [Match]) -> Self {
        let orders = Side::BOTH.map(|side| sorted_along(matches, side));
        Self { matches, orders }
            .without(mark_repeated)
            .without(mark_included)
    }

    /// Their places in the list, by their start in one genome.
    pub(crate) fn along(&self, side: Side) -> &[usize] {
        &self.orders[side as usize]
    }

    /// Drops the matches that `mark` picks, given their order, on either genome.
    pub(crate) fn without(mut self, mark: impl Fn(&[Match], &[usize], Side, &mut [bool])) -> Self {
        let mut dropped = vec![false; self.matches.len()];
        for side in Side::BOTH {
            mark(self.matches, self.along(side), side, &mut dropped);
        }
        for order in &mut self.orders {
            order.retain(|&at| !dropped[at]);
        }
        self
    }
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

/// Marks those that are not unique: they lie in, or equal, another of their strand.
fn mark_repeated(mums: &[Match], order: &[usize], side: Side, dropped: &mut [bool]) {
    let (mut sweep, interval) = (NestingSweep::default(), |at: usize| {
        (mums[at].start(side), mums[at].len)
    });
    for equal in order.chunk_by(|&a, &b| interval(a) == interval(b)) {
        let holders = pass(&mut sweep, mums, equal, side);
        equal
            .iter()
            .for_each(|&at| dropped[at] |= holders.rivals(mums[at].strand())[0]);
    }
}

/// Marks those that lie in another; of two equal ones, the second.
fn mark_included(mums: &[Match], order: &[usize], side: Side, dropped: &mut [bool]) {
    let mut sweep = NestingSweep::default();
    for &at in order {
        dropped[at] |= pass(&mut sweep, mums, &[at], side).rivals(mums[at].strand()) != [false; 2];
    }
}

fn pass(sweep: &mut NestingSweep, mums: &[Match], equal: &[usize], side: Side) -> Holders {
    let reverse: usize = equal.iter().map(|&at| mums[at].strand() as usize).sum();
    sweep.pass(
        [equal.len() - reverse, reverse],
        mums[equal[0]].end(side).into(),
    )
}
