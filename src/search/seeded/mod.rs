//! The MUMs of two small genomes from a hash table of K-mers, with no index.

mod copies;
mod extend;
mod scan;
mod seeds;

pub(crate) use self::copies::Copies;
pub(crate) use self::scan::matches;
pub(crate) use self::seeds::{MIN_LENGTH, Seeds};
