//! The walk's state after each k-mer of the text, which spares a walk its first and dearest steps.

use super::rows::{BwtRow, RunId};
use super::walk::Cursor;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::kmers::MAX_K;
use crate::index::part::Checked;
use crate::index::table::Table;
use crate::seq::{TextPos, dna};

/// Space: 4^k rows of about 10 bytes, with k chosen so that this is under a byte a run. Cost: one cache miss.
pub(crate) struct StartTable {
    pub(in crate::index) k: usize,
    /// The [`columns`](Self::columns) of each k-mer, in sorted order.
    pub(in crate::index) cursors: Table<5>,
}

impl StartTable {
    /// Of the cursor at the first row of a k-mer, or of `None` if the text lacks it.
    pub(in crate::index) fn columns(cursor: Option<Cursor>) -> [u64; 5] {
        cursor.map_or(
            [0; 5],
            |Cursor {
                 row,
                 pos,
                 len,
                 up,
                 down,
             }| {
                [
                    row.run.0,
                    row.offset,
                    pos.0,
                    (len - up).into(),
                    (len - down).into(),
                ]
            },
        )
    }

    pub(crate) fn k(&self) -> usize {
        self.k
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, bases: u64) {
        self.cursors.prefetch(dna::reverse(bases, self.k), 1);
    }

    /// The cursor after the first k of `bases`, if the text has them.
    #[inline(always)]
    pub(crate) fn get(&self, bases: u64) -> Checked<Option<Cursor>> {
        let [run, offset, pos, up_lacks, down_lacks] =
            self.cursors.get(dna::reverse(bases, self.k))?;
        let (row, len) = (
            BwtRow {
                run: RunId(run),
                offset,
            },
            self.k as u32,
        );
        let (up, down) = (
            len.saturating_sub(up_lacks as u32),
            len.saturating_sub(down_lacks as u32),
        );
        // The row above a k-mer's first row never shares all of it.
        Ok((up_lacks > 0).then_some(Cursor {
            row,
            pos: TextPos(pos),
            len,
            up,
            down,
        }))
    }
}

impl Stored for StartTable {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.k as u64);
        self.cursors.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            k: loader.number_to(MAX_K as u64)? as usize,
            cursors: Table::load(loader)?,
        })
    }
}
