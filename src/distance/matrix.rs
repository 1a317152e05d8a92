//! A symmetric matrix of distances.

use crate::seq::PackedGenome;

/// Distances are whole multiples of `10^-DECIMALS`: one base in a bacterial genome shows.
pub(crate) const DECIMALS: u32 = 8;

/// `differing / total` as it is printed. Genomes with nothing to compare are far apart.
pub(crate) fn rounded(differing: u64, total: u64) -> f64 {
    if total == 0 {
        return 1.0;
    }
    let (total, unit) = (u128::from(total), 10u64.pow(DECIMALS));
    let units = (2 * u128::from(differing) * u128::from(unit) + total) / (2 * total);
    units as u64 as f64 / unit as f64
}

/// How a query compares with one genome.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Comparison {
    pub(crate) distance: f64,
    /// The share of the query's letters that are aligned to the genome, or for MUMi paired with it.
    pub(crate) query_share: f64,
}

/// The places of a query's comparisons, nearest first. Of two at one distance, that which holds more of the query is nearer.
pub(crate) fn nearest(row: &[Comparison]) -> Vec<usize> {
    let mut order: Vec<_> = (0..row.len()).collect();
    order.sort_by(|&a, &b| {
        let by_share = row[b].query_share.total_cmp(&row[a].query_share);
        row[a].distance.total_cmp(&row[b].distance).then(by_share)
    });
    order
}

/// The distances between genomes of distinct names. Its diagonal is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matrix {
    pub(crate) names: Vec<Vec<u8>>,
    /// Row `i` has the distances to the `i` genomes before it.
    pub(crate) rows: Vec<Vec<f64>>,
}

impl Matrix {
    pub(crate) fn of(genomes: &[PackedGenome], rows: Vec<Vec<f64>>) -> Self {
        let names = genomes.iter().map(|genome| genome.name.clone()).collect();
        Self { names, rows }
    }

    pub(crate) fn get(&self, a: usize, b: usize) -> f64 {
        if a == b {
            0.0
        } else {
            self.rows[a.max(b)][a.min(b)]
        }
    }
}

/// Told of each number of pairs done.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64) + Sync);
