//! How much of each genome is aligned.

use std::ops::Range;

use rayon::prelude::*;

use super::node::{Node, Ungapped};
use crate::seq::ranges::{self, RangeList};

/// How many of some genomes each column of a node holds.
pub(crate) struct Coverage {
    depths: Vec<u32>,
    /// The number of those genomes.
    pub(crate) genomes: usize,
}

impl Coverage {
    pub(crate) fn new(node: &Node) -> Self {
        Self::of_some(node, |_| true)
    }

    /// That of the genomes whose numbers pass a test.
    pub(crate) fn of_some(node: &Node, test: impl Fn(usize) -> bool) -> Self {
        let chosen = || (0..node.members.len()).filter(|&genome| test(genome));
        let runs = chosen().flat_map(|genome| node.members[genome].runs());
        Self {
            depths: ranges::depths(
                runs.map(Ungapped::columns),
                node.representative.columns.len(),
            ),
            genomes: chosen().count(),
        }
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
    pub(crate) fn bases_shared_by(&self, node: &Node, genomes: usize) -> Vec<usize> {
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

/// How many columns of a set lie within `bounds`, if they are fewer than `limit`.
pub(super) fn count_under(
    set: &[Range<usize>],
    bounds: Range<usize>,
    limit: usize,
) -> Option<usize> {
    let mut parts = ranges::within(set, bounds);
    parts.try_fold(0, |count, part| {
        Some(count + part.len()).filter(|&count| count < limit)
    })
}
