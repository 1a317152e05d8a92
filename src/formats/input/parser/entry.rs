//! Parses a whole file in the format that its start shows, or a block of one.

use super::state::Parser;
use crate::error::Result;
use crate::formats::input::block::{Proof, RecordFormat, TextBlock};
use crate::formats::input::counts::Counts;
use crate::formats::input::sink::Sink;
use crate::formats::input::source::Source;
use crate::formats::input::text::Text;
use crate::seq::MAX_RECORD_LEN;

/// Streams a file's records to `sink`. An empty file has no records and is no error.
pub(crate) fn read(source: &Source, sink: &mut dyn Sink) -> Result<Counts> {
    let file = source.to_string();
    parse(&file, Text::open(source)?, sink, MAX_RECORD_LEN)
}

pub(in crate::formats::input) fn parse(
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
        Some(b'L' | b'I' | b'#') => parser.annotated()?,
        Some(_) => return Err(parser.foreign_file(parser.line, Vec::new())),
    }
    parser.counts.decoding = parser.text.decoding_time();
    Ok(parser.counts)
}

/// Gives a block's records to `sink`, and returns whether they count: the block must be whole records
/// and no more, as must all before it. If not, the reader will come to them again.
#[must_use]
pub(crate) fn read_block(block: TextBlock, sink: &mut dyn Sink) -> bool {
    block.prove(|format, text, max_record_len| {
        let mut parser = Parser::new("", text, sink, max_record_len);
        let parsed = match format {
            RecordFormat::Fasta => parser.fasta(),
            RecordFormat::Fastq => parser.fastq(),
        };
        parsed.ok().map(|()| Proof {
            counts: parser.counts,
            lines: parser.line - 1,
        })
    })
}
