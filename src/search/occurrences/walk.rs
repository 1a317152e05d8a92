//! Goes along the query from right to left, and stops only where some genome needs a match.
//!
//! There it widens the interval, longest matches first, until every genome has one. So the copies of a
//! high-copy repeat are seldom listed whole.

use super::census::Census;
use super::collectors::Collector;
use super::genome_map::GenomeMap;
use super::interval::{Interval, ListedOccurrence};
use super::needs::Needs;
use super::seeds::SeedSegment;
use crate::index::Checked;
use crate::index::grammar::Grammar;
use crate::index::phi::{Direction, Phi};
use crate::search::scope::Scope;
use crate::seq::dna::{self, Bases};
use crate::seq::{GenomeId, Match, TextPos, cpu};

/// Steps in vain at one position, for each genome, that the census is not told of.
const TOLERANCE: usize = if cfg!(test) { 0 } else { 4 };

/// Likewise, those that do not count towards listing a K-mer. Dispersed repeats seldom repay that.
const LISTING_TOLERANCE: usize = 8 * TOLERANCE;

/// Matches of this length are left to φ, which need not compare them. That keeps exact tandem repeats linear.
const LONG: usize = if cfg!(test) { 12 } else { 4096 };

/// The bases that can be compared in the time of a step of φ.
const BASES_A_STEP: usize = if cfg!(test) { 2 } else { 256 };

/// Walks segments of one strand, from the last to the first.
pub(super) struct ListingWalk<'a, C, R> {
    phi: &'a Phi,
    text: &'a Grammar,
    genomes: &'a GenomeMap<'a>,
    query: Bases<'a>,
    min_length: usize,
    interval: Interval<'a>,
    needs: Needs,
    collector: C,
    report: R,
}

/// Where a walk is.
#[derive(Clone, Copy)]
struct Stop<'a> {
    segment: &'a SeedSegment<'a>,
    at: usize,
    /// The longest match from `at` on.
    seed: ListedOccurrence,
}

impl<'a, C: Collector, R: FnMut(Match)> ListingWalk<'a, C, R> {
    pub(super) fn new(
        scope: &Scope<'a>,
        (phi, genomes): (&'a Phi, &'a GenomeMap),
        query: Bases<'a>,
        collector: C,
        report: R,
    ) -> Self {
        let text = &scope.index.text;
        Self {
            phi,
            text,
            genomes,
            query,
            min_length: scope.options.min_length,
            interval: Interval::new(phi, text, query),
            needs: Needs::new(scope),
            collector,
            report,
        }
    }

    pub(super) fn run(&mut self, segments: &[SeedSegment], census: &mut Census) -> Checked<()> {
        cpu::bitwise(
            #[inline(always)]
            || {
                for segment in segments.iter().rev() {
                    self.segment(segment, census)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn segment(&mut self, segment: &SeedSegment, census: &mut Census) -> Checked<()> {
        let (seeds, starts) = (segment.seeds, &segment.starts);
        // A match that starts before the segment only has to be known to do so.
        let floor = seeds[0].start.max(starts.start.saturating_sub(1));
        self.interval.floor = floor;
        let mut number = seeds.partition_point(|seed| seed.start < starts.end) - 1;
        // The positions from this one on need nothing more.
        let mut done = starts.end;
        while done > starts.start {
            let at = done - 1;
            while seeds[number].start > at {
                number -= 1;
            }
            let mut seed = seeds[number];
            seed.start = seed.start.max(floor);
            let stop = Stop { segment, at, seed };
            done = at;
            if !self.ask_census(stop, census)? {
                let waste = self.widen(stop, self.min_length)?;
                if waste > TOLERANCE * self.needs.genomes() && self.needs.genomes() > 1 {
                    self.tell_census(stop, waste, census)?;
                }
                done = self.interval.complete_from(self.min_length).min(at);
            }
            done = done.min(self.needs.greatest_reach());
        }
        Ok(())
    }

    /// Lists whole levels of at least `len` bases, while some genome needs a match. Returns the steps in vain.
    #[inline(always)]
    fn widen(&mut self, Stop { segment, at, seed }: Stop, len: usize) -> Checked<usize> {
        let mut waste = 0;
        let mut end = match self.interval.move_to(at, seed) {
            true => {
                self.offer(seed, at)?;
                seed.end
            }
            false => 0,
        };
        loop {
            if end > 0 {
                for direction in Direction::BOTH {
                    while self.interval.next_end(direction) == end {
                        let row = self.interval.widen(direction, at)?;
                        waste += usize::from(!self.offer(row, at)?);
                    }
                }
                self.close(segment);
            }
            let [up, down] = Direction::BOTH.map(|direction| self.interval.next_end(direction));
            end = up.max(down);
            if end < at + len || self.needs.greatest_reach() <= at {
                return Ok(waste);
            }
        }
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
        let report = &mut self.report;
        self.collector
            .close(&mut self.needs, |found, genome, is_unique| {
                if found.start >= segment.starts.start {
                    let (range, position) = (found.start..found.end, found.position(found.start));
                    report(segment.pattern.matched(range, position, genome, is_unique));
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
    fn ask_census(&mut self, stop: Stop, census: &Census) -> Checked<bool> {
        let Some(entry) = census.get(self.kmer(stop.at).0) else {
            return Ok(false);
        };
        for &genome in &entry.lacking {
            if self.needs.reach(genome) > stop.at {
                self.needs.lower(genome, stop.at);
            }
        }
        match census.listed(entry) {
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
        if C::NEEDS_ONE && len == self.min_length && self.needs.greatest_reach() > at {
            let genomes = (0..self.needs.genomes() as u32).map(GenomeId);
            let lacking = genomes.filter(|&genome| self.needs.reach(genome) > at);
            census.entry(kmer).lacking.extend(lacking);
            return Ok(());
        }
        if waste <= LISTING_TOLERANCE * self.needs.genomes() {
            return Ok(());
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
        stop: Stop,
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
        stop: Stop,
        genome: GenomeId,
        rows: &[TextPos],
        all_rows: usize,
    ) -> Checked<()> {
        let Stop { segment, at, seed } = stop;
        let (text, query, limit) = (self.text, self.query, LONG.min(seed.end - at));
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
                let start = self.interval.extend_left(row, at)?;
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
            let common = self.text.match_right(TextPos(row), self.query, at, limit)?;
            if common == limit {
                return Ok(middle);
            }
            let is_less = match self.text.letter(TextPos(row + common as u64))? {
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
