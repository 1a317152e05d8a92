//! Multi-MUMs: the matches that many genomes share, and none has twice.
//!
//! One genome, the *pivot*, is indexed, and every other is searched against it. A string that the
//! pivot has once occurs in another genome as often as that genome's matches cover it, so the
//! multi-MUMs are intersections of those matches. docs/multi.md has the whole argument.

mod finder;
mod genomes;
mod mum;
mod once;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use self::finder::MultiSearch;
pub(crate) use self::genomes::Genomes;

pub(crate) mod results {
    pub(crate) use super::mum::{GenomeOutline, MultiMum, Occurrence};
}
