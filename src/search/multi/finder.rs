//! Chooses the cheaper way to the multi-MUMs.

use rayon::prelude::*;

use super::mum::MultiMum;
use super::request::{MultiProgress, MultiSearch};
use crate::error::Result;

/// An index of both strands of all genomes costs about as much as searching them against this many pivots.
const MOST_PIVOTS: usize = 8;

impl MultiSearch<'_> {
    fn uses_pivots(&self) -> bool {
        self.pivots().len() <= MOST_PIVOTS
    }

    fn sizes(&self) -> impl Iterator<Item = u64> {
        self.genomes.outlines.iter().map(|genome| genome.size())
    }

    /// The positions that [`run`](Self::run) will tell of.
    pub(crate) fn work(&self) -> u64 {
        let (all, outlines) = (self.sizes().sum(), &self.genomes.outlines);
        match self.uses_pivots() {
            true => (self.pivots().iter())
                .map(|pivot| all - outlines[pivot.index()].size())
                .sum(),
            false => all,
        }
    }

    /// The least and the likely bytes that it takes, beside the genomes.
    pub(crate) fn memory(&self) -> (u64, u64) {
        let (smallest, largest) = (self.sizes().min(), self.sizes().max());
        let per_base = if self.uses_pivots() { 10 } else { 50 };
        let likely = per_base * largest.unwrap_or(0) + self.sizes().sum::<u64>() / 2;
        (smallest.unwrap_or(0) / 4, likely)
    }

    /// All multi-MUMs, in the order of their first occurrences.
    pub(crate) fn run(&self, progress: MultiProgress) -> Result<Vec<MultiMum>> {
        let mut mums = match self.uses_pivots() {
            true => self.by_pivots(progress)?,
            false => self.by_intervals(progress)?,
        };
        mums.par_sort_unstable_by_key(|mum| (mum.occurrences[0], mum.len));
        Ok(mums)
    }
}
