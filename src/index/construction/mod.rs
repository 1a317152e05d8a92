//! Building an index from streamed sequence.
//!
//! The text is parsed into phrases as it arrives, and never held whole. The runs then come from the
//! dictionary and the parse, or from a direct suffix sort where parsing found little repetition.
//! Both ways give the same bytes.

mod bodies;
mod builder;
mod catalog;
mod clock;
mod direct;
mod grammar;
mod int;
mod moves;
mod occurrences;
mod parse;
mod phrases;
mod repeats;
mod run_length;
mod runs;
mod sort;
mod suffixes;
mod tasks;
mod tuning;
mod uniques;
mod words;

pub use self::builder::IndexBuilder;
pub(crate) use self::clock::Clock;
#[cfg(test)]
pub(crate) use self::tuning::Tuning;
