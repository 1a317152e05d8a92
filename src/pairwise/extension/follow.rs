//! Aligns along a chain of anchors, and judges which parts of the path are homologous.

use rayon::prelude::*;

use super::complexity::adjusted_score;
use super::fill::{self, Filler};
use super::traced::Traced;
use crate::error::Result;

use crate::pairwise::cigar::Operation;
use crate::pairwise::frame::{Frame, GenomePair, Taken};
use crate::pairwise::path::{DiagonalRun, Point, Sides};
use crate::pairwise::scoring::{CLUSTER_BASES, CLUSTER_GAP, MATCH, MIN_ADJUSTED_SCORE, Scoring};
use crate::pairwise::segment::{Segment, Step, push_steps};

/// Anchors in one task of the thread pool.
const TASK: usize = 512;
/// The side of the first window that an extension reads, and of the largest.
const WINDOWS: [usize; 2] = [1 << 10, 1 << 16];

/// What stays the same throughout the comparison of two genomes.
#[derive(Clone, Copy)]
pub(crate) struct Comparison<'a> {
    pub(crate) genomes: GenomePair<'a>,
    pub(crate) scoring: Scoring,
    /// The length of the shortest anchor.
    pub(crate) min_match: usize,
}

impl Comparison<'_> {
    /// The score that the segments of one chain need together.
    pub(crate) fn min_support(&self, segments: &[Segment]) -> i64 {
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else {
            return i64::MAX;
        };
        // What runs from the end of a record to the end of a record makes no breakpoint.
        let least = match first.starts_record() && last.ends_record() {
            true => MIN_ADJUSTED_SCORE,
            false => self.scoring.min_support,
        };
        // A record too short for that must align over two thirds of its length.
        let (a, b) = first.frame.end;
        least.min(a.min(b) as i64 * i64::from(MATCH) * 2 / 3)
    }
}

/// Whether a segment is under 80% identical, and lacks a dense cluster of exact matches. Such a segment
/// mostly pairs two members of a family of genes, and all of its differences would be false.
fn is_doubtful(segment: &Segment, min_match: usize) -> bool {
    let (mut columns, mut equal) = (0, 0);
    // The bases in the latest cluster, and the column at which it ends.
    let (mut clustered, mut cluster_end) = (0, 0);
    for step in &segment.steps {
        let len = step.len as usize;
        if step.operation == Operation::Equal {
            equal += len;
            if len >= min_match {
                let is_near = columns - cluster_end <= CLUSTER_GAP;
                (clustered, cluster_end) = (len + clustered * usize::from(is_near), columns + len);
            }
        }
        if clustered >= CLUSTER_BASES {
            return false;
        }
        columns += len;
    }
    5 * equal < 4 * columns
}

/// Aligns in one frame, around what is taken and traced.
pub(crate) struct Follower<'a> {
    comparison: Comparison<'a>,
    frame: Frame,
    taken: &'a Taken,
    traced: &'a Traced,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(
        comparison: Comparison<'a>,
        frame: Frame,
        taken: &'a Taken,
        traced: &'a Traced,
    ) -> Self {
        Self {
            comparison,
            frame,
            taken,
            traced,
        }
    }

    /// The homologous segments along `anchors` and on from their ends, if they score enough together.
    pub(super) fn chain(&self, anchors: &[DiagonalRun]) -> Result<Vec<Segment>> {
        let anchors = fill::with_margins(anchors);
        let (first, last) = (anchors[0].start(), anchors[anchors.len() - 1].end());
        let (mut steps, start) = self.extend(first, (0, 0))?;
        self.through(&anchors, &mut steps)?;
        steps.extend(self.extend(last, self.frame.end)?.0);
        let path = Segment::new(self.frame, start, steps);
        let least = self.comparison.min_support(std::slice::from_ref(&path));
        let min_segment = self.comparison.scoring.min_segment.min(least - 1);
        let (mut segments, adjusted) = self.homologous(path, min_segment, false)?;
        if adjusted < self.comparison.min_support(&segments) {
            return Ok(Vec::new());
        }
        segments.last_mut().expect("they score").is_gap_searched = false;
        let segments = Vec::from_iter(segments.into_iter().map(Segment::without_chance_ends));
        let support = segments.iter().map(|segment| segment.score).sum();
        Ok(Vec::from_iter(
            segments
                .into_iter()
                .map(|segment| Segment { support, ..segment }),
        ))
    }

    /// The homologous segments between the end of one alignment and the start of the next.
    pub(crate) fn bridge(&self, from: Point, to: Point) -> Result<Vec<Segment>> {
        let (scoring, mut steps, mut is_flanked) = (self.comparison.scoring, Vec::new(), false);
        self.align_box((from, to), &mut steps, |sides| {
            let path = Filler::new(scoring).through(sides, &[]);
            is_flanked = path.first().is_some_and(|first| first.start() == (0, 0))
                && path.last().is_some_and(|last| last.end() == sides.end());
            path
        })?;
        let path = Segment::new(self.frame, from, steps);
        Ok(self.homologous(path, scoring.min_segment, is_flanked)?.0)
    }

    /// The new and homologous parts of `path`, and their adjusted score as far as it matters. If it
    /// `is_flanked`, it touches an alignment at each end, and a part that continues one needs no score.
    fn homologous(
        &self,
        path: Segment,
        min_segment: i64,
        is_flanked: bool,
    ) -> Result<(Vec<Segment>, i64)> {
        let scoring = Scoring {
            min_segment,
            ..self.comparison.scoring
        };
        let (start, end) = (path.start, path.end);
        let (mut segments, mut total) = (Vec::new(), 0);
        let parts = self.traced.new_parts(path);
        for mut segment in parts
            .iter()
            .flat_map(|part| part.high_scoring_parts(scoring, is_flanked))
        {
            if scoring.needs_cluster
                && !is_flanked
                && is_doubtful(&segment, self.comparison.min_match)
            {
                continue;
            }
            let least = min_segment.min(MIN_ADJUSTED_SCORE);
            let enough = least.max(scoring.min_support - total);
            let adjusted = adjusted_score(self.comparison.genomes, &segment, enough)?;
            if adjusted >= least || is_flanked && (segment.start == start || segment.end == end) {
                total += adjusted.min(segment.score);
                segment.is_gap_searched = true;
                segments.push(segment);
            }
        }
        Ok((segments, total))
    }

    /// Appends the steps along the path that `find` gives for the box between two points.
    pub(super) fn align_box(
        &self,
        (from, to): (Point, Point),
        steps: &mut Vec<Step>,
        find: impl FnOnce(Sides) -> Vec<DiagonalRun>,
    ) -> Result<()> {
        let Comparison {
            genomes, scoring, ..
        } = self.comparison;
        let [a, b] = &genomes.window(&self.frame, from, to, self.taken)?;
        push_steps(steps, Sides { a, b }, &find(Sides { a, b }), scoring);
        Ok(())
    }

    /// Appends the steps from the first of `anchors` to the end of the last.
    fn through(&self, anchors: &[DiagonalRun], steps: &mut Vec<Step>) -> Result<()> {
        let task = |first: usize, steps: &mut Vec<Step>| {
            let some = &anchors[first..anchors.len().min(first + TASK)];
            let from = anchors[..first]
                .last()
                .map_or(some[0].start(), |before| before.end());
            let local = some
                .iter()
                .map(|one| DiagonalRun::at((one.a - from.0, one.b - from.1), one.len));
            self.align_box((from, some[some.len() - 1].end()), steps, |sides| {
                Filler::new(self.comparison.scoring).through(sides, &Vec::from_iter(local))
            })
        };
        if anchors.len() <= TASK {
            return task(0, steps);
        }
        let parts = (0..anchors.len())
            .into_par_iter()
            .step_by(TASK)
            .map(|first| {
                let mut steps = Vec::new();
                task(first, &mut steps).map(|()| steps)
            });
        let parts = parts.collect::<Result<Vec<_>>>()?;
        steps.reserve(parts.iter().map(Vec::len).sum());
        parts.into_iter().for_each(|part| steps.extend(part));
        Ok(())
    }

    /// The best path from a point towards `limit`, forwards or backwards. Returns its steps in the frame's
    /// direction, and its far end.
    pub(super) fn extend(&self, mut from: Point, limit: Point) -> Result<(Vec<Step>, Point)> {
        let Comparison {
            genomes, scoring, ..
        } = self.comparison;
        let (mut steps, is_backward) = (Vec::new(), limit < from);
        let mut side = WINDOWS[0].max(2 * scoring.break_length.unwrap_or(0));
        let moved = |from: Point, (a, b): Point| match is_backward {
            true => (from.0 - a, from.1 - b),
            false => (from.0 + a, from.1 + b),
        };
        while from.0 != limit.0 && from.1 != limit.1 {
            let room = (from.0.abs_diff(limit.0), from.1.abs_diff(limit.1));
            let far = moved(from, (room.0.min(side), room.1.min(side)));
            let [a, b] =
                &mut genomes.window(&self.frame, from.min(far), from.max(far), self.taken)?;
            if is_backward {
                a.reverse();
                b.reverse();
            }
            let path = Filler::new(scoring).extend(Sides { a, b });
            push_steps(&mut steps, Sides { a, b }, &path, scoring);
            let reached = path.last().map_or((0, 0), |last| last.end());
            from = moved(from, reached);
            if reached.0.max(reached.1) <= side / 2
                || self.traced.near(&self.frame, from, 1).next().is_some()
            {
                break;
            }
            side = WINDOWS[1].min(4 * side);
        }
        if is_backward {
            steps.reverse();
        }
        Ok((steps, from))
    }
}
