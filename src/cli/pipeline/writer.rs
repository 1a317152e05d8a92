//! The last stage: writes the batches' output in order, and in large pieces while more is coming.

use std::io::{IoSlice, Write};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::messages::Output;
use crate::error::{Error, Result};
use crate::formats::destination::write_pieces;

/// Bytes that are worth a write. Larger ones get larger pages of a file's cache, which cost less.
const WRITE_LEN: usize = 1 << 20;

/// How long a complete batch's rows may wait for those of others in flight.
const PATIENCE: Duration = Duration::from_millis(20);

struct Writer<'a> {
    out: &'a mut dyn Write,
    name: &'a str,
    chunks: Vec<Vec<u8>>,
    len: usize,
    /// When to flush, if a batch has been completed since the last time.
    due: Option<Instant>,
    busy: Duration,
}

/// Returns the time spent in writing.
pub(super) fn write_all(
    slots: &Receiver<Option<Receiver<Output>>>,
    out: &mut dyn Write,
    name: &str,
) -> Result<Duration> {
    let mut writer = Writer {
        out,
        name,
        chunks: Vec::new(),
        len: 0,
        due: None,
        busy: Duration::ZERO,
    };
    for slot in slots {
        if let Some(output) = slot {
            // The rows before a failure still go out.
            (writer.take(&output)).inspect_err(|_| _ = writer.flush())?;
            writer.due.get_or_insert(Instant::now() + PATIENCE);
        }
        if slots.is_empty() {
            writer.flush()?;
        }
    }
    Ok(writer.busy)
}

impl Writer<'_> {
    /// Takes all of a batch's output.
    fn take(&mut self, output: &Receiver<Output>) -> Result<()> {
        loop {
            let received = match self.due {
                Some(due) => output.recv_deadline(due),
                None => output.recv().map_err(RecvTimeoutError::from),
            };
            match received {
                Ok(chunk) => {
                    let Some(chunk) = chunk? else { return Ok(()) };
                    self.len += chunk.len();
                    self.chunks.push(chunk);
                }
                Err(RecvTimeoutError::Timeout) => self.flush()?,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::abandoned()),
            }
            if self.len >= WRITE_LEN {
                self.flush()?;
            }
        }
    }

    fn flush(&mut self) -> Result<()> {
        let (began, chunks) = (Instant::now(), std::mem::take(&mut self.chunks));
        (self.len, self.due) = (0, None);
        let mut pieces: Vec<_> = chunks.iter().map(|chunk| IoSlice::new(chunk)).collect();
        let written = write_pieces(self.out, &mut pieces).and_then(|()| self.out.flush());
        self.busy += began.elapsed();
        written.map_err(|source| Error::io(self.name, source))
    }
}
