//! Aligns along a chain of anchors, and judges which parts of the path are homologous.

use rayon::prelude::*;

use super::evidence::{evidence, evidence_of_match};
use super::fill::{self, Filler};
use super::known::KnownPaths;
use crate::error::Result;
use crate::pairwise::cigar::Operation;
use crate::pairwise::frame::{Frame, GenomePair, Taken};
use crate::pairwise::parameters::Parameters;
use crate::pairwise::path::{DiagonalRun, Point, Sides};
use crate::pairwise::scoring::{MATCH, Scoring};
use crate::pairwise::segment::{Segment, Step, push_steps};

/// The [evidence] that each homologous part of a path needs.
const ENTRY_EVIDENCE: i64 = 16 * MATCH as i64;
/// A chain is followed only if one of its anchors is so much evidence for each of so many bases.
const ANCHOR_WORTH: usize = 6;
const ANCHOR_BASES: usize = 20;
/// So many bases in exact matches, each so near the last, keep a segment of low identity from being
/// [faint](is_faint). They are nucmer's defaults.
const CLUSTER_BASES: usize = 65;
const CLUSTER_GAP: usize = 90;
/// Anchors in one task.
const TASK: usize = 512;
/// The sides of the first window that an extension reads, and of the largest.
const WINDOWS: [usize; 2] = [1 << 10, 1 << 16];

/// What stays the same throughout a comparison.
#[derive(Clone, Copy)]
pub(crate) struct PairComparison<'a> {
    pub(crate) genomes: GenomePair<'a>,
    pub(crate) parameters: &'a Parameters,
    /// The score that justifies a breakpoint, and so a chain of its own.
    pub(crate) breakpoint: i64,
    pub(crate) scoring: Scoring,
}

impl PairComparison<'_> {
    /// The score that the segments of one chain need together.
    pub(crate) fn least_score(&self, segments: &[Segment]) -> i64 {
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else {
            return i64::MAX;
        };
        let (start, end, corner) = (first.start, last.end, first.frame.end);
        // What runs from the end of a record to the end of a record makes no breakpoint.
        let is_whole = (start.0 == 0 || start.1 == 0) && (end.0 == corner.0 || end.1 == corner.1);
        let least = if is_whole {
            ENTRY_EVIDENCE
        } else {
            self.breakpoint
        };
        least.min(most_of_shorter(&first.frame))
    }
}

/// Whether a segment is under 80% identical, and has no cluster of exact matches for nucmer to start from.
fn is_faint(segment: &Segment, min_match: usize) -> bool {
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

/// Two thirds of the score that the shorter record of a frame has with itself.
fn most_of_shorter(frame: &Frame) -> i64 {
    frame.end.0.min(frame.end.1) as i64 * i64::from(MATCH) * 2 / 3
}

/// Aligns in one frame, around what is taken and known.
pub(crate) struct Follower<'a> {
    pub(crate) comparison: PairComparison<'a>,
    pub(crate) frame: Frame,
    pub(crate) taken: &'a Taken,
    pub(crate) known: &'a KnownPaths,
    pub(crate) filler: &'a mut Filler,
}

impl Follower<'_> {
    /// The homologous segments along `anchors` and on from their ends, if they are enough together.
    pub(crate) fn chain(&mut self, anchors: &[DiagonalRun]) -> Result<Vec<Segment>> {
        let PairComparison {
            genomes,
            parameters,
            ..
        } = self.comparison;
        let mut is_evidence = false;
        for &anchor in anchors {
            let enough = (ANCHOR_WORTH
                * anchor
                    .len
                    .clamp(parameters.min_match.min(ANCHOR_BASES), ANCHOR_BASES))
                as i64;
            is_evidence =
                is_evidence || evidence_of_match(genomes, &self.frame, anchor, enough)? == enough;
        }
        if !is_evidence {
            return Ok(Vec::new());
        }
        let anchors = fill::tidy(anchors);
        let (mut start, end) = (anchors[0].start(), anchors[anchors.len() - 1].end());
        let mut steps = self.through(start, &anchors)?;
        if parameters.extend {
            let mut behind;
            (behind, start) = self.extend(start, true)?;
            behind.reverse();
            steps.splice(..0, behind);
            steps.extend(self.extend(end, false)?.0);
        }
        let path = Segment::new(self.frame, start, steps);
        let least = self.comparison.least_score(std::slice::from_ref(&path));
        if path.steps.iter().map(|step| step.score.max(0)).sum::<i64>() < least {
            return Ok(Vec::new());
        }
        let (mut segments, total) =
            self.judge(path, self.comparison.scoring.entry.min(least - 1), false)?;
        if total < self.comparison.least_score(&segments) {
            return Ok(Vec::new());
        }
        if let Some(last) = segments.last_mut() {
            last.is_closed = false;
        }

        Ok(segments.into_iter().map(Segment::polished).collect())
    }

    /// The homologous segments between the end of one alignment and the start of the next.
    pub(crate) fn bridge(&mut self, from: Point, to: Point) -> Result<Vec<Segment>> {
        let [a, b] = &self
            .comparison
            .genomes
            .window(&self.frame, from, to, self.taken)?;
        let sides = Sides { a, b };
        let path = self.filler.through(sides, &[]);
        // Only a path that touches both alignments is held by them.
        let is_held = path.first().is_some_and(|first| first.start() == (0, 0))
            && path.last().is_some_and(|last| last.end() == sides.end());
        let mut steps = Vec::new();
        push_steps(&mut steps, sides, &path, self.comparison.scoring);
        Ok(self
            .judge(
                Segment::new(self.frame, from, steps),
                self.comparison.scoring.entry,
                is_held,
            )?
            .0)
    }

    /// The new and homologous parts of `path`, and their evidence as far as it matters.
    fn judge(&self, path: Segment, entry: i64, is_held: bool) -> Result<(Vec<Segment>, i64)> {
        let PairComparison {
            genomes,
            breakpoint,
            ..
        } = self.comparison;
        let ends = (path.start, path.end);
        let parts = self.known.new_parts(path);
        let is_held = is_held && matches!(&parts[..], [whole] if (whole.start, whole.end) == ends);
        let (mut segments, mut total) = (Vec::new(), 0);
        let scoring = Scoring {
            entry,
            ..self.comparison.scoring
        };
        for mut segment in parts
            .iter()
            .flat_map(|part| part.homologous(scoring, is_held))
        {
            if scoring.is_strict
                && !is_held
                && is_faint(&segment, self.comparison.parameters.min_match)
            {
                continue;
            }
            let least = entry.min(ENTRY_EVIDENCE);
            let found = evidence(genomes, &segment, least.max(breakpoint - total))?;
            if found >= least || is_held && (segment.start == ends.0 || segment.end == ends.1) {
                let score = segment.score;
                segment.is_closed = true;
                segments.push(segment);
                total += found.min(score);
            }
        }
        Ok((segments, total))
    }

    /// The steps from `start` to the end of the last of the tidy `anchors`.
    fn through(&mut self, start: Point, anchors: &[DiagonalRun]) -> Result<Vec<Step>> {
        let (comparison, frame, taken) = (self.comparison, &self.frame, self.taken);
        let task = |filler: &mut Filler, from: Point, anchors: &[DiagonalRun]| -> Result<_> {
            let to = anchors[anchors.len() - 1].end();
            let [a, b] = &comparison.genomes.window(frame, from, to, taken)?;
            let local = |anchor: &DiagonalRun| {
                DiagonalRun::at((anchor.a - from.0, anchor.b - from.1), anchor.len)
            };
            let (sides, mut steps) = (Sides { a, b }, Vec::new());
            let path = filler.through(sides, &Vec::from_iter(anchors.iter().map(local)));
            push_steps(&mut steps, sides, &path, comparison.scoring);
            Ok(steps)
        };
        if anchors.len() <= TASK {
            return task(self.filler, start, anchors);
        }
        let new_filler = || Filler::new(comparison.scoring);
        let tasks = anchors.par_chunks(TASK).enumerate();
        let parts = tasks.map_init(new_filler, |filler, (number, some)| {
            let before = anchors[..number * TASK].last();
            task(filler, before.map_or(start, |before| before.end()), some)
        });
        Ok(parts.collect::<Result<Vec<_>>>()?.concat())
    }

    /// The steps of the extension from a point, in its own direction, and where it ends.
    fn extend(&mut self, mut from: Point, is_backward: bool) -> Result<(Vec<Step>, Point)> {
        let (mut steps, mut side, corner) = (Vec::new(), WINDOWS[0], self.frame.end);
        loop {
            let (low, high) = match is_backward {
                true => (
                    (from.0.saturating_sub(side), from.1.saturating_sub(side)),
                    from,
                ),
                false => (
                    from,
                    (corner.0.min(from.0 + side), corner.1.min(from.1 + side)),
                ),
            };
            if low.0 == high.0 || low.1 == high.1 {
                return Ok((steps, from));
            }
            let [a, b] = &mut self
                .comparison
                .genomes
                .window(&self.frame, low, high, self.taken)?;
            if is_backward {
                a.reverse();
                b.reverse();
            }
            let sides = Sides { a, b };
            let path = self.filler.extend(sides);
            push_steps(&mut steps, sides, &path, self.comparison.scoring);
            let (a, b) = path.last().map_or((0, 0), |last| last.end());
            from = match is_backward {
                true => (from.0 - a, from.1 - b),
                false => (from.0 + a, from.1 + b),
            };
            if a.max(b) <= side / 2 || !self.known.near(&self.frame, from, 1).is_empty() {
                return Ok((steps, from));
            }
            side = WINDOWS[1].min(4 * side);
        }
    }
}
