//! Scores: about eight times the natural log odds of homology, for sequences 90% identical.

use super::column::{Column, Presence};

pub(super) const MATCH: i32 = 10;
/// Two columns that may hold the same base, and may not.
const LIKELY_MATCH: i32 = 7;
const TRANSITION: i32 = -11;
const TRANSVERSION: i32 = -17;
const BLOCKED: i32 = -60;

/// A gap pays this at each of its two ends,
pub(super) const GAP_END: i32 = 20;
/// or this where an earlier indel ends too,
const SHARED_GAP_END: i32 = 4;
/// and this for each column.
pub(super) const GAP_COLUMN: i32 = 3;

/// The key of a taken column. Those of the others are their sets of bases.
const TAKEN: usize = 16;

/// The score of two columns, by their keys.
pub(super) static PAIRS: [[i32; 32]; 32] = {
    let mut table = [[BLOCKED; 32]; 32];
    let mut cell = 0;
    while cell < TAKEN * TAKEN {
        let (a, b) = (cell / TAKEN, cell % TAKEN);
        table[a][b] = if a == 0 || b == 0 {
            0
        } else if a == b && a.is_power_of_two() {
            MATCH
        } else if a & b != 0 {
            LIKELY_MATCH
        } else if (a << 2 | a >> 2) & b != 0 {
            TRANSITION
        } else {
            TRANSVERSION
        };
        cell += 1;
    }
    table
};

#[inline(always)]
pub(super) fn key(column: Column) -> usize {
    usize::from(column.bases()) | (usize::from(column == Column::TAKEN) * TAKEN)
}

#[inline(always)]
pub(super) fn pair(a: Column, b: Column) -> i32 {
    PAIRS[key(a)][key(b)]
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
