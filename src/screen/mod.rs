//! Questions put to a collection: which genomes have a sequence, and which are in a sample of reads.

mod abundance;
mod find;

pub(crate) use self::abundance::{ReadCounter, abundances};
pub(crate) use self::find::{Answer, Finder, Reach, Thresholds};

/// What writers may know of the answers.
pub(crate) mod results {
    pub(crate) use super::abundance::Abundance;
    pub(crate) use super::find::{Piece, QueryCopy};
}
