//! Where output goes: standard output, a pipe or device, or a file that appears whole or not at all.

mod cleanup;
mod compressor;
#[cfg(target_os = "linux")]
mod local;
mod paths;
mod target;
mod temporary;
#[cfg(test)]
mod tests;
mod together;

use std::fs::File;
use std::io::{self, IoSlice, Write};
use std::path::Path;

pub(crate) use cleanup::{clean_up_on_signals, remove_temporary_files};

pub(crate) use paths::is_same_place;
pub(crate) use together::RunOutputs;

use super::input::Source;
use crate::error::{Error, Result};
use compressor::Compressor;
use temporary::Temporary;

const BUFFER_LEN: usize = 64 << 10;
const STDOUT: &str = "<stdout>";

/// Whether the reader of standard output has gone, as `head` does.
pub(crate) fn is_closed_stdout(error: &Error) -> bool {
    matches!(error, Error::Io { file, source } if file == STDOUT && source.kind() == io::ErrorKind::BrokenPipe)
}

/// A buffered output. Dropped without [`finish`](Self::finish), it leaves no file behind, and any
/// earlier file as it was.
pub(crate) struct Destination {
    name: String,
    file: File,
    buffer: Vec<u8>,
    gzip: Option<Compressor>,
    temporary: Option<Temporary>,
    /// A write was lost, so the output can never be whole.
    failure: Option<io::Error>,
    before_writing: fn(),
    run: Option<RunOutputs>,
}

impl Destination {
    /// `None` or `-` is standard output, and a `.gz` name compresses. Whatever would stop the output
    /// from being written is refused here, as is a file that is one of `inputs`.
    pub(crate) fn create(path: Option<&Path>, inputs: &[Source]) -> Result<Self> {
        let path = path.filter(|path| path.as_os_str() != "-");
        let name = path.map_or(STDOUT.into(), |path| Source::new(path).to_string());
        let suffix = path.and_then(Path::extension).unwrap_or_default();
        let gzip = match suffix.to_ascii_lowercase().to_str() {
            Some("gz") => path.map(Compressor::for_name),
            Some(other @ ("bgz" | "bz2" | "xz" | "zst")) => {
                return Err(Error::Usage(format!(
                    "{name}: cannot write .{other}; use a .gz name, or pipe into the compressor"
                )));
            }
            _ => None,
        };
        let (file, temporary) = target::open(&name, path, inputs)?;
        Ok(Self {
            name,
            file,
            buffer: Vec::with_capacity(BUFFER_LEN),
            gzip,
            temporary,
            failure: None,
            before_writing: || {},
            run: None,
        })
    }

    /// Makes it one of the outputs of a `run`: its file appears only when they are published. It calls
    /// `check` before each write, so that this can end a run whose results can no longer be trusted.
    pub(crate) fn joining(self, run: &RunOutputs, check: fn()) -> Self {
        if self.name != STDOUT {
            run.note_named();
        }
        Self {
            before_writing: check,
            run: Some(run.clone()),
            ..self
        }
    }

    /// The path as it was typed, or `<stdout>`.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Writes what is left. A file then gets its name, unless it waits for the others of its run.
    pub(crate) fn finish(mut self) -> Result<()> {
        let result = self.drain().and_then(|()| {
            if let Some(gzip) = self.gzip.take() {
                self.file.write_all(&gzip.finish()?)?;
            }
            let Some(temporary) = self.temporary.take() else {
                return Ok(());
            };
            temporary::close(self.file)?;
            match &self.run {
                Some(run) => run.hold(self.name.clone(), temporary),
                None => temporary.publish()?,
            }
            Ok(())
        });
        result.map_err(|error| Error::io(self.name, error))
    }

    /// Sends the buffer on.
    fn drain(&mut self) -> io::Result<()> {
        let mut buffer = std::mem::take(&mut self.buffer);
        let result = self.send(&buffer);
        buffer.clear();
        self.buffer = buffer;
        result
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        (self.before_writing)();
        if self.failure.is_none() {
            let result = match &mut self.gzip {
                None => self.file.write_all(bytes),
                Some(gzip) => gzip.write(bytes, &mut self.file),
            };
            self.failure = result.err();
        }
        match &self.failure {
            None => Ok(()),
            // The run goes on for the sake of its other outputs.
            Some(error)
                if error.kind() == io::ErrorKind::BrokenPipe
                    && self.name == STDOUT
                    && self.run.as_ref().is_some_and(RunOutputs::outlives_stdout) =>
            {
                Ok(())
            }
            Some(error) => Err(error
                .raw_os_error()
                .map_or(error.kind().into(), io::Error::from_raw_os_error)),
        }
    }
}

/// Writes all of `pieces`, in as few calls as `out` allows.
pub(crate) fn write_pieces(out: &mut dyn Write, mut pieces: &mut [IoSlice]) -> io::Result<()> {
    IoSlice::advance_slices(&mut pieces, 0);
    while !pieces.is_empty() {
        match out.write_vectored(pieces) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(len) => IoSlice::advance_slices(&mut pieces, len),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = BUFFER_LEN - self.buffer.len();
        if bytes.len() < room {
            self.buffer.extend_from_slice(bytes);
            Ok(bytes.len())
        } else if self.gzip.is_some() {
            // Equal blocks make the compressed bytes independent of how the writes were cut.
            self.buffer.extend_from_slice(&bytes[..room]);
            self.drain().map(|()| room)
        } else {
            // Whole writes go out, so a stream that ends on an error does not end in mid-row.
            self.drain()?;
            if bytes.len() < BUFFER_LEN {
                self.buffer.extend_from_slice(bytes);
            } else {
                self.send(bytes)?;
            }
            Ok(bytes.len())
        }
    }

    /// Many large pieces go out in one call, which costs a file about half as much.
    fn write_vectored(&mut self, pieces: &[IoSlice]) -> io::Result<usize> {
        let len = pieces.iter().map(|piece| piece.len()).sum();
        if self.gzip.is_some() || len < BUFFER_LEN {
            pieces.iter().try_for_each(|piece| self.write_all(piece))?;
        } else {
            self.drain()?;
            // Whatever stops this will stop the write too, if it matters.
            #[cfg(target_os = "linux")]
            let _ = local::make_room(&self.file, len);
            self.failure = write_pieces(&mut self.file, &mut pieces.to_vec()).err();
            self.send(&[])?;
        }
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.gzip.is_some() && self.temporary.is_some() {
            // Nobody reads the file yet, and its bytes should not depend on timing.
            return Ok(());
        }
        self.drain()?;
        if let Some(gzip) = &mut self.gzip {
            gzip.flush()?;
        }
        self.send(&[])
    }
}
