//! What the alignments of two genomes say: a summary, variants and rearrangements.

mod findings;
mod normalise;
mod records;

pub(crate) use self::normalise::{left_align, normalise};

/// The types that writers and pictures read.
pub(crate) mod results {
    pub(crate) use super::findings::{
        Differences, Rearrangement, RearrangementKind, Summary, Variant, VariantKind,
    };
    pub(crate) use super::records::{AlignedLetters, Records, placed_runs, query_range, spell};
}
