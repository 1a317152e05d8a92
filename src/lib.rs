//! Exact maximal unique matches (MUMs) between genomes, from an r-index.

mod error;

pub use error::Error;
