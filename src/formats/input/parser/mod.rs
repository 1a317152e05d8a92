//! Turns text into records: what FASTA and FASTQ share.
//!
//! noodles parses FASTA headers and four-line FASTQ records, and only ever sees text that is already
//! in memory with LF line ends. The code here finds that text, checks what noodles does not, counts
//! lines, and streams what noodles would hold whole or misread.

mod fasta;
mod fastq;
mod lines;
mod sequence;
mod share;

use std::io::{self, BufRead};
use std::time::{Duration, Instant};

use super::block::Proof;
use super::text::{Arrival, Text};
use super::{Counts, MAX_HEADER_LEN, Sink, decode, recognise, shown};
use crate::error::{Error, Result};

const IDLE_AFTER: Duration = Duration::from_millis(20);
const WAITING_EVERY: Duration = Duration::from_millis(100);

/// How far past malformed text to look for a failed checksum, which would be the true cause.
const DAMAGE_SEARCH_LEN: usize = 64 << 20;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Fasta,
    Fastq,
}

struct Parser<'a> {
    file: &'a str,
    text: Text,
    sink: &'a mut dyn Sink,
    /// The line that the next byte is on, from 1.
    line: u64,
    /// Time spent waiting for text since the sink was last told of it.
    waited: Duration,
    counts: Counts,
    max_record_len: u64,
    /// The last line taken by [`Self::take_line`].
    header: Vec<u8>,
    record: sequence::Current,
    /// How many more of the sink's requests for blocks to turn down.
    refusals: usize,
}

pub(super) fn parse(
    file: &str,
    text: Text,
    sink: &mut dyn Sink,
    max_record_len: u64,
) -> Result<Counts> {
    let mut parser = Parser::new(file, text, sink, max_record_len);
    match parser.skip_to_content()? {
        None => {}
        Some(b'>') => parser.fasta()?,
        Some(b'@') => parser.fastq()?,
        Some(_) => return Err(parser.foreign_file()),
    }
    parser.counts.decoding = parser.text.decoding_time();
    Ok(parser.counts)
}

/// Parses text from between two records of a file. `None` unless it is whole records and no more.
pub(super) fn parse_block(
    format: Format,
    text: Text,
    sink: &mut dyn Sink,
    max_record_len: u64,
) -> Option<Proof> {
    let mut parser = Parser::new("", text, sink, max_record_len);
    let parsed = match format {
        Format::Fasta => parser.fasta(),
        Format::Fastq => parser.fastq(),
    };
    parsed.ok().map(|()| Proof {
        counts: parser.counts,
        lines: parser.line - 1,
    })
}

impl<'a> Parser<'a> {
    fn new(file: &'a str, text: Text, sink: &'a mut dyn Sink, max_record_len: u64) -> Self {
        Self {
            file,
            text,
            sink,
            line: 1,
            waited: Duration::ZERO,
            counts: Counts::default(),
            max_record_len,
            header: Vec::new(),
            record: sequence::Current::new(),
            refusals: 0,
        }
    }

    /// The next byte, unconsumed, waiting for it if need be; `None` at the end.
    #[inline]
    fn peek(&mut self) -> Result<Option<u8>> {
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
    fn wait(&mut self, patience: Duration) -> io::Result<Arrival> {
        let (start, is_direct) = (Instant::now(), self.text.is_direct());
        let arrival = self.text.refill(patience);
        if !is_direct {
            let waited = start.elapsed();
            self.waited += waited;
            self.counts.waits += waited;
        }
        arrival
    }

    fn failed_read(&self, error: io::Error) -> Error {
        if decode::is_fault(&error) {
            Error::input(self.file, Some(self.line), error.to_string())
        } else {
            Error::io(self.file, error)
        }
    }

    /// The error for malformed text on `line`, unless damaged compression turns out to explain it.
    #[cold]
    fn refuse(&mut self, line: u64, cause: impl Into<String>) -> Error {
        let mut searched = 0;
        while self.text.was_compressed() && searched < DAMAGE_SEARCH_LEN {
            match self.text.refill(WAITING_EVERY) {
                Ok(Arrival::Text) => searched += self.text.buffer().len(),
                Err(error) if decode::is_fault(&error) => return self.failed_read(error),
                _ => break,
            }
        }
        Error::input(self.file, Some(line), cause)
    }

    /// Like [`Self::refuse`], naming the current record.
    #[cold]
    fn refuse_record(&mut self, line: u64, cause: impl AsRef<str>) -> Error {
        let name = shown(&self.record.name);
        self.refuse(line, format!("record '{name}': {}", cause.as_ref()))
    }

    /// The error for a file that starts with neither `>` nor `@`.
    #[cold]
    fn foreign_file(&mut self) -> Error {
        let mut start = Vec::new();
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
        self.refuse(self.line, recognise::explain(&start))
    }

    /// Skips blanks, empty lines, comments and byte-order marks, and returns the next byte.
    fn skip_to_content(&mut self) -> Result<Option<u8>> {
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
    fn skip_comment(&mut self) -> Result<()> {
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
    fn skip_wide_blank(&mut self) -> Result<()> {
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
    fn stray_byte(&mut self, byte: u8, part: &str) -> Error {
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
    fn take_line(&mut self) -> Result<()> {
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
        let blanks = self.header.len() - 1 - self.header[1..].trim_ascii_start().len();
        self.header.drain(1..1 + blanks);
        Ok(())
    }
}
