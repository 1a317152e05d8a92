//! The link index: an online index with no BWT, for matches of K bases or more on both strands.
//!
//! A *link* is a maximal match of the text with earlier text. `seeds` find a K-mer, the samples of
//! `finder` carry a match past a mismatch, and the `table` of links tells whether and where a match
//! occurs again. docs/link-index.md has the argument.

mod buckets;
mod builder;
mod finder;
mod intake;
mod layout;
mod minimizers;
mod numbers;
mod phrases;
mod seeds;
mod shape;
mod strands;
mod table;
mod text;
mod walk;

pub(crate) use self::intake::LinkIntake;
pub(crate) use self::layout::LinkIndex;
pub(crate) use self::shape::{LEAST_K, Shape};
pub(crate) use self::strands::{Locus, Placed, Sought};
pub(crate) use self::table::LinkTable;
pub(crate) use self::walk::LinkWalk;
