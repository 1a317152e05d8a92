//! Goes along the query from right to left, and stops only where some genome needs a match.
//!
//! There it widens the interval, longest matches first, until every genome has one. So the copies of a
//! high-copy repeat are seldom listed whole. Each step of φ waits for memory, so walks take turns.

mod consulting;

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
use crate::search::tuning::RepeatTuning;
use crate::seq::dna::Bases;
use crate::seq::{Match, cpu};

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
    tuning: &'a RepeatTuning,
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
        let (index, tuning) = (scope.index, &scope.options.tuning.repeats);
        let mut walk = Self {
            phi,
            index,
            genomes,
            query,
            min_length: scope.options.min_length,
            tuning,
            segments,
            seeds: &[],
            done: 0,
            widening: None,
            interval: Interval::new(
                phi,
                Extender::new(&index.text, query, tuning.long_extension),
            ),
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
            if waste > self.tuning.tolerated_steps * self.needs.genomes()
                && self.needs.genomes() > 1
            {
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

    /// Takes in the next row on one side or both. Says whether it did: if not, the widening is finished.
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
}
