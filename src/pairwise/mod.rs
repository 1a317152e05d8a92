//! Gapped alignment of two genomes: the one engine of `map`, `diff`, `nucmer`, `dist` and `align`.
//!
//! The work passes through five stages. Each is a folder, and imports only those before it.
//!
//! | Stage | Makes |
//! |---|---|
//! | `anchors` | Exact matches, from an index. |
//! | `chains` | Series of collinear anchors. |
//! | `extension` | *Segments*: the homologous parts of the path along a chain, base by base. |
//! | `choice` | A *cover*: segments that share no position. What a cover holds is *taken*. |
//! | `differences` | Variants and rearrangements. |
//!
//! A *round* takes one set of anchors through the first four. `rounds` runs them: on unique matches
//! first, and then on repeated ones in what is still free. [`Aligner`] does so for queries against an
//! index, and [`pair`] for the two nodes of a merge. `scoring` has every score and threshold.

// What all stages share.
mod alignment;
mod cigar;
pub(crate) mod column;
mod frame;
mod parameters;
mod path;
mod records;
pub(crate) mod repeats;
mod scoring;
mod segment;

mod anchors;
mod chains;
mod choice;
mod extension;

mod aligner;
mod nodes;
mod rounds;

pub(crate) mod differences;

#[cfg(test)]
mod tests;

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
pub(crate) use self::extension::extend;
pub(crate) use self::nodes::{Contigs, Pairing, pair};
pub(crate) use self::parameters::{Clustering, Keep, Parameters};
