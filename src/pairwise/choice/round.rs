//! Chains the anchors of one round, and aligns along those chains that can add something.

use std::cmp::Reverse;
use std::ops::Range;

use crate::error::Result;
use crate::pairwise::anchors::Anchor;
use crate::pairwise::chains::{self, Reach};
use crate::pairwise::extension::fill::Filler;
use crate::pairwise::extension::follow::{Follower, PairComparison};
use crate::pairwise::extension::known::KnownPaths;
use crate::pairwise::frame::{Frame, Taken};
use crate::pairwise::path::DiagonalRun;
use crate::pairwise::segment::Segment;
use crate::seq::Side;
use crate::seq::ranges;

/// A chain of unique anchors with this many is aligned even where a stronger one has been.
const RIVAL_CHAIN: i64 = 4000;

/// How often the anchors of a round occur in the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AnchorCopies {
    One,
    /// All of them are among the anchors.
    Few,
    /// One of them stands for all.
    Many,
}

pub(crate) struct Chain {
    pub(crate) score: i64,
    frame: Frame,
    anchors: Vec<DiagonalRun>,
}

/// The chains of every frame, the strongest first.
pub(crate) fn chains(comparison: PairComparison, mut anchors: Vec<Anchor>) -> Vec<Chain> {
    let parameters = comparison.parameters;
    let (gap, shift) = (parameters.max_gap, parameters.max_shift);
    anchors.sort_unstable();
    let mut chains = Vec::new();
    for in_frame in anchors.chunk_by(|a, b| a.frame == b.frame) {
        let frame = in_frame[0].frame;
        let diagonals: Vec<_> = in_frame.iter().map(|anchor| anchor.diagonal).collect();
        for (score, anchors) in chains::all(&diagonals, Reach { gap, shift }) {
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
pub(crate) struct Round<'a> {
    comparison: PairComparison<'a>,
    taken: &'a Taken,
    /// What this round's candidates hold. A chain that lies within it would lose to them.
    claimed: Taken,
    known: KnownPaths,
    filler: &'a mut Filler,
}

impl<'a> Round<'a> {
    pub(crate) fn new(
        comparison: PairComparison<'a>,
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

    /// Keeps it from aligning these again.
    pub(crate) fn avoid(&mut self, segments: &[Segment]) {
        segments
            .iter()
            .for_each(|segment| self.known.insert(segment));
    }

    /// The segments along `chains`, each with its chain's support. They may overlap.
    pub(crate) fn align(&mut self, chains: &[Chain], copies: AnchorCopies) -> Result<Vec<Segment>> {
        let mut candidates = Vec::new();
        for chain in chains {
            let is_rival = copies == AnchorCopies::One && chain.score >= RIVAL_CHAIN;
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
        anchors: &[DiagonalRun],
        copies: AnchorCopies,
    ) -> Result<Vec<Segment>> {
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
            (segment.support, segment.is_arbitrary) = (support, copies == AnchorCopies::Many);
            self.known.insert(segment);
            self.claimed.insert(&frame, segment.start, segment.end);
        }
        Ok(segments)
    }

    /// Whether the anchors hold half a match's worth of pairs that are neither taken nor claimed.
    fn has_room(&self, frame: &Frame, anchors: &[DiagonalRun]) -> bool {
        let mut room = 0;
        anchors.iter().any(|&anchor| {
            let barred = [self.taken, &self.claimed].map(|taken| held_pairs(taken, frame, anchor));
            room += ranges::outside(&ranges::union(barred.concat()), 0..anchor.len)
                .iter()
                .map(Range::len)
                .sum::<usize>();
            2 * room >= self.comparison.parameters.min_match
        })
    }

    /// The pairs of a chain that are neither taken nor known, cut into chains where others were.
    fn free_parts(&self, frame: &Frame, anchors: &[DiagonalRun]) -> Vec<Vec<DiagonalRun>> {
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
fn held_pairs(taken: &Taken, frame: &Frame, anchor: DiagonalRun) -> Vec<Range<usize>> {
    let [a, b] = taken.inside(frame, anchor.start(), anchor.end());
    let from = |start: usize| move |range: Range<usize>| range.start - start..range.end - start;
    a.into_iter()
        .map(from(anchor.a))
        .chain(b.into_iter().map(from(anchor.b)))
        .collect()
}
