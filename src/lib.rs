//! Exact maximal unique matches (MUMs) between genomes, from an r-index.

mod destination;
mod error;
mod input;

pub use error::Error;
