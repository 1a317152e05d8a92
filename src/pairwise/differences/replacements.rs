//! Tells a stretch that is replaced by unrelated bases from a cluster of SNPs and indels.
//!
//! An aligner pairs about half of the bases of two unrelated stretches, and so spells one event as
//! dozens. Here a replacement has one price, whatever its length, and the runs of equal columns that
//! do not pay for the differences around them are given up.

use super::runs::EqualRun;
use crate::pairwise::scoring::{MATCH, Scoring};

/// The price of a replacement: a little more than that of four mismatches in a row.
pub(super) const REPLACEMENT: i64 = 10 * MATCH as i64;
/// An indel costs no more for being longer than this. One event makes it, whatever its length.
const PRICED_COLUMNS: usize = 4;
/// So many equal bases beside unrelated sequence are no work of chance.
pub(super) const SURE_RUN: i64 = 8;

/// What the mismatches and the indel cost that a gap between two runs holds at least. The indel pays
/// for up to `priced` columns.
pub(super) fn gap_cost([a, b]: [usize; 2], priced: usize) -> i64 {
    let Scoring {
        transversion,
        gap_end,
        gap_column,
        ..
    } = Scoring::STRICT;
    let columns = a.abs_diff(b).min(priced) as i64;
    let indel = i64::from(2 * gap_end) * columns.min(1) + i64::from(gap_column) * columns;
    indel - i64::from(transversion) * a.min(b) as i64
}

/// Whether a gap between two runs is a replacement. Any other holds SNPs, an indel, or one of each.
pub(crate) fn is_replacement([a, b]: [usize; 2]) -> bool {
    match a == b {
        true => gap_cost([a, b], 0) > REPLACEMENT,
        false => a.min(b) > 1,
    }
}

/// Takes out the runs that lie in a replacement. The first and the last stay.
pub(crate) fn drop_chance_runs(runs: &mut Vec<EqualRun>) {
    if runs.len() < 3 {
        return;
    }
    // The run before each in the best series that ends with it, and the best series so far.
    let (mut before, mut score, mut leader) = (vec![0; runs.len()], 0, (0, 0));
    for at in 1..runs.len() {
        let aligned = score - gap_cost(runs[at - 1].gap(runs[at]), PRICED_COLUMNS);
        (score, before[at]) = (aligned, at - 1).max((leader.0 - REPLACEMENT, leader.1));
        score += runs[at].len * i64::from(MATCH);
        leader = leader.max((score, at));
    }
    let mut is_kept = vec![false; runs.len()];
    let series = std::iter::successors(Some(runs.len() - 1), |&at| (at > 0).then(|| before[at]));
    series.for_each(|at| is_kept[at] = true);
    let mut marks = is_kept.into_iter();
    runs.retain(|_| marks.next() == Some(true));

    // A mismatch and three equal bases score above nothing, but chance puts them beside many a replacement.
    let is_unrelated = |gap| is_replacement(gap) && gap_cost(gap, PRICED_COLUMNS) > REPLACEMENT;
    let mut kept = 0;
    for at in 0..runs.len() {
        let next = runs[at];
        while let [.., first, last] = runs[..kept]
            && last.len < SURE_RUN
            && (is_unrelated(first.gap(last)) || is_unrelated(last.gap(next)))
        {
            kept -= 1;
        }
        runs[kept] = next;
        kept += 1;
    }
    runs.truncate(kept);
}
