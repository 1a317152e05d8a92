//! What the alignments of two genomes say: selections, variants and rearrangements.

/// The types that writers and pictures read.
pub(crate) mod results {}
