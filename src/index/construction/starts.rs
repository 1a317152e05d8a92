//! Makes the start table from the rows at which the sorted suffixes reach a new k-mer.

use super::moves::StagedRuns;
use crate::error::Result;
use crate::index::runs::starts::StartTable;
use crate::index::runs::walk::Cursor;
use crate::index::spool::{Spool, Storage};
use crate::index::table::{CHUNK, Table};
use crate::seq::TextPos;

/// A row that shares fewer than k letters with the row above.
#[derive(Clone, Copy)]
pub(super) struct KmerStart {
    /// Among the sorted k-mers. `None` if one of the k letters is no base.
    pub(super) rank: Option<u64>,
    pub(super) row: u64,
    pub(super) pos: u64,
    pub(super) lcp: u8,
}

/// Stands for the row of a k-mer that the text lacks.
const ABSENT: u64 = u64::MAX;

pub(super) struct StagedStarts {
    k: usize,
    /// Two words for each k-mer so far: its first row, and `pos`, `up` and `down` there.
    words: Spool,
    len: u64,
    previous: Option<KmerStart>,
}

impl StagedStarts {
    pub(super) fn new(storage: Storage, k: usize) -> Result<Self> {
        Ok(Self {
            k,
            words: Spool::new(storage, 16 << (2 * k))?,
            len: 0,
            previous: None,
        })
    }

    /// The text's end sorts last and is no base, so every k-mer is followed by some start.
    pub(super) fn push(&mut self, next: KmerStart) -> Result<()> {
        if let Some(KmerStart {
            rank: Some(rank),
            row,
            pos,
            lcp,
        }) = self.previous.replace(next)
        {
            self.skip_to(rank)?;
            let down = if next.row > row + 1 {
                self.k as u8
            } else {
                next.lcp
            };
            self.write([row, pos << 16 | u64::from(lcp) << 8 | u64::from(down)])?;
        }
        Ok(())
    }

    fn write(&mut self, words: [u64; 2]) -> Result<()> {
        self.len += 1;
        self.words.write(bytemuck::bytes_of(&words))
    }

    fn skip_to(&mut self, rank: u64) -> Result<()> {
        (self.len..rank).try_for_each(|_| self.write([ABSENT, 0]))
    }

    pub(super) fn into_table(
        mut self,
        runs: &StagedRuns,
        n: u64,
        storage: Storage,
    ) -> Result<StartTable> {
        let (k, count) = (self.k, 1_usize << (2 * self.k));
        self.skip_to(count as u64)?;
        let largest = [runs.len(), runs.largest_len(), n, k as u64, k as u64];
        let cursors = Table::build(storage, count as u64, largest, None, |chunk, out| {
            let mut finder = runs.finder();
            for [row, word] in self
                .words
                .read::<[u64; 2]>(chunk * CHUNK..count.min((chunk + 1) * CHUNK))?
            {
                let (pos, up, down) = (
                    TextPos(word >> 16),
                    word as u32 >> 8 & 0xff,
                    word as u32 & 0xff,
                );
                let row = (row != ABSENT).then(|| finder.find(row)).transpose()?;
                out.push(StartTable::columns(row.map(|row| Cursor {
                    row,
                    pos,
                    len: k as u32,
                    up,
                    down,
                })));
            }
            Ok(())
        })?;
        Ok(StartTable { k, cursors })
    }
}
