//! The alignments chosen so far, and the round that adds to them.
//!
//! A round chains its anchors, and aligns along the chains from the strongest down. What earlier
//! rounds took stops an alignment, but those of one round may overlap. So a chain in the flank of a
//! repeat runs on through it, whichever copy the repeat's own anchors point to. Then the best
//! alignment takes what it holds, and the others are trimmed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::anchors::Anchor;
use super::chain::{self, Reach};
use super::fill::Filler;
use super::follow::{Comparison, ENTRY, Follower};
use super::frame::{Frame, Taken};
use super::known::KnownPaths;
use super::path::Diagonal;
use super::ranges::complement;
use super::score;
use super::segment::Segment;
use crate::error::Result;
use crate::seq::Side;

/// Chains with this many matched bases come before the gaps between chains, and others after.
const STRONG_CHAIN: i64 = 1000;
/// A chain of unique anchors with this many is aligned even where a stronger one has been.
const RIVAL_CHAIN: i64 = 4000;
/// The longest gap that is searched between two alignments, and the most for each point of their support.
const MAX_BRIDGE: usize = 200_000;
const BRIDGE_PER_SUPPORT: usize = 20;
/// How many earlier segments of its frame a segment may continue.
const LOOK_BACK: usize = 8;

/// How often the anchors of a round occur in the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Copies {
    One,
    /// All of them are among the anchors.
    Few,
    /// One of them stands for all.
    Many,
}

struct Chain {
    score: i64,
    frame: Frame,
    anchors: Vec<Diagonal>,
}

/// The segments of one chain, in order.
type Candidate = Vec<Segment>;

/// An alignment of a stretch of the query that was not chosen.
pub(super) struct Rival {
    pub(super) record: u32,
    pub(super) range: Range<usize>,
    pub(super) support: i64,
}

pub(super) struct Cover {
    pub(super) segments: Vec<Segment>,
    pub(super) rivals: Vec<Rival>,
    taken: Taken,
}

impl Cover {
    /// No two of its segments will share a position of an `exclusive` side.
    pub(super) fn new(exclusive: &'static [Side]) -> Self {
        Self {
            segments: Vec::new(),
            rivals: Vec::new(),
            taken: Taken::on(exclusive),
        }
    }

    /// Changes the sides on which later segments may share no position with any other.
    pub(super) fn set_exclusive(&mut self, exclusive: &'static [Side]) {
        self.taken = Taken::on(exclusive);
        for segment in &self.segments {
            self.taken
                .insert(&segment.frame, segment.start, segment.end);
        }
    }

    /// Aligns along `anchors` in what is free, and takes the best.
    pub(super) fn add(
        &mut self,
        comparison: Comparison,
        anchors: Vec<Anchor>,
        copies: Copies,
    ) -> Result<()> {
        let chains = chains(comparison, anchors);
        let filler = &mut comparison.filler();
        let (strong, weak) =
            chains.split_at(chains.partition_point(|chain| chain.score >= STRONG_CHAIN));
        for some in [strong, weak].into_iter().filter(|some| !some.is_empty()) {
            let exclusive = self.taken.exclusive();
            let mut round = Round::new(comparison, &self.taken, exclusive, filler);
            if exclusive.is_empty() {
                self.segments
                    .iter()
                    .for_each(|segment| round.known.insert(segment));
            }
            let candidates = round.align(some, copies)?;
            if !candidates.is_empty() {
                self.choose(comparison, candidates);
                self.join();
                self.bridge(comparison, filler)?;
                self.join();
            }
        }
        Ok(())
    }

    /// Aligns the query with the best other places among `anchors`, and notes those as rivals.
    /// Unless the reference is exclusive too, a better one takes a segment's place.
    pub(super) fn contest(&mut self, comparison: Comparison, anchors: Vec<Anchor>) -> Result<()> {
        let (nothing, filler) = (Taken::default(), &mut comparison.filler());
        let mut round = Round::new(comparison, &nothing, &[Side::Query], filler);
        self.segments
            .iter()
            .for_each(|segment| round.known.insert(segment));
        let rivals = round.align(&chains(comparison, anchors), Copies::Few)?;
        if self.taken.exclusive().contains(&Side::Reference) {
            self.rivals
                .extend(rivals.iter().flatten().map(|segment| Rival {
                    record: segment.frame.query,
                    range: segment.range(Side::Query),
                    support: segment.support,
                }));
        } else if !rivals.is_empty() {
            let holders = self.segments.drain(..).map(|segment| vec![segment]);
            let candidates = holders.chain(rivals).collect();
            self.taken = Taken::on(self.taken.exclusive());
            self.choose(comparison, candidates);
            self.join();
        }
        Ok(())
    }

    /// The alignments along `anchors` that are not among its segments, whatever they overlap.
    pub(super) fn others(
        &self,
        comparison: Comparison,
        anchors: Vec<Anchor>,
    ) -> Result<Vec<Segment>> {
        let (nothing, filler) = (Taken::default(), &mut comparison.filler());
        let mut round = Round::new(comparison, &nothing, &[], filler);
        self.segments
            .iter()
            .for_each(|segment| round.known.insert(segment));
        let others = round.align(&chains(comparison, anchors), Copies::Few)?;
        Ok(others.into_iter().flatten().collect())
    }

    /// Takes the candidates by their support. One that overlaps what is taken is trimmed, and waits
    /// its turn again with the support that it has left. Of equal ones the first wins.
    fn choose(&mut self, comparison: Comparison, mut candidates: Vec<Candidate>) {
        let supports = candidates.iter().map(|candidate| candidate[0].support);
        let mut queue: BinaryHeap<_> = supports.zip((0..).map(Reverse)).collect();
        while let Some((support, Reverse(number))) = queue.pop() {
            let (mut rest, mut loss, mut is_whole) = (Vec::new(), 0, true);
            for segment in std::mem::take(&mut candidates[number]) {
                let frame = segment.frame;
                let taken = self.taken.inside(&frame, segment.start, segment.end);
                if taken.iter().all(Vec::is_empty) {
                    rest.push(segment);
                    continue;
                }
                self.rivals
                    .extend(taken[Side::Query as usize].iter().map(|range| Rival {
                        record: frame.query,
                        range: frame.turn(Side::Query, range.clone()),
                        support,
                    }));
                (loss, is_whole) = (loss + segment.score, false);
                for part in segment
                    .without(&taken)
                    .iter()
                    .flat_map(|part| part.homologous(ENTRY, ENTRY, false))
                {
                    let part = part.polished();
                    loss -= part.score;
                    rest.push(part);
                }
            }
            if is_whole {
                rest.into_iter().for_each(|segment| self.take(segment));
            } else if support - loss >= comparison.least_score(&rest) {
                rest.iter_mut()
                    .for_each(|segment| segment.support = support - loss);
                candidates[number] = rest;
                queue.push((support - loss, Reverse(number)));
            }
        }
    }

    fn take(&mut self, segment: Segment) {
        self.taken
            .insert(&segment.frame, segment.start, segment.end);
        self.segments.push(segment);
    }

    /// Aligns the gaps between segments that follow each other on both sides. The segments are in order.
    fn bridge(&mut self, comparison: Comparison, filler: &mut Filler) -> Result<()> {
        let mut known = KnownPaths::default();
        if self.taken.exclusive().is_empty() {
            self.segments
                .iter()
                .for_each(|segment| known.insert(segment));
        }
        for number in 1..self.segments.len() {
            let (last, next) = (&self.segments[number - 1], &self.segments[number]);
            let (frame, from, to) = (last.frame, last.end, next.start);
            let (support, is_arbitrary) = (
                last.support.min(next.support),
                last.is_arbitrary && next.is_arbitrary,
            );
            let longest = MAX_BRIDGE.min(BRIDGE_PER_SUPPORT * support.max(0) as usize);
            let near = |from, to| from < to && to - from <= longest;
            let is_open = comparison.parameters.extend && !last.is_closed && frame == next.frame;
            if !(is_open && near(from.0, to.0) && near(from.1, to.1)) {
                continue;
            }
            self.segments[number - 1].is_closed = true;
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
    fn join(&mut self) {
        let mut parts = std::mem::take(&mut self.segments);
        parts.sort_by_key(|segment| (segment.frame, segment.start.1, segment.start.0));
        for next in parts {
            let continued = self.segments.iter_mut().rev().take(LOOK_BACK).find(|last| {
                let gap = next
                    .start
                    .0
                    .checked_sub(last.end.0)
                    .zip(next.start.1.checked_sub(last.end.1));
                last.frame == next.frame
                    && gap.is_some_and(|(a, b)| a.min(b) == 0 && score::plain_gap(a + b) <= ENTRY)
                    && self.taken.is_free(&next.frame, last.end, next.start)
            });
            match continued {
                Some(last) => {
                    self.taken.insert(&next.frame, last.end, next.start);
                    last.append(next);
                }
                None => self.segments.push(next),
            }
        }
    }
}

/// The chains of every frame, the strongest first.
fn chains(comparison: Comparison, mut anchors: Vec<Anchor>) -> Vec<Chain> {
    let parameters = comparison.parameters;
    let (gap, shift) = (parameters.max_gap, parameters.max_shift);
    anchors.sort_unstable();
    let mut chains = Vec::new();
    for in_frame in anchors.chunk_by(|a, b| a.frame == b.frame) {
        let frame = in_frame[0].frame;
        let diagonals: Vec<_> = in_frame.iter().map(|anchor| anchor.diagonal).collect();
        for (score, anchors) in chain::all(&diagonals, Reach { gap, shift }) {
            if anchors.iter().map(|anchor| anchor.len as u64).sum::<u64>() >= parameters.min_chain {
                chains.push(Chain {
                    score,
                    frame,
                    anchors,
                });
            }
        }
    }
    chains.sort_by_key(|chain| Reverse(chain.score));
    chains
}

/// Aligns along chains, and leaves out those that would add nothing.
struct Round<'a> {
    comparison: Comparison<'a>,
    taken: &'a Taken,
    /// What this round's candidates hold. A chain that lies within it would lose to them.
    claimed: Taken,
    known: KnownPaths,
    filler: &'a mut Filler,
}

impl<'a> Round<'a> {
    fn new(
        comparison: Comparison<'a>,
        taken: &'a Taken,
        exclusive: &'static [Side],
        filler: &'a mut Filler,
    ) -> Self {
        Self {
            comparison,
            taken,
            claimed: Taken::on(exclusive),
            known: KnownPaths::default(),
            filler,
        }
    }

    fn align(&mut self, chains: &[Chain], copies: Copies) -> Result<Vec<Candidate>> {
        let mut candidates = Vec::new();
        for chain in chains {
            let is_rival = copies == Copies::One && chain.score >= RIVAL_CHAIN;
            if !is_rival && !self.has_room(&chain.frame, &chain.anchors) {
                continue;
            }
            for anchors in self.free_parts(&chain.frame, &chain.anchors) {
                // An earlier part may have been extended over this one.
                for anchors in self.free_parts(&chain.frame, &anchors) {
                    if is_rival || self.has_room(&chain.frame, &anchors) {
                        candidates.extend(self.follow(chain.frame, &anchors, copies)?);
                    }
                }
            }
        }
        Ok(candidates)
    }

    fn follow(
        &mut self,
        frame: Frame,
        anchors: &[Diagonal],
        copies: Copies,
    ) -> Result<Option<Candidate>> {
        let mut follower = Follower {
            comparison: self.comparison,
            frame,
            taken: self.taken,
            known: &self.known,
            filler: self.filler,
        };
        let mut segments = follower.chain(anchors)?;
        let support = segments.iter().map(|segment| segment.score).sum();
        for segment in &mut segments {
            (segment.support, segment.is_arbitrary) = (support, copies == Copies::Many);
            self.known.insert(segment);
            self.claimed.insert(&frame, segment.start, segment.end);
        }
        Ok((!segments.is_empty()).then_some(segments))
    }

    /// Whether the anchors hold half a match's worth of pairs that are neither taken nor claimed.
    fn has_room(&self, frame: &Frame, anchors: &[Diagonal]) -> bool {
        let mut room = 0;
        anchors.iter().any(|&anchor| {
            let barred = [self.taken, &self.claimed].map(|taken| held_pairs(taken, frame, anchor));
            room += complement(barred.concat(), 0..anchor.len)
                .iter()
                .map(Range::len)
                .sum::<usize>();
            2 * room >= self.comparison.parameters.min_match
        })
    }

    /// The pairs of a chain that are neither taken nor known, cut into chains where others were.
    fn free_parts(&self, frame: &Frame, anchors: &[Diagonal]) -> Vec<Vec<Diagonal>> {
        let mut parts = vec![Vec::new()];
        for &anchor in anchors {
            let mut barred = held_pairs(self.taken, frame, anchor);
            let known = self
                .known
                .near(frame, anchor.start(), anchor.len)
                .into_iter();
            barred.extend(known.map(|range| range.start - anchor.b..range.end - anchor.b));
            barred.sort_unstable_by_key(|range| range.start);
            let mut done = 0;
            for range in barred
                .into_iter()
                .chain(std::iter::once(anchor.len..anchor.len))
            {
                let part = parts.last_mut().expect("there is one at least");
                if done < range.start {
                    part.push(anchor.part(done, range.start));
                }
                if !range.is_empty() && !part.is_empty() {
                    parts.push(Vec::new());
                }
                done = done.max(range.end);
            }
        }
        parts.retain(|part| !part.is_empty());
        parts
    }
}

/// The pairs of `anchor` that hold a taken position, counted from its start, in any order.
fn held_pairs(taken: &Taken, frame: &Frame, anchor: Diagonal) -> Vec<Range<usize>> {
    let [a, b] = taken.inside(frame, anchor.start(), anchor.end());
    let from = |start: usize| move |range: Range<usize>| range.start - start..range.end - start;
    a.into_iter()
        .map(from(anchor.a))
        .chain(b.into_iter().map(from(anchor.b)))
        .collect()
}
