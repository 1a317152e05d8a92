//! The one reader of every command.
//!
//! Bytes pass through three layers: [`decode`] undoes compression and UTF-16, [`text`] hands out
//! buffers whose line ends are LF, and [`parser`] turns them into calls on a [`Sink`]. No result
//! depends on where a buffer ends. A sink may also take [`block`]s of text, to have them parsed on
//! other threads.

mod block;
mod counts;
mod decode;
mod failure;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod genomes;
mod gzip;
mod letters;
mod lists;
mod load;
mod parser;
mod recognise;
mod sheet;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod utf16;
mod wave;

pub(crate) use block::TextBlock;
pub(crate) use genomes::{CodeSink, GenomeSink, pansn_haplotype, read_genomes};
pub(crate) use lists::{GenomeBy, GenomeFile, genome_files};
pub(crate) use load::{PackedLoader, SpelledLoader, load_genomes, load_packed};
pub(crate) use parser::{read, read_block};
pub(crate) use recognise::holds_sequences;
pub(crate) use sink::Sink;
pub(crate) use source::Source;
pub(crate) use text::open_text;
