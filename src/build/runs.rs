//! Gathers BWT rows, in order, into runs with their samples.

use rayon::prelude::*;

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

/// The rows of one task.
#[derive(Default)]
pub(super) struct Spans {
    spans: Vec<Span>,
    short_lcps: [u64; MAX_K + 1],
}

impl Spans {
    /// No LCP inside `span` may be below the filter's K.
    #[inline(always)]
    pub(super) fn push(&mut self, span: Span) {
        self.short_lcps[MAX_K.min(span.lcp_before as usize)] += 1;
        match self.spans.last_mut() {
            Some(last) if last.letter == span.letter => last.append(&span),
            _ => self.spans.push(span),
        }
    }
}

/// A run's length, letter, `LCP[LF(first row)]`, and its four samples.
pub(super) type RunRow = [u64; 7];

/// All runs, packed a [`CHUNK`] at a time until their number and widths are known.
#[derive(Default)]
pub(super) struct Runs {
    pub(super) chunks: Vec<Packed<7>>,
    short_lcps: [u64; MAX_K + 1],
    unpacked: Vec<RunRow>,
    /// For each letter, 1 + the least LCP since its last row; 0 before its first.
    since: [u32; 8],
}

impl Runs {
    /// Runs `tasks` tasks, a few for each thread at a time. Each gives the rows after those of the one before.
    pub(super) fn collect(tasks: usize, rows_of: impl Fn(usize, &mut Spans) + Sync) -> Self {
        let mut runs = Self::default();
        let mut open: Option<Span> = None;
        let mut wave: Vec<Spans> = Vec::new();
        wave.resize_with(2 * rayon::current_num_threads(), Spans::default);
        for first in (0..tasks).step_by(wave.len()) {
            wave.truncate(tasks - first);
            (wave.par_iter_mut().enumerate()).for_each(|(at, spans)| {
                spans.spans.clear();
                rows_of(first + at, spans);
            });
            for spans in &mut wave {
                for (total, count) in runs.short_lcps.iter_mut().zip(&mut spans.short_lcps) {
                    *total += std::mem::take(count);
                }
                for span in &spans.spans {
                    match &mut open {
                        Some(run) if run.letter == span.letter => run.append(span),
                        _ => open
                            .replace(*span)
                            .into_iter()
                            .for_each(|run| runs.close(&run)),
                    }
                }
            }
            runs.pack(runs.unpacked.len() / CHUNK * CHUNK);
        }
        open.into_iter().for_each(|run| runs.close(&run));
        runs.pack(runs.unpacked.len());
        runs.unpacked = Vec::new();
        runs
    }

    #[inline(always)]
    fn close(&mut self, run: &Span) {
        let letter = usize::from(run.letter) % 8;
        let lcp_above = self.since[letter].min(run.lcp_before.saturating_add(1));
        let least = run.lcp_before.min(run.lcp_least).saturating_add(1);
        self.since = self.since.map(|since| since.min(least));
        self.since[letter] = u32::MAX;
        self.unpacked.push([
            run.len,
            run.letter.into(),
            lcp_above.into(),
            run.first,
            run.last,
            run.lcp_first.into(),
            run.lcp_last.into(),
        ]);
    }

    fn pack(&mut self, count: usize) {
        self.chunks
            .par_extend(self.unpacked[..count].par_chunks(CHUNK).map(Packed::new));
        self.unpacked.drain(..count);
    }

    pub(super) fn len(&self) -> u64 {
        self.chunks.iter().map(Packed::len).sum()
    }

    /// The number of distinct `k`-mers, those with a separator among them.
    pub(super) fn distinct_kmers(&self, k: usize) -> u64 {
        self.short_lcps[..k].iter().sum()
    }
}
