//! Gapped alignment of two genomes: the one engine of `map`, `diff`, `nucmer`, `dist` and `align`.
//!
//! An [`Aligner`] aligns queries with an index, and [`pair`] the two nodes of a merge. Both work in
//! rounds (`cover`): the first on unique matches, and the later ones on repeated matches in what is
//! left. A round (`round`) chains its anchors (`chain`), finds the path along each chain (`follow`, `fill`,
//! `banded`), keeps the homologous parts of it (`segment`, `evidence`), and chooses among them.

mod aligner;
mod alignment;
mod anchors;
mod chains;
mod choice;
mod cigar;
pub(crate) mod column;
mod contigs;
pub(crate) mod differences;
mod extension;
mod frame;
mod parameters;
mod path;
mod records;
pub(crate) mod repeats;
mod scoring;
mod segment;

/// The types that `formats` and `picture` may name.
pub(crate) mod results {
    pub(crate) use super::alignment::Alignment;
    pub(crate) use super::choice::delta_filter::AlignmentOutline;
    #[cfg(test)]
    pub(crate) use super::cigar::CigarRun;
    pub(crate) use super::cigar::{Cigar, Operation};
    pub(crate) use super::differences::results::*;
}

pub(crate) use self::aligner::Aligner;
pub(crate) use self::choice::delta_filter;
pub(crate) use self::contigs::{Contigs, Pairing, pair};
pub(crate) use self::extension::extend;
pub(crate) use self::parameters::{Anchors, Keep, Parameters};
