//! Gathers BWT rows, in order, into runs, and writes out at once what the index keeps of them.

use std::ops::Range;

use rayon::prelude::*;

use super::clock::{BuildStage, Clock};
use super::long_lcps::Boundaries;
use super::moves::StagedRuns;
use super::starts::{KmerStart, StagedStarts};
use super::tuning::RunTuning;
use crate::error::Result;
use crate::index::bits::{BitWriter, width_for};
use crate::index::runs::bwt::{Bwt, RunId};
use crate::index::runs::directory::{GROUP_RUNS, GroupStart, RunDirectory, RunGroup};
use crate::index::runs::starts::StartTable;
use crate::index::spool::{Spool, Storage};
use crate::seq::dna::OTHER;

/// Tasks for each thread between two turns of the writer.
const TASKS_PER_THREAD: usize = 8;

/// Consecutive rows with one letter.
#[derive(Clone, Copy)]
pub(super) struct LetterRows {
    pub(super) letter: u8,
    pub(super) len: u64,
    /// SA at the first and the last row.
    pub(super) first: u64,
    pub(super) last: u64,
    /// LCP of the first row with the row above. The other values may saturate above the index's cap.
    pub(super) lcp_before: u64,
    /// LCP of the first two rows, and of the last two; 0 for a single row.
    pub(super) lcp_first: u32,
    pub(super) lcp_last: u32,
    /// The least LCP of two of its rows. Where that is above `lcp_before`, any such value will do.
    pub(super) lcp_least: u32,
}

impl LetterRows {
    #[inline(always)]
    fn append(&mut self, next: &Self) {
        let between = next.lcp_before.min(u32::MAX.into()) as u32;
        if self.len == 1 {
            self.lcp_first = between;
        }
        self.lcp_last = if next.len == 1 {
            between
        } else {
            next.lcp_last
        };
        self.lcp_least = self.lcp_least.min(between).min(next.lcp_least);
        self.last = next.last;
        self.len += next.len;
    }
}

/// The rows of one task. Its first and last run may go on in its neighbours.
#[derive(Default)]
pub(super) struct TaskRows {
    runs: Vec<LetterRows>,
    rows: u64,
    /// With rows that count from the task's first.
    kmers: Vec<KmerStart>,
}

impl TaskRows {
    #[inline(always)]
    pub(super) fn push(&mut self, span: LetterRows) {
        self.rows += span.len;
        match self.runs.last_mut() {
            Some(run) if run.letter == span.letter => run.append(&span),
            _ => self.runs.push(span),
        }
    }

    /// Like [`push`](Self::push), for a span whose first k letters differ from those of the row
    /// above. `rank` is their place among the sorted k-mers, if they are all bases.
    pub(super) fn push_new_kmer(&mut self, span: LetterRows, rank: Option<u64>) {
        let (row, pos, lcp) = (self.rows, span.first, span.lcp_before as u8);
        self.kmers.push(KmerStart {
            rank,
            row,
            pos,
            lcp,
        });
        self.push(span);
    }
}

/// Takes the rows in order. The samples and the directory go straight to their final place. Of the
/// move table, which needs all runs, four bytes a run are staged.
pub(super) struct RunWriter {
    tuning: RunTuning,
    storage: Storage,
    n: u64,
    open: Option<LetterRows>,
    /// Of the closed runs.
    counts: GroupStart,
    /// SA at the last row of the closed runs.
    last_sample: u64,
    /// For each letter, 1 + the least LCP since its last row, up to the cap; 0 before its first row.
    since: [u8; 8],
    group: RunGroup,
    groups: Spool,
    samples: BitWriter,
    inner_lcps: BitWriter,
    /// Values that wait for `samples` and `inner_lcps`.
    pending: [Vec<u64>; 2],
    runs: StagedRuns,
    boundaries: Boundaries,
    starts: StagedStarts,
}

impl RunWriter {
    /// The bytes that it holds for each thread, and for itself, when all that it writes goes to files.
    pub(super) fn memory(tuning: RunTuning) -> usize {
        let wave = TASKS_PER_THREAD * tuning.task.div_ceil(8) * (size_of::<LetterRows>() + 32);
        wave * rayon::current_num_threads() + (3 << 20)
    }

    /// For a text of `n` letters with about so many `runs`, and a start table of `start_k`.
    pub(super) fn new(
        n: u64,
        runs: u64,
        start_k: usize,
        tuning: RunTuning,
        storage: Storage,
    ) -> Result<Self> {
        Ok(Self {
            tuning,
            storage,
            n,
            open: None,
            counts: GroupStart::default(),
            last_sample: 0,
            since: [0; 8],
            group: RunGroup::new(GroupStart::default()),
            groups: Spool::new(storage, runs as usize)?,
            samples: BitWriter::new(storage, 2 * runs, width_for(n - 1))?,
            inner_lcps: BitWriter::new(storage, runs, width_for(tuning.lcp_cap.into()))?,
            pending: [Vec::new(), vec![tuning.lcp_cap.into()]],
            runs: StagedRuns::new(storage, runs, tuning.longest_staged)?,
            boundaries: Boundaries::new(storage)?,
            starts: StagedStarts::new(storage, start_k)?,
        })
    }

    /// Takes what `rows_of` gives for consecutive ranges of `0..len`, a wave of tasks at a time.
    pub(super) fn extend(
        &mut self,
        len: usize,
        clock: &mut Clock,
        rows_of: impl Fn(Range<usize>, &mut TaskRows) + Sync,
    ) -> Result<()> {
        let mut wave: Vec<TaskRows> = Vec::new();
        wave.resize_with(
            TASKS_PER_THREAD * rayon::current_num_threads(),
            TaskRows::default,
        );
        let task = self.tuning.task.div_ceil(8);
        for first in (0..len).step_by(task * wave.len()) {
            wave.truncate((len - first).div_ceil(task));
            (wave.par_iter_mut().enumerate().with_max_len(1)).for_each(|(at, spans)| {
                let start = first + at * task;
                rows_of(start..len.min(start + task), spans);
            });
            clock.interlude(BuildStage::STITCH, || {
                wave.iter_mut().try_for_each(|spans| self.append(spans))
            })?;
        }
        Ok(())
    }

    /// Empties `spans`.
    fn append(&mut self, spans: &mut TaskRows) -> Result<()> {
        let first_row = self.counts.rows + self.open.map_or(0, |run| run.len);
        for start in spans.kmers.drain(..) {
            self.starts.push(KmerStart {
                row: first_row + start.row,
                ..start
            })?;
        }
        spans.rows = 0;
        for span in spans.runs.drain(..) {
            if let Some(run) = self.open.as_mut().filter(|run| run.letter == span.letter) {
                run.append(&span);
            } else if let Some(run) = self.open.replace(span) {
                self.close(&run)?;
            }
        }
        self.flush()
    }

    #[inline(always)]
    fn close(&mut self, run: &LetterRows) -> Result<()> {
        let (number, cap) = (RunId(self.runs.len()), self.tuning.lcp_cap);
        // Lemma 12: `LCP[LF(first row)]` is one more than the least LCP since the letter's last row.
        let plus_one = |lcp: u64| (lcp + 1).min(cap.into()) as u8;
        let letter = usize::from(run.letter) % 8;
        let lcp_above = self.since[letter].min(plus_one(run.lcp_before));
        let least = plus_one(run.lcp_before.min(run.lcp_least.into()));
        self.since = std::array::from_fn(|at| {
            self.since[at].min(least) | u8::from(at == letter).wrapping_neg()
        });
        self.runs.push(run.letter, run.len, lcp_above)?;
        if run.lcp_before >= cap.into() {
            self.boundaries
                .push(self.last_sample, run.first, run.lcp_before)?;
        }

        let [samples, inner_lcps] = &mut self.pending;
        let has_inner =
            (run.len > 1) & (run.letter < OTHER) & (run.lcp_first.min(run.lcp_last) < cap);
        let has_two = self.group.set(number, run.letter, run.len > 1, has_inner);
        samples.extend([run.first, run.last]);
        samples.truncate(samples.len() - usize::from(!has_two));
        inner_lcps.extend([run.lcp_first, run.lcp_last].map(|lcp| u64::from(lcp.min(cap))));
        inner_lcps.truncate(inner_lcps.len() - 2 * usize::from(!has_inner));
        self.last_sample = run.last;
        self.counts.rows += run.len;
        self.counts.samples += 1 + u64::from(has_two);
        self.counts.inner_runs += u64::from(has_inner);
        if self.runs.len().is_multiple_of(GROUP_RUNS) {
            self.groups.write(bytemuck::bytes_of(&self.group))?;
            self.group = RunGroup::new(self.counts);
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        for (writer, pending) in [&mut self.samples, &mut self.inner_lcps]
            .into_iter()
            .zip(&mut self.pending)
        {
            writer.extend(pending, |&value| value)?;
            pending.clear();
        }
        Ok(())
    }

    /// Sorts at most `room` of the long LCP values at a time.
    pub(super) fn finish(mut self, room: usize) -> Result<(Bwt, StartTable)> {
        if let Some(run) = self.open.take() {
            self.close(&run)?;
        }
        self.flush()?;
        self.groups.write(bytemuck::bytes_of(&self.group))?;
        let Self {
            n,
            storage,
            mut runs,
            ..
        } = self;
        let [long_above, long_below] = self.boundaries.into_tables(n, room, storage)?;
        let [before, after] = runs.finish();
        let starts = self.starts.into_table(&runs, n, storage)?;
        let bwt = Bwt {
            moves: runs.move_table(storage)?,
            directory: RunDirectory {
                runs: runs.len(),
                groups: self.groups.finish()?,
                before,
                after,
            },
            samples: self.samples.finish()?,
            inner_lcps: self.inner_lcps.finish()?,
            lcp_cap: self.tuning.lcp_cap,
            long_above,
            long_below,
        };
        Ok((bwt, starts))
    }
}
