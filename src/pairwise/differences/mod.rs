//! What the alignments of two genomes say: a summary, variants and rearrangements.

mod blocks;
mod columns;
mod compare;
mod findings;
mod gaps;
mod moves;
mod normalise;
mod orientation;

pub(crate) use self::compare::Comparer;
use super::records;

/// The types that writers and pictures read.
pub(crate) mod results {
    pub(crate) use super::findings::{DiffSummary, Differences, Rearrangement};
    pub(crate) use super::records::{AlignedLetters, Records, query_range, spell};
}
