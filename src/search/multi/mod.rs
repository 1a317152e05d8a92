//! Multi-MUMs: the matches that many genomes share, and none has twice.
//!
//! docs/multi.md explains the two ways to them.

mod finder;
mod genomes;
mod intervals;
mod mum;
mod once;
mod pivots;
mod request;
mod sorted;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use self::genomes::Genomes;
pub(crate) use self::request::MultiSearch;
pub(crate) use self::sorted::SortedMums;

pub(crate) mod results {
    pub(crate) use super::mum::{GenomeOutline, MultiMum, Occurrence};
}
