//! The walk's state after each k-mer, which spares a walk its first and dearest steps.

use super::bwt::{Bwt, Row};
use super::file::{Contents, Loader, Stored};
use super::grammar::Grammar;
use super::kmers::MAX_K;
use super::part::Checked;
use super::table::{CHUNK, Table};
use super::walk::{Cursor, Walk};
use crate::dna::{self, Bases};

/// Space: 4^k rows, with k chosen so that this is O(r). Cost: one cache miss.
pub(crate) struct StartTable {
    k: usize,
    cursors: Table<6>,
}

impl StartTable {
    pub(crate) fn build(k: usize, bwt: &Bwt, text: &Grammar) -> Checked<Self> {
        // The k-mers of a chunk share their last bases, which are the first to be walked.
        let cursors = Table::build(1 << (2 * k), None, |chunk, rows| {
            let first = (chunk * CHUNK) as u64;
            let own = k.min(CHUNK.ilog2() as usize / 2);
            let mut walk = Walk::new(bwt, text);
            let mut level = vec![(first, walk.empty()?)];
            for at in (0..k).rev() {
                let mut next = Vec::with_capacity(4 * level.len());
                for (kmer, cursor) in level {
                    for base in 0..if at < own { 4 } else { 1 } {
                        let (kmer, mut cursor) = (kmer | base << (2 * at), cursor);
                        walk.step(&mut cursor, Bases(&u128::from(kmer).to_le_bytes()), at + 1)?;
                        bwt.moves.prefetch(cursor.row.run);
                        next.push((kmer, cursor));
                    }
                }
                level = next;
            }
            for (
                _,
                Cursor {
                    mut row,
                    pos,
                    len,
                    up,
                    down,
                },
            ) in level
            {
                bwt.settle(&mut row)?;
                rows.push([row.run, row.offset, pos, len.into(), up.into(), down.into()]);
            }
            Ok(())
        })?;
        Ok(Self { k, cursors })
    }

    pub(crate) fn k(&self) -> usize {
        self.k
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, bases: u64) {
        self.cursors.prefetch(bases & dna::mask(self.k));
    }

    /// The cursor after the first k of `bases`.
    #[inline(always)]
    pub(crate) fn get(&self, bases: u64) -> Checked<Cursor> {
        let [run, offset, pos, len, up, down] = self.cursors.get(bases & dna::mask(self.k))?;
        Ok(Cursor {
            row: Row { run, offset },
            pos,
            len: len as u32,
            up: up as u32,
            down: down as u32,
        })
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
