//! Extends clusters as nucmer does, where no score decides what is kept.
//!
//! An alignment goes from anchor to anchor, and from the end of its cluster to the most promising anchor
//! of a later one. It reaches such a *target* if that lies within the break length of the point where its
//! score was best. Otherwise it ends at that point, and the target starts a new alignment, which is first
//! extended backwards in the same way.

use super::banded;
use super::follow::{Comparison, Follower};
use super::traced::Traced;
use crate::error::Result;
use crate::pairwise::chains::Chain;
use crate::pairwise::frame::{Frame, Taken};
use crate::pairwise::parameters::Clustering;
use crate::pairwise::path::{DiagonalRun, Point};
use crate::pairwise::scoring::{
    MAX_CLUSTER_EXTENSION, MAX_FILLED_GAP, MAX_SLACK, Scoring, TARGETS_TRIED,
};
use crate::pairwise::segment::{Segment, Step};

/// The alignments of the `clusters` of one frame.
pub(crate) fn align_clusters(
    comparison: Comparison,
    rules: &Clustering,
    clusters: &mut [Chain],
) -> Result<Vec<Segment>> {
    clusters.sort_by_key(|cluster| cluster.anchors[0]);
    for cluster in clusters.iter_mut() {
        let mut reached = (0, 0);
        for anchor in &mut cluster.anchors {
            *anchor = after(reached, *anchor);
            reached = anchor.end();
        }
    }
    let (frame, taken, traced) = (clusters[0].frame, Taken::default(), Traced::new(1, &[]));
    let follower = Follower::new(comparison, frame, &taken, &traced);
    let mut extender = Extender {
        follower,
        frame,
        scoring: comparison.scoring,
        rules,
        segments: Vec::new(),
    };
    let spans = clusters
        .iter()
        .map(|one| (one.anchors[0].start(), one.anchors[one.anchors.len() - 1]));
    let spans: Vec<(Point, DiagonalRun)> = spans.collect();
    let mut is_used = vec![false; clusters.len()];
    // The alignments that reach as far along the reference as the cluster in hand.
    let mut open: Vec<usize> = Vec::new();
    for (first, &(start, last)) in spans.iter().enumerate() {
        let shadows = |&at: &usize| {
            let segment: &Segment = &extender.segments[at];
            is_before(segment.start, start) && is_before(last.end(), segment.end)
        };
        if is_used[first] || rules.simplify && open.iter().any(shadows) {
            continue;
        }
        open.retain(|&at| extender.segments[at].end.0 > start.0);
        let (mut next, mut current) = (Some((first, 0)), None);
        while let Some((cluster, number)) = next {
            is_used[cluster] = true;
            let anchors = &clusters[cluster].anchors;
            let at = match current {
                Some(at) => at,
                None => extender.begin(anchors[number], rules.extend || number > 0)?,
            };
            open.extend(current.is_none().then_some(at));
            let rest = after(extender.segments[at].end, anchors[number]);
            extender.segments[at].grow([Step::equal(rest.len, comparison.scoring.equal)]);
            let (end, is_last) = (anchors[number].end(), number + 1 == anchors.len());
            next = match is_last {
                false => Some((cluster, number + 1)),
                true if !rules.extend => break,
                true => {
                    let near = spans.partition_point(|(start, _)| start.0 < end.0);
                    let later =
                        (cluster + 1).max(near.saturating_sub(TARGETS_TRIED / 4))..spans.len();
                    let targets = later
                        .take(TARGETS_TRIED)
                        .filter(|&at| can_follow(end, spans[at].1));
                    let targets = targets.map(|at| {
                        let anchors = &clusters[at].anchors;
                        let mut number = anchors.partition_point(|one| one.overlap(end) > 1);
                        number += usize::from(!can_follow(end, anchors[number]));
                        (
                            (at, number),
                            distances(end, after(end, anchors[number]).start()),
                        )
                    });
                    extender.most_promising(targets, distances(end, frame.end))
                }
            };
            let target =
                next.map(|(cluster, number)| after(end, clusters[cluster].anchors[number]).start());
            let way = extender.towards(end, target, frame.end)?;
            current = way.crossing.is_some().then_some(at);
            let segment = &mut extender.segments[at];
            segment.grow(way.extension);
            if let Some(crossing) = way.crossing {
                segment.retract();
                segment.grow(crossing);
            }
            next = next.filter(|_| current.is_some() || !is_last);
        }
    }
    Ok(extender.segments)
}

fn is_before(one: Point, other: Point) -> bool {
    one.0 <= other.0 && one.1 <= other.1
}

/// Whether an alignment that ends at a point can go on with `anchor`. The two may share one base.
fn can_follow(end: Point, anchor: DiagonalRun) -> bool {
    anchor.overlap(end) < anchor.len.min(2)
}

/// The part of `anchor` that lies after a point.
fn after(end: Point, anchor: DiagonalRun) -> DiagonalRun {
    anchor.part(anchor.overlap(end), anchor.len)
}

/// The shorter and the longer side of the box between two points.
fn distances(one: Point, other: Point) -> (usize, usize) {
    let (a, b) = (one.0.abs_diff(other.0), one.1.abs_diff(other.1));
    (a.min(b), a.max(b))
}

/// How far an extension got. Steps are in the frame's direction.
struct Way {
    extension: Vec<Step>,
    end: Point,
    /// The steps between that end and the target, if it was reached. They start one pair of bases early,
    /// because nucmer may put a gap before that pair.
    crossing: Option<Vec<Step>>,
}

struct Extender<'a> {
    follower: Follower<'a>,
    frame: Frame,
    scoring: Scoring,
    rules: &'a Clustering,
    segments: Vec<Segment>,
}

impl Extender<'_> {
    /// The number of the alignment that goes on with `anchor`: an earlier one that it reaches, or a new one.
    fn begin(&mut self, anchor: DiagonalRun, extends: bool) -> Result<usize> {
        let (mut steps, mut reached) = (Vec::new(), anchor.start());
        if extends {
            let ends = self.segments.iter().map(|segment| segment.end).enumerate();
            let ends = ends
                .rev()
                .take(TARGETS_TRIED)
                .filter(|&(_, end)| can_follow(end, anchor));
            let targets = ends.map(|(at, end)| (at, distances(end, after(end, anchor).start())));
            let earlier = self.most_promising(targets, distances((0, 0), anchor.start()));
            let target = earlier.map(|at| self.segments[at].end);
            let start = after(target.unwrap_or_default(), anchor).start();
            let way = self.towards(start, target, (0, 0))?;
            if let Some((at, crossing)) = earlier.zip(way.crossing) {
                self.segments[at].retract();
                self.segments[at].grow([crossing, way.extension].concat());
                return Ok(at);
            }
            (steps, reached) = (way.extension, way.end);
        }
        self.segments.push(Segment::new(self.frame, reached, steps));
        Ok(self.segments.len() - 1)
    }

    /// The first target that is within the break length, or that a path could reach with a gain. Failing
    /// that the nearest, unless the end of a record is nearer.
    fn most_promising<T>(
        &self,
        targets: impl Iterator<Item = (T, (usize, usize))>,
        (mut least, _): (usize, usize),
    ) -> Option<T> {
        let (
            Scoring {
                equal, gap_column, ..
            },
            mut nearest,
        ) = (self.scoring, None);
        for (target, (shorter, longer)) in targets {
            let shift = longer - shorter;
            if longer < self.rules.break_length
                || shorter * equal as usize >= shift * gap_column as usize
            {
                return Some(target);
            } else if longer + shift < least {
                (least, nearest) = (longer + shift, Some(target));
            }
        }
        nearest
    }

    /// Extends from a point towards the `target`, or else the `corner`.
    fn towards(&self, from: Point, target: Option<Point>, corner: Point) -> Result<Way> {
        let near = |from: usize, to: usize| {
            to.clamp(
                from.saturating_sub(MAX_CLUSTER_EXTENSION),
                from + MAX_CLUSTER_EXTENSION,
            )
        };
        let to = target.unwrap_or(corner);
        let limit = (near(from.0, to.0), near(from.1, to.1));
        // nucmer counts the target's first pair of bases as part of the way.
        let is_in_reach = |point: Point| {
            target == Some(limit)
                && point.0.abs_diff(to.0) + point.1.abs_diff(to.1) + 2 <= self.rules.break_length
        };
        let way = |(extension, end), crossing| {
            Ok(Way {
                extension,
                end,
                crossing,
            })
        };
        if is_in_reach(from)
            && let crossing @ Some(_) = self.cross(from, to)?
        {
            return way((Vec::new(), from), crossing);
        }
        let (steps, best) = self.follower.extend(from, limit)?;
        if is_in_reach(best) {
            // The best way to the target need not pass the point of the best score.
            let is_short = distances(from, to).1 <= MAX_FILLED_GAP;
            let (before, start) = if is_short {
                (Vec::new(), from)
            } else {
                (steps.clone(), best)
            };
            if let crossing @ Some(_) = self.cross(start, to)? {
                return way((before, start), crossing);
            }
        }
        if target == Some(limit) && (best.0 == to.0 || best.1 == to.1) {
            let past = if to < from {
                (to.0 - 1, to.1 - 1)
            } else {
                (to.0 + 1, to.1 + 1)
            };
            return way(self.follower.extend(from, past)?, None);
        }
        way((steps, best), None)
    }

    /// The [crossing](Way::crossing) between two points, unless its score falls too far below its best.
    fn cross(&self, from: Point, to: Point) -> Result<Option<Vec<Step>>> {
        let (mut steps, (a, b)) = (Vec::new(), from.min(to));
        self.follower
            .align_box(((a - 1, b - 1), from.max(to)), &mut steps, |sides| {
                let slack = MAX_SLACK.min(sides.a.len());
                let mut path = banded::global(sides, self.scoring, slack);
                path.push(DiagonalRun::at(sides.end(), 0));
                path
            })?;
        let mut loss = 0;
        let is_bearable = |step: &Step| {
            loss = (loss - step.score).max(0);
            loss <= self.scoring.max_loss
        };
        let holds = if to < from {
            steps.iter().rev().all(is_bearable)
        } else {
            steps.iter().all(is_bearable)
        };
        Ok(holds.then_some(steps))
    }
}
