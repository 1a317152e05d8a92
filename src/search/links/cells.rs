//! Shares out a batch among tasks, by the positions at which matches start.

use std::ops::Range;

use crate::index::links::{Placed, Sought};
use crate::seq::{Match, PackedGenome, Strand};

/// The matches of one stretch that start in a range. All positions are those of the batch.
#[derive(Clone)]
pub(super) struct Cell<'a> {
    pub(super) stretch: Sought<'a>,
    pub(super) starts: Range<usize>,
    pub(super) record: u32,
    /// Where the record starts.
    origin: usize,
}

impl<'a> Cell<'a> {
    /// Cuts each stretch into cells of the length that `cell_len` gives for its own. The cuts depend on nothing else.
    pub(super) fn all(
        batch: &'a PackedGenome,
        min_length: usize,
        cell_len: impl Fn(usize) -> usize,
    ) -> Vec<Self> {
        let mut cells = Vec::new();
        for (range, record) in batch.stretches() {
            let (end, len) = (
                (range.end + 1).saturating_sub(min_length),
                cell_len(range.len()),
            );
            cells.extend((range.start..end).step_by(len).map(|start| Self {
                stretch: Sought {
                    bases: batch.dna.bases(),
                    range: range.clone(),
                },
                starts: start..end.min(start + len),
                record: *record,
                origin: batch.start(*record as usize),
            }));
        }
        cells
    }

    /// Groups cells until they have `size` positions, and then until two neighbours `may_part`.
    pub(super) fn grouped(
        cells: &[Self],
        size: usize,
        may_part: impl Fn(&Self, &Self) -> bool,
    ) -> Vec<&[Self]> {
        let mut load = 0;
        let is_joined = |last: &Self, next: &Self| {
            load += last.starts.len();
            let parts = load >= size && may_part(last, next);
            load *= usize::from(!parts);
            !parts
        };
        cells.chunk_by(is_joined).collect()
    }

    #[inline(always)]
    pub(super) fn matched(&self, placed: Placed) -> Match {
        let (start, strand) = (
            placed.start - self.origin,
            Strand::reverse_if(placed.locus().is_reverse()),
        );
        let mut found = Match::new(placed.position(), start as u64, placed.len() as u32, strand);
        found.record = self.record;
        found
    }
}
