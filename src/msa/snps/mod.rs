//! The core of an alignment, its SNPs and the distances that they give.
//!
//! A *site* is a column that an output may need: one that the reference has, one that may vary, or one
//! that enough genomes have for the core. [`sites`] puts them in the reference's order, [`doubts`] finds
//! the bases that may belong to another copy of a repeat, and [`table`] holds each genome's letter at
//! each site. Every output is read from that one table, so they all agree.

mod clusters;
mod distances;
mod doubts;
mod repeats;
mod row;
mod sites;
mod stretches;
mod table;
mod tally;
mod tree;

pub(crate) use self::clusters::Clusters;
pub(crate) use self::distances::SnpDistances;
pub(crate) use self::sites::ReferenceStretch;
pub(crate) use self::table::{CoreOptions, CoreSummary, SnpTable};
