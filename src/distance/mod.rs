//! Distances between genomes: MUMi, a [`sketch`]ed one for large sets, or one from [alignments](ani).
//!
//! MUMi needs the MUMs of every pair, and the quickest way to them is a table of K-mers. Genomes
//! that are too long or too repetitive for it go through an r-index, as queries against a saved
//! index do. Both ways find the same MUMs.

mod ani;
mod indexed;
mod matrix;
mod method;
mod mumi;
mod order;
mod part;
mod repeats;
mod shape;
mod sketch;
mod strangers;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

pub(crate) use self::matrix::{Comparison, Matrix, nearest};
pub use self::method::Method;
pub(crate) use self::method::{against_index, matrix, rows};
pub(crate) use self::part::MatrixPart;
pub(crate) use self::shape::Shape;

/// What writers and pictures may know of distances.
pub(crate) mod results {
    pub(crate) use super::matrix::{Comparison, DECIMALS, Matrix};
    pub(crate) use super::method::Method;
    pub(crate) use super::part::MatrixPart;
    pub(crate) use super::tree::{Tree, TreeNode};
}
