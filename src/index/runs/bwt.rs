//! The run-length BWT as a move table (Nishimoto and Tabei 2021), with the samples of the paper.

use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged, Part};
use crate::index::table::{CHUNK, Packed, Table};

/// Runs in a [`Block`].
pub(crate) const BLOCK_RUNS: u64 = 64;

/// Runs that [`Bwt::settle`] looks at in one go.
const PEEK: usize = 3;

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

/// The first or the last row of a run: what a walk reads when it lands there.
#[derive(Clone, Copy, Default)]
pub(crate) struct End {
    /// `SA[row]`.
    pub(crate) pos: u64,
    /// The LCP with the next row inside the run, or 0 in a run of one row.
    pub(crate) lcp: u32,
}

/// A run, and the number of one of its [`End`]s.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbour {
    pub(crate) run: u64,
    pub(crate) end: u64,
}

/// A directory entry for [`BLOCK_RUNS`] runs. Each set has a bit for each run.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Block {
    pub(crate) first_row: u64,
    pub(crate) first_end: u64,
    /// Bits 0, 1 and 2 of the letters.
    pub(crate) letters: [u64; 3],
    /// The runs of several rows, which have two ends.
    pub(crate) long: u64,
}

impl Block {
    #[inline(always)]
    fn ends_of(&self, run: u64) -> [u64; 2] {
        let bit = run % BLOCK_RUNS;
        let first = self.first_end + bit + u64::from((self.long & ((1 << bit) - 1)).count_ones());
        [first, first + (self.long >> bit & 1)]
    }

    /// A bit for each run of `base`.
    #[inline(always)]
    fn runs_of(&self, base: u8) -> u64 {
        let [low, high, other] = self.letters;
        let unless = |bit: u8| u64::from(bit).wrapping_sub(1);
        (low ^ unless(base & 1)) & (high ^ unless(base >> 1)) & !other
    }
}

/// Space: O(r) words. Cost: one cache miss for an LF step; three more to change runs.
pub(crate) struct Bwt {
    pub(crate) moves: Table<6>,
    /// In row order.
    pub(crate) ends: Table<2>,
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
    pub(crate) fn end(&self, end: u64) -> Checked<End> {
        let [pos, lcp] = self.ends.get(end)?;
        Ok(End {
            pos,
            lcp: lcp as u32,
        })
    }

    /// The numbers of a run's first and last end.
    #[inline(always)]
    pub(crate) fn ends_of(&self, run: u64) -> Checked<[u64; 2]> {
        Ok(self.block(run / BLOCK_RUNS)?.ends_of(run))
    }

    /// SA at LF of a run's first and last row, in a text of `n` letters.
    #[inline(always)]
    pub(crate) fn samples_after(&self, run: u64, n: u64) -> Checked<[u64; 2]> {
        let [first, last] = self.ends_of(run)?;
        let left_of = |end| Ok(self.end(end)?.pos.checked_sub(1).unwrap_or(n - 1));
        Ok([left_of(first)?, left_of(last)?])
    }

    /// Moves `row` on to the run that holds it, and returns that run.
    #[inline(always)]
    pub(crate) fn settle(&self, row: &mut Row) -> Checked<Move> {
        // How many runs lie on the way cannot be predicted, so the first few are passed without a branch.
        let (mut passed, mut rows, mut hops) = (0, 0, 0);
        for len in self.moves.peek::<PEEK>(row.run)? {
            rows += len;
            passed = std::hint::select_unpredictable(rows <= row.offset, rows, passed);
            hops += u64::from(rows <= row.offset);
        }
        *row = Row {
            run: row.run + hops,
            offset: row.offset - passed,
        };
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
        let wanted = self.block(block)?.first_row.wrapping_add(row.offset);
        let (mut stride, mut growing) = (1, true);
        while stride > 0 {
            let fits = block + stride < blocks && self.block(block + stride)?.first_row <= wanted;
            block += if fits { stride } else { 0 };
            growing &= fits;
            stride = if growing { stride * 2 } else { stride / 2 };
        }
        Ok(Row {
            run: block * BLOCK_RUNS,
            offset: wanted
                .checked_sub(self.block(block)?.first_row)
                .ok_or(Damaged)?,
        })
    }

    #[inline(always)]
    fn block(&self, block: u64) -> Checked<Block> {
        let window = self.blocks.window(block as usize * size_of::<Block>())?;
        Ok(bytemuck::pod_read_unaligned(&window[..size_of::<Block>()]))
    }

    /// Prefetches what [`settle`](Self::settle) reads.
    #[inline(always)]
    pub(crate) fn prefetch(&self, row: Row) {
        self.moves.prefetch(row.run, PEEK + 1);
    }

    /// Prefetches what [`neighbours`](Self::neighbours) reads.
    #[inline(always)]
    pub(crate) fn prefetch_neighbours(&self, run: u64) {
        let offset = (run / BLOCK_RUNS) as usize * size_of::<Block>();
        self.blocks.prefetch(offset);
        self.blocks.prefetch(offset + size_of::<Block>() - 1);
    }

    /// The nearest rows of `base` above and below `run`, which has another letter.
    #[inline(always)]
    pub(crate) fn neighbours(&self, run: u64, base: u8) -> Checked<[Option<Neighbour>; 2]> {
        let (number, bit) = (run / BLOCK_RUNS, run % BLOCK_RUNS);
        let block = self.block(number)?;
        let runs = block.runs_of(base);
        let near = |run: u64, side: usize| {
            let end = block.ends_of(run)[side];
            Some(Neighbour { run, end })
        };
        let above = match runs << (63 - bit) {
            0 => self.neighbour(self.last_before(base, number)?, 1)?,
            runs => near(run - u64::from(runs.leading_zeros()), 1),
        };
        let below = match runs >> bit {
            0 => self.neighbour(self.first_after(base, number)?, 0)?,
            runs => near(run + u64::from(runs.trailing_zeros()), 0),
        };
        Ok([above, below])
    }

    #[inline(always)]
    fn neighbour(&self, run: Option<u64>, side: usize) -> Checked<Option<Neighbour>> {
        let Some(run) = run else { return Ok(None) };
        let end = self.ends_of(run)?[side];
        Ok(Some(Neighbour { run, end }))
    }

    fn last_before(&self, base: u8, block: u64) -> Checked<Option<u64>> {
        let chunk = block / CHUNK_BLOCKS;
        for block in (chunk * CHUNK_BLOCKS..block).rev() {
            if let Some(bit) = self.block(block)?.runs_of(base).checked_ilog2() {
                return Ok(Some(block * BLOCK_RUNS + u64::from(bit)));
            }
        }
        Ok(self.before.get(chunk)?[usize::from(base)].checked_sub(1))
    }

    fn first_after(&self, base: u8, block: u64) -> Checked<Option<u64>> {
        let chunk = block / CHUNK_BLOCKS;
        for block in block + 1..((chunk + 1) * CHUNK_BLOCKS).min(self.runs().div_ceil(BLOCK_RUNS)) {
            let runs = self.block(block)?.runs_of(base);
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
        self.ends.save(contents);
        self.blocks.save(contents);
        self.before.save(contents);
        self.after.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            moves: Table::load(loader)?,
            ends: Table::load(loader)?,
            blocks: Part::load(loader)?,
            before: Packed::load(loader)?,
            after: Packed::load(loader)?,
        })
    }
}
