//! Exact maximal unique matches (MUMs) between genomes, from an r-index.

mod destination;
mod error;
#[cfg(fuzzing)]
pub mod fuzzing;
mod input;

pub use error::Error;
