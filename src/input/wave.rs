//! Parses blocks of short reference records on all threads, a wave at a time.

use rayon::prelude::*;

use super::{Block, Sink};
use crate::error::Result;

/// Bytes in a block. Finding its end reads up to an eighth as many.
pub(super) const BLOCK_LEN: usize = 1 << 20;
/// After a record longer than this, a block is unlikely to find its end.
pub(super) const SHORT_RECORD: usize = 100 << 10;

/// More would cost a build more memory than they save time.
const MAX_BLOCKS: usize = 16;

/// The blocks that wait, and the buffers of the wave before.
#[derive(Default)]
pub(super) struct Wave {
    blocks: Vec<Block>,
    parsed: Vec<Records>,
}

impl Wave {
    /// Returns whether the wave is full.
    pub(super) fn push(&mut self, block: Block) -> bool {
        self.blocks.push(block);
        self.blocks.len() >= rayon::current_num_threads().min(MAX_BLOCKS)
    }

    pub(super) fn parse(&mut self) {
        self.parsed.resize_with(self.blocks.len(), Records::default);
        // A block waits for those before it, so threads must take them in order.
        let blocks = self.blocks.drain(..).zip(&mut self.parsed).par_bridge();
        blocks.for_each(|(block, records)| {
            records.bytes.clear();
            records.bytes.reserve(BLOCK_LEN + SHORT_RECORD);
            records.ends.clear();
            if !block.read(records) {
                records.ends.clear();
            }
        });
    }

    /// Gives `sink` the parsed records that count.
    pub(super) fn replay(&self, sink: &mut impl Sink) -> Result<()> {
        for records in &self.parsed {
            let mut start = 0;
            for &[name_end, end] in records.ends.as_chunks().0 {
                sink.begin(&records.bytes[start..name_end])?;
                (records.bytes[name_end..end].chunks(1 << 16))
                    .try_for_each(|letters| sink.letters(letters))?;
                sink.end()?;
                start = end;
            }
        }
        Ok(())
    }
}

/// Names and letters in turn, and where each ends.
#[derive(Default)]
struct Records {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Sink for Records {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        self.letters(name)?;
        self.end()
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.bytes.extend_from_slice(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.ends.push(self.bytes.len());
        Ok(())
    }
}
