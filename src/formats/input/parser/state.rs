//! The parser's place in the text, and the steps that all formats take.

use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::formats::input::counts::Counts;
use crate::formats::input::sink::Sink;
use crate::formats::input::text::{Arrival, Text};
use crate::formats::input::{failure, recognise};
use crate::seq::shown;

/// The longest header line, in bytes.
pub(in crate::formats::input) const MAX_HEADER_LEN: usize = 1 << 20;

/// The most letters that the sink gets at once.
pub(super) const PIECE_LEN: usize = 64 << 10;

pub(super) const IDLE_AFTER: Duration = Duration::from_millis(20);
const WAITING_EVERY: Duration = Duration::from_millis(100);

/// How far past malformed text to look for a failed checksum, which would be the true cause.
const DAMAGE_SEARCH_LEN: usize = 64 << 20;

/// The record being read.
pub(super) struct Current {
    pub name: Vec<u8>,
    /// The line of its header.
    pub line: u64,
    /// Letters already given to the sink.
    pub sent: u64,
    /// `piece[..held]` are letters still to give.
    pub piece: Vec<u8>,
    pub held: usize,
    pub has_amino: bool,
}

impl Current {
    pub(super) fn new() -> Self {
        Self {
            name: Vec::new(),
            line: 0,
            sent: 0,
            piece: vec![0; PIECE_LEN],
            held: 0,
            has_amino: false,
        }
    }
}

pub(super) struct Parser<'a> {
    pub file: &'a str,
    pub text: Text,
    pub sink: &'a mut dyn Sink,
    /// The line that the next byte is on, from 1.
    pub line: u64,
    /// Time spent waiting for text since the sink was last told of it.
    pub waited: Duration,
    pub counts: Counts,
    pub max_record_len: u64,
    /// The last line taken by [`Self::take_line`].
    pub header: Vec<u8>,
    pub record: Current,
    /// How many more of the sink's requests for blocks to turn down.
    pub refusals: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        file: &'a str,
        text: Text,
        sink: &'a mut dyn Sink,
        max_record_len: u64,
    ) -> Self {
        Self {
            file,
            text,
            sink,
            line: 1,
            waited: Duration::ZERO,
            counts: Counts::default(),
            max_record_len,
            header: Vec::new(),
            record: Current::new(),
            refusals: 0,
        }
    }

    /// The next byte, unconsumed, waiting for it if need be; `None` at the end.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        if self.text.buffer().is_empty() {
            self.refill()?;
        }
        Ok(self.text.buffer().first().copied())
    }

    fn refill(&mut self) -> Result<()> {
        if self.text.is_behind() {
            self.sink.caught_up()?;
        }
        // Short waits add up, or a steady trickle would hold back rows until a batch is full.
        let mut arrival = self.wait(IDLE_AFTER.saturating_sub(self.waited));
        if let Ok(Arrival::Silence) = arrival {
            self.sink.idle()?;
            arrival = self.wait(WAITING_EVERY);
            while let Ok(Arrival::Silence) = arrival {
                self.sink.waiting()?;
                arrival = self.wait(WAITING_EVERY);
            }
            self.waited = Duration::ZERO;
        }
        arrival.map(drop).map_err(|error| self.failed_read(error))
    }

    /// Refills the buffer, and keeps account of the time.
    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<Arrival> {
        let (start, is_direct) = (Instant::now(), self.text.is_direct());
        let arrival = self.text.refill(patience);
        if !is_direct {
            let waited = start.elapsed();
            self.waited += waited;
            self.counts.waits += waited;
        }
        arrival
    }

    pub(super) fn failed_read(&self, error: io::Error) -> Error {
        if failure::is_fault(&error) {
            Error::input(self.file, Some(self.line), error.to_string())
        } else {
            Error::io(self.file, error)
        }
    }

    /// The error for malformed text on `line`, unless damaged compression turns out to explain it.
    #[cold]
    pub(super) fn refuse(&mut self, line: u64, cause: impl Into<String>) -> Error {
        let mut searched = 0;
        while self.text.was_compressed() && searched < DAMAGE_SEARCH_LEN {
            match self.text.refill(WAITING_EVERY) {
                Ok(Arrival::Text) => searched += self.text.buffer().len(),
                Err(error) if failure::is_fault(&error) => return self.failed_read(error),
                _ => break,
            }
        }
        Error::input(self.file, Some(line), cause)
    }

    /// Like [`Self::refuse`], naming the current record.
    #[cold]
    pub(super) fn refuse_record(&mut self, line: u64, cause: impl AsRef<str>) -> Error {
        let name = shown(&self.record.name);
        self.refuse(line, format!("record '{name}': {}", cause.as_ref()))
    }

    /// The error for a file of no known format, whose `start` on `line` has been consumed.
    #[cold]
    pub(super) fn foreign_file(&mut self, line: u64, mut start: Vec<u8>) -> Error {
        loop {
            start.extend_from_slice(self.text.buffer());
            if start.len() >= recognise::SAMPLE_LEN {
                start.truncate(recognise::SAMPLE_LEN);
                break;
            }
            match self.text.refill(WAITING_EVERY) {
                Ok(Arrival::Text) => {}
                Ok(Arrival::Silence | Arrival::End) => break,
                Err(error) => return self.failed_read(error),
            }
        }
        self.refuse(line, recognise::explain(&start))
    }

    /// Skips blanks, empty lines, comments and byte-order marks, and returns the next byte.
    pub(super) fn skip_to_content(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'\n') => {
                    self.line += 1;
                    self.text.consume(1);
                }
                Some(b' ' | b'\t' | 0x0b | 0x0c | 0x1a) => self.text.consume(1),
                Some(b';') => self.skip_comment()?,
                Some(0xef) => self.skip_wide_blank()?,
                other => return Ok(other),
            }
        }
    }

    /// Skips up to the line's end.
    pub(super) fn skip_comment(&mut self) -> Result<()> {
        while self.peek()?.is_some() {
            let buffer = self.text.buffer();
            let end = memchr::memchr(b'\n', buffer);
            self.text.consume(end.unwrap_or(buffer.len()));
            if end.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Skips a byte-order mark, as joined files hold, or a no-break space, as pasted text does.
    /// Any other byte is refused.
    pub(super) fn skip_wide_blank(&mut self) -> Result<()> {
        let first = self.peek()?.unwrap_or_default();
        let blank: &[u8] = match first {
            0xef => b"\xef\xbb\xbf",
            0xc2 => b"\xc2\xa0",
            _ => b"\xa0",
        };
        for &byte in blank {
            if self.peek()? != Some(byte) {
                return Err(self.stray_byte(first, "sequence"));
            }
            self.text.consume(1);
        }
        Ok(())
    }

    #[cold]
    pub(super) fn stray_byte(&mut self, byte: u8, part: &str) -> Error {
        let hint = match byte {
            0 => "the file is damaged, or joins files of different encodings",
            0x1f => "was a compressed file joined to a plain one?",
            0x80.. => "it is not ASCII",
            _ => "it is a control character",
        };
        let cause = format!("byte 0x{byte:02X} in a {part} line: {hint}");
        self.refuse(self.line, cause)
    }

    /// Moves a header or `+` line into `self.header`, less its line end and any blanks after its
    /// first byte.
    pub(super) fn take_line(&mut self) -> Result<()> {
        self.take_whole_line()?;
        let blanks = self.header.len() - 1 - self.header[1..].trim_ascii_start().len();
        self.header.drain(1..1 + blanks);
        Ok(())
    }

    /// Moves a line into `self.header`, less its line end.
    pub(super) fn take_whole_line(&mut self) -> Result<()> {
        self.header.clear();
        let line = self.line;
        while self.peek()?.is_some() {
            let buffer = self.text.buffer();
            let stop = memchr::memchr2(b'\n', 0, buffer);
            let len = stop.unwrap_or(buffer.len());
            if self.header.len() + len > MAX_HEADER_LEN {
                let cause = format!(
                    "the header is longer than the limit of {MAX_HEADER_LEN} bytes; \
                     is the sequence on the same line?"
                );
                return Err(self.refuse(line, cause));
            }
            self.header.extend_from_slice(&buffer[..len]);
            match stop.map(|stop| buffer[stop]) {
                None => self.text.consume(len),
                Some(0) => return Err(self.stray_byte(0, "header")),
                Some(_) => {
                    self.text.consume(len + 1);
                    self.line += 1;
                    break;
                }
            }
        }
        Ok(())
    }
}
