//! How much a file held.

use std::time::Duration;

/// How much a file held, and what reading it took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub records: u64,
    pub letters: u64,
    /// Time spent waiting for other threads: for their text, and for their parsing of blocks.
    pub waits: Duration,
    /// Processor time of the thread that reads a pipe or undoes compression.
    pub decoding: Duration,
}
