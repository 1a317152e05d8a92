//! The MUMs of two small genomes from a hash table of K-mers, with no index.

mod copies;
mod extend;
mod finder;
mod outermost;
mod scan;
mod seeds;

pub(crate) use self::finder::Finder;
pub(crate) use self::outermost::Selection;
pub(crate) use self::seeds::{MAX_GENOME_LEN, MIN_LENGTH};
