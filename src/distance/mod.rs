//! Distances between genomes: MUMi, or a [`sketch`]ed one for large sets.
//!
//! MUMi needs the MUMs of every pair, and the quickest way to them is a table of K-mers. Genomes
//! that are too long or too repetitive for it go through an r-index, as queries against a saved
//! index do. Both ways find the same MUMs.

mod haplotypes;
mod indexed;
mod matrix;
mod method;
mod mumi;
mod part;
mod sketch;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

pub(crate) use self::haplotypes::records_are_haplotypes;
pub(crate) use self::indexed::Collection;
pub(crate) use self::matrix::Matrix;
pub(crate) use self::method::{Method, matrix, rows};
pub(crate) use self::part::MatrixPart;

/// What writers and pictures may know of distances.
pub(crate) mod results {
    pub(crate) use super::matrix::{DECIMALS, Matrix};
    pub(crate) use super::method::Method;
    pub(crate) use super::part::MatrixPart;
    pub(crate) use super::tree::{Node, Tree};
}
