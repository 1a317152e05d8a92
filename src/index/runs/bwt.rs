//! The run-length BWT as a move table (Nishimoto and Tabei 2021), with the samples of the paper.

use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged, Part};
use crate::index::table::{CHUNK, Packed, Table};
use crate::seq::TextPos;

/// Runs in a [`RunGroup`].
pub(crate) const GROUP_RUNS: u64 = 64;

/// Runs that [`Bwt::fast_forward`] looks at in one go.
const PEEK: usize = 3;

/// The number of a BWT run, from 0 in row order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RunId(pub(crate) u64);

impl std::ops::Add<u64> for RunId {
    type Output = Self;

    #[inline(always)]
    fn add(self, runs: u64) -> Self {
        Self(self.0 + runs)
    }
}

impl RunId {
    /// Before the first run this gives a number that every read refuses.
    #[inline(always)]
    pub(crate) fn wrapping_sub(self, runs: u64) -> Self {
        Self(self.0.wrapping_sub(runs))
    }
}

// Former names, until their last users have changed.
pub(crate) type Row = BwtRow;
pub(crate) type Move = MoveRow;

impl From<u64> for RunId {
    fn from(run: u64) -> Self {
        Self(run)
    }
}

impl Bwt {
    pub(crate) fn settle(&self, row: &mut BwtRow) -> Checked<MoveRow> {
        self.fast_forward(row)
    }

    pub(crate) fn samples_after(&self, run: u64, n: u64) -> Checked<[u64; 2]> {
        Ok(self.lf_samples(RunId(run), n)?.map(|(pos, _)| pos.0))
    }
}

/// A BWT row, as a run and an offset into it. After LF the offset may pass the run's end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BwtRow {
    pub(crate) run: RunId,
    pub(crate) offset: u64,
}

/// What every step of a walk reads of a run.
#[derive(Clone, Copy)]
pub(crate) struct MoveRow {
    pub(crate) len: u64,
    pub(crate) letter: u8,
    /// LF of the first row.
    pub(crate) target: BwtRow,
    /// `LCP[LF(first row)]`. Like every stored LCP value it saturates, above any query's length.
    pub(crate) lcp_above: u32,
    /// `LCP[LF(last row) + 1]`.
    pub(crate) lcp_below: u32,
}

impl MoveRow {
    /// Places in [`columns`](Self::columns).
    pub(crate) const LEN: usize = 0;
    pub(crate) const LCP_BELOW: usize = 5;

    /// LF of the row at `offset` in this run.
    #[inline(always)]
    pub(crate) fn lf(&self, offset: u64) -> BwtRow {
        BwtRow {
            run: self.target.run,
            offset: self.target.offset + offset,
        }
    }

    pub(crate) fn columns(&self) -> [u64; 6] {
        let BwtRow { run, offset } = self.target;
        [
            self.len,
            self.letter.into(),
            run.0,
            offset,
            self.lcp_above.into(),
            self.lcp_below.into(),
        ]
    }
}

/// The first or the last row of a run: what a walk reads when it lands there.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunSample {
    /// `SA[row]`.
    pub(crate) pos: u64,
    /// The LCP with the next row inside the run, or 0 in a run of one row.
    pub(crate) lcp: u32,
}

/// A run, and the number of one of its [`RunSample`]s.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbour {
    pub(crate) run: RunId,
    pub(crate) end: u64,
}

/// A directory entry for [`GROUP_RUNS`] runs. Each set has a bit for each run.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct RunGroup {
    pub(crate) first_row: u64,
    pub(crate) first_end: u64,
    /// Bits 0, 1 and 2 of the letters.
    pub(crate) letters: [u64; 3],
    /// The runs of several rows, which have two ends.
    pub(crate) long: u64,
}

impl RunGroup {
    #[inline(always)]
    fn ends_of(&self, RunId(run): RunId) -> [u64; 2] {
        let bit = run % GROUP_RUNS;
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
    pub(crate) groups: Part,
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
    pub(crate) fn run(&self, run: impl Into<RunId>) -> Checked<MoveRow> {
        let [len, letter, run, offset, above, below] = self.moves.get(run.into().0)?;
        let run = RunId(run);
        Ok(MoveRow {
            len,
            letter: letter as u8,
            target: BwtRow { run, offset },
            lcp_above: above as u32,
            lcp_below: below as u32,
        })
    }

    #[inline(always)]
    pub(crate) fn end(&self, end: u64) -> Checked<RunSample> {
        let [pos, lcp] = self.ends.get(end)?;
        Ok(RunSample {
            pos,
            lcp: lcp as u32,
        })
    }

    /// SA at a neighbour's row.
    #[cfg(test)]
    pub(crate) fn sample(&self, neighbour: Neighbour) -> Checked<TextPos> {
        Ok(TextPos(self.end(neighbour.end)?.pos))
    }

    /// `SA[0]`.
    #[cfg(test)]
    pub(crate) fn first_suffix(&self) -> Checked<TextPos> {
        Ok(TextPos(self.end(0)?.pos))
    }

    #[cfg(test)]
    pub(crate) fn row_of(&self, Neighbour { run, end }: Neighbour) -> Checked<BwtRow> {
        let is_first = end == self.ends_of(run)?[0];
        let offset = if is_first { 0 } else { self.run(run)?.len - 1 };
        Ok(BwtRow { run, offset })
    }

    /// The LCP, up to `limit`, of a neighbour's row with the next row inside its run.
    #[cfg(test)]
    pub(crate) fn inner_lcp(&self, row: Neighbour, _pos: TextPos, limit: u32) -> Checked<u32> {
        Ok(self.end(row.end)?.lcp.min(limit))
    }

    /// The numbers of a run's first and last end.
    #[inline(always)]
    pub(crate) fn ends_of(&self, RunId(run): RunId) -> Checked<[u64; 2]> {
        Ok(self.group(run / GROUP_RUNS)?.ends_of(RunId(run)))
    }

    /// `min(limit, LCP[LF(first row)])` of a run, where `pos` is SA at that LF.
    #[inline(always)]
    pub(crate) fn lcp_above(&self, run: &MoveRow, _pos: TextPos, limit: u32) -> Checked<u32> {
        Ok(run.lcp_above.min(limit))
    }

    /// `min(limit, LCP[LF(last row) + 1])` of a run, where `pos` is SA at that LF.
    #[inline(always)]
    pub(crate) fn lcp_below(&self, run: &MoveRow, _pos: TextPos, limit: u32) -> Checked<u32> {
        Ok(run.lcp_below.min(limit))
    }

    /// SA at LF of a run's first row, with the LCP above it, and at LF of its last row, with the LCP
    /// below it. `n` is the length of the text.
    #[inline(always)]
    pub(crate) fn lf_samples(&self, run: RunId, n: u64) -> Checked<[(TextPos, u32); 2]> {
        let [first, last] = self.ends_of(run)?;
        let left_of = |end| Ok(self.end(end)?.pos.checked_sub(1).unwrap_or(n - 1));
        let (first, last) = (TextPos(left_of(first)?), TextPos(left_of(last)?));
        let run = self.run(run)?;
        Ok([
            (first, self.lcp_above(&run, first, u32::MAX)?),
            (last, self.lcp_below(&run, last, u32::MAX)?),
        ])
    }

    /// Moves `row` on to the run that holds it, and returns that run.
    #[inline(always)]
    pub(crate) fn fast_forward(&self, row: &mut BwtRow) -> Checked<MoveRow> {
        // How many runs lie on the way cannot be predicted, so the first few are passed without a branch.
        let (mut passed, mut rows, mut hops) = (0, 0, 0);
        for len in self.moves.peek::<PEEK>(row.run.0)? {
            rows += len;
            passed = std::hint::select_unpredictable(rows <= row.offset, rows, passed);
            hops += u64::from(rows <= row.offset);
        }
        *row = BwtRow {
            run: row.run + hops,
            offset: row.offset - passed,
        };
        loop {
            let run = self.run(row.run)?;
            if row.offset < run.len {
                return Ok(run);
            }
            row.offset -= run.len;
            row.run.0 += 1;
            if row.run.0.is_multiple_of(GROUP_RUNS) && row.offset >= GROUP_RUNS {
                *row = self.skip_groups(*row)?;
            }
        }
    }

    /// Gallops from the first run of a group to that of the group with `row`, so that no move scans far.
    #[inline(never)]
    fn skip_groups(&self, row: BwtRow) -> Checked<BwtRow> {
        let groups = self.runs().div_ceil(GROUP_RUNS);
        let mut group = row.run.0 / GROUP_RUNS;
        let wanted = self.group(group)?.first_row.wrapping_add(row.offset);
        let (mut stride, mut growing) = (1, true);
        while stride > 0 {
            let fits = group + stride < groups && self.group(group + stride)?.first_row <= wanted;
            group += if fits { stride } else { 0 };
            growing &= fits;
            stride = if growing { stride * 2 } else { stride / 2 };
        }
        Ok(BwtRow {
            run: RunId(group * GROUP_RUNS),
            offset: wanted
                .checked_sub(self.group(group)?.first_row)
                .ok_or(Damaged)?,
        })
    }

    #[inline(always)]
    fn group(&self, group: u64) -> Checked<RunGroup> {
        let window = self.groups.window(group as usize * size_of::<RunGroup>())?;
        Ok(bytemuck::pod_read_unaligned(
            &window[..size_of::<RunGroup>()],
        ))
    }

    /// Prefetches what [`fast_forward`](Self::fast_forward) reads.
    #[inline(always)]
    pub(crate) fn prefetch(&self, row: BwtRow) {
        self.moves.prefetch(row.run.0, PEEK + 1);
    }

    /// Prefetches what [`neighbours`](Self::neighbours) reads.
    #[inline(always)]
    pub(crate) fn prefetch_neighbours(&self, RunId(run): RunId) {
        let offset = (run / GROUP_RUNS) as usize * size_of::<RunGroup>();
        self.groups.prefetch(offset);
        self.groups.prefetch(offset + size_of::<RunGroup>() - 1);
    }

    /// The nearest rows of `base` above and below the rows of `run`: the paper's q_p and q_s.
    #[inline(always)]
    pub(crate) fn neighbours(
        &self,
        RunId(run): RunId,
        base: u8,
    ) -> Checked<[Option<Neighbour>; 2]> {
        let (number, bit) = (run / GROUP_RUNS, run % GROUP_RUNS);
        let group = self.group(number)?;
        let runs = group.runs_of(base) & !(1 << bit);
        let near = |run: u64, side: usize| {
            let run = RunId(run);
            let end = group.ends_of(run)[side];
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
        let Some(run) = run.map(RunId) else {
            return Ok(None);
        };
        let end = self.ends_of(run)?[side];
        Ok(Some(Neighbour { run, end }))
    }

    fn last_before(&self, base: u8, group: u64) -> Checked<Option<u64>> {
        let chunk = group / CHUNK_GROUPS;
        for group in (chunk * CHUNK_GROUPS..group).rev() {
            if let Some(bit) = self.group(group)?.runs_of(base).checked_ilog2() {
                return Ok(Some(group * GROUP_RUNS + u64::from(bit)));
            }
        }
        Ok(self.before.get(chunk)?[usize::from(base)].checked_sub(1))
    }

    fn first_after(&self, base: u8, group: u64) -> Checked<Option<u64>> {
        let chunk = group / CHUNK_GROUPS;
        for group in group + 1..((chunk + 1) * CHUNK_GROUPS).min(self.runs().div_ceil(GROUP_RUNS)) {
            let runs = self.group(group)?.runs_of(base);
            if runs != 0 {
                return Ok(Some(group * GROUP_RUNS + u64::from(runs.trailing_zeros())));
            }
        }
        Ok(self.after.get(chunk)?[usize::from(base)].checked_sub(1))
    }
}

const CHUNK_GROUPS: u64 = CHUNK as u64 / GROUP_RUNS;

impl Stored for Bwt {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.moves.save(contents);
        self.ends.save(contents);
        self.groups.save(contents);
        self.before.save(contents);
        self.after.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            moves: Table::load(loader)?,
            ends: Table::load(loader)?,
            groups: Part::load(loader)?,
            before: Packed::load(loader)?,
            after: Packed::load(loader)?,
        })
    }
}
