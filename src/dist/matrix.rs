//! A symmetric matrix of distances.

/// The distances between named genomes. Its diagonal is 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    pub(crate) names: Vec<Vec<u8>>,
    /// Row `i` has the distances to the `i` genomes before it.
    pub(super) rows: Vec<Vec<f64>>,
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
