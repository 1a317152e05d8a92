//! What the alignments of two genomes say: a summary, variants and rearrangements.
//!
//! 1. `synteny` joins the alignments that follow each other in both genomes, and sets aside those
//!    that lie in the gaps. Each block becomes one path of equal columns (`runs`), and `refill`
//!    aligns the two sides of its gaps.
//! 2. `junctions` moves each long gap and each breakpoint to the base where it scores best.
//! 3. `replacements` gives up the equal columns that chance has put in unrelated stretches.
//!    `layout` takes these three steps.
//! 4. `calls` reads a variant from each gap of a path, spells it (`normalise`) and judges it (`register`), and
//!    `rearrangements` reads the order of the paths.

mod calls;
mod columns;
mod compare;
mod findings;
mod junctions;
mod layout;
mod normalise;
mod orientation;
mod rearrangements;
mod refill;
mod register;
pub(crate) mod replacements;
pub(crate) mod runs;
mod sites;
pub(crate) mod synteny;
mod unknown;

pub(crate) use self::compare::Comparer;
use super::records;

/// The types that writers and pictures read.
pub(crate) mod results {
    pub(crate) use super::findings::{
        DiffSummary, Differences, Filter, Rearrangement, Uncallable, Variant,
    };
    pub use super::findings::{RearrangementKind, VariantKind};
    pub(crate) use super::records::{AlignedLetters, Records, query_range, spell};
    pub(crate) use super::runs::LONG;
    pub(crate) use super::sites::{Alternative, Site, callable_in_all, sites};
}
