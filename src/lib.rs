//! Exact maximal unique matches (MUMs) between genomes, from an r-index.
//!
//! A **MUM** is a stretch of A, C, G and T that
//!
//! - occurs exactly once in the reference, all its records together;
//! - occurs exactly once in the query, where each strand of the query counts on its own;
//! - cannot be extended to the left or to the right and still match.
//!
//! Case is ignored and U is T. Any other letter holds a position and matches nothing, not even
//! itself, and no match crosses the end of a record. Positions are 0-based, half-open, and on the
//! forward strand of both sequences.
//!
//! ```
//! use mumph::{IndexBuilder, Options, Strand};
//!
//! let index = IndexBuilder::new()
//!     .add_record("genome", "chr1", "ACACTCTTACACCATATCATCAA")
//!     .build()?;
//! let options = Options::default().min_length(1).strand(Strand::Forward);
//! let mums = index.find_matches("AACCTAA", &options)?;
//!
//! // ACC is the only MUM: AA is twice in the query, and CT twice in the reference.
//! assert_eq!(mums.len(), 1);
//! assert_eq!(mums[0].query, 1..4);
//! assert_eq!(mums[0].reference.record, b"chr1");
//! assert_eq!(mums[0].reference.start, 10);
//! # Ok::<(), mumph::Error>(())
//! ```
//!
//! [`Index::save`] and [`Index::open`] keep an index in a file, the same as `mumph index` writes.
//! [`Index::ems`] gives the extended matching statistics from which the matches come.
//!
//! [`Index::map`], [`diff`], [`align`] and [`distances`] compare [`Genome`]s as the commands do.

// Much of the library serves only the program, and the public API is kept small.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod distance;
mod error;
mod formats;
mod index;
mod msa;
mod pairwise;
mod picture;
mod screen;
mod search;
mod seq;
#[cfg(test)]
mod tests;

pub use api::align::{AlignOptions, GenomeSummary, MultipleAlignment, align};
pub use api::diff::{Diff, DiffOptions, DiffSummary, Rearrangement, Stretch, Variant, diff};
pub use api::distances::{DistanceOptions, Distances, distances};
#[cfg(fuzzing)]
pub use api::fuzzing;
pub use api::map::{Keep, MapOptions, Mapping, Mappings};
pub use api::matches::{Ems, Location, Match};
pub use distance::Method as DistanceMethod;
pub use error::Error;
pub use index::Index;
pub use index::construction::IndexBuilder;
pub use msa::results::Flag;
pub use pairwise::differences::results::{RearrangementKind, VariantKind};
pub use search::{Mode, Options};
pub use seq::{Genome, Strand};
