//! Finds the copies of a sequence in every genome, in the way of BLAST.
//!
//! Every exact match of some length is a *seed* (`seeds`). A seed that lies in no alignment yet is
//! extended both ways into a *piece* (`pieces`). A *copy* is a piece that passes the thresholds, or
//! several that end with their contigs and pass together (`copies`).

mod copies;
mod finder;
mod pieces;
mod seeds;

pub(crate) use self::copies::{QueryCopy, Thresholds};
pub(crate) use self::finder::{Answer, Finder};
pub(crate) use self::pieces::Piece;
pub(crate) use self::seeds::Reach;
