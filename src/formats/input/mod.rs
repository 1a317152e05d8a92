//! The one reader of every command.
//!
//! Bytes pass through three layers: [`decode`] undoes compression and UTF-16, [`text`] hands out
//! buffers whose line ends are LF, and [`parser`] turns them into calls on a [`Sink`]. No result
//! depends on where a buffer ends. A sink may also take [`block`]s of text, to have them parsed on
//! other threads.
//!
//! A command that takes genomes names them as a [`GenomeSet`], of sequence files, indexes and nodes.
//! It streams them to a [`GenomeSink`], or holds them through a [`Loader`].

mod block;
mod counts;
mod decode;
mod exclusions;
mod failure;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod genomes;
mod gzip;
mod letters;
mod load;
mod parser;
mod recognise;
mod set;
mod sheet;
mod sink;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod utf16;
mod wave;

pub(crate) use block::TextBlock;
pub(crate) use exclusions::Exclusions;
pub(crate) use genomes::{GenomeSink, Origin, pansn_haplotype};
pub(crate) use load::Loader;
pub(crate) use parser::{read, read_block};
pub(crate) use recognise::holds_sequences;
pub(crate) use set::{FileKind, GenomeBy, GenomeFile, GenomeSet, sheet_rows};
pub(crate) use sink::Sink;
pub(crate) use source::Source;
pub(crate) use text::open_text;
