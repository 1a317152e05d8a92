//! The tree of the SNP distances.

use super::distances::SnpDistances;
use super::table::CoreSummary;
use crate::distance::results::{Matrix, Tree};
use crate::msa::flags::sound;

impl SnpDistances {
    /// The neighbour-joining tree of the genomes whose distances can be compared.
    ///
    /// A flagged genome is left out, and so is one with a base in under half as many core columns as
    /// the median, since it would seem near to all. Then those that lack the most distances are left
    /// out, until every two have one.
    pub(crate) fn tree(&self, names: &[&[u8]], core: &CoreSummary) -> Tree {
        let core_bases = &core.core_bases;
        let mut kept: Vec<usize> = sound(&core.flags).collect();
        let mut sorted: Vec<u64> = kept.iter().map(|&genome| core_bases[genome]).collect();
        sorted.sort_unstable();
        kept.retain(|&genome| 2 * core_bases[genome] >= sorted[sorted.len() / 2]);
        let lacks = |a: usize, b: usize| usize::from(self.get(a, b).is_none());
        let count = |&a: &usize| kept.iter().map(|&b| lacks(a, b)).sum();
        let mut lacking: Vec<usize> = kept.iter().map(count).collect();
        while let Some(worst) = (0..kept.len())
            .filter(|&at| lacking[at] > 0)
            .max_by_key(|&at| lacking[at])
        {
            let gone = kept.remove(worst);
            lacking.remove(worst);
            for (count, &genome) in lacking.iter_mut().zip(&kept) {
                *count -= lacks(genome, gone);
            }
        }
        let row = |at: usize| {
            let distances = kept[..at].iter().filter_map(|&b| self.get(kept[at], b));
            distances.map(f64::from).collect()
        };
        Tree::neighbour_joining(&Matrix {
            names: kept.iter().map(|&genome| names[genome].to_vec()).collect(),
            rows: (0..kept.len()).map(row).collect(),
        })
    }
}
