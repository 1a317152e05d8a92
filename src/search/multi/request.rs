//! Which multi-MUMs to find.

use super::genomes::Genomes;
use crate::error::Result;

pub(crate) struct MultiSearch<'a> {
    pub(crate) genomes: &'a Genomes<'a>,
    /// At least 1.
    pub(crate) min_length: u32,
    /// From 2 to the number of genomes.
    pub(crate) min_genomes: usize,
    pub(crate) tuning: MultiTuning,
}

/// Internal sizes. No multi-MUM depends on them, and tests shrink them to reach every branch.
#[derive(Clone, Copy)]
pub(crate) struct MultiTuning {
    /// The prefix of a candidate that is looked up first, unless the shortest multi-MUM is longer.
    pub(super) first_prefix: usize,
    /// About the bases in one search for such prefixes.
    pub(super) batch: usize,
    /// The repeats in one task.
    pub(super) task: usize,
    /// The occurrences that stay in memory until the end. A sixteenth as many are judged at once.
    pub(super) held: usize,
}

impl Default for MultiTuning {
    fn default() -> Self {
        Self {
            first_prefix: 48,
            batch: 1 << 19,
            task: 1 << 12,
            held: 1 << 21,
        }
    }
}

/// Is told of the positions that have been searched or indexed.
pub(super) type MultiProgress<'a> = &'a (dyn Fn(u64) + Sync);

/// Is told of the least and the likely bytes that the rest of the work takes, and may refuse them.
pub(super) type Reserve<'a> = &'a dyn Fn((u64, u64)) -> Result<()>;
