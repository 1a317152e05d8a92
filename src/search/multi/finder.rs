//! Chooses the cheaper way to the multi-MUMs.

use super::request::{MultiProgress, MultiSearch, Reserve};
use super::sorted::SortedMums;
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

    /// All multi-MUMs. Its memory is reserved as soon as it is known.
    pub(crate) fn run(&self, progress: MultiProgress, reserve: Reserve) -> Result<SortedMums> {
        let mut mums = if self.uses_pivots() {
            // The pivot's index, and a match for every 64 bases of the others.
            let (smallest, largest) = (self.sizes().min(), self.sizes().max());
            let likely = 10 * largest.unwrap_or(0) + self.sizes().sum::<u64>() / 2;
            let sorting = SortedMums::memory(self.tuning.held);
            reserve((smallest.unwrap_or(0) / 4, likely + sorting))?;
            self.by_pivots(progress)?
        } else {
            self.by_intervals(progress, reserve)?
        };
        mums.sort();
        Ok(mums)
    }
}
