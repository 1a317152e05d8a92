//! The searches that list occurrences: each genome's longest matches, or all maximal ones.

mod interval;
mod levels;
mod listing;
mod spill;

pub(super) use self::listing::Listing;
