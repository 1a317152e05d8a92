//! The walk's state after each k-mer, which spares a walk its first and dearest steps.

use rayon::prelude::*;

use super::bwt::{Bwt, BwtRow, RunId};
use super::walk::{Cursor, Walk};
use crate::index::file::{Contents, Loader, Stored};
use crate::index::grammar::Grammar;
use crate::index::kmers::MAX_K;
use crate::index::part::Checked;
use crate::index::table::{CHUNK, Table};
use crate::seq::dna::{self, Bases};

/// Space: 4^k rows, with k chosen so that this is O(r). Cost: one cache miss.
pub(crate) struct StartTable {
    k: usize,
    /// In the k-mers' sorted order.
    cursors: Table<6>,
}

impl StartTable {
    pub(crate) fn build(k: usize, bwt: &Bwt, text: &Grammar) -> Checked<Self> {
        // From one length to the next in sorted order, so that the runs are read nearly in sequence.
        let mut shorter = vec![Walk::new(bwt, text).empty()?];
        let extend = |walk: &mut Walk, shorter: &[Cursor], len: usize, rank: usize| {
            let mut cursor = shorter[rank % shorter.len()];
            if len > 0 {
                let kmer = dna::reverse(rank as u64, len);
                walk.step(&mut cursor, Bases(&u128::from(kmer).to_le_bytes()), 1)?;
            }
            bwt.fast_forward(&mut cursor.row)?;
            Ok(cursor)
        };
        for len in 1..k {
            shorter = ((0..4 * shorter.len()).into_par_iter().with_min_len(CHUNK))
                .map_init(
                    || Walk::new(bwt, text),
                    |walk, rank| extend(walk, &shorter, len, rank),
                )
                .collect::<Checked<_>>()?;
        }
        let count = 1_usize << (2 * k);
        let cursors = Table::build(count as u64, None, |chunk, rows| {
            let mut walk = Walk::new(bwt, text);
            for rank in chunk * CHUNK..count.min((chunk + 1) * CHUNK) {
                let Cursor {
                    row,
                    pos,
                    len,
                    up,
                    down,
                } = extend(&mut walk, &shorter, k, rank)?;
                rows.push([
                    row.run.0,
                    row.offset,
                    pos,
                    len.into(),
                    up.into(),
                    down.into(),
                ]);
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
        self.cursors.prefetch(dna::reverse(bases, self.k), 1);
    }

    /// The cursor after the first k of `bases`.
    #[inline(always)]
    pub(crate) fn get(&self, bases: u64) -> Checked<Cursor> {
        let [run, offset, pos, len, up, down] = self.cursors.get(dna::reverse(bases, self.k))?;
        Ok(Cursor {
            row: BwtRow {
                run: RunId(run),
                offset,
            },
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
