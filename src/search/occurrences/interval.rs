//! Follows many occurrences at once, for all maximal matches and for those of each genome.
//!
//! The walk keeps the BWT interval of the query's prefix of some depth, with an entry for each row.
//! Rows with the wrong letter leave it as maximal matches. φ widens it, longest matches first, but
//! only while some genome has too few rows in it, so that high-copy repeats are never listed whole.

use std::collections::VecDeque;
use std::ops::Range;

use super::levels::Levels;
use crate::index::runs::bwt::{BwtRow as Row, MoveRow as Move};
use crate::index::runs::phi::Phi;
use crate::index::runs::walk::{Cursor, Walk};
use crate::index::{Checked, Damaged};
use crate::search::options::Mode;
use crate::search::pattern::Pattern;
use crate::search::scope::Scope;
use crate::seq::dna::Bases;
use crate::seq::{GenomeId, Match, TextPos};

/// A row of the interval: a match that still grows to the left.
#[derive(Clone, Copy)]
struct Entry {
    /// Text position less query position, which LF leaves as it is.
    diagonal: u64,
    end: usize,
    /// `None` for a genome that was not asked for.
    genome: Option<GenomeId>,
}

pub(super) struct Interval<'a> {
    scope: &'a Scope<'a>,
    phi: &'a Phi,
    walk: Walk<'a>,
    /// In row order, from `top` down.
    entries: VecDeque<Entry>,
    top: Row,
    /// How far the rows just outside match the query.
    up: u32,
    down: u32,
    /// One for each genome, or one for all.
    genomes: Vec<Levels>,
    /// A genome has enough rows when it has more than this; `hungry` counts those that have not.
    enough: u64,
    hungry: usize,
    dying: Vec<Range<usize>>,
}

impl<'a> Interval<'a> {
    pub(super) fn new(scope: &'a Scope<'a>, walk: Walk<'a>, phi: &'a Phi) -> Self {
        let (genomes, hungry) = match &scope.wanted {
            _ if !scope.per_genome => (1, 1),
            Some(wanted) => (
                wanted.len(),
                wanted.iter().filter(|&&wanted| wanted).count(),
            ),
            None => (scope.index.genomes(), scope.index.genomes()),
        };
        let options = scope.options;
        Self {
            scope,
            phi,
            walk,
            entries: VecDeque::new(),
            top: Row::default(),
            up: 0,
            down: 0,
            genomes: std::iter::repeat_with(Levels::default)
                .take(genomes)
                .collect(),
            enough: if options.mode == Mode::MaxMatch {
                options.max_occurrences.unwrap_or(u64::MAX)
            } else {
                0
            },
            hungry,
            dying: Vec::new(),
        }
    }

    /// Reports the matches in `range` of a pattern, which none of them leaves.
    pub(super) fn run(
        &mut self,
        pattern: &Pattern,
        range: Range<usize>,
        query: Bases,
        report: &mut impl FnMut(Match),
    ) -> Checked<()> {
        let min_length = self.scope.options.min_length;
        // While no match is long enough, the interval is empty and the plain walk goes on alone.
        let mut scout = self.walk.empty()?;
        for at in (range.start + 1..=range.end).rev() {
            if !self.entries.is_empty() {
                match self.step(pattern, query, at, report)? {
                    Some(cursor) => scout = cursor,
                    None => {
                        self.widen(at - 1, u32::MAX)?;
                        continue;
                    }
                }
            } else {
                self.walk.step(&mut scout, query, at)?;
            }
            if scout.len as usize >= min_length {
                self.walk.bwt.fast_forward(&mut scout.row)?;
                (self.top, self.up, self.down) = (scout.row, scout.up, scout.down);
                let entry = self.admit(scout.pos.0, at - 1, scout.len)?;
                self.entries.push_back(entry);
                self.widen(at - 1, scout.len)?;
            }
        }
        self.dying.push(0..self.entries.len());
        self.bury(pattern, range.start, report);
        Ok(())
    }

    /// Goes from `at` to `at - 1`. If no row survives, returns the plain walk's state there.
    #[inline(always)]
    fn step(
        &mut self,
        pattern: &Pattern,
        query: Bases,
        at: usize,
        report: &mut impl FnMut(Match),
    ) -> Checked<Option<Cursor>> {
        let (bwt, base) = (self.walk.bwt, query.get(at - 1));
        let top_run = bwt.fast_forward(&mut self.top)?;
        // The first and the last surviving row, each with its run.
        let mut survivors: Option<[(u64, Move); 2]> = None;
        let (mut row, mut run, mut seen) = (self.top, top_run, 0);
        loop {
            let count = ((run.len - row.offset) as usize).min(self.entries.len() - seen);
            if run.letter == base {
                let first = survivors.map_or((row.offset, run), |[first, _]| first);
                survivors = Some([first, (row.offset + count as u64 - 1, run)]);
            } else {
                self.dying.push(seen..seen + count);
            }
            seen += count;
            if seen == self.entries.len() {
                break;
            }
            row = Row {
                run: row.run + 1,
                offset: 0,
            };
            run = bwt.run(row.run)?;
        }
        let Some([(top, first), (bottom, last)]) = survivors else {
            let Entry { diagonal, end, .. } = self.entries[0];
            let (pos, len) = (diagonal.wrapping_add(at as u64), (end - at) as u32);
            let from = Cursor {
                row: self.top,
                pos: TextPos(pos),
                len,
                up: self.up,
                down: self.down,
            };
            self.bury(pattern, at, report);
            let neighbours = self.walk.neighbours(from.row, top_run.len, base)?;
            return self
                .walk
                .ms_mismatch(&from, &neighbours, query, at)
                .map(Some);
        };
        if !self.dying.is_empty() {
            self.bury(pattern, at, report);
        }
        let after_lf = |entry: &Entry| TextPos(entry.diagonal.wrapping_add(at as u64 - 1));
        self.up = if top == 0 {
            bwt.lcp_above(&first, after_lf(&self.entries[0]), u32::MAX)?
        } else {
            self.up + 1
        };
        self.down = if bottom + 1 == last.len {
            bwt.lcp_below(
                &last,
                after_lf(&self.entries[self.entries.len() - 1]),
                u32::MAX,
            )?
        } else {
            self.down + 1
        };
        self.top = Row {
            offset: first.target.offset + top,
            ..first.target
        };
        Ok(None)
    }

    /// Reports and removes the `dying` entries, which start at `at`.
    fn bury(&mut self, pattern: &Pattern, at: usize, report: &mut impl FnMut(Match)) {
        let all = self.scope.options.mode == Mode::MaxMatch;
        let dying = || {
            self.dying
                .iter()
                .flat_map(|range| self.entries.range(range.clone()))
        };
        for &Entry {
            diagonal,
            end,
            genome,
        } in dying()
        {
            let Some(genome) = genome else { continue };
            let levels = &mut self.genomes[genome.index()];
            let pos = diagonal.wrapping_add(at as u64);
            let reported = if all {
                levels.at_most(self.enough, end).then_some((pos, false))
            } else {
                levels.mark(end, pos)
            };
            if let Some((pos, unique)) = reported {
                report(pattern.matched(at..end, TextPos(pos), genome, unique));
            }
        }
        for entry in dying() {
            let Some(genome) = entry.genome else { continue };
            let levels = &mut self.genomes[genome.index()];
            levels.remove(entry.end);
            self.hungry += usize::from(levels.live() == self.enough);
        }
        self.remove_dying();
    }

    fn remove_dying(&mut self) {
        // A few gaps close fastest one by one, and many in one pass.
        if self.dying.len() <= 8 {
            self.dying
                .drain(..)
                .rev()
                .for_each(|range| drop(self.entries.drain(range)));
            return;
        }
        let entries = self.entries.make_contiguous();
        let mut kept = self.dying[0].start;
        for (at, gap) in self.dying.iter().enumerate() {
            let end = self
                .dying
                .get(at + 1)
                .map_or(entries.len(), |next| next.start);
            entries.copy_within(gap.end..end, kept);
            kept += end - gap.end;
        }
        self.entries.truncate(kept);
        self.dying.clear();
    }

    /// Admits rows from outside: all that match `depth` letters, then more while a genome is hungry.
    #[inline(always)]
    fn widen(&mut self, at: usize, mut depth: u32) -> Checked<()> {
        loop {
            let level = self.up.max(self.down);
            if (level as usize) < self.scope.options.min_length
                || (level < depth && self.hungry == 0)
            {
                return Ok(());
            }
            depth = level;
            self.admit_neighbour(at, level)?;
        }
    }

    fn admit_neighbour(&mut self, at: usize, level: u32) -> Checked<()> {
        let position = |entry: Option<&Entry>| {
            entry
                .map(|entry| entry.diagonal.wrapping_add(at as u64))
                .ok_or(Damaged)
        };
        if self.up == level {
            let (pos, _) = self.phi.above.of(position(self.entries.front())?)?;
            self.up = self.phi.above.of(pos)?.1.min(level);
            if self.top.offset == 0 {
                self.top.run = self.top.run.wrapping_sub(1);
                self.top.offset = self.walk.bwt.run(self.top.run)?.len;
            }
            self.top.offset -= 1;
            let entry = self.admit(pos, at, level)?;
            self.entries.push_front(entry);
        } else {
            let (pos, _) = self.phi.below.of(position(self.entries.back())?)?;
            self.down = self.phi.below.of(pos)?.1.min(level);
            let entry = self.admit(pos, at, level)?;
            self.entries.push_back(entry);
        }
        Ok(())
    }

    fn admit(&mut self, pos: u64, at: usize, len: u32) -> Checked<Entry> {
        let (scope, end) = (self.scope, at + len as usize);
        let mut genome = Some(GenomeId(0));
        if scope.per_genome {
            genome = Some(scope.index.catalog.place(TextPos(pos))?.genome)
                .filter(|&genome| scope.wants(genome));
        }
        if let Some(genome) = genome {
            let levels = self.genomes.get_mut(genome.index()).ok_or(Damaged)?;
            self.hungry -= usize::from(levels.live() == self.enough);
            levels.add(end);
        }
        Ok(Entry {
            diagonal: pos.wrapping_sub(at as u64),
            end,
            genome,
        })
    }
}
