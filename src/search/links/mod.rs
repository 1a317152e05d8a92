//! Searching a link index.
//!
//! Its walk gives the longest matches, on both strands at once. `spread` carries those through the
//! links to every other match, and the `filters` keep the ones that are asked for.

mod cells;
mod filters;
mod search;
mod spread;

pub(super) use self::search::{LinkSearch, genome_ends};
