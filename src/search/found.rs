//! What a search has found, before the mode is applied.

use std::sync::atomic::AtomicU64;

use super::options::Options;
use crate::seq::{Match, cpu};

/// The maximal matches that the mode may report.
#[derive(Default)]
pub(super) struct Found {
    pub(super) hits: Vec<Match>,
    pub(super) repeated: u64,
}

impl Found {
    pub(super) fn joined(all: Vec<Self>) -> Self {
        let count: usize = all.iter().map(|found| found.hits.len()).sum();
        let join = |mut whole: Self, next: Self| {
            whole.hits.reserve_exact(count - whole.hits.len());
            whole.hits.extend(next.hits);
            whole.repeated += next.repeated;
            whole
        };
        all.into_iter().reduce(join).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, hit: Match, options: &Options) {
        self.repeated += u64::from(!hit.is_unique());
        if hit.is_unique() || !options.mode.is_unique() || options.across_strands {
            if self.hits.len() == self.hits.capacity() {
                cpu::grow_huge(&mut self.hits);
            }
            self.hits.push(hit);
        }
    }
}

/// How many maximal matches a search has met so far.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) reported: AtomicU64,
    /// Those that occur several times in the reference.
    pub(super) repeated: AtomicU64,
    /// Those that occur once there, and that a unique mode still dropped.
    pub(super) dropped: AtomicU64,
}
