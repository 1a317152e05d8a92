//! A gapped alignment as the stages hand it on: scored runs of columns, and the ways to cut them.

use std::ops::Range;

use super::cigar::{Cigar, CigarRun, Operation};
use super::column::Column;
use super::frame::{Frame, side_of};
use super::path::{DiagonalRun, Point, Sides};
use super::scoring::{SCORE_PER_NAT, SURE_END, Scoring};
use crate::seq::Side;

/// Columns of one kind, and their score together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) operation: Operation,
    pub(crate) len: u32,
    pub(crate) score: i64,
}

impl Step {
    /// `len` equal columns with this score each.
    pub(crate) fn equal(len: usize, score: i32) -> Self {
        Self {
            operation: Operation::Equal,
            len: len as u32,
            score: len as i64 * i64::from(score),
        }
    }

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

pub(crate) fn cigar(steps: &[Step]) -> Cigar {
    let run = |&Step { operation, len, .. }| CigarRun { operation, len };
    steps.iter().map(run).collect()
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
                false => equal as i64 * i64::from(scoring.equal),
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
    /// The score of all segments of its chain together.
    pub(crate) support: i64,

    /// Whether the gap up to the next segment has been searched for more.
    pub(crate) is_gap_searched: bool,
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

            is_gap_searched: false,
        }
    }

    /// Its range on the forward strand of one side.
    pub(crate) fn range(&self, side: Side) -> Range<usize> {
        self.frame.turn(side, side_of(side, self.start, self.end))
    }

    /// Whether it starts with the first position of either record.
    pub(crate) fn starts_record(&self) -> bool {
        self.start.0 == 0 || self.start.1 == 0
    }

    pub(crate) fn ends_record(&self) -> bool {
        self.end.0 == self.frame.end.0 || self.end.1 == self.frame.end.1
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

            is_gap_searched: self.is_gap_searched && part.end == self.end,
            ..part
        }
    }

    /// The parts that rise by more than the least score of a segment, and never fall by more than the
    /// greatest loss. If it `is_flanked` by two alignments, a part at either end needs no score.
    pub(crate) fn high_scoring_parts(&self, scoring: Scoring, is_flanked: bool) -> Vec<Self> {
        // A part runs from a low of the running score to a high. Each is (score, steps done, point).
        let (mut sum, mut found) = (0, Vec::new());
        let mut low = (0, 0, self.start);
        let mut high = is_flanked.then_some(low);
        for ((from, step), done) in self.placed().zip(1..) {
            sum += step.score;

            let here = (sum, done, step.after(from));
            match high {
                Some(top) if sum > top.0 => high = Some(here),
                Some(top) if sum < top.0 - scoring.max_loss => {
                    found.push((low, top.1));
                    (low, high) = (here, None);
                }
                None if sum <= low.0 => low = here,
                None if sum > low.0 + scoring.min_segment => high = Some(here),
                _ => {}
            }
        }
        let end = if is_flanked {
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
    pub(crate) fn without_chance_ends(self) -> Self {
        let edits = self
            .steps
            .iter()
            .filter(|step| step.operation != Operation::Equal)
            .count();
        let rate = (edits as f64 / (self.end.0 - self.start.0) as f64).max(1e-5);
        // On top of what a mismatch costs where one base in ten differs.
        let surcharge = (SCORE_PER_NAT * (0.1 / rate).ln()).max(0.0) as i64;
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
        let first = if self.starts_record() {
            0
        } else {
            excess(&mut self.steps.iter())
        };
        let cut = if self.ends_record() {
            0
        } else {
            excess(&mut self.steps.iter().rev())
        };
        let end = self.steps.len() - cut;
        if first >= end || end - first == self.steps.len() {
            return self;
        }
        let start = self.steps[..first]
            .iter()
            .fold(self.start, |from, step| step.after(from));
        let part = self.without_end_gaps(start, &self.steps[first..end]);
        let is_gap_searched = self.is_gap_searched;
        part.map_or(self, |part| Self {
            is_gap_searched,
            ..part
        })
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

    /// The parts that hold no position of `excluded`: ranges of each side, in order and apart.
    pub(crate) fn without(self, excluded: &[Vec<Range<usize>>; 2]) -> Vec<Self> {
        if excluded.iter().all(Vec::is_empty) {
            return vec![self];
        }
        let mut excluded = excluded.each_ref().map(|ranges| &ranges[..]);
        let (mut parts, mut start, mut steps) = (Vec::new(), self.start, Vec::new());
        for (mut from, step) in self.placed() {
            let mut left = step.len as usize;
            while left > 0 {
                // The next columns that are all excluded, or all free.
                let (mut free, mut skipped) = (left, 0);
                for side in Side::BOTH
                    .into_iter()
                    .filter(|&side| step.operation.consumes(side))
                {
                    let (at, ranges) = (
                        side_of(side, from, from).start,
                        &mut excluded[side as usize],
                    );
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

    pub(crate) fn grow(&mut self, steps: impl IntoIterator<Item = Step>) {
        for step in steps {
            (self.end, self.score) = (step.after(self.end), self.score + step.score);
            self.steps.push(step);
        }
    }

    /// Takes back its last column, which is a pair.
    pub(crate) fn retract(&mut self) {
        let last = self.steps.pop().expect("it has a column");
        (self.end, self.score) = (
            (
                self.end.0 - last.len as usize,
                self.end.1 - last.len as usize,
            ),
            self.score - last.score,
        );
        self.grow((last.len > 1).then(|| last.part(last.len as usize - 1)));
    }

    /// Appends a segment that starts where it ends on one side, and no earlier on the other.
    pub(crate) fn append(&mut self, next: Self, gap_cost: i64) {
        let gaps = [
            (Operation::Deletion, next.start.0 - self.end.0),
            (Operation::Insertion, next.start.1 - self.end.1),
        ];
        let gaps = gaps.into_iter().filter(|&(_, len)| len > 0);
        self.grow(gaps.map(|(operation, len)| Step {
            operation,
            len: len as u32,
            score: -gap_cost,
        }));
        self.grow(next.steps);
        self.support = self.support.max(next.support).max(self.score);
        self.is_gap_searched = next.is_gap_searched;
    }
}
