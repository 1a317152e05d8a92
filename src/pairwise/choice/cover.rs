//! The segments chosen so far, and how a round adds to them.
//!
//! What earlier rounds took stops an alignment, but those of one round may overlap. So a chain in the
//! flank of a repeat runs on through it, whichever copy the repeat's own anchors point to. Then the best
//! segment takes its positions, and the others are trimmed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::quality::Rival;
use crate::error::Result;
use crate::pairwise::anchors::{Anchor, Stretch};
use crate::pairwise::chains::{Chain, chains};
use crate::pairwise::extension::{Candidates, Comparison, Follower, Traced};
use crate::pairwise::frame::Taken;
use crate::pairwise::path::DiagonalRun;
use crate::pairwise::scoring::{
    BRIDGE_PER_SUPPORT, CLOSE_RIVALS, MAX_BRIDGE, MAX_CONTEXT, NEIGHBOURS, SAME_PATH, STRONG_CHAIN,
    Scoring,
};
use crate::pairwise::segment::Segment;
use crate::seq::Side;

/// Segments of which no two share a position on an exclusive side.
pub(crate) struct Cover {
    pub(crate) segments: Vec<Segment>,
    /// The alignments that lost a stretch of the query to them.
    pub(crate) rivals: Vec<Rival>,
    pub(crate) taken: Taken,
}

fn strongest_first(comparison: Comparison, anchors: Vec<Anchor>) -> Result<Vec<Chain>> {
    let mut chains = chains(comparison.genomes, anchors, None)?;
    chains.sort_by_key(|chain| Reverse(chain.score));
    Ok(chains)
}

impl Cover {
    pub(crate) fn new(exclusive: &'static [Side]) -> Self {
        Self {
            segments: Vec::new(),
            rivals: Vec::new(),
            taken: Taken::on(exclusive),
        }
    }

    /// An empty cover for what this one leaves of the query, with all of the reference free.
    pub(crate) fn rest_of_query(&self) -> Self {
        let mut rest = Self::new(&[Side::Query]);
        for segment in &self.segments {
            rest.taken
                .insert(&segment.frame, segment.start, segment.end);
        }
        rest
    }

    /// Aligns along `anchors` in what is free, and takes the best.
    pub(crate) fn add(&mut self, comparison: Comparison, anchors: Vec<Anchor>) -> Result<()> {
        let chains = strongest_first(comparison, anchors)?;
        let is_strong = |chain: &Chain| chain.score >= STRONG_CHAIN;
        for some in chains.chunk_by(|a, b| is_strong(a) == is_strong(b)) {
            let traced = Traced::new(SAME_PATH, &[]);
            let mut candidates =
                Candidates::new(comparison, &self.taken, self.taken.exclusive(), traced);
            some.iter()
                .try_for_each(|chain| candidates.add(chain, false))?;
            if !candidates.segments.is_empty() {
                self.choose(comparison, candidates.segments);
                self.join(comparison.scoring);
                self.bridge(comparison)?;
                self.join(comparison.scoring);
            }
        }
        Ok(())
    }

    /// Aligns the sorted `stretches` of the query with the best other places among `anchors`, and notes
    /// those as rivals. Unless the reference is exclusive too, a better one takes a segment's place.
    pub(crate) fn contest(
        &mut self,
        comparison: Comparison,
        stretches: &[Stretch],
        anchors: Vec<Anchor>,
    ) -> Result<()> {
        let mut chains = strongest_first(comparison, anchors)?;
        let stretch_of = |chain: &Chain| {
            let DiagonalRun { b, len, .. } = chain.anchors[0];
            let start = (
                chain.frame.query.into(),
                chain.frame.turn(Side::Query, b..b + len).start,
            );
            stretches.partition_point(|stretch| (stretch.record, stretch.start) <= start)
        };
        chains.sort_by_cached_key(stretch_of);
        // The next copy of a tandem repeat is a rival, however short the period.
        let (nothing, traced) = (Taken::default(), Traced::new(1, &self.segments));
        let mut candidates = Candidates::new(comparison, &nothing, &[Side::Query], traced);
        for own in chains.chunk_by(|a, b| stretch_of(a) == stretch_of(b)) {
            // A difference can cost a chain a whole anchor, so the best chain need not align best. Chains
            // of one score are mostly copies of one sequence, of which the segment's own may be one.
            let least = own[0].score - 4 * comparison.min_match as i64;
            let alike = own.chunk_by(|a, b| a.score == b.score);
            let close = alike
                .flat_map(|alike| alike.iter().take(3))
                .take(CLOSE_RIVALS);
            close
                .take_while(|chain| chain.score >= least)
                .try_for_each(|chain| candidates.add(chain, true))?;
            own.iter()
                .try_for_each(|chain| candidates.add(chain, false))?;
        }
        let rivals = candidates.segments;
        if self.taken.exclusive().contains(&Side::Reference) {
            self.rivals.extend(
                rivals
                    .iter()
                    .map(|rival| Rival::new(rival, rival.start.1..rival.end.1)),
            );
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
        comparison: Comparison,
        anchors: Vec<Anchor>,
    ) -> Result<Vec<Segment>> {
        let (nothing, traced) = (Taken::default(), Traced::new(SAME_PATH, &self.segments));
        let mut candidates = Candidates::new(comparison, &nothing, &[], traced);
        for chain in strongest_first(comparison, anchors)? {
            candidates.add(&chain, false)?;
        }
        Ok(candidates.segments)
    }

    /// Takes the candidates from the best down. One that overlaps what is taken is trimmed, and its
    /// parts wait their turn again with the support that is left. Of equal ones the first wins.
    fn choose(&mut self, comparison: Comparison, candidates: Vec<Segment>) {
        let rank = |segment: &Segment| segment.support.min(segment.score + MAX_CONTEXT);
        let mut queue: BinaryHeap<_> = candidates
            .iter()
            .map(rank)
            .zip((0..).map(Reverse))
            .collect();
        let mut candidates: Vec<_> = candidates.into_iter().map(Some).collect();
        while let Some((_, Reverse(number))) = queue.pop() {
            let segment = candidates[number].take().expect("each is queued once");
            let taken = self
                .taken
                .inside(&segment.frame, segment.start, segment.end);
            if taken.iter().all(Vec::is_empty) {
                self.take(segment);
                continue;
            }
            let lost = taken[Side::Query as usize].iter().cloned();
            self.rivals
                .extend(lost.map(|range| Rival::new(&segment, range)));
            let of_others = segment.support - segment.score;
            let free = segment.without(&taken);
            let parts = free
                .iter()
                .flat_map(|part| part.high_scoring_parts(comparison.scoring, false));
            let parts: Vec<_> = parts.map(Segment::without_chance_ends).collect();
            let support = of_others + parts.iter().map(|part| part.score).sum::<i64>();
            if support >= comparison.min_support(&parts) {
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
    fn bridge(&mut self, comparison: Comparison) -> Result<()> {
        let (count, traced) = (self.segments.len(), Traced::new(SAME_PATH, &[]));
        for number in 0..count {
            let (last, later) = (&self.segments[number], &self.segments[number + 1..count]);
            let gaps = later
                .iter()
                .take(NEIGHBOURS)
                .filter_map(|next| Some((gap_between(last, next)?, next)));
            let Some(((a, b), next)) = gaps.min_by_key(|((a, b), _)| a + b) else {
                continue;
            };
            let (frame, support) = (last.frame, last.support.min(next.support));
            let longest = MAX_BRIDGE.min(BRIDGE_PER_SUPPORT * support.max(0) as usize);
            if last.is_gap_searched || a.min(b) == 0 || a.max(b) > longest {
                continue;
            }
            let found = Follower::new(comparison, frame, &self.taken, &traced)
                .bridge(last.end, next.start)?;
            self.segments[number].is_gap_searched = true;
            for segment in found {
                let taken = self.taken.inside(&frame, segment.start, segment.end);
                for part in segment.without(&taken) {
                    self.take(Segment { support, ..part });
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
            let mut earlier = self.segments.iter_mut().rev().take(NEIGHBOURS);
            let continued = earlier.find_map(|last| {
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
    let (from, to) = (last.end, next.start);
    let gap = to.0.checked_sub(from.0).zip(to.1.checked_sub(from.1));
    gap.filter(|_| last.frame == next.frame)
}
