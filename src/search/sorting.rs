//! The orders in which matches are written.

use super::ranking::sorted;
use crate::seq::Match;

/// Two 32-bit keys as one.
#[inline(always)]
fn pair(major: u32, minor: u32) -> u64 {
    u64::from(major) << 32 | u64::from(minor)
}

/// The sort key of a hit. Distinct hits have distinct keys, so every sort gives the same bytes.
pub(super) type Key = (u128, u64);

/// Compares with fewer branches than three numbers would.
#[inline(always)]
fn key(first: u64, second: u64, third: u64) -> Key {
    (u128::from(first) << 64 | u128::from(second), third)
}

/// The orders of output.
#[derive(Clone, Copy)]
pub(super) enum Sorting {
    ByQuery,
    ByStrandAndText,
    AlongEachStrand,
}

impl Sorting {
    #[inline(always)]
    pub(super) fn key(self, hit: &Match) -> Key {
        let (text, record, genome) = (hit.reference.0, hit.record, hit.genome.0);
        let (start, len, reverse) = (hit.query as u32, hit.len, hit.strand() as u32);
        match self {
            Self::ByQuery => key(
                pair(record, genome),
                pair(start, len),
                text << 1 | u64::from(reverse),
            ),
            Self::ByStrandAndText => key(pair(record, reverse), text, start.into()),
            Self::AlongEachStrand => {
                let start = if reverse == 0 { start } else { !(start + len) };
                key(pair(record, reverse), pair(genome, start), text)
            }
        }
    }

    /// What [`key`](Self::key) sorts by first.
    #[inline(always)]
    fn leading(self, hit: &Match) -> [u64; 4] {
        let (record, reverse) = (hit.record.into(), hit.strand() as u64);
        match self {
            Self::ByQuery => [record, hit.genome.0.into(), hit.query, 0],
            Self::ByStrandAndText => [record, reverse, hit.reference.0, 0],
            Self::AlongEachStrand => [record, reverse, self.key(hit).0 as u64, 0],
        }
    }

    pub(super) fn sort(self, hits: &mut Vec<Match>) {
        if !hits.is_sorted_by_key(|hit| self.key(hit)) {
            *hits = sorted(hits, |hit| self.leading(hit), |hit| self.key(hit));
        }
    }
}
