//! Synteny: a line for each genome, and ribbons for what neighbours share.

mod genomes;
mod ribbons;
mod track;

pub(crate) use self::genomes::{MAX_TRACKS, Synteny, SyntenyBuilder};
pub(super) use self::track::Track;
