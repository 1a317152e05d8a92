//! Synteny: a line for each genome, and ribbons for what neighbours share.

mod genomes;
mod lanes;
mod links;

pub(crate) use self::genomes::{MAX_LANES, Synteny, SyntenyBuilder};
pub(super) use self::links::Lane;
