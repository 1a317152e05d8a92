//! The run-length BWT as a move table (Nishimoto and Tabei 2021), with the samples of the paper.

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, Part, word_in};
use super::table::{CHUNK, Packed, Table};

/// Runs in a [`Block`].
pub(crate) const BLOCK_RUNS: u64 = 64;

/// A BWT row, as a run and an offset into it. After LF the offset may pass the run's end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    pub(crate) run: u64,
    pub(crate) offset: u64,
}

/// What every step of a walk reads of a run.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) len: u64,
    pub(crate) letter: u8,
    /// LF of the first row.
    pub(crate) target: Row,
    /// `LCP[LF(first row)]`. Like every stored LCP value it saturates, above any query's length.
    pub(crate) lcp_above: u32,
    /// `LCP[LF(last row) + 1]`.
    pub(crate) lcp_below: u32,
}

impl Move {
    /// Places in [`columns`](Self::columns).
    pub(crate) const LEN: usize = 0;
    pub(crate) const LCP_BELOW: usize = 5;

    pub(crate) fn columns(&self) -> [u64; 6] {
        let Row { run, offset } = self.target;
        [
            self.len,
            self.letter.into(),
            run,
            offset,
            self.lcp_above.into(),
            self.lcp_below.into(),
        ]
    }
}

/// What a walk reads of a run when it lands on one of its ends.
#[derive(Clone, Copy)]
pub(crate) struct Samples {
    /// `SA[first row]`.
    pub(crate) first: u64,
    /// `SA[last row]`.
    pub(crate) last: u64,
    /// `LCP[first row + 1]`, or 0 in a run of one row.
    pub(crate) lcp_first: u32,
    /// `LCP[last row]`, or 0 in a run of one row.
    pub(crate) lcp_last: u32,
}

/// The first row of [`BLOCK_RUNS`] runs, then bits 0, 1 and 2 of their letters, a word each.
pub(crate) type Block = [u64; 4];

/// Space: O(r) words. Cost: one cache miss for an LF step; three more to change runs.
pub(crate) struct Bwt {
    pub(crate) moves: Table<6>,
    pub(crate) samples: Table<4>,
    pub(crate) blocks: Part,
    /// For each [`CHUNK`] of runs and each base: 1 + the last run of it before the chunk, or 0.
    pub(crate) before: Packed<4>,
    /// Likewise, 1 + the first run of it after the chunk.
    pub(crate) after: Packed<4>,
}

impl Bwt {
    pub(crate) fn runs(&self) -> u64 {
        self.moves.len()
    }

    #[inline(always)]
    pub(crate) fn run(&self, run: u64) -> Checked<Move> {
        let [len, letter, run, offset, above, below] = self.moves.get(run)?;
        Ok(Move {
            len,
            letter: letter as u8,
            target: Row { run, offset },
            lcp_above: above as u32,
            lcp_below: below as u32,
        })
    }

    #[inline(always)]
    pub(crate) fn samples(&self, run: u64) -> Checked<Samples> {
        let [first, last, lcp_first, lcp_last] = self.samples.get(run)?;
        Ok(Samples {
            first,
            last,
            lcp_first: lcp_first as u32,
            lcp_last: lcp_last as u32,
        })
    }

    /// Moves `row` on to the run that holds it, and returns that run.
    #[inline(always)]
    pub(crate) fn settle(&self, row: &mut Row) -> Checked<Move> {
        loop {
            let run = self.run(row.run)?;
            if row.offset < run.len {
                return Ok(run);
            }
            row.offset -= run.len;
            row.run += 1;
            if row.run.is_multiple_of(BLOCK_RUNS) && row.offset >= BLOCK_RUNS {
                *row = self.skip_blocks(*row)?;
            }
        }
    }

    /// Gallops from the first run of a block to that of the block with `row`, so that no move scans far.
    #[inline(never)]
    fn skip_blocks(&self, row: Row) -> Checked<Row> {
        let blocks = self.runs().div_ceil(BLOCK_RUNS);
        let mut block = row.run / BLOCK_RUNS;
        let wanted = self.block(block)?[0].wrapping_add(row.offset);
        let (mut stride, mut growing) = (1, true);
        while stride > 0 {
            let fits = block + stride < blocks && self.block(block + stride)?[0] <= wanted;
            block += if fits { stride } else { 0 };
            growing &= fits;
            stride = if growing { stride * 2 } else { stride / 2 };
        }
        Ok(Row {
            run: block * BLOCK_RUNS,
            offset: wanted.checked_sub(self.block(block)?[0]).ok_or(Damaged)?,
        })
    }

    #[inline(always)]
    fn block(&self, block: u64) -> Checked<Block> {
        let window = self.blocks.window(block as usize * size_of::<Block>())?;
        Ok([
            word_in(window, 0),
            word_in(window, 8),
            word_in(window, 16),
            word_in(window, 24),
        ])
    }

    /// Prefetches what [`neighbours`](Self::neighbours) reads.
    #[inline(always)]
    pub(crate) fn prefetch_neighbours(&self, run: u64) {
        self.blocks
            .prefetch((run / BLOCK_RUNS) as usize * size_of::<Block>());
    }

    /// A bit for each run of `base` in a block.
    #[inline(always)]
    fn runs_of(&self, base: u8, block: u64) -> Checked<u64> {
        let [_, low, high, other] = self.block(block)?;
        let unless = |bit: u8| u64::from(bit).wrapping_sub(1);
        Ok((low ^ unless(base & 1)) & (high ^ unless(base >> 1)) & !other)
    }

    /// The nearest runs of `base` above and below `run`, which has another letter.
    #[inline(always)]
    pub(crate) fn neighbours(&self, run: u64, base: u8) -> Checked<[Option<u64>; 2]> {
        let (block, bit) = (run / BLOCK_RUNS, run % BLOCK_RUNS);
        let runs = self.runs_of(base, block)?;
        let above = match runs << (63 - bit) {
            0 => self.last_before(base, block)?,
            runs => Some(run - u64::from(runs.leading_zeros())),
        };
        let below = match runs >> bit {
            0 => self.first_after(base, block)?,
            runs => Some(run + u64::from(runs.trailing_zeros())),
        };
        Ok([above, below])
    }

    fn last_before(&self, base: u8, block: u64) -> Checked<Option<u64>> {
        let chunk = block / CHUNK_BLOCKS;
        for block in (chunk * CHUNK_BLOCKS..block).rev() {
            if let Some(bit) = self.runs_of(base, block)?.checked_ilog2() {
                return Ok(Some(block * BLOCK_RUNS + u64::from(bit)));
            }
        }
        Ok(self.before.get(chunk)?[usize::from(base)].checked_sub(1))
    }

    fn first_after(&self, base: u8, block: u64) -> Checked<Option<u64>> {
        let chunk = block / CHUNK_BLOCKS;
        for block in block + 1..((chunk + 1) * CHUNK_BLOCKS).min(self.runs().div_ceil(BLOCK_RUNS)) {
            let runs = self.runs_of(base, block)?;
            if runs != 0 {
                return Ok(Some(block * BLOCK_RUNS + u64::from(runs.trailing_zeros())));
            }
        }
        Ok(self.after.get(chunk)?[usize::from(base)].checked_sub(1))
    }
}

const CHUNK_BLOCKS: u64 = CHUNK as u64 / BLOCK_RUNS;

impl Stored for Bwt {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.moves.save(contents);
        self.samples.save(contents);
        self.blocks.save(contents);
        self.before.save(contents);
        self.after.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            moves: Table::load(loader)?,
            samples: Table::load(loader)?,
            blocks: Part::load(loader)?,
            before: Packed::load(loader)?,
            after: Packed::load(loader)?,
        })
    }
}
