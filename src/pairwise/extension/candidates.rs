//! Aligns along chains, and leaves out those that would add nothing.

use std::collections::hash_map::Entry;

use std::ops::Range;

use foldhash::HashMap;

use super::complexity::adjusted_score;
use super::follow::{Comparison, Follower};
use super::traced::Traced;
use crate::error::Result;
use crate::pairwise::chains::Chain;
use crate::pairwise::frame::{Frame, Taken};
use crate::pairwise::path::DiagonalRun;
use crate::pairwise::scoring::{ANCHOR_SCORE_PER_BASE, MATCH};
use crate::pairwise::segment::{Segment, Step};
use crate::seq::ranges;
use crate::seq::{Side, Strand};

/// The segments of one round, before the choice among them. They may overlap each other.
pub(crate) struct Candidates<'a> {
    comparison: Comparison<'a>,
    /// What earlier rounds took. No candidate enters it.
    taken: &'a Taken,
    /// What the candidates would take. A weaker chain that lies within it would lose to them.
    provisional: Taken,
    traced: Traced,
    /// Whether each anchor so far is complex, by its record, strand, start and length in the query.
    is_complex: HashMap<(u32, Strand, usize, usize), bool>,
    pub(crate) segments: Vec<Segment>,
}

impl<'a> Candidates<'a> {
    /// They will compete for the `exclusive` sides, and run along no path that is `traced`.
    pub(crate) fn new(
        comparison: Comparison<'a>,
        taken: &'a Taken,
        exclusive: &'static [Side],
        traced: Traced,
    ) -> Self {
        Self {
            comparison,
            taken,
            provisional: Taken::on(exclusive),
            traced,
            is_complex: HashMap::default(),
            segments: Vec::new(),
        }
    }

    /// Aligns along `chain`, which is no stronger than those before it. Unless it `is_rival`, it is left
    /// out where they have aligned.
    pub(crate) fn add(&mut self, chain: &Chain, is_rival: bool) -> Result<()> {
        let frame = chain.frame;
        if !is_rival && !self.has_room(&frame, &chain.anchors) {
            return Ok(());
        }
        for anchors in self.free_parts(&frame, &chain.anchors) {
            // An earlier part may have been extended over this one.
            for anchors in self.free_parts(&frame, &anchors) {
                if (is_rival || self.has_room(&frame, &anchors))
                    && self.has_complex_anchor(frame, &anchors)?
                {
                    let follower = Follower::new(self.comparison, frame, self.taken, &self.traced);
                    for segment in follower.chain(&anchors)? {
                        self.traced.insert(&segment);
                        self.provisional.insert(&frame, segment.start, segment.end);
                        self.segments.push(segment);
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether some anchor is more than a simple repeat or a run of the commonest bases.
    fn has_complex_anchor(&mut self, frame: Frame, anchors: &[DiagonalRun]) -> Result<bool> {
        let Comparison {
            genomes, min_match, ..
        } = self.comparison;
        for anchor in anchors {
            let key = (frame.query, frame.strand, anchor.b, anchor.len);
            if let Entry::Vacant(unknown) = self.is_complex.entry(key) {
                let enough = ANCHOR_SCORE_PER_BASE * anchor.len.clamp(min_match.min(20), 20) as i64;
                let alone =
                    Segment::new(frame, anchor.start(), vec![Step::equal(anchor.len, MATCH)]);
                unknown.insert(adjusted_score(genomes, &alone, enough)? == enough);
            }
            if self.is_complex[&key] {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the anchors have at least half the shortest match's length outside all alignments so far.
    fn has_room(&self, frame: &Frame, anchors: &[DiagonalRun]) -> bool {
        let mut room = 0;
        anchors.iter().any(|&anchor| {
            let both = [self.taken, &self.provisional].into_iter();
            room += anchor.len
                - ranges::size(ranges::union(
                    both.flat_map(|set| taken_pairs(set, frame, anchor)),
                ));
            2 * room >= self.comparison.min_match
        })
    }

    /// Cuts a chain wherever its anchors are taken or traced, and returns the chains that are left.
    fn free_parts(&self, frame: &Frame, anchors: &[DiagonalRun]) -> Vec<Vec<DiagonalRun>> {
        let mut parts = vec![Vec::new()];
        for &anchor in anchors {
            let traced = self.traced.near(frame, anchor.start(), anchor.len);
            let traced = traced.map(|range| range.start - anchor.b..range.end - anchor.b);
            let cuts = ranges::union(traced.chain(taken_pairs(self.taken, frame, anchor)));
            let mut done = 0;
            for cut in cuts
                .into_iter()
                .chain(std::iter::once(anchor.len..anchor.len))
            {
                let part = parts.last_mut().expect("there is one at least");
                part.extend((done < cut.start).then(|| anchor.part(done, cut.start)));
                if !cut.is_empty() && !part.is_empty() {
                    parts.push(Vec::new());
                }
                done = cut.end;
            }
        }
        parts.retain(|part| !part.is_empty());
        parts
    }
}

/// The pairs of `anchor` that have a taken position on either side, counted from its start.
fn taken_pairs(
    taken: &Taken,
    frame: &Frame,
    anchor: DiagonalRun,
) -> impl Iterator<Item = Range<usize>> + use<> {
    let sides = taken
        .inside(frame, anchor.start(), anchor.end())
        .into_iter();
    sides.zip([anchor.a, anchor.b]).flat_map(|(ranges, start)| {
        ranges
            .into_iter()
            .map(move |range| range.start - start..range.end - start)
    })
}
