//! What the stages of the chain send each other.

use std::time::{Duration, Instant};

use crossbeam_channel::Sender;

use super::names::RepeatedName;
use crate::error::{Error, Result};
use crate::formats::input::{Source, TextBlock};
use crate::search::{Ahead, Batch};

/// About the bytes of input in one batch, unless a record is longer.
pub(crate) const BATCH_WEIGHT: usize = 1 << 20;

/// What went through.
#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) records: u64,
    pub(crate) bases: u64,
    /// The queries with no sequence.
    pub(crate) empty: Vec<Source>,
    /// The first name that two records were seen to share.
    pub(crate) repeated_name: Option<RepeatedName>,
    /// Time in each stage, less its waits for the others; for `parse` and `work`, summed over batches.
    pub(crate) decode: Duration,
    pub(crate) read: Duration,
    pub(crate) parse: Duration,
    pub(crate) work: Duration,
    pub(crate) write: Duration,
}

/// Chunks of one batch's output, and `None` after the last.
pub(super) type Output = Result<Option<Vec<u8>>>;

pub(super) enum Input {
    Parsed(Batch),
    Unparsed(TextBlock),
    /// It has no output of its own.
    Ahead(Ahead),
}

pub(super) struct Job {
    pub(super) input: Input,
    /// The number of the query file that it comes from.
    pub(super) file: usize,
    pub(super) output: Sender<Output>,
}

pub(super) fn send<T>(channel: &Sender<T>, message: T, waited: &mut Duration) -> Result<()> {
    let began = Instant::now();
    let sent = channel.send(message).map_err(|_| Error::abandoned());
    *waited += began.elapsed();
    sent
}
