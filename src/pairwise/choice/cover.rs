//! The alignments chosen so far, and the round that adds to them.
//!
//! A round chains its anchors, and aligns along the chains from the strongest down. What earlier
//! rounds took stops an alignment, but those of one round may overlap. So a chain in the flank of a
//! repeat runs on through it, whichever copy the repeat's own anchors point to. Then the best
//! alignment takes what it holds, and the others are trimmed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::pairwise::anchors::Anchor;

use super::quality::Rival;
use super::round::{AnchorCopies, Round, chains};
use crate::pairwise::extension::fill::Filler;
use crate::pairwise::extension::follow::{Follower, PairComparison};
use crate::pairwise::extension::known::KnownPaths;
use crate::pairwise::frame::Taken;

use crate::error::Result;
use crate::pairwise::scoring::{MATCH, Scoring};
use crate::pairwise::segment::Segment;
use crate::seq::Side;

/// Chains with this many matched bases come before the gaps between chains, and others after.
const STRONG_CHAIN: i64 = 1000;
/// The most that the rest of its chain adds to a segment's rank. So a stray copy at the end of a long
/// chain does not displace the middle of a shorter one.
const MAX_CONTEXT: i64 = 2000 * MATCH as i64;
/// The longest gap that is searched between two alignments, and the most for each point of their support.
const MAX_BRIDGE: usize = 200_000;
const BRIDGE_PER_SUPPORT: usize = 20;
/// How many segments along the query are tried as the one that a segment continues with.
const NEIGHBOURS: usize = 8;

pub(crate) struct Cover {
    pub(crate) segments: Vec<Segment>,
    pub(crate) rivals: Vec<Rival>,
    taken: Taken,
}

impl Cover {
    /// No two of its segments will share a position of an `exclusive` side.
    pub(crate) fn new(exclusive: &'static [Side]) -> Self {
        Self {
            segments: Vec::new(),
            rivals: Vec::new(),
            taken: Taken::on(exclusive),
        }
    }

    /// Changes the sides on which later segments may share no position with any other.
    pub(crate) fn set_exclusive(&mut self, exclusive: &'static [Side]) {
        self.taken = Taken::on(exclusive);
        for segment in &self.segments {
            self.taken
                .insert(&segment.frame, segment.start, segment.end);
        }
    }

    /// Aligns along `anchors` in what is free, and takes the best.
    pub(crate) fn add(
        &mut self,
        comparison: PairComparison,
        anchors: Vec<Anchor>,
        copies: AnchorCopies,
    ) -> Result<()> {
        let chains = chains(comparison, anchors);
        let filler = &mut Filler::new(comparison.scoring);
        let (strong, weak) =
            chains.split_at(chains.partition_point(|chain| chain.score >= STRONG_CHAIN));
        for some in [strong, weak].into_iter().filter(|some| !some.is_empty()) {
            let exclusive = self.taken.exclusive();
            let mut round = Round::new(comparison, &self.taken, exclusive, filler);
            if exclusive.is_empty() {
                round.avoid(&self.segments);
            }
            let candidates = round.align(some, copies)?;
            if !candidates.is_empty() {
                self.choose(comparison, candidates);
                self.join(comparison.scoring);
                self.bridge(comparison, filler)?;
                self.join(comparison.scoring);
            }
        }
        Ok(())
    }

    /// Aligns the query with the best other places among `anchors`, and notes those as rivals.
    /// Unless the reference is exclusive too, a better one takes a segment's place.
    pub(crate) fn contest(
        &mut self,
        comparison: PairComparison,
        anchors: Vec<Anchor>,
    ) -> Result<()> {
        let (nothing, filler) = (Taken::default(), &mut Filler::new(comparison.scoring));
        let mut round = Round::new(comparison, &nothing, &[Side::Query], filler);
        round.avoid(&self.segments);
        let rivals = round.align(&chains(comparison, anchors), AnchorCopies::Few)?;
        if self.taken.exclusive().contains(&Side::Reference) {
            self.rivals.extend(rivals.iter().map(|segment| Rival {
                record: segment.frame.query,
                range: segment.range(Side::Query),
                support: segment.support,
            }));
        } else if !rivals.is_empty() {
            let candidates = self.segments.drain(..).chain(rivals).collect();
            self.taken = Taken::on(self.taken.exclusive());
            self.choose(comparison, candidates);
            self.join(comparison.scoring);
        }
        Ok(())
    }

    /// The alignments along `anchors` that are not among its segments, whatever they overlap.
    pub(crate) fn others(
        &self,
        comparison: PairComparison,
        anchors: Vec<Anchor>,
    ) -> Result<Vec<Segment>> {
        let (nothing, filler) = (Taken::default(), &mut Filler::new(comparison.scoring));
        let mut round = Round::new(comparison, &nothing, &[], filler);
        round.avoid(&self.segments);
        round.align(&chains(comparison, anchors), AnchorCopies::Few)
    }

    /// Takes the candidates from the best down. One that overlaps what is taken is trimmed, and its
    /// parts wait their turn again with the support that is left. Of equal ones the first wins.
    fn choose(&mut self, comparison: PairComparison, candidates: Vec<Segment>) {
        let rank = |segment: &Segment| segment.support.min(segment.score + MAX_CONTEXT);
        let mut queue: BinaryHeap<_> = candidates
            .iter()
            .map(rank)
            .zip((0..).map(Reverse))
            .collect();
        let mut candidates: Vec<_> = candidates.into_iter().map(Some).collect();
        while let Some((_, Reverse(number))) = queue.pop() {
            let segment = candidates[number].take().expect("each is queued once");
            let Segment {
                frame,
                score,
                support,
                ..
            } = segment;
            let taken = self.taken.inside(&frame, segment.start, segment.end);
            if taken.iter().all(Vec::is_empty) {
                self.take(segment);
                continue;
            }
            self.rivals
                .extend(taken[Side::Query as usize].iter().map(|range| Rival {
                    record: frame.query,
                    range: frame.turn(Side::Query, range.clone()),
                    support,
                }));
            let free = segment.without(&taken);
            let parts = free
                .iter()
                .flat_map(|part| part.homologous(comparison.scoring, false));
            let parts: Vec<_> = parts.map(Segment::polished).collect();
            let support = support - score + parts.iter().map(|part| part.score).sum::<i64>();
            if support >= comparison.least_score(&parts) {
                for part in parts.into_iter().map(|part| Segment { support, ..part }) {
                    queue.push((rank(&part), Reverse(candidates.len())));
                    candidates.push(Some(part));
                }
            }
        }
    }

    fn take(&mut self, segment: Segment) {
        self.taken
            .insert(&segment.frame, segment.start, segment.end);
        self.segments.push(segment);
    }

    /// Aligns the gaps between segments that follow each other on both sides. The segments are in order.
    fn bridge(&mut self, comparison: PairComparison, filler: &mut Filler) -> Result<()> {
        let mut known = KnownPaths::default();
        if self.taken.exclusive().is_empty() {
            self.segments
                .iter()
                .for_each(|segment| known.insert(segment));
        }
        let count = self.segments.len();
        for number in 0..count {
            let (last, later) = (&self.segments[number], &self.segments[number + 1..count]);
            let gaps = later
                .iter()
                .take(NEIGHBOURS)
                .filter_map(|next| Some((gap_between(last, next)?, next)));
            let Some(((a, b), next)) = gaps.min_by_key(|((a, b), _)| a + b) else {
                continue;
            };
            let (frame, from, to) = (last.frame, last.end, next.start);
            let (support, is_arbitrary) = (
                last.support.min(next.support),
                last.is_arbitrary && next.is_arbitrary,
            );
            let longest = MAX_BRIDGE.min(BRIDGE_PER_SUPPORT * support.max(0) as usize);
            if last.is_closed
                || !comparison.parameters.extend
                || a.min(b) == 0
                || a.max(b) > longest
            {
                continue;
            }
            self.segments[number].is_closed = true;
            let (taken, known) = (&self.taken, &known);
            let found = Follower {
                comparison,
                frame,
                taken,
                known,
                filler,
            }
            .bridge(from, to)?;
            for segment in found {
                let taken = self.taken.inside(&frame, segment.start, segment.end);
                for part in segment.without(&taken) {
                    self.take(Segment {
                        support,
                        is_arbitrary,
                        ..part
                    });
                }
            }
        }
        Ok(())
    }

    /// Puts the segments in order, and makes one of those that only a short indel parts.
    fn join(&mut self, scoring: Scoring) {
        let mut parts = std::mem::take(&mut self.segments);
        parts.sort_by_key(|segment| (segment.frame, segment.start.1, segment.start.0));
        for next in parts {
            let continued = self
                .segments
                .iter_mut()
                .rev()
                .take(NEIGHBOURS)
                .find_map(|last| {
                    let (a, b) = gap_between(last, &next).filter(|&(a, b)| a.min(b) == 0)?;
                    let cost = scoring.indel(a + b)?;
                    self.taken
                        .is_free(&next.frame, last.end, next.start)
                        .then_some((last, cost))
                });
            match continued {
                Some((last, cost)) => {
                    self.taken.insert(&next.frame, last.end, next.start);
                    last.append(next, cost);
                }
                None => self.segments.push(next),
            }
        }
    }
}

/// The two sides of the gap between two segments, if `next` follows `last` on both.
fn gap_between(last: &Segment, next: &Segment) -> Option<(usize, usize)> {
    let gap = next
        .start
        .0
        .checked_sub(last.end.0)
        .zip(next.start.1.checked_sub(last.end.1));
    gap.filter(|_| last.frame == next.frame)
}
