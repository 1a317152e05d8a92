//! Finding the matches of query records in an index.

mod ahead;
mod bands;
mod batch;
mod driver;
pub(crate) mod ems;
mod found;
mod hint;
mod lanes;
mod links;
mod longest;
pub(crate) mod multi;
mod nesting;
mod occurrences;
mod options;
mod pattern;
mod pieces;
#[cfg(test)]
pub(crate) mod plain;
mod ranking;
mod scope;
pub(crate) mod seeded;
mod sorting;
mod spill;
mod suffixes;
pub(crate) mod tuning;
mod unique;

pub(crate) use self::ahead::Ahead;
pub(crate) use self::batch::Batch;
pub(crate) use self::driver::Search;
#[cfg(test)]
pub(crate) use self::options::Tuning;
pub use self::options::{Mode, Options};
pub(crate) use self::ranking::TASK as FEW_HITS;

/// What writers and pictures may know of a search.
pub(crate) mod results {
    pub(crate) use super::multi::results::*;
    pub(crate) use super::options::Order;
}
