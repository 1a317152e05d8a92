//! Parses blocks of short reference records on all threads, a wave at a time.

use rayon::prelude::*;

use super::block::TextBlock;
use super::parser::read_block;
use super::sink::Sink;
use crate::error::Result;
use crate::seq::dna;

/// Bytes in a block. Finding its end reads up to an eighth as many.
pub(super) const BLOCK_LEN: usize = 1 << 20;
/// After a record longer than this, a block is unlikely to find its end.
pub(super) const SHORT_RECORD: usize = 100 << 10;

/// More would cost a build more memory than they save time.
const MAX_BLOCKS: usize = 16;

/// The blocks that wait, and the buffers of the wave before.
#[derive(Default)]
pub(super) struct Wave {
    blocks: Vec<TextBlock>,
    parsed: Vec<ParsedRecords>,
}

impl Wave {
    /// Returns whether the wave is full.
    pub(super) fn push(&mut self, block: TextBlock) -> bool {
        self.blocks.push(block);
        self.blocks.len() >= rayon::current_num_threads().min(MAX_BLOCKS)
    }

    /// If it `encodes`, the records get codes in place of their letters.
    pub(super) fn parse(&mut self, encodes: bool) {
        self.parsed
            .resize_with(self.blocks.len(), ParsedRecords::default);
        // A block waits for those before it, so threads must take them in order.
        let blocks = self.blocks.drain(..).zip(&mut self.parsed).par_bridge();
        blocks.for_each(|(block, records)| {
            records.encodes = encodes;
            records.bytes.clear();
            records.bytes.reserve(BLOCK_LEN + SHORT_RECORD);
            records.ends.clear();
            if !read_block(block, records) {
                records.ends.clear();
            }
        });
    }

    /// The name and the letters of each parsed record that counts.
    pub(super) fn records(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.parsed
            .iter()
            .flat_map(|ParsedRecords { bytes, ends, .. }| {
                ends.as_chunks()
                    .0
                    .iter()
                    .scan(0, |start, &[name_end, end]| {
                        let name = &bytes[std::mem::replace(start, end)..name_end];
                        Some((name, &bytes[name_end..end]))
                    })
            })
    }
}

/// Names and letters in turn, and where each ends.
#[derive(Default)]
struct ParsedRecords {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    encodes: bool,
}

impl Sink for ParsedRecords {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.bytes.extend_from_slice(name);
        self.end()
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        if self.encodes {
            dna::append_codes(letters, &mut self.bytes);
        } else {
            self.bytes.extend_from_slice(letters);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.ends.push(self.bytes.len());
        Ok(())
    }
}
