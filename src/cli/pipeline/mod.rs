//! The chain of the filter: one reader, some workers and one writer, on bounded channels.
//!
//! The reader parses long records, since the whole thread pool can share the search of one. Short
//! ones it only cuts into blocks, each of which a worker parses, searches and formats. While it waits
//! for the rest of a long record, idle workers search what has arrived.

mod chain;
mod messages;
mod names;
mod reader;
mod writer;

pub(super) use self::chain::{Pipeline, Work};
pub(super) use self::messages::{BATCH_WEIGHT, Totals};
pub(super) use crate::formats::matches::Emit;
