//! Scores: about eight times the natural log odds of homology, for sequences 90% identical.

use super::column::{Column, Presence};

pub(super) const MATCH: i32 = 10;
/// Two columns that may hold the same base, and may not.
pub(super) const LIKELY_MATCH: i32 = 7;
pub(super) const BLOCKED: i32 = -60;

/// A gap pays this at each of its two ends,
pub(super) const GAP_END: i32 = 20;
/// or this where an earlier indel ends too,
const SHARED_GAP_END: i32 = 4;
/// and this for each column.
pub(super) const GAP_COLUMN: i32 = 3;

/// The score that justifies a breakpoint in a one-to-one alignment.
pub(super) const BREAKPOINT: i64 = 80 * MATCH as i64;

/// The scores that depend on how far apart the genomes are, and on what the alignment is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scoring {
    pub(super) transition: i32,
    pub(super) transversion: i32,
    /// A pair with an unknown column, when a path is judged. It scores 0 when one is sought.
    pub(super) unknown: i32,
    pub(super) is_distant: bool,
}

impl Scoring {
    /// For sequences about 90% identical. Any run of N aligns between homologous flanks.
    pub(super) const CLOSE: Self = Self {
        transition: -11,
        transversion: -17,
        unknown: 0,
        is_distant: false,
    };

    #[inline(always)]
    pub(super) fn pair(self, a: Column, b: Column) -> i32 {
        let (ours, theirs) = (a.bases(), b.bases());
        if ours == 0 || theirs == 0 {
            if a == Column::TAKEN || b == Column::TAKEN {
                BLOCKED
            } else {
                self.unknown
            }
        } else if ours == theirs && ours.is_power_of_two() {
            MATCH
        } else if ours & theirs != 0 {
            LIKELY_MATCH
        } else if (ours << 2 | ours >> 2) & theirs != 0 {
            self.transition
        } else {
            self.transversion
        }
    }
}

/// What it costs to leave a column unpaired.
#[inline(always)]
pub(super) fn skip(column: Column) -> i32 {
    match column.presence() {
        Presence::Present => GAP_COLUMN,
        Presence::Either => 1,
        Presence::Absent => 0,
    }
}

/// What it costs to begin or end a gap between two columns.
#[inline(always)]
pub(super) fn gap_end(before: Column, after: Column) -> i32 {
    if before.presence() == after.presence() {
        GAP_END
    } else {
        SHARED_GAP_END
    }
}

/// What it costs to leave `columns[start..end]` unpaired.
pub(super) fn gap(columns: &[Column], start: usize, end: usize) -> i64 {
    if start == end {
        return 0;
    }
    let edge = |at: usize| gap_end(columns[at.max(1) - 1], columns[at.min(columns.len() - 1)]);
    let skipped = columns[start..end]
        .iter()
        .map(|&column| i64::from(skip(column)));
    i64::from(edge(start) + edge(end)) + skipped.sum::<i64>()
}

/// What a gap of so many columns costs where no earlier indel is known.
pub(super) fn plain_gap(len: usize) -> i64 {
    i64::from(2 * GAP_END) + len as i64 * i64::from(GAP_COLUMN)
}
