//! A symmetric matrix of distances.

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

/// The distances between genomes of distinct names. Its diagonal is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matrix {
    pub(crate) names: Vec<Vec<u8>>,
    /// Row `i` has the distances to the `i` genomes before it.
    pub(crate) rows: Vec<Vec<f64>>,
}

impl Matrix {
    pub(crate) fn get(&self, a: usize, b: usize) -> f64 {
        if a == b {
            0.0
        } else {
            self.rows[a.max(b)][a.min(b)]
        }
    }
}
