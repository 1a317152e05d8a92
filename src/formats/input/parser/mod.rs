//! Turns text into records: FASTA, FASTQ, and the sequences of annotated files.
//!
//! noodles parses FASTA headers and four-line FASTQ records, and only ever sees text that is already
//! in memory with LF line ends. The code here finds that text, checks what noodles does not, counts
//! lines, and streams what noodles would hold whole or misread.

mod annotated;
mod entry;
mod fasta;
mod fastq;
mod lines;
mod sequence;
mod share;
mod state;

#[cfg(any(test, fuzzing))]
pub(super) use self::entry::parse;
pub(crate) use self::entry::{read, read_block};
#[cfg(test)]
pub(super) use self::state::MAX_HEADER_LEN;
