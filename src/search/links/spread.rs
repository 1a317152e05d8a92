//! Carries the longest matches through the links, to all other matches.
//!
//! The links that hold a string connect all its occurrences. So every maximal match is reached from a
//! longest one, by way of matches that hold its range of the query. Matches are taken by rising start
//! and then from the longest, which puts each after all that hold it. So a piece that a link has cut
//! out of a longer match finds its diagonal already taken, and no text needs to be compared.
//!
//! The way from one occurrence to another goes back to the first, and then only forward in the text.
//! So no link is followed forward past the last genome that still wants the match.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::cells::Cell;
use super::filters::Filter;
use crate::index::Checked;
use crate::index::links::{LinkTable, Locus, Placed};
use crate::search::scope::Scope;
use crate::seq::Match;

/// The matches whose links are prefetched.
const AHEAD: usize = 12;
/// Past so many diagonals, those whose matches have ended are forgotten, which keeps the rest in the cache.
const FEW_TAKEN: usize = 1 << 10;

pub(super) struct Spread<'a, F> {
    scope: &'a Scope<'a>,
    links: &'a LinkTable,
    /// For each genome that is judged alone, where the text of it and of all before it ends.
    genome_ends: &'a [u64],
    filter: F,
    /// The matches that have been reached, by start and then from the longest, with their diagonals.
    waiting: BinaryHeap<Reverse<(u64, Locus)>>,
    /// The diagonals of those that have the range in hand.
    level: Vec<Locus>,
    /// For each diagonal, the end of the last match that was taken on it.
    taken: HashMap<Locus, usize>,
}

impl<'a, F: Filter> Spread<'a, F> {
    pub(super) fn new(
        scope: &'a Scope<'a>,
        links: &'a LinkTable,
        genome_ends: &'a [u64],
        filter: F,
    ) -> Self {
        Self {
            scope,
            links,
            genome_ends,
            filter,
            waiting: BinaryHeap::new(),
            level: Vec::new(),
            taken: HashMap::default(),
        }
    }

    /// Reports what the filter keeps of the matches of a cell. Cells must come in order.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        cell: &Cell,
        longest: &[Placed],
        mut report: impl FnMut(Match),
    ) -> Checked<()> {
        let min_length = self.scope.options.min_length;
        // The matches that start earlier are cut to start here. They are not reported, but hold others.
        let first = cell
            .starts
            .start
            .saturating_sub(1)
            .max(cell.stretch.range.start);
        let rank = |start: usize, end: usize| {
            ((start - first) as u64) << 32 | u64::from(!((end - start) as u32))
        };
        let longest = &longest[longest.partition_point(|placed| placed.end < first + min_length)..];
        let mut longest = longest
            .iter()
            .take_while(|placed| placed.start < cell.starts.end)
            .peekable();
        self.taken = HashMap::default();
        let mut crowded = FEW_TAKEN;
        self.filter.begin_cell();
        loop {
            let soonest = self
                .waiting
                .peek()
                .map_or(usize::MAX, |Reverse((rank, _))| {
                    first + (rank >> 32) as usize
                });
            if let Some(placed) = longest.next_if(|placed| placed.start <= soonest) {
                self.waiting.push(Reverse((
                    rank(placed.start.max(first), placed.end),
                    placed.diagonal,
                )));
                continue;
            }
            let Some(&Reverse((open, _))) = self.waiting.peek() else {
                return Ok(());
            };
            let (start, end) = (soonest, soonest + !(open as u32) as usize);
            while let Some(&Reverse((_, diagonal))) =
                self.waiting.peek().filter(|next| next.0.0 == open)
            {
                self.waiting.pop();
                self.level.push(diagonal);
            }
            if self.taken.len() > crowded {
                self.taken.retain(|_, end| *end >= start + min_length);
                crowded = FEW_TAKEN.max(2 * self.taken.len());
                self.taken.shrink_to(crowded);
            }
            let horizon = self
                .genome_ends
                .get(self.filter.last_genome(end))
                .copied()
                .unwrap_or(u64::MAX);
            // Most of a level lies in other genomes, each a cache miss away, so it is taken breadth first.
            let (mut next, mut prefetched) = (0, 0);
            while let Some(&diagonal) = self.level.get(next) {
                let reach = self.filter.reach();
                if end <= reach {
                    break;
                }
                next += 1;
                while let Some(&later) = self
                    .level
                    .get(prefetched)
                    .filter(|_| prefetched < next + AHEAD)
                {
                    self.links.prefetch_rows(later + start)?;
                    prefetched += 1;
                }
                let taken = self.taken.entry(diagonal).or_default();
                if *taken >= end {
                    continue;
                }
                *taken = end;
                let mut hit = cell.matched(Placed {
                    start,
                    end,
                    diagonal,
                });
                if self.scope.per_genome {
                    hit.genome = self.scope.index.catalog.place(hit.reference)?.genome;
                }
                self.filter.offer(hit, end);
                let last_start = diagonal + (end - min_length).min(cell.starts.end - 1);
                let first_end = diagonal + (start + min_length).max(reach + 1);
                self.links.search(last_start, first_end, |link| {
                    let [own, others] =
                        [link.start, link.other].map(|side| side.forward_start(link.len));
                    if others > own.max(horizon) {
                        return true;
                    }
                    let offset = link.start.0 - diagonal.0;
                    let from = offset.max(start as i64) as usize;
                    let to = (offset + link.len as i64).min(end as i64) as usize;
                    let other = Locus(link.other.0 - offset);
                    if to >= from + min_length
                        && self.taken.get(&other).is_none_or(|&taken| taken < to)
                    {
                        self.links.prefetch_block(other + from);
                        match rank(from, to) {
                            rank if rank == open => self.level.push(other),
                            rank => self.waiting.push(Reverse((rank, other))),
                        }
                    }
                    true
                })?;
            }
            self.level.clear();
            self.filter.close(end, |hit| {
                if start >= cell.starts.start {
                    report(hit);
                }
            });
        }
    }
}
