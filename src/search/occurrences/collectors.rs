//! Decide which of the maximal matches that a walk meets are reported.
//!
//! A walk meets them by falling end, one *level* of equal ends at a time. So the matches that hold
//! another's stretch of the query all come before it, or in its level.

use std::collections::BinaryHeap;

use super::interval::ListedOccurrence;
use super::needs::Needs;
use crate::seq::GenomeId;

pub(super) trait Collector {
    /// Whether a genome needs nothing more wherever it has a match.
    const NEEDS_ONE: bool;

    /// Takes a match of the open level that starts before its genome's reach. It may come again in a later walk.
    fn offer(&mut self, genome: GenomeId, found: ListedOccurrence);

    /// Closes the level: lowers the reaches, and reports each match with its genome and whether it is unique there.
    fn close(&mut self, needs: &mut Needs, report: impl FnMut(ListedOccurrence, GenomeId, bool));
}

/// Keeps each genome's matches that no other of that genome holds, each at its leftmost place.
pub(super) struct Longest {
    /// For each genome, its longest match in the open level, and whether it is alone.
    best: Vec<Option<(ListedOccurrence, bool)>>,
    /// The genomes that have one.
    present: Vec<GenomeId>,
}

impl Longest {
    pub(super) fn new(genomes: usize) -> Self {
        Self {
            best: vec![None; genomes],
            present: Vec::new(),
        }
    }
}

impl Collector for Longest {
    const NEEDS_ONE: bool = true;

    #[inline(always)]
    fn offer(&mut self, genome: GenomeId, found: ListedOccurrence) {
        match &mut self.best[genome.index()] {
            Some((best, _)) if best.start < found.start => {}
            Some((best, is_alone)) if best.start == found.start => {
                *is_alone = false;
                if found.position(found.start) < best.position(best.start) {
                    *best = found;
                }
            }
            best => {
                if best.replace((found, true)).is_none() {
                    self.present.push(genome);
                }
            }
        }
    }

    #[inline(always)]
    fn close(
        &mut self,
        needs: &mut Needs,
        mut report: impl FnMut(ListedOccurrence, GenomeId, bool),
    ) {
        for genome in self.present.drain(..) {
            if let Some((best, is_alone)) = self.best[genome.index()].take() {
                needs.lower(genome, best.start);
                report(best, genome, is_alone);
            }
        }
    }
}

/// Keeps every match whose string occurs at most `limit` times.
pub(super) struct Every {
    limit: Option<u64>,
    genomes: Vec<Met>,
    level: Vec<(ListedOccurrence, GenomeId)>,
}

/// The matches of one genome in the closed levels.
#[derive(Clone)]
struct Met {
    last_end: usize,
    /// The `limit + 1` least starts. A match that starts no earlier than all of them occurs too often.
    starts: BinaryHeap<usize>,
}

impl Every {
    pub(super) fn new(genomes: usize, limit: Option<u64>) -> Self {
        let nothing = Met {
            last_end: usize::MAX,
            starts: BinaryHeap::new(),
        };
        Self {
            limit,
            genomes: vec![nothing; genomes],
            level: Vec::new(),
        }
    }
}

impl Collector for Every {
    const NEEDS_ONE: bool = false;

    #[inline(always)]
    fn offer(&mut self, genome: GenomeId, found: ListedOccurrence) {
        if found.end < self.genomes[genome.index()].last_end {
            self.level.push((found, genome));
        }
    }

    fn close(
        &mut self,
        needs: &mut Needs,
        mut report: impl FnMut(ListedOccurrence, GenomeId, bool),
    ) {
        for &(found, genome) in &self.level {
            let Met { last_end, starts } = &mut self.genomes[genome.index()];
            *last_end = found.end;
            let Some(limit) = self.limit else { continue };
            if starts.len() as u64 > limit {
                if let Some(mut greatest) = starts.peek_mut() {
                    *greatest = found.start.min(*greatest);
                }
            } else {
                starts.push(found.start);
            }
            if let Some(&reach) = starts.peek().filter(|_| starts.len() as u64 > limit) {
                needs.lower(genome, reach);
            }
        }
        for (found, genome) in self.level.drain(..) {
            if found.start < needs.reach(genome) {
                report(found, genome, false);
            }
        }
    }
}
