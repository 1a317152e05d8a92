//! FASTQ records. Qualities are counted and checked to be printable, never interpreted.

use std::io::BufRead;

use noodles_fastq::Record;
use noodles_fastq::io::Reader;

use super::lines::Lines;
use super::state::{MAX_HEADER_LEN, Parser};
use crate::error::Result;
use crate::formats::input::block::RecordFormat;
use crate::formats::input::letters::{self, Class};
use crate::formats::input::recognise;

impl Parser<'_> {
    /// Reads to the end of the input. The next byte is `@`.
    pub(super) fn fastq(&mut self) -> Result<()> {
        let mut record = Record::default();
        loop {
            match self.skip_to_content()? {
                None => return Ok(()),
                Some(b'@') => self.any_record(&mut record)?,
                Some(b'>') => {
                    let cause = "a line that starts with '>' in FASTQ; is FASTA mixed in?";
                    return Err(self.refuse(self.line, cause));
                }
                Some(_) => {
                    let cause = "its qualities are followed by a line that does not start with '@'";
                    return Err(self.refuse_record(self.line, cause));
                }
            }
            self.share(RecordFormat::Fastq)?;
            while self.four_line_record(&mut record)? {
                self.share(RecordFormat::Fastq)?;
            }
        }
    }

    /// Takes one tidy record that lies whole in the buffer. For anything else it consumes nothing
    /// and returns false, leaving [`Self::any_record`] to read it or to name its fault.
    fn four_line_record(&mut self, record: &mut Record) -> Result<bool> {
        let buffer = self.text.buffer();
        let lines = Lines {
            text: buffer,
            position: 0,
        };
        let Ok(len @ 1..) = Reader::new(lines).read_record(record) else {
            return Ok(false);
        };
        let (name, bases) = (record.name(), record.sequence().len());
        if buffer[len - 1] != b'\n' || bases == 0 || record.quality_scores().len() != bases {
            return Ok(false);
        }
        // The record's copies were written too lately to be read without a stall.
        let (in_header, qualities) = (&buffer[1..=name.len()], &buffer[len - 1 - bases..len - 1]);
        let Some(header_len) = memchr::memchr2(b'\n', 0, &buffer[..len.min(MAX_HEADER_LEN)]) else {
            return Ok(false);
        };
        if buffer[header_len] == 0
            || name.is_empty()
            || !printable(in_header)
            || !printable(qualities)
        {
            return Ok(false);
        }
        let (header, body) = (&buffer[1..header_len], &buffer[header_len + 1..]);
        let repeated = &body[bases + 2..len - header_len - bases - 3];
        if !(repeated.is_empty() || repeated == header) || bases as u64 > self.max_record_len {
            return Ok(false);
        }
        // The copy stops at the `+` if, and only if, every letter is plain.
        let copied = letters::copy_plain(body, &mut self.record.piece);
        if copied.written != bases || copied.read != bases + 1 {
            return Ok(false);
        }
        self.text.consume(len);
        self.begin(name, self.line)?;
        self.line += 4;
        self.record.sent = bases as u64;
        self.sink.letters(&self.record.piece[..bases])?;
        self.end()?;
        Ok(true)
    }

    /// Streams one record, however it is wrapped and wherever buffers end.
    fn any_record(&mut self, record: &mut Record) -> Result<()> {
        let line = self.line;
        self.take_line()?;
        if self.counts.records == 0 && recognise::is_sam_header(&self.header) {
            return Err(self.refuse(line, recognise::explain(b"@HD\tVN:")));
        }
        record.name_mut().clear();
        record.name_mut().extend(first_word(&self.header[1..]));
        self.begin(record.name(), line)?;
        match self.sequence()? {
            Some(b'+') => {}
            None => {
                let cause = "the file is cut short before its '+' line";
                return Err(self.refuse_record(line, cause));
            }
            Some(_) => {
                return Err(self.refuse_record(self.line, "a new header before its '+' line"));
            }
        }
        let line = self.line;
        self.take_line()?;
        let repeated = first_word(&self.header[1..]);
        if !repeated.is_empty() && repeated != self.record.name {
            let cause = match self.peek()? {
                None => "the file is cut short in its '+' line",
                Some(_) => "its '+' line has another name",
            };
            return Err(self.refuse_record(line, cause));
        }
        self.qualities(line)?;
        self.end()
    }

    /// Skips as many quality values as there were bases. Only their number tells where they end,
    /// since a quality line may start with `@` or `+`.
    fn qualities(&mut self, plus_line: u64) -> Result<()> {
        let bases = self.record.sent;
        let (mut values, mut last_line) = (0, plus_line);
        while values < bases {
            let Some(first) = self.peek()? else {
                let cause = format!("{bases} bases but {values} quality values; is it cut short?");
                return Err(self.refuse_record(last_line, cause));
            };
            let line = self.line;
            let more = self.quality_line()?;
            // Too many with a line that looks like the next header means too few without it.
            if values + more > bases && first == b'@' && line > plus_line + 1 {
                break;
            }
            if more > 0 {
                (values, last_line) = (values + more, line);
            }
        }
        if values != bases {
            let cause = format!("{bases} bases but {values} quality values");
            return Err(self.refuse_record(last_line, cause));
        }
        Ok(())
    }

    /// Consumes a line and counts its values. Blanks are not values.
    fn quality_line(&mut self) -> Result<u64> {
        let mut values = 0;
        while values <= self.max_record_len && self.peek()?.is_some() {
            let buffer = self.text.buffer();
            let end = memchr::memchr(b'\n', buffer);
            let part = &buffer[..end.unwrap_or(buffer.len())];
            values += part.len() as u64;
            if !printable(part) {
                for &byte in part.iter().filter(|byte| !byte.is_ascii_graphic()) {
                    if letters::class(byte) != Class::Blank {
                        return Err(self.stray_byte(byte, "quality"));
                    }
                    values -= 1;
                }
            }
            self.text.consume(part.len() + usize::from(end.is_some()));
            if end.is_some() {
                self.line += 1;
                break;
            }
        }
        Ok(values)
    }
}

/// In whole blocks, the last one overlapping, so that it compiles to vector code with no slow tail.
fn printable(bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk::<16>() else {
        return bytes.iter().all(u8::is_ascii_graphic);
    };
    let mut highest = last.map(|byte| byte.wrapping_sub(b'!'));
    for block in bytes.as_chunks::<16>().0 {
        highest = std::array::from_fn(|i| highest[i].max(block[i].wrapping_sub(b'!')));
    }
    highest.into_iter().fold(0, u8::max) <= b'~' - b'!'
}

fn first_word(text: &[u8]) -> &[u8] {
    let mut words = text.split(u8::is_ascii_whitespace);
    words.next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    #[test]
    fn one_unprintable_byte_is_found_anywhere() {
        for (len, byte) in (1..50).flat_map(|len| (0..=255).map(move |byte| (len, byte))) {
            for at in 0..len {
                let mut bytes = vec![b'I'; len];
                bytes[at] = byte;
                assert_eq!(super::printable(&bytes), byte.is_ascii_graphic());
            }
        }
    }
}
