//! Runs the rounds of a comparison, for many covers at once.

use std::ops::Range;

use rayon::prelude::*;

use super::anchors::{Anchor, CrowdedWords, Finder, Stretch};
use super::choice::Cover;
use super::choice::quality::{self, BEST_QUALITY, in_query};
use super::extension::Comparison;
use super::scoring::{MAX_CHAIN_GAP, SAMPLED_CELLS};
use super::segment::Segment;
use crate::error::Result;
use crate::seq::Side;
use crate::seq::ranges;

/// A cover for each of a [`Finder`]'s lists of anchors.
pub(super) struct Rounds<'a> {
    pub(super) comparison: Comparison<'a>,
    pub(super) covers: Vec<Cover>,
    /// The records of the query that each cover aligns.
    records: Vec<Range<u64>>,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(
        comparison: Comparison<'a>,
        exclusive: &'static [Side],
        records: Vec<Range<u64>>,
    ) -> Self {
        let covers = records.iter().map(|_| Cover::new(exclusive)).collect();
        Self {
            comparison,
            covers,
            records,
        }
    }

    /// Runs one round, with a list of anchors for each cover.
    pub(super) fn add(&mut self, anchors: Vec<Vec<Anchor>>) -> Result<()> {
        let covers = self.covers.par_iter_mut().zip(anchors);
        covers.try_for_each(|(cover, anchors)| cover.add(self.comparison, anchors))
    }

    /// For each cover, the stretches of one side that it has not taken, and that can hold an anchor.
    pub(super) fn free(&self, side: Side) -> Result<Vec<Vec<Stretch>>> {
        let genome = self.comparison.genomes.of(side);
        let free = self
            .covers
            .iter()
            .zip(&self.records)
            .map(|(cover, records)| {
                let mut free = Vec::new();
                for record in if side == Side::Query {
                    records.clone()
                } else {
                    0..genome.count()
                } {
                    let whole = Stretch::new(record, 0..genome.length(record)? as usize);
                    free.extend(whole.outside(cover.taken.on_side(side)));
                }
                free.retain(|stretch| stretch.len() >= self.comparison.min_match);
                Ok(free)
            });
        free.collect()
    }

    /// The anchors, unique or not, in what each cover leaves of the query.
    pub(super) fn anchors_with_repeats(
        &self,
        finder: &Finder,
        memo: &CrowdedWords,
    ) -> Result<Vec<Vec<Anchor>>> {
        let query = self.comparison.genomes.of(Side::Query);
        let found = finder.with_repeats(query, &self.free(Side::Query)?, memo)?;
        Ok(found.into_iter().map(|list| list.anchors).collect())
    }

    /// Runs the last round, in which other places contest the segments that are in doubt. Returns the
    /// mapping qualities of each cover's segments, which it puts in the query's order.
    pub(super) fn contest(&mut self, finder: &Finder, memo: &CrowdedWords) -> Result<Vec<Vec<u8>>> {
        let comparison = self.comparison;
        let mut doubtful = Vec::from_iter(
            self.covers
                .iter()
                .map(|cover| Vec::from_iter(&cover.segments)),
        );
        let mut fewer = 0;
        for cells in SAMPLED_CELLS {
            // A segment with fewer cells than the last sample has had all of them looked up.
            let is_longer =
                |segment: &&Segment| in_query(segment).len() > fewer * comparison.min_match;
            let longer = Vec::from_iter(
                doubtful
                    .iter()
                    .map(|list| Vec::from_iter(list.iter().copied().filter(is_longer))),
            );
            for (list, qualities) in doubtful
                .iter_mut()
                .zip(quality::by_cells(comparison, finder, &longer, cells)?)
            {
                let mut qualities = qualities.into_iter();
                list.retain(|segment| {
                    !is_longer(segment) || qualities.next() != Some(BEST_QUALITY)
                });
            }
            fewer = cells;
        }
        // What one chain could span is searched together, so that a rival can have as much support.
        let joined =
            |list: Vec<&Segment>| Stretch::union(list.into_iter().map(in_query), MAX_CHAIN_GAP);
        let doubtful = Vec::from_iter(doubtful.into_iter().map(joined));
        let found = finder.with_repeats(comparison.genomes.of(Side::Query), &doubtful, memo)?;
        let covers = self.covers.par_iter_mut().zip(&doubtful).zip(found);
        let crowded = covers.map(|((cover, stretches), found)| {
            cover.contest(comparison, stretches, found.anchors)?;
            cover.segments.sort_by_key(in_query);
            Ok(found.crowded)
        });
        let crowded = crowded.collect::<Result<Vec<_>>>()?;

        // Where the copies were too many to list, the best rival may be unseen, and only the cells tell.
        let is_cut_short = |list: usize, segment: &Segment| {
            let own = in_query(segment);
            2 * ranges::size(crowded[list].inside(own.record, own.range())) >= own.len()
        };
        let mut qualities = Vec::from_iter(
            self.covers
                .iter()
                .map(|cover| quality::against_rivals(&cover.segments, &cover.rivals)),
        );
        let (mut unsure, mut segments) = (Vec::new(), Vec::new());
        for (list, (cover, qualities)) in self.covers.iter().zip(&mut qualities).enumerate() {
            let own = qualities.iter_mut().zip(&cover.segments);
            let own: (Vec<_>, Vec<_>) = own
                .filter(|(quality, one)| **quality > 0 && is_cut_short(list, one))
                .unzip();
            unsure.extend(own.0);
            segments.push(own.1);
        }
        let least = quality::by_cells(comparison, finder, &segments, usize::MAX)?.concat();
        for (quality, least) in unsure.into_iter().zip(least) {
            *quality = least.min(*quality);
        }
        Ok(qualities)
    }
}
