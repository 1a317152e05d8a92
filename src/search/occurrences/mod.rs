//! The searches that list occurrences: each genome's longest matches, or all maximal ones.
//!
//! The plain search finds the query's longest matches, each at one place. These are the *seeds*. Every
//! other match lies inside a seed, and φ leads from the seed's place to it. docs/occurrences.md has the argument.

mod absence;
mod census;
mod collectors;
mod extension;
mod genome_map;
mod interval;
mod listing;
mod needs;
mod seeds;
mod walk;

pub(super) use self::listing::Listing;
pub(super) use self::seeds::ListingSeeds;
