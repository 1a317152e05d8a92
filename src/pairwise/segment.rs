//! An alignment under way: its scored runs, and how it is cut.

use std::ops::Range;

use super::cigar::Operation;
use super::column::Column;
use super::frame::{Frame, side_of};
use super::path::{DiagonalRun, Point, Sides};
use super::scoring::{MATCH, Scoring};
use crate::seq::Side;
use crate::seq::ranges::RangeSet;

/// An end that has gained so much is no work of chance.
const SURE_END: i64 = 15 * MATCH as i64;

/// Columns of one kind, and their score together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) operation: Operation,
    pub(crate) len: u32,
    pub(crate) score: i64,
}

impl Step {
    /// Where it ends if it starts at `from`.
    pub(crate) fn after(self, from: Point) -> Point {
        let on = |side| self.len as usize * usize::from(self.operation.consumes(side));
        (from.0 + on(Side::Reference), from.1 + on(Side::Query))
    }

    pub(crate) fn is_paired(self) -> bool {
        matches!(self.operation, Operation::Equal | Operation::Mismatch)
    }

    /// So many of its columns, with their share of the score.
    fn part(self, len: usize) -> Self {
        let score = (i128::from(self.score) * len as i128 / i128::from(self.len)) as i64;
        let len = len as u32;
        Self { len, score, ..self }
    }
}

/// Appends the steps along `path`, from the near corner of `sides` to the end of its last diagonal.
pub(crate) fn push_steps(
    steps: &mut Vec<Step>,
    sides: Sides,
    path: &[DiagonalRun],
    scoring: Scoring,
) {
    let mut push = |operation, len: usize, score| {
        let len = len as u32;
        match steps.last_mut() {
            Some(last) if last.operation == operation => {
                (last.len, last.score) = (last.len + len, last.score + score);
            }
            _ if len > 0 => steps.push(Step {
                operation,
                len,
                score,
            }),
            _ => {}
        }
    };
    let mut from = (0, 0);
    for &diagonal in path {
        let DiagonalRun { a, b, len } = diagonal;
        for (operation, columns, start, end) in [
            (Operation::Deletion, sides.a, from.0, a),
            (Operation::Insertion, sides.b, from.1, b),
        ] {
            push(
                operation,
                end - start,
                -scoring.judged(end - start, scoring.gap(columns, start, end)),
            );
        }
        let (a, b, mut at) = (&sides.a[a..][..len], &sides.b[b..][..len], 0);
        while at < len {
            let equal = Column::matching(&a[at..], &b[at..]);
            let score = match scoring.is_sensitive {
                true => (at..at + equal)
                    .map(|at| i64::from(scoring.pair(a[at], b[at])))
                    .sum(),
                // Few columns have more than one base between close genomes.
                false => equal as i64 * i64::from(MATCH),
            };
            push(Operation::Equal, equal, score);
            at += equal;
            if at < len {
                push(Operation::Mismatch, 1, scoring.pair(a[at], b[at]).into());
                at += 1;
            }
        }
        from = diagonal.end();
    }
}

/// A gapped alignment in a frame.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) frame: Frame,
    pub(crate) start: Point,
    pub(crate) end: Point,
    pub(crate) steps: Vec<Step>,
    pub(crate) score: i64,
    /// The score of all segments of its chain, which speaks for each of them.
    pub(crate) support: i64,
    /// Its anchors have more copies than were tried.
    pub(crate) is_arbitrary: bool,
    /// The gap up to the next segment has been searched.
    pub(crate) is_closed: bool,
}

impl Segment {
    pub(crate) fn new(frame: Frame, start: Point, steps: Vec<Step>) -> Self {
        Self {
            frame,
            start,
            end: steps.iter().fold(start, |from, step| step.after(from)),
            score: steps.iter().map(|step| step.score).sum(),
            steps,
            support: 0,
            is_arbitrary: false,
            is_closed: false,
        }
    }

    /// Its range on the forward strand of one side.
    pub(crate) fn range(&self, side: Side) -> Range<usize> {
        self.frame.turn(side, side_of(side, self.start, self.end))
    }

    /// Each step with its start.
    pub(crate) fn placed(&self) -> impl Iterator<Item = (Point, Step)> {
        self.steps.iter().scan(self.start, |from, &step| {
            Some((std::mem::replace(from, step.after(*from)), step))
        })
    }

    /// Its maximal runs without a gap.
    pub(crate) fn diagonals(&self) -> Vec<DiagonalRun> {
        let mut path = Vec::new();
        for (from, step) in self.placed().filter(|(_, step)| step.is_paired()) {
            super::path::push(&mut path, DiagonalRun::at(from, step.len as usize));
        }
        path
    }

    fn part(&self, start: Point, steps: Vec<Step>) -> Self {
        let part = Self::new(self.frame, start, steps);
        Self {
            support: self.support,
            is_arbitrary: self.is_arbitrary,
            is_closed: self.is_closed && part.end == self.end,
            ..part
        }
    }

    /// The parts with the best total score when each costs the entry. If it `is_held`, it joins two
    /// alignments, so a part at either end costs nothing.
    pub(crate) fn homologous(&self, scoring: Scoring, is_held: bool) -> Vec<Self> {
        let Scoring { entry, loss, .. } = scoring;
        // Parts run from a low of the running score to a high, each far from the last.
        let (mut sum, mut found) = (0, Vec::new());
        let mut low = (0, 0, self.start);
        let mut high = is_held.then_some(low);
        for ((from, step), done) in self.placed().zip(1..) {
            sum += step.score;

            let here = (sum, done, step.after(from));
            match high {
                Some(top) if sum > top.0 => high = Some(here),
                Some(top) if sum < top.0 - loss => {
                    found.push((low, top.1));
                    (low, high) = (here, None);
                }
                None if sum <= low.0 => low = here,
                None if sum > low.0 + entry => high = Some(here),
                _ => {}
            }
        }
        let end = if is_held {
            Some(self.steps.len())
        } else {
            high.map(|top| top.1)
        };
        found.extend(end.map(|end| (low, end)));
        let parts = found.into_iter();
        parts
            .filter_map(|((_, first, start), end)| {
                self.without_end_gaps(start, &self.steps[first..end])
            })
            .collect()
    }

    /// Itself without the ends that chance explains, given how rare its mismatches are: between close
    /// genomes, a mismatch and a few equal bases past a breakpoint would pass for a SNP. The end of a
    /// record is no breakpoint.
    pub(crate) fn polished(self) -> Self {
        let edits = self
            .steps
            .iter()
            .filter(|step| step.operation != Operation::Equal)
            .count();
        let rate = (edits as f64 / (self.end.0 - self.start.0) as f64).max(1e-5);
        // On top of what a mismatch costs where one base in ten differs.
        let surcharge = (8.0 * (0.1 / rate).ln()).max(0.0) as i64;
        let excess = |steps: &mut dyn Iterator<Item = &Step>| {
            let (mut sum, mut lowest) = (0, (0, 0));
            for (step, done) in steps.take(self.steps.len() / 2 + 1).zip(1..) {
                sum += step.score - surcharge * i64::from(step.operation != Operation::Equal);
                lowest = lowest.min((sum, done));
                if sum > lowest.0 + SURE_END {
                    break;
                }
            }
            lowest.1
        };
        let is_first = self.start.0 == 0 || self.start.1 == 0;
        let is_last = self.end.0 == self.frame.end.0 || self.end.1 == self.frame.end.1;
        let first = if is_first {
            0
        } else {
            excess(&mut self.steps.iter())
        };
        let end = self.steps.len()
            - if is_last {
                0
            } else {
                excess(&mut self.steps.iter().rev())
            };
        if first >= end || end - first == self.steps.len() {
            return self;
        }
        let start = self.steps[..first]
            .iter()
            .fold(self.start, |from, step| step.after(from));
        let part = self.without_end_gaps(start, &self.steps[first..end]);
        let is_closed = self.is_closed;
        part.map_or(self, |part| Self { is_closed, ..part })
    }

    /// The part that has these steps, less any gaps at its ends.
    fn without_end_gaps(&self, start: Point, steps: &[Step]) -> Option<Self> {
        let first = steps.iter().position(|step| step.is_paired())?;
        let last = steps.iter().rposition(|step| step.is_paired())?;
        let start = steps[..first]
            .iter()
            .fold(start, |from, step| step.after(from));
        Some(self.part(start, steps[first..=last].to_vec()))
    }

    /// The parts that hold no position of `barred`: ranges of each side, in order and apart.
    pub(crate) fn without(self, barred: &[Vec<Range<usize>>; 2]) -> Vec<Self> {
        if barred.iter().all(Vec::is_empty) {
            return vec![self];
        }
        let mut barred = barred.each_ref().map(|ranges| &ranges[..]);
        let (mut parts, mut start, mut steps) = (Vec::new(), self.start, Vec::new());
        for (mut from, step) in self.placed() {
            let mut left = step.len as usize;
            while left > 0 {
                // The next columns that are all barred, or all free.
                let (mut free, mut skipped) = (left, 0);
                for side in Side::BOTH
                    .into_iter()
                    .filter(|&side| step.operation.consumes(side))
                {
                    let (at, ranges) =
                        (side_of(side, from, from).start, &mut barred[side as usize]);
                    while ranges.first().is_some_and(|range| range.end <= at) {
                        *ranges = &ranges[1..];
                    }
                    match ranges.first() {
                        Some(range) if range.start <= at => skipped = skipped.max(range.end - at),
                        Some(range) => free = free.min(range.start - at),
                        None => {}
                    }
                }
                let part = step.part(if skipped > 0 { skipped.min(left) } else { free });
                (from, left) = (part.after(from), left - part.len as usize);
                if skipped > 0 {
                    parts.extend(self.without_end_gaps(start, &steps));
                    steps.clear();
                    start = from;
                } else {
                    steps.push(part);
                }
            }
        }
        parts.extend(self.without_end_gaps(start, &steps));
        parts
    }

    /// Appends a segment that starts where it ends on one side, and no earlier on the other.
    pub(crate) fn append(&mut self, next: Self, gap_cost: i64) {
        let gaps = [
            (Operation::Deletion, next.start.0 - self.end.0),
            (Operation::Insertion, next.start.1 - self.end.1),
        ];
        for (operation, len) in gaps.into_iter().filter(|&(_, len)| len > 0) {
            let (score, len) = (-gap_cost, len as u32);
            self.steps.push(Step {
                operation,
                len,
                score,
            });
            self.score += score;
        }
        self.steps.extend(next.steps);
        self.end = next.end;
        self.score += next.score;
        self.support = self.support.max(next.support).max(self.score);
        self.is_arbitrary &= next.is_arbitrary;
        self.is_closed = next.is_closed;
    }
}

/// The positions of one side's records that `segments` hold.
pub(crate) fn held<'a>(
    segments: impl IntoIterator<Item = &'a Segment>,
    side: Side,
) -> RangeSet<u64> {
    let mut ranges = RangeSet::default();
    for segment in segments {
        ranges.insert(segment.frame.record(side), segment.range(side));
    }
    ranges
}
