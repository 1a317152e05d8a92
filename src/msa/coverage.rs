//! How much of each genome is aligned.

use rayon::prelude::*;

use super::node::{AlignedGenome, Node, Ungapped};
use super::ranges::{self, RangeList};

/// The number of genomes in each column of a node, and what follows from it.
pub(crate) struct Coverage {
    depths: Vec<u32>,
    /// For each genome, its bases in columns that hold another genome's too.
    pub(crate) aligned: Vec<usize>,
}

impl Coverage {
    pub(crate) fn new(node: &Node) -> Self {
        let runs = node.members.iter().flat_map(AlignedGenome::runs);
        let mut coverage = Self {
            depths: ranges::depths(
                runs.map(Ungapped::columns),
                node.representative.columns.len(),
            ),
            aligned: Vec::new(),
        };
        coverage.aligned = coverage.bases_shared_by(node, 2);
        coverage
    }

    /// The columns that at least so many genomes have.
    pub(super) fn columns_shared_by(&self, genomes: usize) -> RangeList {
        ranges::passing(&self.depths, |&depth| depth as usize >= genomes)
    }

    /// The number of those columns.
    pub(crate) fn count_shared_by(&self, genomes: usize) -> usize {
        let depths = self.depths.iter();
        depths.filter(|&&depth| depth as usize >= genomes).count()
    }

    /// For each genome, its bases in those columns.
    pub(super) fn bases_shared_by(&self, node: &Node, genomes: usize) -> Vec<usize> {
        let mut count = 0;
        let counts = self.depths.iter().map(|&depth| {
            count += u32::from(depth as usize >= genomes);
            count
        });
        let before: Vec<u32> = [0].into_iter().chain(counts).collect();
        let shared =
            |run: Ungapped| (before[run.columns().end] - before[run.columns().start]) as usize;
        let members = node.members.par_iter();
        members
            .map(|member| member.runs().map(shared).sum())
            .collect()
    }
}
