//! A part that is written from front to back, in memory or in a temporary file.

use std::fs::File;
use std::io::{self, Write};

use super::part::Part;
use crate::error::{Error, Result};
use crate::seq::cpu;

/// Bytes that go to a file at once.
const BUFFER_LEN: usize = if cfg!(test) { 1 << 6 } else { 1 << 18 };

/// Where the large parts of an index stay while it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Memory,
    /// An unnamed file in TMPDIR, which the system removes however the process ends.
    TemporaryFile,
}

pub(crate) struct Spool {
    buffer: Vec<u8>,
    file: Option<File>,
    len: usize,
}

impl Spool {
    /// `capacity` is the number of bytes expected.
    pub(crate) fn new(storage: Storage, capacity: usize) -> Result<Self> {
        let (buffer, file) = match storage {
            Storage::Memory => (cpu::huge_capacity(Part::padded(capacity)), None),
            Storage::TemporaryFile => (Vec::new(), Some(tempfile::tempfile().map_err(failed)?)),
        };
        Ok(Self {
            buffer,
            file,
            len: 0,
        })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.len += bytes.len();
        self.buffer.extend_from_slice(bytes);
        if let Some(file) = self
            .file
            .as_mut()
            .filter(|_| self.buffer.len() >= BUFFER_LEN)
        {
            file.write_all(&self.buffer).map_err(failed)?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Part> {
        self.write(&vec![0; Part::padded(self.len) - self.len])?;
        let Some(mut file) = self.file else {
            return Ok(Part::new(self.buffer));
        };
        (file
            .write_all(&self.buffer)
            .and_then(|()| Part::spooled(&file)))
        .map_err(failed)
    }
}

fn failed(error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    Error::io(
        format!("a temporary file in {} (TMPDIR)", folder.display()),
        error,
    )
}
