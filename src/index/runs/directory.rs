//! Rank and select over the runs: the nearest run of a base, and where a run's samples are.

use super::moves::SECTION_RUNS;
use super::rows::{BwtRow, RunId};
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged, Part};
use crate::index::table::Packed;
use crate::seq::dna::OTHER;

/// Runs in a [`RunGroup`].
pub(crate) const GROUP_RUNS: u64 = 64;

const SECTION_GROUPS: u64 = SECTION_RUNS / GROUP_RUNS;

/// The first or the last row of a run, and the places of what is sampled there.
#[derive(Clone, Copy, Default)]
pub(crate) struct RunEnd {
    pub(crate) run: RunId,
    /// Among the SA samples.
    pub(super) sample: u64,
    /// Among the inner LCP values. The first of those stands for every one that reaches the cap.
    pub(super) inner: u64,
}

/// What lies before a group of runs.
#[derive(Clone, Copy, Default)]
pub(crate) struct GroupStart {
    pub(crate) rows: u64,
    pub(crate) samples: u64,
    /// Runs whose inner LCP values are stored.
    pub(crate) inner_runs: u64,
}

/// A directory entry for [`GROUP_RUNS`] runs. Each set has a bit for each run.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct RunGroup {
    /// The [`GroupStart`], in 48, 40 and 40 bits.
    counts: u128,
    /// The two bits of each base.
    bases: [u64; 2],
    /// The runs of a base that have several rows.
    long: u64,
    /// Among those, the runs whose inner LCP values are stored; among the others, those of no base.
    flagged: u64,
}

impl RunGroup {
    /// A group with no run of a base yet.
    pub(crate) fn new(
        GroupStart {
            rows,
            samples,
            inner_runs,
        }: GroupStart,
    ) -> Self {
        let counts = u128::from(rows) | u128::from(samples) << 48 | u128::from(inner_runs) << 88;
        Self {
            counts,
            bases: [0; 2],
            long: 0,
            flagged: u64::MAX,
        }
    }

    /// Enters a run, and says whether it has two samples. A run of no base always has.
    #[inline(always)]
    pub(crate) fn set(
        &mut self,
        RunId(run): RunId,
        letter: u8,
        is_long: bool,
        has_inner: bool,
    ) -> bool {
        let (bit, is_base) = (run % GROUP_RUNS, letter < OTHER);
        self.bases[0] |= u64::from(letter & 1) << bit;
        self.bases[1] |= u64::from(letter >> 1 & 1) << bit;
        self.long |= u64::from(is_base & is_long) << bit;
        self.flagged ^= u64::from(is_base & !has_inner) << bit;
        is_long | !is_base
    }

    #[inline(always)]
    fn counts(&self) -> GroupStart {
        GroupStart {
            rows: self.counts as u64 & ((1 << 48) - 1),
            samples: (self.counts >> 48) as u64 & ((1 << 40) - 1),
            inner_runs: (self.counts >> 88) as u64,
        }
    }

    /// The first row of `run` if `side` is 0, and its last if `side` is 1.
    #[inline(always)]
    fn end_of(&self, run: RunId, side: u64) -> RunEnd {
        let (bit, before) = (run.0 % GROUP_RUNS, self.counts());
        let rank = |set: u64| u64::from((set & ((1 << bit) - 1)).count_ones());
        let (paired, inner) = (self.long | self.flagged, self.long & self.flagged);
        RunEnd {
            run,
            sample: before.samples + bit + rank(paired) + (paired >> bit & side),
            inner: (inner >> bit & 1) * (1 + 2 * (before.inner_runs + rank(inner)) + side),
        }
    }

    /// A bit for each run of `base`.
    #[inline(always)]
    fn runs_of(&self, base: u8) -> u64 {
        let unless = |bit: u8| u64::from(bit).wrapping_sub(1);
        (self.bases[0] ^ unless(base & 1))
            & (self.bases[1] ^ unless(base >> 1))
            & (self.long | !self.flagged)
    }
}

/// Space: a little over 6 bits a run. Cost: one cache miss, and more for a base that is rare nearby.
pub(crate) struct RunDirectory {
    pub(crate) runs: u64,
    pub(crate) groups: Part,
    /// For each section and base: 1 + the last run of it before the section, or 0.
    pub(crate) before: Packed<4>,
    /// Likewise, 1 + the first run of it after the section.
    pub(crate) after: Packed<4>,
}

impl RunDirectory {
    #[inline(always)]
    fn group(&self, group: u64) -> Checked<RunGroup> {
        let window = self.groups.window(group as usize * size_of::<RunGroup>())?;
        Ok(bytemuck::pod_read_unaligned(
            &window[..size_of::<RunGroup>()],
        ))
    }

    /// Prefetches what [`neighbours`](Self::neighbours) reads.
    #[inline(always)]
    pub(crate) fn prefetch(&self, RunId(run): RunId) {
        let offset = (run / GROUP_RUNS) as usize * size_of::<RunGroup>();
        self.groups.prefetch(offset);
        self.groups.prefetch(offset + size_of::<RunGroup>() - 1);
    }

    /// A run's first and last row.
    #[inline(always)]
    pub(crate) fn ends(&self, run: RunId) -> Checked<[RunEnd; 2]> {
        let group = self.group(run.0 / GROUP_RUNS)?;
        Ok([group.end_of(run, 0), group.end_of(run, 1)])
    }

    /// The nearest rows of `base` above and below the rows of `run`: the paper's q_p and q_s.
    #[inline(always)]
    pub(crate) fn neighbours(&self, RunId(run): RunId, base: u8) -> Checked<[Option<RunEnd>; 2]> {
        let (number, bit) = (run / GROUP_RUNS, run % GROUP_RUNS);
        let group = self.group(number)?;
        let runs = group.runs_of(base) & !(1 << bit);
        let above = match runs << (63 - bit) {
            0 => self.last_before(base, number)?,
            runs => Some(group.end_of(RunId(run - u64::from(runs.leading_zeros())), 1)),
        };
        let below = match runs >> bit {
            0 => self.first_after(base, number)?,
            runs => Some(group.end_of(RunId(run + u64::from(runs.trailing_zeros())), 0)),
        };
        Ok([above, below])
    }

    fn last_before(&self, base: u8, group: u64) -> Checked<Option<RunEnd>> {
        let section = group / SECTION_GROUPS;
        for number in (section * SECTION_GROUPS..group).rev() {
            let group = self.group(number)?;
            if let Some(bit) = group.runs_of(base).checked_ilog2() {
                return Ok(Some(
                    group.end_of(RunId(number * GROUP_RUNS + u64::from(bit)), 1),
                ));
            }
        }
        let run = self.before.get(section)?[usize::from(base)].checked_sub(1);
        run.map(|run| Ok(self.ends(RunId(run))?[1])).transpose()
    }

    fn first_after(&self, base: u8, group: u64) -> Checked<Option<RunEnd>> {
        let section = group / SECTION_GROUPS;
        for number in
            group + 1..((section + 1) * SECTION_GROUPS).min(self.runs.div_ceil(GROUP_RUNS))
        {
            let group = self.group(number)?;
            if let bit @ ..GROUP_RUNS = group.runs_of(base).trailing_zeros().into() {
                return Ok(Some(group.end_of(RunId(number * GROUP_RUNS + bit), 0)));
            }
        }
        let run = self.after.get(section)?[usize::from(base)].checked_sub(1);
        run.map(|run| Ok(self.ends(RunId(run))?[0])).transpose()
    }

    /// Gallops from the first run of a group to that of the group with `row`, so that no LF step scans far.
    #[inline(never)]
    pub(crate) fn skip_groups(&self, row: BwtRow) -> Checked<BwtRow> {
        let first_row = |group| Ok(self.group(group)?.counts().rows);
        let (groups, mut group) = (self.runs.div_ceil(GROUP_RUNS), row.run.0 / GROUP_RUNS);
        let wanted = first_row(group)?.wrapping_add(row.offset);
        let (mut stride, mut growing) = (1, true);
        while stride > 0 {
            let fits = group + stride < groups && first_row(group + stride)? <= wanted;
            group += if fits { stride } else { 0 };
            growing &= fits;
            stride = if growing { stride * 2 } else { stride / 2 };
        }
        let offset = wanted.checked_sub(first_row(group)?).ok_or(Damaged)?;
        Ok(BwtRow {
            run: RunId(group * GROUP_RUNS),
            offset,
        })
    }
}

impl Stored for RunDirectory {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.runs);
        self.groups.save(contents);
        self.before.save(contents);
        self.after.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (runs, groups) = (loader.number()?, Part::load(loader)?);
        Ok(Self {
            runs,
            groups,
            before: Packed::load(loader)?,
            after: Packed::load(loader)?,
        })
    }
}
