//! Gathers BWT rows, in order, into runs with their samples.

use std::ops::Range;

use rayon::prelude::*;

use super::clock::{Clock, Stage};
use super::tasks;
use super::tuning::Tuning;
use crate::index::kmers::MAX_K;
use crate::index::table::{CHUNK, Packed};

/// Consecutive rows with one letter.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) letter: u8,
    pub(super) len: u64,
    /// SA at the first and the last row.
    pub(super) first: u64,
    pub(super) last: u64,
    /// LCP of the first row with the row above.
    pub(super) lcp_before: u32,
    /// LCP of the first two rows, and of the last two; 0 for a single row.
    pub(super) lcp_first: u32,
    pub(super) lcp_last: u32,
    /// The least LCP of two of its rows. Where that is above `lcp_before`, any such value will do.
    pub(super) lcp_least: u32,
}

impl Span {
    #[inline(always)]
    pub(super) fn row(letter: u8, position: u64, lcp_before: u32) -> Self {
        Self {
            letter,
            len: 1,
            first: position,
            last: position,
            lcp_before,
            lcp_first: 0,
            lcp_last: 0,
            lcp_least: u32::MAX,
        }
    }

    #[inline(always)]
    fn append(&mut self, next: &Self) {
        if self.len == 1 {
            self.lcp_first = next.lcp_before;
        }
        self.lcp_last = if next.len == 1 {
            next.lcp_before
        } else {
            next.lcp_last
        };
        self.lcp_least = self.lcp_least.min(next.lcp_before).min(next.lcp_least);
        self.last = next.last;
        self.len += next.len;
    }
}

/// A run's length, letter, `LCP[LF(first row)]`, and its four samples.
pub(super) type RunRow = [u64; 7];

/// The place of `LCP[LF(first row)]` in a [`RunRow`].
const LCP_ABOVE: usize = 2;

/// For each letter, 1 + the least LCP since its last row.
#[derive(Clone, Copy, Default)]
struct Since([u32; 8]);

impl Since {
    #[inline(always)]
    fn close(&mut self, run: &Span) -> RunRow {
        let letter = usize::from(run.letter) % 8;
        let lcp_above = self.0[letter].min(run.lcp_before.saturating_add(1));
        let least = run.lcp_before.min(run.lcp_least).saturating_add(1);
        self.0 = std::array::from_fn(|at| {
            self.0[at].min(least) | u32::from(at == letter).wrapping_neg()
        });
        [
            run.len,
            run.letter.into(),
            lcp_above.into(),
            run.first,
            run.last,
            run.lcp_first.into(),
            run.lcp_last.into(),
        ]
    }
}

/// The rows of one task. Its first and last run may go on in its neighbours.
#[derive(Default)]
pub(super) struct Spans {
    /// The first run, once a second has begun.
    head: Option<Span>,
    inner: Vec<RunRow>,
    open: Option<Span>,
    /// Within `inner`. So a letter's first run there, at its place in `firsts`, needs mending.
    since: Since,
    firsts: [Option<usize>; 8],
    /// The runs that stitching has closed just before `inner`.
    seam: Vec<RunRow>,
    short_lcps: [u64; MAX_K + 1],
}

impl Spans {
    /// No LCP inside `span` may be below the filter's K.
    #[inline(always)]
    pub(super) fn push(&mut self, span: Span) {
        self.short_lcps[MAX_K.min(span.lcp_before as usize)] += 1;
        let Some(run) = lengthen(&mut self.open, span) else {
            return;
        };
        if self.head.is_none() {
            self.head = Some(run);
        } else {
            self.firsts[usize::from(run.letter) % 8].get_or_insert(self.inner.len());
            self.inner.push(self.since.close(&run));
        }
    }
}

/// Adds `span` to the open run, or opens another and returns the one that it ends.
#[inline(always)]
fn lengthen(open: &mut Option<Span>, span: Span) -> Option<Span> {
    match open {
        Some(run) if run.letter == span.letter => {
            run.append(&span);
            None
        }
        _ => open.replace(span),
    }
}

/// All runs, packed a [`CHUNK`] at a time until their number and widths are known.
#[derive(Default)]
pub(super) struct Runs {
    pub(super) chunks: Vec<Packed<7>>,
    short_lcps: [u64; MAX_K + 1],
    unpacked: Vec<RunRow>,
    open: Option<Span>,
    /// 0 before a letter's first row.
    since: Since,
}

impl Runs {
    /// Gathers what `rows_of` gives for consecutive ranges of `0..len`, a wave of tasks at a time.
    pub(super) fn collect(
        len: usize,
        tuning: Tuning,
        clock: &mut Clock,
        rows_of: impl Fn(Range<usize>, &mut Spans) + Sync,
    ) -> Self {
        let mut runs = Self::default();
        let mut wave: Vec<Spans> = Vec::new();
        wave.resize_with(8 * rayon::current_num_threads(), Spans::default);
        // Unpacked runs are large, so a wave stays a small part of the whole on any number of threads.
        let task = (len / 32 / wave.len()).clamp(tuning.task.div_ceil(64), tuning.task.div_ceil(4));
        for first in (0..len).step_by(task * wave.len()) {
            wave.truncate((len - first).div_ceil(task));
            (wave.par_iter_mut().enumerate().with_max_len(1)).for_each(|(at, spans)| {
                spans.inner.clear();
                spans.since = Since([u32::MAX; 8]);
                let start = first + at * task;
                rows_of(start..len.min(start + task), spans);
            });
            clock.interlude(Stage::STITCH, || {
                wave.iter_mut().for_each(|spans| runs.stitch(spans));
            });
            runs.pack(&wave);
        }
        let mut rest = std::mem::take(&mut runs.unpacked);
        rest.extend(runs.open.map(|run| runs.since.close(&run)));
        runs.chunks.extend(rest.chunks(CHUNK).map(Packed::new));
        runs
    }

    /// Joins a task to those before it, in constant time.
    fn stitch(&mut self, spans: &mut Spans) {
        for (total, count) in self.short_lcps.iter_mut().zip(&mut spans.short_lcps) {
            *total += std::mem::take(count);
        }
        spans.seam.clear();
        if let Some(head) = spans.head.take() {
            let ended = [lengthen(&mut self.open, head), self.open.take()];
            let rows = ended.iter().flatten().map(|run| self.since.close(run));
            spans.seam.extend(rows);
        }
        for (letter, since) in self.since.0.iter_mut().enumerate() {
            if let Some(first) = spans.firsts[letter].take() {
                let lcp = &mut spans.inner[first][LCP_ABOVE];
                *lcp = u64::from(std::mem::replace(since, u32::MAX)).min(*lcp);
            }
            *since = spans.since.0[letter].min(*since);
        }
        let ended = (spans.open.take()).and_then(|span| lengthen(&mut self.open, span));
        spans.seam.extend(ended.map(|run| self.since.close(&run)));
    }

    /// Packs the whole chunks of a wave, and keeps the rest.
    fn pack(&mut self, wave: &[Spans]) {
        let mut parts = vec![&self.unpacked];
        parts.extend(wave.iter().flat_map(|spans| [&spans.seam, &spans.inner]));
        let offsets = tasks::offsets(parts.iter().map(|part| part.len()));
        let slices = |range| tasks::slices(&offsets, range, |part| &parts[part][..]);
        let (count, whole) = (offsets[parts.len()], offsets[parts.len()] / CHUNK * CHUNK);
        let pack = |range| Packed::joined(&slices(range).collect::<Vec<_>>());
        self.chunks
            .par_extend(tasks::ranges(whole, CHUNK).map(pack));
        self.unpacked = slices(whole..count).collect::<Vec<_>>().concat();
    }

    pub(super) fn len(&self) -> u64 {
        self.chunks.iter().map(Packed::len).sum()
    }

    /// The number of distinct `k`-mers, those with a separator among them.
    pub(super) fn distinct_kmers(&self, k: usize) -> u64 {
        self.short_lcps[..k].iter().sum()
    }
}
