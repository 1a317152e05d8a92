//! Extended matching statistics at every position of a query.

use std::ops::Range;

use crate::index::runs::walk::Cursor;
use crate::index::{Checked, Index, Layout};
use crate::seq::PackedGenome;

/// Positions of one record, with the walk's state at their end.
///
/// The walk runs right to left and output left to right, so a long record is walked twice: once for
/// these states, and then a block at a time, in bounded memory and in parallel.
pub(crate) struct Block {
    pub(crate) record: usize,
    /// In the batch's positions.
    pub(crate) range: Range<usize>,
    cursor: Cursor,
}

impl Block {
    /// The blocks of all records, in order, each of at most `size` positions.
    pub(crate) fn all(index: &Index, batch: &PackedGenome, size: usize) -> Checked<Vec<Self>> {
        let mut blocks = Vec::new();
        for record in 0..batch.records() {
            let (whole, first) = (batch.range(record), blocks.len());
            let mut cursor = Cursor::default();
            for start in whole.clone().step_by(size).rev() {
                let block = Self {
                    record,
                    range: start..whole.end.min(start + size),
                    cursor,
                };
                if start > whole.start {
                    cursor = block.walk(index, batch, |_, _| {})?;
                }
                blocks.push(block);
            }
            blocks[first..].reverse();
        }
        Ok(blocks)
    }

    /// The state at each position. Its `len` is 0 where nothing matches.
    pub(crate) fn cursors(&self, index: &Index, batch: &PackedGenome) -> Checked<Vec<Cursor>> {
        let mut cursors = vec![Cursor::default(); self.range.len()];
        self.walk(index, batch, |at, cursor| {
            cursors[at - self.range.start] = *cursor
        })?;
        Ok(cursors)
    }

    fn walk(
        &self,
        index: &Index,
        batch: &PackedGenome,
        mut visit: impl FnMut(usize, &Cursor),
    ) -> Checked<Cursor> {
        let Layout::Runs(runs) = &index.layout;
        let (mut walk, mut cursor) = (runs.walk(&index.text), self.cursor);
        for (stretch, _) in batch.stretches_in(&self.range).iter().rev() {
            if stretch.end <= self.range.end {
                cursor = walk.empty()?;
            }
            for at in (stretch.start.max(self.range.start)..stretch.end.min(self.range.end)).rev() {
                walk.step(&mut cursor, batch.dna.bases(), at + 1)?;
                visit(at, &cursor);
            }
        }
        Ok(cursor)
    }
}
