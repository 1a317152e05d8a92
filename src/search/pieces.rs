//! Cuts patterns into pieces that can be walked apart, and drops what the K-mer filter rules out.
//!
//! The filter is probed every `stride = L - K + 1` positions. A match of length L that ends at `e`
//! holds the last probe's K-mer that ends by `e`, so that probe owns the match. A piece is a run of
//! positive probes, and reports the matches that they own. Long runs are cut where cells end, on a
//! grid that depends on the pattern alone.

use std::ops::Range;

use super::Options;
use super::batch::Pattern;
use crate::cpu::members;
use crate::dna::Bases;
use crate::index::kmers::{KmerFilter, Probe};
use crate::index::{Checked, Index};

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
        let filter = Some(&index.kmers)
            .filter(|filter| options.tuning.fast && filter.k() <= options.min_length);
        let (k, stride) = filter.map_or((0, 1), |filter| {
            (filter.k(), options.min_length - filter.k() + 1)
        });
        // Without the filter every piece is a whole cell, and a genome must have enough to fill the lanes.
        let cell = options.tuning.cell.div_ceil(if k == 0 { 8 } else { 1 });
        // No match that the start table skips may cover a cell.
        let cell = cell.max(index.starts.k());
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

    /// Appends the pieces of `slice`, in order. `scratch` spares short patterns the cost of clearing it.
    #[inline(always)]
    pub(super) fn cut(
        &self,
        slice: &Slice,
        query: Bases,
        scratch: &mut [Probe; 64],
        pieces: &mut Vec<Piece>,
    ) -> Checked<()> {
        let Slice { pattern, probes } = slice;
        for first in probes.clone().step_by(self.cell_probes) {
            let cell = first..probes.end.min(first + self.cell_probes);
            let mut push = |run: Range<usize>| {
                let end_of = |probe: usize| pattern.start + probe * self.stride + self.k;
                pieces.push(Piece {
                    pattern: *pattern,
                    first_end: end_of(run.start),
                    last_end: pattern.end.min(end_of(run.end) - 1),
                    starts_cell: run.start == cell.start,
                    ends_cell: run.end == cell.end && end_of(run.end) <= pattern.end,
                });
            };
            let mut open = self.filter.is_none().then_some(cell.start);
            for block in cell.clone().step_by(64) {
                let Some(filter) = self.filter else { break };
                let count = (cell.end - block).min(64);
                let at = pattern.start + block * self.stride;
                let positive = self.probe(filter, query, at, &mut scratch[..count])?;
                let positive = self.confirm(filter, query, at..pattern.end, positive)?;
                let mut edges = (positive ^ (positive << 1 | u64::from(open.is_some())))
                    & u64::MAX >> (64 - count);
                while edges != 0 {
                    let probe = block + edges.trailing_zeros() as usize;
                    edges &= edges - 1;
                    match open.take() {
                        Some(start) => push(start..probe),
                        None => open = Some(probe),
                    }
                }
            }
            if let Some(start) = open {
                push(start..cell.end);
            }
        }
        Ok(())
    }

    /// A bit for each of the `probes` from `at` on. All are prefetched before the first is read.
    #[inline(always)]
    fn probe(
        &self,
        filter: &KmerFilter,
        query: Bases,
        at: usize,
        probes: &mut [Probe],
    ) -> Checked<u64> {
        for (number, probe) in probes.iter_mut().enumerate() {
            *probe = filter.probe(query.word(at + number * self.stride));
        }
        let mut positive = 0;
        for &probe in probes.iter().rev() {
            positive = 2 * positive + u64::from(filter.passes(probe)?);
        }
        Ok(positive)
    }

    /// Clears those lone bits of `positive` that own no match, which is cheaper here than by a walk.
    ///
    /// A match holds `stride` K-mers in a row. So with its probe's it holds one of any two that lie
    /// `stride` apart on either side. The probes begin with `rest`, which ends with the pattern.
    #[inline(always)]
    fn confirm(
        &self,
        filter: &KmerFilter,
        query: Bases,
        rest: Range<usize>,
        mut positive: u64,
    ) -> Checked<u64> {
        let lone = positive & !(positive << 1) & !(positive >> 1);
        if self.stride == 1 || lone == 0 {
            return Ok(positive);
        }
        let sides = |number: usize| {
            let right = rest.start + number * self.stride + self.stride / 2;
            [
                right.saturating_sub(self.stride),
                right.min(rest.end - self.k),
            ]
            .map(|at| filter.probe(query.word(at)))
        };
        // The first round only prefetches.
        members(lone).for_each(|number| _ = sides(number));
        for number in members(lone) {
            let [left, right] = sides(number);
            positive ^= u64::from(!(filter.passes(left)? | filter.passes(right)?)) << number;
        }
        Ok(positive)
    }
}
