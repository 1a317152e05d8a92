//! Building an index from streamed sequence.
//!
//! `choice` picks the layout. `suffix_sort` builds the suffix array of a text with few repeats, and
//! `run_length` the r-index of a collection, whose text is parsed as it arrives and never held whole.

mod bodies;
mod builder;
mod catalog;
mod choice;
mod clock;
mod dealing;
mod gauge;
mod grammar;
mod int;
mod long_lcps;
mod long_phrases;
mod moves;
mod occurrences;
mod parse;
mod phrase_sort;
mod phrases;
mod run_length;
mod runs;
mod sketch;
mod starts;
mod suffix_sort;
mod tasks;
mod tuning;
mod words;

pub use self::builder::IndexBuilder;
pub(crate) use self::clock::Clock;
#[cfg(test)]
pub(crate) use self::{choice::Choice, suffix_sort::SuffixTuning, tuning::RunTuning};
