//! Goes along the query from right to left, and stops only where some genome needs a match.
//!
//! There it widens the interval, longest matches first, until every genome has one. So the copies of a
//! high-copy repeat are seldom listed whole. Each step of φ waits for memory, so walks take turns.

use super::absence;
use super::census::Census;
use super::collectors::Collector;
use super::extension::Extender;
use super::genome_map::GenomeMap;
use super::interval::{Interval, ListedOccurrence};
use super::needs::Needs;
use super::seeds::SeedSegment;
use crate::index::phi::{Direction, Phi};
use crate::index::{Checked, Index};
use crate::search::scope::Scope;
use crate::seq::dna::{self, Bases};
use crate::seq::{GenomeId, Match, TextPos, cpu};

/// Steps in vain at one position, for each genome, that the census is not told of. Dispersed repeats seldom repay it.
const TOLERANCE: usize = if cfg!(test) { 0 } else { 32 };

/// Matches of this length are left to φ, which need not compare them. That keeps exact tandem repeats linear.
const LONG: usize = if cfg!(test) { 12 } else { 4096 };

/// The bases that can be compared in the time of a step of φ.
const BASES_A_STEP: usize = if cfg!(test) { 2 } else { 256 };

/// Walks that take turns on one thread.
const LANES: usize = 16;

/// Runs all `walks` to their ends.
pub(super) fn take_turns<'a, C: Collector>(
    mut walks: impl Iterator<Item = ListingWalk<'a, C>>,
    census: &mut Census,
    mut report: impl FnMut(Match),
) -> Checked<()> {
    let mut lanes: Vec<_> = walks.by_ref().take(LANES).collect();
    cpu::bitwise(
        #[inline(always)]
        || {
            let (mut turn, mut later) = (0, lanes.len() / 2);
            while let Some(walk) = lanes.get_mut(turn) {
                let goes_on = walk.advance(census)?;
                walk.found.drain(..).for_each(&mut report);
                if !goes_on {
                    lanes.swap_remove(turn);
                    lanes.extend(walks.next());
                }
                [turn, later] =
                    [turn, later].map(|lane| (lane + 1) * usize::from(lane + 1 < lanes.len()));
                if let Some(walk) = lanes.get(later) {
                    walk.interval.prefetch();
                }
            }
            Ok(())
        },
    )
}

/// Walks segments of one strand, from the last to the first.
pub(super) struct ListingWalk<'a, C> {
    phi: &'a Phi,
    index: &'a Index,
    genomes: &'a GenomeMap<'a>,
    query: Bases<'a>,
    min_length: usize,
    /// Those that are not finished. The walk is in the last.
    segments: &'a [SeedSegment<'a>],
    /// In that segment: the seeds that start before `done`, from where on no position needs anything more.
    seeds: &'a [ListedOccurrence],
    done: usize,
    widening: Option<Widening<'a>>,
    interval: Interval<'a>,
    needs: Needs,
    collector: C,
    /// The matches since its last turn.
    found: Vec<Match>,
}

/// Where a walk is.
#[derive(Clone, Copy)]
struct Stop<'a> {
    segment: &'a SeedSegment<'a>,
    at: usize,
    /// The longest match from `at` on.
    seed: ListedOccurrence,
}

/// The listing of whole levels at one stop, while some genome needs a match.
struct Widening<'a> {
    stop: Stop<'a>,
    /// The least length of a level's matches.
    len: usize,
    /// Where the matches of the open level end; 0 before the first.
    end: usize,
    /// The steps in vain so far.
    waste: usize,
}

impl<'a, C: Collector> ListingWalk<'a, C> {
    pub(super) fn new(
        scope: &Scope<'a>,
        (phi, genomes): (&'a Phi, &'a GenomeMap),
        (segments, query): (&'a [SeedSegment<'a>], Bases<'a>),
        collector: C,
    ) -> Self {
        let index = scope.index;
        let mut walk = Self {
            phi,
            index,
            genomes,
            query,
            min_length: scope.options.min_length,
            segments,
            seeds: &[],
            done: 0,
            widening: None,
            interval: Interval::new(phi, Extender::new(&index.text, query)),
            needs: Needs::new(scope),
            collector,
            found: Vec::new(),
        };
        walk.enter_segment();
        walk
    }

    #[inline(always)]
    fn enter_segment(&mut self) {
        if let Some(SeedSegment { seeds, starts, .. }) = self.segments.last() {
            // A match that starts before the segment only has to be known to do so.
            self.interval.extender.floor = seeds[0].start.max(starts.start.saturating_sub(1));
            self.seeds = &seeds[..seeds.partition_point(|seed| seed.start < starts.end)];
            self.done = starts.end;
        }
    }

    /// Works until it has to wait for memory. Says whether anything is left to do.
    #[inline(always)]
    fn advance(&mut self, census: &mut Census) -> Checked<bool> {
        if let Some(mut widening) = self.widening.take() {
            if self.widen_once(&mut widening)? {
                self.widening = Some(widening);
                return Ok(true);
            }
            let Widening { stop, waste, .. } = widening;
            if waste > TOLERANCE * self.needs.genomes() && self.needs.genomes() > 1 {
                self.tell_census(stop, waste, census)?;
            }
            self.done = self.interval.complete_from(self.min_length).min(stop.at);
        }
        let Some(stop) = self.next_stop() else {
            return Ok(false);
        };
        self.done = stop.at;
        if !self.ask_census(stop, census)? {
            self.widening = Some(self.begin_widening(stop, self.min_length)?);
        }
        Ok(true)
    }

    /// The last position before `done` at which some genome needs a match.
    #[inline(always)]
    fn next_stop(&mut self) -> Option<Stop<'a>> {
        loop {
            let (segment, earlier) = self.segments.split_last()?;
            let done = self.done.min(self.needs.greatest_reach());
            if done > segment.starts.start {
                while self.seeds[self.seeds.len() - 1].start >= done {
                    self.seeds.split_off_last();
                }
                let (at, mut seed) = (done - 1, self.seeds[self.seeds.len() - 1]);
                seed.start = seed.start.max(self.interval.extender.floor);
                return Some(Stop { segment, at, seed });
            }
            self.segments = earlier;
            self.enter_segment();
        }
    }

    #[inline(always)]
    fn begin_widening(&mut self, stop: Stop<'a>, len: usize) -> Checked<Widening<'a>> {
        let (mut end, waste) = (0, 0);
        if self.interval.move_to(stop.at, stop.seed) {
            self.offer(stop.seed, stop.at)?;
            end = stop.seed.end;
        }
        Ok(Widening {
            stop,
            len,
            end,
            waste,
        })
    }

    /// Takes in a row on either side, or one. Says whether it did: if not, the widening is finished.
    #[inline(always)]
    fn widen_once(&mut self, widening: &mut Widening) -> Checked<bool> {
        let Widening {
            stop,
            len,
            end,
            waste,
        } = widening;
        self.interval.look_up();
        let ends = Direction::BOTH.map(|direction| self.interval.next_end(direction));
        let next = ends[0].max(ends[1]);
        if next != *end || *end == 0 {
            self.close(stop.segment);
            if next < stop.at + *len || self.needs.greatest_reach() <= stop.at {
                return Ok(false);
            }
            *end = next;
        }
        for direction in Direction::BOTH {
            if ends[direction as usize] == next {
                let row = self.interval.widen(direction)?;
                *waste += usize::from(!self.offer(row, stop.at)?);
            }
        }
        Ok(true)
    }

    /// A whole widening, with no turn for other walks.
    fn widen(&mut self, stop: Stop<'a>, len: usize) -> Checked<()> {
        let mut widening = self.begin_widening(stop, len)?;
        while self.widen_once(&mut widening)? {}
        Ok(())
    }

    /// Whether the match, which holds position `at`, may matter to its genome.
    #[inline(always)]
    fn offer(&mut self, found: ListedOccurrence, at: usize) -> Checked<bool> {
        let genome = self.genomes.of(found.position(at))?;
        let matters = found.start < self.needs.reach(genome);
        if matters {
            self.collector.offer(genome, found);
        }
        Ok(matters)
    }

    #[inline(always)]
    fn close(&mut self, segment: &SeedSegment) {
        let matches = &mut self.found;
        self.collector
            .close(&mut self.needs, |found, genome, is_unique| {
                if found.start >= segment.starts.start {
                    let (range, position) = (found.start..found.end, found.position(found.start));
                    matches.push(segment.pattern.matched(range, position, genome, is_unique));
                }
            });
    }

    /// The K-mer at a query position, by which the census goes, and its length.
    #[inline(always)]
    fn kmer(&self, at: usize) -> (u64, usize) {
        let len = self.min_length.min(dna::WORD_BASES);
        (self.query.word(at) & dna::mask(len), len)
    }

    /// Whether the census settles this position for all genomes.
    #[inline(always)]
    fn ask_census(&mut self, stop: Stop<'a>, census: &Census) -> Checked<bool> {
        for (genome, filter) in &census.absences.filters {
            if self.needs.reach(*genome) > stop.at {
                let starts = stop.segment.starts.start..stop.at + 1;
                self.needs.lower(
                    *genome,
                    absence::possible_before(filter, self.query, starts)?,
                );
            }
        }
        match census.listed(self.kmer(stop.at).0) {
            _ if self.needs.greatest_reach() <= stop.at => Ok(true),
            Some(genomes) => self.serve_all(stop, genomes).map(|()| true),
            None => Ok(false),
        }
    }

    /// Follows a widening that took many steps in vain.
    #[inline(never)]
    fn tell_census(
        &self,
        Stop { at, seed, .. }: Stop,
        waste: usize,
        census: &mut Census,
    ) -> Checked<()> {
        let (kmer, len) = self.kmer(at);
        if C::NEEDS_ONE {
            let genomes = (0..self.needs.genomes() as u32).map(GenomeId);
            let lacking = Vec::from_iter(genomes.filter(|&genome| self.needs.reach(genome) > at));
            for &genome in &lacking {
                (census.absences).charge(
                    self.index,
                    genome,
                    waste / lacking.len(),
                    self.min_length,
                )?;
            }
        }
        census.charge(
            (kmer, len, seed.position(at)),
            waste,
            self.phi,
            self.genomes,
        )
    }

    /// Serves each genome that needs a match from its own occurrences of the K-mer here.
    #[inline(never)]
    fn serve_all<'c>(
        &mut self,
        stop: Stop<'a>,
        genomes: impl Iterator<Item = (GenomeId, &'c [TextPos])> + Clone,
    ) -> Checked<()> {
        for (genome, rows) in genomes.clone() {
            if self.needs.reach(genome) > stop.at && stop.seed.end >= stop.at + LONG {
                self.widen(stop, LONG.max(self.min_length))?;
            }
            if self.needs.reach(genome) > stop.at {
                let all_rows = genomes.clone().map(|(_, rows)| rows.len()).sum();
                self.serve(stop, genome, rows, all_rows)?;
            }
        }
        Ok(())
    }

    /// Lists levels of one genome's `rows`, until it needs no more. `all_rows` counts those of all genomes.
    fn serve(
        &mut self,
        stop: Stop<'a>,
        genome: GenomeId,
        rows: &[TextPos],
        all_rows: usize,
    ) -> Checked<()> {
        let Stop { segment, at, seed } = stop;
        let (text, query, limit) = (&self.index.text, self.query, LONG.min(seed.end - at));
        let common = |row: usize| {
            (rows.get(row)).map_or(Ok(0), |row| text.match_right(*row, query, at, limit))
        };
        let place = self.place_among(rows, at, limit)?;
        let (mut listed, mut up, mut down) =
            (place..place, common(place.wrapping_sub(1))?, common(place)?);
        let mut level = Vec::new();
        while up.max(down) >= self.min_length && self.needs.reach(genome) > at {
            let (len, before) = (up.max(down), listed.clone());
            while up == len {
                listed.start -= 1;
                up = common(listed.start.wrapping_sub(1))?;
            }
            while down == len {
                listed.end += 1;
                down = common(listed.end)?;
            }
            if len == LONG {
                continue;
            }
            let mut budget = Some(BASES_A_STEP * all_rows);
            for &row in rows[listed.start..before.start]
                .iter()
                .chain(&rows[before.end..listed.end])
            {
                let Some(left) = budget else { break };
                let start = self.interval.extender.start_of(row, at)?;
                level.push(ListedOccurrence::new(row, at, start, at + len));
                budget = left.checked_sub(at - start);
            }
            if budget.is_none() {
                level.clear();
                self.widen(stop, len)?;
            }
            for found in level.drain(..) {
                self.offer(found, at)?;
            }
            self.close(segment);
        }
        Ok(())
    }

    /// Where the `limit` bases of the query from `at` on sort among `rows`.
    fn place_among(&self, rows: &[TextPos], at: usize, limit: usize) -> Checked<usize> {
        let (mut low, mut high) = (0, rows.len());
        while low < high {
            let middle = low.midpoint(high);
            let TextPos(row) = rows[middle];
            let common = self
                .index
                .text
                .match_right(TextPos(row), self.query, at, limit)?;
            if common == limit {
                return Ok(middle);
            }
            let is_less = match self.index.text.letter(TextPos(row + common as u64))? {
                dna::OTHER => self.phi.ends_sort_first,
                letter => letter < self.query.get(at + common),
            };
            (low, high) = if is_less {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        Ok(low)
    }
}
