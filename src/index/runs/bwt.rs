//! The paper's index: the run-length BWT, with SA and LCP sampled at the ends of its runs.

pub(crate) use super::directory::RunEnd;
use super::directory::{GROUP_RUNS, RunDirectory};
use super::long_lcps::LongLcps;
pub(crate) use super::moves::MoveRow;
use super::moves::MoveTable;
pub(crate) use super::rows::{BwtRow, RunId};
use crate::index::bits::BitArray;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::Checked;
use crate::seq::TextPos;

/// The largest cap on the LCP values that the runs hold.
pub(crate) const MAX_LCP_CAP: u32 = 63;

/// Space: O(r) words, over half of them the SA samples.
/// Cost: one cache miss for an LF step, and three more to change runs.
pub(crate) struct Bwt {
    pub(in crate::index) moves: MoveTable,
    pub(in crate::index) directory: RunDirectory,
    /// SA at each run's first row and, if it has several, at its last.
    pub(in crate::index) samples: BitArray,
    /// The cap, and then the LCP of a run's first two rows and of its last two, for the runs where
    /// one of these is below the cap. In a collection both rows are mostly copies of one place.
    pub(in crate::index) inner_lcps: BitArray,
    /// A stored LCP value that equals this stands for any from there up.
    pub(in crate::index) lcp_cap: u32,
    pub(in crate::index) long_above: LongLcps,
    pub(in crate::index) long_below: LongLcps,
}

impl Bwt {
    /// The paper's r.
    pub(crate) fn runs(&self) -> u64 {
        self.moves.len()
    }

    #[inline(always)]
    pub(crate) fn run(&self, run: RunId) -> Checked<MoveRow> {
        self.moves.get(run)
    }

    /// Moves `row` on to the run that holds it, and returns that run.
    #[inline(always)]
    pub(crate) fn fast_forward(&self, row: &mut BwtRow) -> Checked<MoveRow> {
        *row = self.moves.skip_few(*row)?;
        loop {
            let run = self.run(row.run)?;
            if row.offset < run.len {
                return Ok(run);
            }
            *row = BwtRow {
                run: row.run + 1,
                offset: row.offset - run.len,
            };
            if row.run.0.is_multiple_of(GROUP_RUNS) && row.offset >= GROUP_RUNS {
                *row = self.directory.skip_groups(*row)?;
            }
        }
    }

    /// A run's first and last row.
    #[inline(always)]
    pub(crate) fn ends(&self, run: RunId) -> Checked<[RunEnd; 2]> {
        self.directory.ends(run)
    }

    /// The nearest rows of `base` above and below the rows of `run`: the paper's q_p and q_s.
    #[inline(always)]
    pub(crate) fn neighbours(&self, run: RunId, base: u8) -> Checked<[Option<RunEnd>; 2]> {
        self.directory.neighbours(run, base)
    }

    /// SA at a run's end.
    #[inline(always)]
    pub(crate) fn sample(&self, end: RunEnd) -> Checked<TextPos> {
        self.samples.get(end.sample).map(TextPos)
    }

    /// `SA[0]`.
    pub(crate) fn first_suffix(&self) -> Checked<TextPos> {
        self.samples.get(0).map(TextPos)
    }

    /// `min(limit, LCP)` of a run's end, whose sample is `pos`, with the next row inside the run.
    /// A run of one row gives any value up to `limit`.
    #[inline(always)]
    pub(crate) fn inner_lcp(
        &self,
        end: RunEnd,
        is_last: bool,
        pos: TextPos,
        limit: u32,
    ) -> Checked<u32> {
        let long = if is_last {
            &self.long_above
        } else {
            &self.long_below
        };
        self.lcp(self.inner_lcps.get(end.inner)? as u32, long, pos, limit)
    }

    /// `min(limit, LCP[LF(first row)])` of a run, where `pos` is SA at that LF.
    #[inline(always)]
    pub(crate) fn lcp_above(&self, run: &MoveRow, pos: TextPos, limit: u32) -> Checked<u32> {
        self.lcp(run.lcp_above, &self.long_above, pos, limit)
    }

    /// `min(limit, LCP[LF(last row) + 1])` of a run, where `pos` is SA at that LF.
    #[inline(always)]
    pub(crate) fn lcp_below(&self, run: &MoveRow, pos: TextPos, limit: u32) -> Checked<u32> {
        self.lcp(run.lcp_below, &self.long_below, pos, limit)
    }

    #[inline(always)]
    fn lcp(&self, stored: u32, long: &LongLcps, pos: TextPos, limit: u32) -> Checked<u32> {
        if (stored == self.lcp_cap) & (limit > self.lcp_cap) {
            return Ok(long.at(pos)?.min(limit.into()) as u32);
        }
        Ok(stored.min(limit))
    }

    /// SA at LF of a run's first row, with the LCP above it, and at LF of its last row, with the LCP
    /// below it. `n` is the length of the text.
    #[inline(always)]
    pub(crate) fn lf_samples(&self, run: RunId, n: u64) -> Checked<[(TextPos, u32); 2]> {
        let [first, last] = self.ends(run)?;
        let left_of = |end| Ok(TextPos(self.sample(end)?.0.checked_sub(1).unwrap_or(n - 1)));
        let (first, last, run) = (left_of(first)?, left_of(last)?, self.run(run)?);
        Ok([
            (first, self.lcp_above(&run, first, u32::MAX)?),
            (last, self.lcp_below(&run, last, u32::MAX)?),
        ])
    }

    /// The least length that [`is_unique`](Self::is_unique) serves.
    #[inline(always)]
    pub(crate) fn lcp_cap(&self) -> u32 {
        self.lcp_cap
    }

    /// Whether the `len` letters from `pos` on occur only there: Lemmas 5 and 11, without the row.
    #[inline(always)]
    pub(crate) fn is_unique(&self, pos: TextPos, len: u32) -> Checked<bool> {
        debug_assert!(len >= self.lcp_cap);
        Ok(self.long_above.at(pos)? < len.into() && self.long_below.at(pos)? < len.into())
    }

    /// Prefetches what [`fast_forward`](Self::fast_forward) reads.
    #[inline(always)]
    pub(crate) fn prefetch(&self, row: BwtRow) {
        self.moves.prefetch(row.run);
    }

    /// Prefetches what [`neighbours`](Self::neighbours) reads.
    #[inline(always)]
    pub(crate) fn prefetch_neighbours(&self, run: RunId) {
        self.directory.prefetch(run);
    }

    /// Prefetches the run and the samples of a run's end.
    #[inline(always)]
    pub(crate) fn prefetch_end(&self, end: RunEnd) {
        self.moves.prefetch_one(end.run);
        self.samples.prefetch(end.sample);
        self.inner_lcps.prefetch(end.inner);
    }

    /// Prefetches what [`is_unique`](Self::is_unique) reads at or a little before `pos`.
    #[inline(always)]
    pub(crate) fn prefetch_long_lcps(&self, pos: TextPos) -> Checked<()> {
        self.long_above.prefetch(pos)?;
        self.long_below.prefetch(pos)
    }
}

impl Stored for Bwt {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.moves.save(contents);
        self.directory.save(contents);
        self.samples.save(contents);
        self.inner_lcps.save(contents);
        contents.number(self.lcp_cap.into());
        self.long_above.save(contents);
        self.long_below.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            moves: MoveTable::load(loader)?,
            directory: RunDirectory::load(loader)?,
            samples: BitArray::load(loader)?,
            inner_lcps: BitArray::load(loader)?,
            lcp_cap: loader.number_to(MAX_LCP_CAP.into())? as u32,
            long_above: LongLcps::load(loader)?,
            long_below: LongLcps::load(loader)?,
        })
    }
}
