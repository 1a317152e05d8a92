//! Which multi-MUMs to find.

use super::genomes::Genomes;

pub(crate) struct MultiSearch<'a> {
    pub(crate) genomes: &'a Genomes,
    /// At least 1.
    pub(crate) min_length: u32,
    /// From 2 to the number of genomes.
    pub(crate) min_genomes: usize,
}

/// Is told of the positions that have been searched or indexed.
pub(super) type MultiProgress<'a> = &'a (dyn Fn(u64) + Sync);
