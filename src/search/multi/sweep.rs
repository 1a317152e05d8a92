//! Intersects the matches that all other genomes have with the pivot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::mum::{MultiMum, Occurrence};
use crate::error::Result;
use crate::index::catalog::Place;
use crate::seq::{GenomeId, Strand};

/// A maximal match between the pivot, which has it once on its forward strand, and another genome.
#[derive(Clone, Copy)]
pub(super) struct PivotMatch {
    /// The pivot's record in the high 32 bits, and the start in that record in the low ones.
    start: u64,
    len: u32,
    other: Occurrence,
}

impl PivotMatch {
    pub(super) fn new(place: &Place, len: u32, other: Occurrence) -> Self {
        let start = place.record << 32 | place.offset;
        Self { start, len, other }
    }

    fn end(&self) -> u64 {
        self.start + u64::from(self.len)
    }

    /// Where the other genome has the part of the match from `start` to `end` of the pivot.
    fn occurrence_of(&self, start: u64, end: u64) -> Occurrence {
        let skipped = match self.other.strand {
            Strand::Forward => start - self.start,
            Strand::Reverse => self.end() - end,
        };
        Occurrence {
            start: self.other.start + skipped as u32,
            ..self.other
        }
    }
}

/// Sorts one genome's matches along the pivot, and drops each that lies inside two others there.
///
/// Those two show already that the genome repeats it. So a high-copy repeat costs the sweep nothing.
pub(super) fn drop_those_inside_two(matches: &mut Vec<PivotMatch>) {
    matches.sort_unstable_by_key(|found| (found.start, Reverse(found.len)));
    let (mut furthest, mut second) = (0, 0);
    matches.retain(|found| {
        let is_needed = found.end() > second;
        second = second.max(found.end().min(furthest));
        furthest = furthest.max(found.end());
        is_needed
    });
    matches.shrink_to_fit();
}

/// A multi-MUM, provided that the pivot has it only once.
pub(super) struct Candidate {
    /// Where the pivot has it.
    pub(super) record: u32,
    pub(super) start: u32,
    pub(super) mum: MultiMum,
}

/// Goes along the pivot, from each start of a match to the next.
pub(super) struct Sweep<'a> {
    pub(super) pivot: GenomeId,
    /// For each genome, whether all its multi-MUMs have been found already.
    pub(super) was_pivot: &'a [bool],
    pub(super) min_length: u32,
    pub(super) min_genomes: usize,
}

impl Sweep<'_> {
    /// Hands `take` the candidates, about `batch` occurrences at a time, given each genome's matches
    /// in order along the pivot.
    pub(super) fn candidates(
        &self,
        matches: &[Vec<PivotMatch>],
        batch: usize,
        mut take: impl FnMut(Vec<Candidate>) -> Result<()>,
    ) -> Result<()> {
        // For each list that has one left, its next match: the start, the list, and the place in it.
        let first_of = |list: usize| Some(Reverse((matches[list].first()?.start, list, 0)));
        let mut upcoming: BinaryHeap<_> = (0..matches.len()).filter_map(first_of).collect();
        // The matches that cover the shortest multi-MUM from here on, by falling end.
        let mut covering: Vec<&PivotMatch> = Vec::new();
        let mut seen_at = vec![u64::MAX; self.was_pivot.len()];
        let mut candidates = Vec::new();
        while let Some(&Reverse((start, ..))) = upcoming.peek() {
            let least_end = start + u64::from(self.min_length);
            covering.truncate(covering.partition_point(|found| found.end() >= least_end));
            while let Some(mut next) = upcoming.peek_mut().filter(|next| next.0.0 == start) {
                let Reverse((_, list, at)) = *next;
                let found = &matches[list][at];
                let place = covering.partition_point(|other| other.end() >= found.end());
                covering.insert(place, found);
                match matches[list].get(at + 1) {
                    Some(later) => *next = Reverse((later.start, list, at + 1)),
                    None => _ = PeekMut::pop(next),
                }
            }
            if covering.len() + 1 >= self.min_genomes {
                self.starting_at(start, &covering, &mut seen_at, &mut candidates);
            }
            if candidates.len() * self.was_pivot.len() >= batch {
                take(std::mem::take(&mut candidates))?;
            }
        }
        take(candidates)
    }

    /// Adds the candidates that begin at `start`, from the longest. Each shorter one is in more genomes.
    fn starting_at(
        &self,
        start: u64,
        covering: &[&PivotMatch],
        seen_at: &mut [u64],
        candidates: &mut Vec<Candidate>,
    ) {
        let mut is_left_maximal = false;
        for (at, found) in covering.iter().enumerate() {
            let (genome, end) = (found.other.genome.index(), found.end());
            let is_repeated = std::mem::replace(&mut seen_at[genome], start) == start;
            if is_repeated || self.was_pivot[genome] {
                return;
            }
            is_left_maximal |= found.start == start;
            let holders = &covering[..=at];
            let has_all_holders = covering.get(at + 1).is_none_or(|next| next.end() < end);
            if is_left_maximal && has_all_holders && holders.len() + 1 >= self.min_genomes {
                candidates.push(self.candidate(start, end, holders));
            }
        }
    }

    fn candidate(&self, start: u64, end: u64, holders: &[&PivotMatch]) -> Candidate {
        let own = Occurrence {
            genome: self.pivot,
            record: (start >> 32) as u32,
            start: start as u32,
            strand: Strand::Forward,
        };
        let others = holders.iter().map(|found| found.occurrence_of(start, end));
        Candidate {
            record: own.record,
            start: own.start,
            mum: MultiMum::new(others.chain([own]).collect(), (end - start) as u32),
        }
    }
}
