//! The one reader of every command.
//!
//! Bytes pass through three layers: [`decode`] undoes compression and UTF-16, [`text`] hands out
//! buffers whose line ends are LF, and [`parser`] turns them into calls on a [`Sink`]. No result
//! depends on where a buffer ends. A sink may also take [`block`]s of text, to have them parsed on
//! other threads.

mod block;
mod decode;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod genomes;
mod gzip;
mod letters;
mod lists;
mod parser;
mod recognise;
mod sheet;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod utf16;
mod wave;

use std::io::BufRead;
use std::time::Duration;

pub(crate) use block::Block;
pub(crate) use genomes::{CodeSink, GenomeBy, GenomeSink, load_genomes, load_packed, read_genomes};
pub(crate) use lists::{GenomeFile, genome_files};
pub(crate) use source::Source;

use crate::error::Result;
pub(crate) use crate::seq::{Genome, MAX_RECORD_LEN, Record, shown};
use text::Text;

/// The longest header line, in bytes.
const MAX_HEADER_LEN: usize = 1 << 20;

/// Receives records as they are read. An error from any method ends the reading and is returned.
pub(crate) trait Sink {
    /// A record starts. `name` is not empty and holds no blank.
    fn begin(&mut self, name: &[u8]) -> Result<()>;

    /// The record's next position-holding letters as the input spells them: printable ASCII, in
    /// pieces of 1 byte to 64 KiB.
    fn letters(&mut self, letters: &[u8]) -> Result<()>;

    /// The record is complete and valid.
    fn end(&mut self) -> Result<()>;

    /// All text that has arrived is parsed, and the reader is about to wait for more.
    fn caught_up(&mut self) -> Result<()> {
        Ok(())
    }

    /// The reader has waited about 20 ms for input, at once or in all, perhaps in mid-record. Called
    /// at most once per silence, after every record complete so far has had its `end`.
    fn idle(&mut self) -> Result<()> {
        Ok(())
    }

    /// The silence goes on. Called about ten times a second, so that a sink whose consumer has
    /// failed can end the wait with an error.
    fn waiting(&mut self) -> Result<()> {
        Ok(())
    }

    /// Asked between records: whether to go on in blocks, and of about how many bytes.
    fn wants_blocks(&mut self) -> Option<usize> {
        None
    }

    /// The next stretch of input, which must be read or dropped, on any thread, by the time
    /// [`end_blocks`](Self::end_blocks) returns or without further calls. The other methods are not told of a block's records if they count.
    fn block(&mut self, _: Block) -> Result<()> {
        Ok(())
    }

    /// No more blocks come until those given have been read or dropped.
    fn end_blocks(&mut self) -> Result<()> {
        Ok(())
    }
}

/// How much a file held, and what reading it took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub records: u64,
    pub letters: u64,
    /// Time spent waiting for other threads: for their text, and for their parsing of blocks.
    pub waits: Duration,
    /// Processor time of the thread that reads a pipe or undoes compression.
    pub decoding: Duration,
}

/// Streams FASTA or FASTQ to `sink`. An empty file has no records and is no error.
pub(crate) fn read(source: &Source, sink: &mut dyn Sink) -> Result<Counts> {
    let file = source.to_string();
    parser::parse(&file, Text::open(source)?, sink, MAX_RECORD_LEN)
}

/// Opens any text file: decompressed, without a byte-order mark, UTF-16 as UTF-8, line ends LF.
pub(crate) fn open_text(source: &Source) -> Result<Box<dyn BufRead + Send>> {
    Ok(Box::new(Text::open(source)?))
}

#[cfg(any(test, fuzzing))]
impl Sink for Vec<Record> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.push(Record::named(name));
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        let record = self.last_mut().expect("a record has begun");
        record.letters.extend_from_slice(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }
}
