//! Shares out the searches that list occurrences: each genome's longest matches, or all maximal ones.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::interval::Interval;
use super::spill::Spill;
use crate::error::Result;
use crate::index::runs::RunIndex;
use crate::index::runs::phi::Phi;
use crate::index::{Checked, Index};
use crate::search::found::Found;
use crate::search::options::Order;
use crate::search::pattern::{Pattern, Query};
use crate::search::pieces::Piece;
use crate::search::scope::Scope;
use crate::seq::Match;

/// A range of a pattern that holds whole matches.
type Segment = (Pattern, Range<usize>);

/// The structures of an index from which occurrences are listed.
pub(in crate::search) struct Listing<'a> {
    runs: &'a RunIndex,
    phi: &'a Phi,
}

impl<'a> Listing<'a> {
    pub(in crate::search) fn new(index: &'a Index) -> Result<Self> {
        let runs = index.run_index()?;
        Ok(Self {
            runs,
            phi: index.checked(runs.phi(index.n))?,
        })
    }

    fn interval<'s>(&'s self, scope: &'s Scope) -> Interval<'s> {
        Interval::new(scope, self.runs.walk(&scope.index.text), self.phi)
    }

    /// The pieces, joined again where only the grid cut them.
    fn segments(scope: &Scope, pieces: Vec<Vec<Piece>>) -> Vec<Segment> {
        let mut segments: Vec<Segment> = Vec::new();
        for Piece {
            pattern,
            first_end,
            last_end,
            ..
        } in pieces.into_iter().flatten()
        {
            match segments.last_mut() {
                Some((last, range)) if *last == pattern && range.end + 1 == first_end => {
                    range.end = last_end
                }
                _ => {
                    let start = first_end
                        .saturating_sub(scope.options.min_length)
                        .max(pattern.start);
                    segments.push((pattern, start..last_end));
                }
            }
        }
        segments
    }

    /// Each genome's longest matches.
    pub(in crate::search) fn longest(
        &self,
        scope: &Scope,
        pieces: Vec<Vec<Piece>>,
        query: &Query,
    ) -> Checked<Vec<Found>> {
        let segments = &Self::segments(scope, pieces);
        let task = |segments: &[Segment]| {
            let (mut interval, mut found) = (self.interval(scope), Found::default());
            for (pattern, range) in segments {
                let mut report = |hit| found.push(hit, scope.options);
                interval.run(
                    pattern,
                    range.clone(),
                    query.strand(pattern.strand),
                    &mut report,
                )?;
            }
            Ok(found)
        };
        segments
            .par_chunks(segment_share(segments))
            .map(task)
            .collect()
    }

    /// Every maximal match. They can be quadratically many, so they leave in waves, each sorted on its own.
    pub(in crate::search) fn all(
        &self,
        scope: &Scope,
        pieces: Vec<Vec<Piece>>,
        query: &Query,
        emit: &mut dyn FnMut(&mut Vec<Match>) -> Result<()>,
    ) -> Result<()> {
        let mut segments = Self::segments(scope, pieces);
        let extent = |(pattern, range): &Segment| {
            let start = pattern.forward_start(range.clone());
            [
                (pattern.record, start),
                (pattern.record, start + range.len() as u32),
            ]
        };
        segments.sort_by_key(extent);
        let by_position = scope.options.order == Order::Query && !scope.per_genome;
        let (mut first, mut load, mut reach) = (0, 0, (0, 0));
        for (at, segment) in segments.iter().enumerate() {
            load += segment.1.len();
            reach = reach.max(extent(segment)[1]);
            let apart =
                |[start, _]: [(u32, u32); 2]| start.0 > reach.0 || (by_position && start >= reach);
            let full = load >= scope.options.tuning.task / 2;
            if segments
                .get(at + 1)
                .is_none_or(|next| full && apart(extent(next)))
            {
                self.list_wave(scope, &segments[first..=at], query)?
                    .finish(emit)?;
                (first, load) = (at + 1, 0);
            }
        }
        Ok(())
    }

    fn list_wave(&self, scope: &Scope, segments: &[Segment], query: &Query) -> Result<Spill> {
        let limit = scope.options.tuning.spill;
        let spill = Mutex::new(Spill::new(scope.sorting(), limit));
        let store = |hits: &mut Vec<Match>| {
            spill
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .append(hits)
        };
        segments
            .par_chunks(segment_share(segments))
            .try_for_each(|segments| {
                let (mut interval, mut hits, mut stored) =
                    (self.interval(scope), Vec::new(), Ok(()));
                for (pattern, range) in segments {
                    let mut report = |hit| {
                        if stored.is_ok() {
                            hits.push(hit);
                            if hits.len() > limit / 64 {
                                stored = store(&mut hits);
                            }
                        }
                    };
                    scope.index.checked(interval.run(
                        pattern,
                        range.clone(),
                        query.strand(pattern.strand),
                        &mut report,
                    ))?;
                }
                stored.and_then(|()| store(&mut hits))
            })?;
        Ok(spill.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

/// The segments in one task.
fn segment_share(segments: &[Segment]) -> usize {
    segments
        .len()
        .div_ceil(8 * rayon::current_num_threads())
        .max(1)
}
