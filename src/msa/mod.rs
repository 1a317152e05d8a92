//! Progressive alignment of whole genomes.
//!
//! A [`Node`] is the alignment of some genomes, with a representative sequence of one base a
//! column. Two nodes [`merge`] in three steps: [`anchor`] finds the MUMs of their representatives,
//! [`crate::pairwise`] aligns along them, and [`splice`] lays out the parent. A [`Guide`] orders the
//! merges, and [`progressive`] keeps the genomes that have [`flags`] out of their way. A finished node is read as [`blocks`], or as a table of [`snps`].

mod anchor;
mod blocks;
mod concerns;
mod coverage;
mod flags;
mod guide;
mod letters;
mod merge;
mod moves;
mod names;
mod node;
mod overlaps;
mod plan;
mod progressive;
mod snps;
mod splice;
#[cfg(test)]
mod tests;

pub(crate) use self::concerns::Concern;
pub(crate) use self::guide::{Guide, Leaf, pruned};
pub(crate) use self::merge::{memory_needed, merge};
pub(crate) use self::names::{listed, places, repeated};
pub(crate) use self::node::Node;
pub(crate) use self::plan::JobPlan;
pub(crate) use self::progressive::{Judged, Progressive, Step};
pub(crate) use self::snps::CoreOptions;

/// What the writers and the pictures read.
pub(crate) mod results {
    pub(crate) use super::blocks::{Block, BlockRow, Blocks};
    pub(crate) use super::coverage::Coverage;
    pub use super::flags::Flag;
    pub(crate) use super::letters::{PackedLetters, letter_of};
    pub(crate) use super::node::{
        AlignedGenome, AlignedRecord, MAX_COLUMNS, Node, Representative, Ungapped,
    };
    pub(crate) use super::snps::{Clusters, CoreSummary, ReferenceStretch, SnpDistances, SnpTable};
    pub(crate) use crate::pairwise::Pairing;
    pub(crate) use crate::pairwise::column::{Column, complement_letter};
}
