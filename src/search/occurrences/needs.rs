//! How far left each genome is served by the matches that it has.

use crate::search::scope::Scope;
use crate::seq::GenomeId;

/// For each genome, its *reach*: from that query position on, no shorter match of it can be reported.
///
/// Reaches only fall. A tournament tree keeps the greatest, where some genome first needs a match.
pub(super) struct Needs {
    /// Node `i` is the greater of nodes `2i` and `2i + 1`. The genomes are the second half.
    nodes: Vec<usize>,
}

impl Needs {
    /// A genome that is not asked for needs nothing.
    pub(super) fn new(scope: &Scope) -> Self {
        let genomes = scope.genomes_judged();
        let mut nodes = vec![0; 2 * genomes];
        for (genome, reach) in (0..).map(GenomeId).zip(&mut nodes[genomes..]) {
            if !scope.per_genome || scope.wants(genome) {
                *reach = usize::MAX;
            }
        }
        for node in (1..genomes).rev() {
            nodes[node] = nodes[2 * node].max(nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    pub(super) fn genomes(&self) -> usize {
        self.nodes.len() / 2
    }

    #[inline(always)]
    pub(super) fn reach(&self, genome: GenomeId) -> usize {
        let node = self.genomes() + genome.index();
        self.nodes.get(node).copied().unwrap_or(0)
    }

    /// Some genome needs a match at each position before this one, and none from it on.
    #[inline(always)]
    pub(super) fn greatest_reach(&self) -> usize {
        self.nodes[1]
    }

    #[inline(always)]
    pub(super) fn lower(&mut self, genome: GenomeId, mut reach: usize) {
        let mut node = self.genomes() + genome.index();
        self.nodes[node] = reach;
        while node > 1 {
            reach = reach.max(self.nodes[node ^ 1]);
            node /= 2;
            self.nodes[node] = reach;
        }
    }
}
