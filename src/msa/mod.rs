//! Progressive alignment of whole genomes.
//!
//! A [`Node`] is the alignment of some genomes, with a representative sequence of one base a
//! column. Two nodes [`merge`] in three steps: [`anchor`] finds the MUMs of their representatives,
//! [`crate::pairwise`] aligns along them, and [`splice`] lays out the parent. A [`Guide`] orders the merges.

pub(crate) mod anchor;
pub(crate) mod blocks;
mod guide;
mod merge;
mod names;
pub(crate) mod node;
mod plan;
mod splice;
#[cfg(test)]
mod tests;

pub(crate) use self::guide::{Guide, Leaf};
pub(crate) use self::merge::merge;
pub(crate) use self::names::repeated;
pub(crate) use self::node::Node;
pub(crate) use self::plan::Plan;

/// What the writers and the pictures read.
pub(crate) mod results {
    pub(crate) use super::anchor::Pairing;
    pub(crate) use super::blocks::{Block, BlockRow, Blocks};
    pub(crate) use super::node::{
        AlignedGenome, AlignedRecord, MAX_COLUMNS, Node, Representative, Ungapped,
    };
    pub(crate) use crate::pairwise::column::{Column, complement_letter};
}
