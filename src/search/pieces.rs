//! Cuts patterns into pieces that can be walked apart, and drops what the K-mer filter rules out.
//!
//! The filter is probed every `stride = L - K + 1` positions. A match of length L that ends at `e`
//! holds the last probe's K-mer that ends by `e`, so that probe owns the match. A piece is a run of
//! positive probes, and reports the matches that they own. Long runs are cut where cells end, on a
//! grid that depends on the pattern alone.

use std::ops::Range;

use super::options::Options;
use super::pattern::{Pattern, Query};
use crate::index::kmers::{KmerFilter, Probe};
use crate::index::{Checked, Index};
use crate::seq::cpu::members;
use crate::seq::dna::Bases;

/// The spacing of probes and cuts. Without the filter, `k` is 0 and every position is a positive probe.
#[derive(Clone, Copy)]
pub(super) struct Grid<'a> {
    filter: Option<&'a KmerFilter>,
    pub(super) k: usize,
    pub(super) stride: usize,
    cell_probes: usize,
}

/// Some whole cells of a pattern.
pub(super) struct Slice {
    pub(super) pattern: Pattern,
    probes: Range<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Piece {
    pub(super) pattern: Pattern,
    /// It owns the matches that end from `first_end` to `last_end`, both included.
    pub(super) first_end: usize,
    pub(super) last_end: usize,
    /// Whether it starts where its cell does.
    pub(super) starts_cell: bool,
    /// Whether it ends where its cell does, and another cell follows.
    pub(super) ends_cell: bool,
}

impl Piece {
    pub(super) fn len(&self) -> usize {
        self.last_end + 1 - self.first_end
    }
}

impl<'a> Grid<'a> {
    pub(super) fn new(index: &'a Index, options: &Options) -> Self {
        let filter = Some(&index.kmers).filter(|filter| {
            options.tuning.fast && filter.k() <= options.min_length && !filter.passes_all()
        });
        let (k, stride) = filter.map_or((0, 1), |filter| {
            (filter.k(), options.min_length - filter.k() + 1)
        });
        // Without the filter every piece is a whole cell, and a genome must have enough to fill the lanes.
        let cell = options.tuning.cell.div_ceil(if k == 0 { 8 } else { 1 });
        // No match that the start table skips may cover a cell.
        let cell = cell.max(index.start_k());
        // Nor may one that is too short to report.
        let cell = cell.max(options.min_length + 1 - k);
        Self {
            filter,
            k,
            stride,
            cell_probes: cell.div_ceil(stride),
        }
    }

    /// The positions in a cell.
    pub(super) fn cell(&self) -> usize {
        self.cell_probes * self.stride
    }

    /// Adds to `piece` the cells on its left that a match of its own covers, from `start` on. Their
    /// own searches see that match too, and give up.
    #[inline(always)]
    pub(super) fn take_over_cells(&self, piece: &mut Piece, start: usize) {
        while piece.starts_cell && start + self.k + self.cell() <= piece.first_end {
            piece.first_end -= self.cell();
        }
    }

    /// Shares out `patterns` among tasks of about `size` positions.
    pub(super) fn tasks(
        &self,
        patterns: impl Iterator<Item = Pattern>,
        size: usize,
    ) -> Vec<Vec<Slice>> {
        let slice_probes = size.div_ceil(self.cell()) * self.cell_probes;
        let (mut tasks, mut load): (Vec<Vec<Slice>>, _) = (Vec::new(), size);
        for pattern in patterns {
            let probes = self.probes(&pattern);
            for first in (0..probes).step_by(slice_probes) {
                let probes = first..probes.min(first + slice_probes);
                if load >= size {
                    tasks.push(Vec::new());
                    load = 0;
                }
                load += probes.len() * self.stride;
                let last = tasks.len() - 1;
                tasks[last].push(Slice { pattern, probes });
            }
        }
        tasks
    }

    fn probes(&self, pattern: &Pattern) -> usize {
        (pattern.end - pattern.start - self.k) / self.stride + 1
    }

    /// The pieces of `task`, in order.
    #[inline(always)]
    pub(super) fn cut(&self, task: &[Slice], query: &Query) -> Checked<Vec<Piece>> {
        let mut cutter = Cutter {
            grid: *self,
            open: None,
            pieces: Vec::new(),
        };
        let (mut words, mut probes) = (Vec::with_capacity(GROUP), [[Probe::default(); 64]; GROUP]);
        for Slice {
            pattern,
            probes: all,
        } in task
        {
            for first in all.clone().step_by(self.cell_probes) {
                let cell = first..all.end.min(first + self.cell_probes);
                if self.filter.is_none() {
                    cutter.push(pattern, &cell, cell.clone());
                    continue;
                }
                for first in cell.clone().step_by(64) {
                    words.push(ProbeWord {
                        pattern,
                        query: query.strand(pattern.strand),
                        probes: first..cell.end.min(first + 64),
                        cell: cell.clone(),
                        positive: 0,
                    });
                    if words.len() == GROUP {
                        cutter.take(&mut words, &mut probes)?;
                    }
                }
            }
        }
        cutter.take(&mut words, &mut probes)?;
        Ok(cutter.pieces)
    }
}

/// Words of probes whose look-ups are all begun before the first is read.
const GROUP: usize = 6;

/// Up to 64 probes of one cell.
struct ProbeWord<'a> {
    pattern: &'a Pattern,
    query: Bases<'a>,
    probes: Range<usize>,
    cell: Range<usize>,
    /// A bit for each probe.
    positive: u64,
}

/// Turns words, which come in order, into pieces.
struct Cutter<'a> {
    grid: Grid<'a>,
    /// The first of the positive probes with which the last word ended.
    open: Option<usize>,
    pieces: Vec<Piece>,
}

impl Cutter<'_> {
    /// Probes `words`, and empties it.
    #[inline(always)]
    fn take(
        &mut self,
        words: &mut Vec<ProbeWord>,
        probes: &mut [[Probe; 64]; GROUP],
    ) -> Checked<()> {
        let Grid {
            filter: Some(filter),
            stride,
            ..
        } = self.grid
        else {
            return Ok(());
        };
        for (word, probes) in words.iter().zip(&mut *probes) {
            for (number, probe) in word.probes.clone().zip(probes) {
                *probe = filter.probe(word.query.word(word.pattern.start + number * stride));
            }
        }
        for (word, probes) in words.iter_mut().zip(&*probes) {
            let mut positive = 0;
            for &probe in probes[..word.probes.len()].iter().rev() {
                positive = 2 * positive + u64::from(filter.passes(probe)?);
            }
            word.positive = positive;
            // This only prefetches.
            members(self.doubtful(word)).for_each(|bit| _ = self.sides(filter, word, bit));
        }
        for mut word in words.drain(..) {
            for bit in members(self.doubtful(&word)) {
                let [left, right] = self.sides(filter, &word, bit);
                word.positive ^= u64::from(!(filter.passes(left)? | filter.passes(right)?)) << bit;
            }
            self.add(&word);
        }
        Ok(())
    }

    /// The lone positive probes. Most own no match, which is cheaper to show here than by a walk.
    #[inline(always)]
    fn doubtful(&self, &ProbeWord { positive, .. }: &ProbeWord) -> u64 {
        match self.grid.stride {
            1 => 0,
            _ => positive & !(positive << 1) & !(positive >> 1),
        }
    }

    /// A match holds `stride` K-mers in a row. So with its probe's it holds one of these two, which
    /// lie `stride` apart on either side.
    #[inline(always)]
    fn sides(&self, filter: &KmerFilter, word: &ProbeWord, bit: usize) -> [Probe; 2] {
        let (Grid { k, stride, .. }, pattern) = (self.grid, word.pattern);
        let right = pattern.start + (word.probes.start + bit) * stride + stride / 2;
        [right.saturating_sub(stride), right.min(pattern.end - k)]
            .map(|at| filter.probe(word.query.word(at)))
    }

    #[inline(always)]
    fn add(&mut self, word: &ProbeWord) {
        let ProbeWord {
            pattern,
            probes,
            cell,
            positive,
            ..
        } = word;
        let before = positive << 1 | u64::from(self.open.is_some());
        for bit in members((positive ^ before) & u64::MAX >> (64 - probes.len())) {
            match self.open.take() {
                Some(start) => self.push(pattern, cell, start..probes.start + bit),
                None => self.open = Some(probes.start + bit),
            }
        }
        if let Some(start) = self.open.take_if(|_| probes.end == cell.end) {
            self.push(pattern, cell, start..cell.end);
        }
    }

    /// Adds the piece of a `run` of positive probes.
    #[inline(always)]
    fn push(&mut self, pattern: &Pattern, cell: &Range<usize>, run: Range<usize>) {
        let end_of = |probe: usize| pattern.start + probe * self.grid.stride + self.grid.k;
        self.pieces.push(Piece {
            pattern: *pattern,
            first_end: end_of(run.start),
            last_end: pattern.end.min(end_of(run.end) - 1),
            starts_cell: run.start == cell.start,
            ends_cell: run.end == cell.end && end_of(run.end) <= pattern.end,
        });
    }
}
