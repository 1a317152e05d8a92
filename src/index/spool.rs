//! A part that is written from front to back, in memory or in a temporary file.

use std::fs::File;
use std::io::Write;
use std::ops::Range;
use std::os::unix::fs::FileExt;

use super::part::Part;
use crate::error::{Error, Result};
use crate::seq::cpu;

/// Bytes that go to a file at once. The first writes are shorter, and each doubles the file.
const BUFFER_LEN: usize = 1 << 18;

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
            Storage::TemporaryFile => (
                Vec::new(),
                Some(tempfile::tempfile().map_err(Error::temporary_file)?),
            ),
        };
        Ok(Self {
            buffer,
            file,
            len: 0,
        })
    }

    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.len += bytes.len();
        self.buffer.extend_from_slice(bytes);
        if let Some(file) = self
            .file
            .as_mut()
            .filter(|_| self.buffer.len() >= BUFFER_LEN.min(self.len / 2))
        {
            file.write_all(&self.buffer)
                .map_err(Error::temporary_file)?;
            self.buffer.clear();
        }
        Ok(())
    }

    /// The items of `range`, if all that has been written is taken as items of that type.
    pub(crate) fn read<T: bytemuck::Pod>(&self, range: Range<usize>) -> Result<Vec<T>> {
        let mut items = vec![T::zeroed(); range.len()];
        let (bytes, start) = (
            bytemuck::cast_slice_mut::<T, u8>(&mut items),
            range.start * size_of::<T>(),
        );
        let in_file = self.len - self.buffer.len();
        let (written, buffered) =
            bytes.split_at_mut(in_file.saturating_sub(start).min(bytes.len()));
        if let Some(file) = &self.file {
            file.read_exact_at(written, start as u64)
                .map_err(Error::temporary_file)?;
        }
        buffered.copy_from_slice(&self.buffer[start.saturating_sub(in_file)..][..buffered.len()]);
        Ok(items)
    }

    pub(crate) fn finish(mut self) -> Result<Part> {
        self.write(&vec![0; Part::padded(self.len) - self.len])?;
        let Some(mut file) = self.file else {
            return Ok(Part::new(self.buffer));
        };
        (file
            .write_all(&self.buffer)
            .and_then(|()| Part::spooled(file)))
        .map_err(Error::temporary_file)
    }
}
