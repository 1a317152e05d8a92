//! Tests of the reader as a whole.

mod annotated;
mod blocks;
mod cases;
mod damage;
mod forms;
mod genomes;
mod pipes;
mod resaved;

use std::io::{self, Cursor, Read};

use super::counts::Counts;
use super::text::Text;
use super::{Sink, parser};
use crate::error::Result;
use crate::seq::MAX_RECORD_LEN;
use crate::seq::Record;

/// Reads any stream as a pipe is read.
fn read_from(
    file: &str,
    reader: impl Read + Send + 'static,
    sink: &mut dyn Sink,
) -> Result<Counts> {
    let text = Text::spawn(file, move || Ok(reader))?;
    parser::parse(file, text, sink, MAX_RECORD_LEN)
}

/// Gives at most `step` bytes to each read.
struct Dribble {
    bytes: Cursor<Vec<u8>>,
    step: usize,
}

impl Read for Dribble {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(self.step);
        self.bytes.read(&mut buffer[..len])
    }
}

/// Collects records, and checks the promises made to every sink.
#[derive(Default)]
struct Strict {
    open: Option<Record>,
    records: Vec<Record>,
}

impl Sink for Strict {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        assert!(!name.is_empty() && !name.iter().any(u8::is_ascii_whitespace));
        assert_eq!(self.open.replace(Record::named(name)), None);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        assert!((1..=64 << 10).contains(&letters.len()));
        self.open.as_mut().unwrap().letters.extend(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.records.push(self.open.take().unwrap());
        Ok(())
    }
}

/// The records of a file named `f`, read `step` bytes at a time, or its error message.
fn parse(bytes: &[u8], step: usize) -> Result<Vec<Record>, String> {
    let bytes = Cursor::new(bytes.to_vec());
    let mut sink = Strict::default();
    let counts = read_from("f", Dribble { bytes, step }, &mut sink).map_err(|e| e.to_string())?;
    let letters: usize = sink.records.iter().map(|r| r.letters.len()).sum();
    assert_eq!(counts.letters, letters as u64);
    assert_eq!(counts.records, sink.records.len() as u64);
    assert_eq!(sink.open, None);
    Ok(sink.records)
}

fn record(name: impl AsRef<[u8]>, letters: impl AsRef<[u8]>) -> Record {
    Record {
        name: name.as_ref().to_vec(),
        letters: letters.as_ref().to_vec(),
    }
}
