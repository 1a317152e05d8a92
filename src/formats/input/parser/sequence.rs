//! Streams a record's sequence lines to the sink.

use std::io::BufRead;

use super::state::{PIECE_LEN, Parser};
use crate::error::Result;
use crate::formats::input::letters::{self, Class};

/// A piece is sent on when less room than this is left in it.
const MIN_ROOM: usize = 4 << 10;

/// Protein is judged on this many of a record's first letters, all of which are in its first piece.
const PROTEIN_SAMPLE_LEN: usize = 32 << 10;

impl Parser<'_> {
    /// Starts a record whose header is on `line`.
    pub(super) fn begin(&mut self, name: &[u8], line: u64) -> Result<()> {
        if name.is_empty() {
            return Err(self.refuse(line, "the header has no name"));
        }
        let record = &mut self.record;
        record.name.clear();
        record.name.extend_from_slice(name);
        (record.line, record.sent, record.has_amino) = (line, 0, false);
        self.sink.begin(name)
    }

    pub(super) fn end(&mut self) -> Result<()> {
        self.counts.records += 1;
        self.counts.letters += self.record.sent;
        self.sink.end()
    }

    /// Sends all letters up to the end of the input (`None`) or to a line that starts with `>`, `@`
    /// or `+`, and returns that byte, unconsumed.
    pub(super) fn sequence(&mut self) -> Result<Option<u8>> {
        // Only blanks have been seen on this line.
        let mut line_start = true;
        let mut next = self.peek()?;
        while let Some(byte) = next {
            let record = &mut self.record;
            match (letters::class(byte), byte) {
                (Class::Plain | Class::Newline, _) => {
                    let buffer = self.text.buffer();
                    let copied = letters::copy_plain(buffer, &mut record.piece[record.held..]);
                    line_start = buffer[copied.read - 1] == b'\n';
                    record.held += copied.written;
                    self.line += (copied.read - copied.written) as u64;
                    self.text.consume(copied.read);
                }
                (_, b'>' | b'@' | b'+') if line_start => break,
                (_, b'#' | b'<' | b'{' | b'!') if line_start => {
                    let cause = format!(
                        "a line that starts with '{}' is not sequence; a comment starts with ';'",
                        char::from(byte)
                    );
                    return Err(self.refuse_record(self.line, cause));
                }
                (_, b'>') => {
                    let cause = "'>' inside a sequence line; \
                                 were files without a final newline joined?";
                    return Err(self.refuse_record(self.line, cause));
                }
                (_, b';') => self.skip_comment()?,
                (class @ (Class::Amino | Class::Sign), _) => {
                    record.has_amino |= class == Class::Amino;
                    record.piece[record.held] = byte;
                    record.held += 1;
                    line_start = false;
                    self.text.consume(1);
                }
                (class @ (Class::Blank | Class::Digit), _) => {
                    line_start &= class == Class::Blank;
                    self.text.consume(1);
                }
                (Class::Other, _) => self.skip_wide_blank()?,
            }
            if self.record.held > PIECE_LEN - MIN_ROOM {
                self.send_piece()?;
            }
            next = self.peek()?;
        }
        self.send_piece()?;
        Ok(next)
    }

    /// Adds a letter to the record, outside the fast path.
    pub(super) fn push_letter(&mut self, letter: u8) -> Result<()> {
        let record = &mut self.record;
        record.has_amino |= letters::class(letter) == Class::Amino;
        record.piece[record.held] = letter;
        record.held += 1;
        if record.held == PIECE_LEN {
            self.send_piece()
        } else {
            Ok(())
        }
    }

    pub(super) fn send_piece(&mut self) -> Result<()> {
        let record = &mut self.record;
        let piece = &record.piece[..std::mem::take(&mut record.held)];
        let sample = &piece[..piece.len().min(PROTEIN_SAMPLE_LEN)];
        let line = record.line;
        if record.has_amino && record.sent == 0 && letters::looks_like_protein(sample) {
            return Err(self.refuse_record(line, "this looks like protein, not DNA or RNA"));
        }
        record.sent += piece.len() as u64;
        if record.sent > self.max_record_len {
            let cause = format!("longer than the limit of {} bases", self.max_record_len);
            return Err(self.refuse_record(line, cause));
        }
        if piece.is_empty() {
            return Ok(());
        }
        self.sink.letters(piece)
    }
}
