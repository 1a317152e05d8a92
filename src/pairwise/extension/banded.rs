//! Banded alignment with affine gaps (Gotoh 1982), whose costs vary by column.
//!
//! The matrix has a row for each column of `a`. The cells of an antidiagonal do not depend on each
//! other, so sixteen are computed at once.

use std::cell::RefCell;
use std::ops::Range;

use super::lanes::{self, Kernel, LANES, ScoreVector};
use crate::pairwise::column::Column;
use crate::pairwise::path::{DiagonalRun, Point, Sides};
use crate::pairwise::scoring::{BLOCKED, LIKELY_MATCH, Scoring};

/// The most columns of either side. A score that 16 bits cannot hold saturates, so callers keep to less.
pub(crate) const MAX_SIDE: usize = 10_240;
const NEVER: i16 = i16::MIN;
/// An extension drops its dead cells after so many antidiagonals.
const PRUNE: usize = 8;

/// A cell's trace: where its best path comes from, and whether each of its gaps was open already.
const FROM_ABOVE: u8 = 1;
const FROM_LEFT: u8 = 2;
const ABOVE_GOES_ON: u8 = 4;
const LEFT_GOES_ON: u8 = 8;

/// A number for each row or column. Its fixed size lets the compiler drop the checks of bounds.
type Line = [i16; MAX_SIDE + 4 * LANES];
#[expect(
    clippy::large_const_arrays,
    reason = "it is only ever copied, as zeros"
)]
const BLANK: Line = [0; _];

/// The columns of one side as the inner loop needs them, from place 1 on, between blanks.
#[derive(Clone, Copy)]
struct Costs {
    /// The set of bases, all four if it is unknown; and those a transition away.
    bases: Line,
    transitions: Line,
    /// The most that a pair with it scores.
    cap: Line,
    skip: Line,
    /// To begin or end a gap between it and the one before.
    edge: Line,
}

impl Costs {
    const BLANK: Self = Self {
        bases: BLANK,
        transitions: BLANK,
        cap: BLANK,
        skip: BLANK,
        edge: BLANK,
    };

    #[inline(always)]
    fn load(&mut self, columns: &[Column], scoring: Scoring) {
        let len = columns.len();
        let all =
            (self.bases[1..].iter_mut().zip(&mut self.transitions[1..])).zip(&mut self.cap[1..]);
        for (((bases, transitions), cap), &column) in all.zip(columns) {
            let set = i16::from(column.bases());
            let known = if set & (set - 1) == 0 {
                scoring.equal
            } else {
                LIKELY_MATCH
            };
            let unknown = if column == Column::TAKEN {
                BLOCKED
            } else {
                scoring.unknown
            };
            (*bases, *transitions) = (if set == 0 { 15 } else { set }, set << 2 | set >> 2);
            *cap = if set == 0 { unknown } else { known } as i16;
        }
        for (skip, &column) in self.skip[1..].iter_mut().zip(columns) {
            *skip = scoring.skip(column) as i16;
        }
        let neighbours = columns.iter().zip(columns.get(1..).unwrap_or_default());
        for (edge, (&before, &after)) in self.edge[2..].iter_mut().zip(neighbours) {
            *edge = scoring.gap_edge(before, after) as i16;
        }
        for (line, blank) in [
            (&mut self.cap, BLOCKED),
            (&mut self.skip, 0),
            (&mut self.edge, scoring.gap_end),
        ] {
            line[0] = blank as i16;
            line[len + 1..][..2 * LANES].fill(blank as i16);
        }
        self.edge[1] = scoring.gap_end as i16;
    }
}

/// The cells of an antidiagonal, each at its row plus one.
#[derive(Clone, Copy)]
struct BandFront {
    best: Line,
    /// The best scores in a gap that comes from above, and from the left.
    down: Line,
    across: Line,
}

struct BandLines {
    a: Costs,
    /// Backwards, as an antidiagonal meets them.
    b: Costs,
    /// The last three antidiagonals, each at its number modulo 3.
    fronts: [BandFront; 3],
}

/// Buffers that serve all alignments of a thread.
struct BandMatrix {
    lines: Box<BandLines>,
    reversed: Vec<Column>,
    traces: Vec<[u8; LANES]>,
    /// For each antidiagonal, where its traces start, and its first row.
    starts: Vec<(u32, u32)>,
}

thread_local! {
    static MATRIX: RefCell<BandMatrix> = RefCell::new(BandMatrix {
        lines: Box::new(BandLines { a: Costs::BLANK, b: Costs::BLANK, fronts: [BandFront { best: BLANK, down: BLANK, across: BLANK }; 3] }),
        reversed: Vec::new(),
        traces: Vec::new(),
        starts: Vec::new(),
    });
}

/// The best alignment of all of `a` with all of `b`, among those that stray at most `slack` from the
/// diagonals of the two corners, and a few more.
pub(crate) fn global(sides: Sides, scoring: Scoring, slack: usize) -> Vec<DiagonalRun> {
    align(sides, scoring, Band::Fixed { slack }).path
}

/// The best alignment of a start of `a` with a start of `b`, among those that never fall much more
/// than `drop` below the best so far, nor pass the break length without a new best.
pub(crate) fn extend(sides: Sides, scoring: Scoring, drop: i16) -> Extension {
    align(sides, scoring, Band::Adaptive { drop })
}

pub(crate) struct Extension {
    pub(crate) path: Vec<DiagonalRun>,
    pub(crate) score: i16,
    /// Some path was still alive near the end of `a` or `b`.
    pub(crate) goes_on: bool,
}

enum Band {
    Fixed { slack: usize },
    Adaptive { drop: i16 },
}

fn align(sides: Sides, scoring: Scoring, band: Band) -> Extension {
    assert!(sides.a.len().max(sides.b.len()) <= MAX_SIDE);
    MATRIX.with_borrow_mut(|matrix| {
        lanes::run(Task {
            matrix,
            sides,
            scoring,
            band,
        })
    })
}

struct Task<'a> {
    matrix: &'a mut BandMatrix,
    sides: Sides<'a>,
    scoring: Scoring,
    band: Band,
}

impl Kernel for Task<'_> {
    type Output = Extension;

    #[inline(always)]
    fn run<L: ScoreVector>(mut self) -> Extension {
        self.start();
        let (height, width) = self.sides.end();
        let (mut score, mut end, mut goes_on) = (0, (0, 0), height.min(width) < PRUNE);
        match self.band {
            Band::Fixed { slack } => {
                let below = slack + height.saturating_sub(width);
                let above = slack + width.saturating_sub(height);
                for sum in 1..=height + width {
                    let first = (sum.saturating_sub(above) / 2).max(sum.saturating_sub(width));
                    self.add_antidiagonal::<L>(
                        first..(sum + below).div_ceil(2).min(sum).min(height) + 1,
                    );
                }
                end = (height, width);
            }
            Band::Adaptive { drop } => {
                let mut rows = 0..1;
                // Under a break length, a score that equals the best counts as a new best.
                let (break_length, tie) = self
                    .scoring
                    .break_length
                    .map_or((usize::MAX, 0), |len| (len, 1));
                for sum in 1..=height + width {
                    rows = rows.start.max(sum.saturating_sub(width))..rows.end.min(height) + 1;
                    let top = self.add_antidiagonal::<L>(rows.clone()).greatest();
                    let scores = &self.matrix.lines.fronts[sum % 3].best[rows.start + 1..];
                    if top > score - tie {
                        let row =
                            rows.start + scores.iter().position(|&score| score == top).unwrap_or(0);
                        (score, end) = (top, (row, sum - row));
                    }
                    if sum - end.0 - end.1 >= break_length {
                        break;
                    }
                    if sum % PRUNE == 0 {
                        let (scores, is_alive) =
                            (&scores[..rows.len()], |&cell: &i16| cell >= score - drop);
                        let Some(first) = scores.iter().position(is_alive) else {
                            break;
                        };
                        let last = scores.iter().rposition(is_alive).unwrap_or(first);
                        rows = rows.start + first..rows.start + last + 1;
                        goes_on |= rows.end + PRUNE > height || sum - rows.start + PRUNE > width;
                    }
                }
            }
        }
        let path = self.matrix.trace(end);
        Extension {
            path,
            score,
            goes_on,
        }
    }
}

#[inline(always)]
fn load<L: ScoreVector>(line: &Line, at: usize) -> L {
    L::new(*line[at..].first_chunk().expect("lines have room"))
}

#[inline(always)]
fn store(line: &mut Line, at: usize, lanes: impl ScoreVector) {
    *line[at..].first_chunk_mut().expect("lines have room") = lanes.values();
}

impl Task<'_> {
    #[inline(always)]
    fn start(&mut self) {
        let BandMatrix {
            lines,
            reversed,
            traces,
            starts,
        } = self.matrix;
        reversed.clear();
        reversed.extend(self.sides.b.iter().rev());
        lines.a.load(self.sides.a, self.scoring);
        lines.b.load(reversed, self.scoring);
        for BandFront { best, down, across } in &mut lines.fronts {
            for line in [best, down, across] {
                line[..3 * LANES].fill(NEVER);
            }
        }
        lines.fronts[0].best[1] = 0;
        traces.clear();
        starts.clear();
        starts.push((0, 0));
    }

    /// Computes the next antidiagonal, and returns each lane's best score. Its `rows` start no earlier
    /// than the last one's, and end at most one later. The rows that fill the last lanes count too.
    #[inline(always)]
    fn add_antidiagonal<L: ScoreVector>(&mut self, rows: Range<usize>) -> L {
        let BandMatrix {
            lines,
            traces,
            starts,
            ..
        } = self.matrix;
        let BandLines {
            a,
            b,
            fronts: [zero, one, two],
        } = &mut **lines;
        let sum = starts.len();
        starts.push((traces.len() as u32, rows.start as u32));
        let (next, last, older) = match sum % 3 {
            0 => (zero, &*two, &*one),
            1 => (one, &*zero, &*two),
            _ => (two, &*one, &*zero),
        };
        let Scoring {
            transition,
            transversion,
            ..
        } = self.scoring;
        let (none, never, mismatch) = (L::splat(0), L::splat(NEVER), L::splat(transversion as i16));
        let [for_match, for_transition] = [
            L::splat((self.scoring.equal - transversion) as i16),
            L::splat((transition - transversion) as i16),
        ];
        let (mut top, mut next_row) = (never, rows.start);
        while next_row < rows.end {
            let row = next_row.min(MAX_SIDE);
            let column = (self.sides.b.len() + 1 + row - sum).min(MAX_SIDE + 1);
            let theirs = load::<L>(&b.bases, column);
            let is_match = theirs.and(load(&a.bases, row)).exceeds(none);
            let is_transition = theirs.and(load(&a.transitions, row)).exceeds(none);
            let pair = mismatch.plus(
                is_match
                    .and(for_match)
                    .max(is_transition.and(for_transition)),
            );
            let paired = pair
                .min(load(&a.cap, row))
                .min(load(&b.cap, column))
                .plus(load(&older.best, row));
            let (old_down, old_across) =
                (load::<L>(&last.down, row), load::<L>(&last.across, row + 1));
            let new_down = load::<L>(&last.best, row).minus(load(&a.edge, row));
            let new_across = load::<L>(&last.best, row + 1).minus(load(&b.edge, column + 1));
            let down = old_down.max(new_down).minus(load(&a.skip, row));
            let across = old_across.max(new_across).minus(load(&b.skip, column));
            let from_above = down.minus(load(&a.edge, row + 1));
            let from_left = across.minus(load(&b.edge, column));
            let not_left = paired.max(from_above);
            let best = not_left.max(from_left);
            let trace = (from_above.exceeds(paired).and(L::splat(FROM_ABOVE.into())))
                .or(from_left.exceeds(not_left).and(L::splat(FROM_LEFT.into())))
                .or(old_down
                    .exceeds(new_down)
                    .and(L::splat(ABOVE_GOES_ON.into())))
                .or(old_across
                    .exceeds(new_across)
                    .and(L::splat(LEFT_GOES_ON.into())));
            store(&mut next.best, row + 1, best);
            store(&mut next.down, row + 1, down);
            store(&mut next.across, row + 1, across);
            (top, next_row) = (top.max(best), row + LANES);
            traces.push(trace.bytes());
        }
        // What the next two antidiagonals may read on either side.
        let (before, after) = (rows.start.min(MAX_SIDE), next_row.min(MAX_SIDE + LANES) + 1);
        for line in [&mut next.best, &mut next.down, &mut next.across] {
            line[before] = NEVER;
            store(line, after, never);
        }
        store(&mut next.best, after + LANES, never);
        top
    }
}

impl BandMatrix {
    /// The best path to a cell. Of equal ones it takes that whose gaps come first.
    fn trace(&self, (mut a, mut b): Point) -> Vec<DiagonalRun> {
        let (mut path, mut gap) = (Vec::<DiagonalRun>::new(), 0);
        let traces = self.traces.as_flattened();
        while a > 0 && b > 0 {
            let (start, first) = self.starts[a + b];
            // A path strays from the band only if its scores have saturated, and any path will do then.
            let at = LANES * start as usize + a.saturating_sub(first as usize);
            let trace = traces.get(at).copied().unwrap_or(0);
            let from = if gap == 0 { trace } else { gap };
            if from & FROM_LEFT != 0 {
                gap = u8::from(trace & LEFT_GOES_ON != 0) * FROM_LEFT;
                b -= 1;
            } else if from & FROM_ABOVE != 0 {
                gap = u8::from(trace & ABOVE_GOES_ON != 0) * FROM_ABOVE;
                a -= 1;
            } else {
                match path.last_mut().filter(|last| last.start() == (a, b)) {
                    Some(last) => *last = DiagonalRun::at((a - 1, b - 1), last.len + 1),
                    None => path.push(DiagonalRun::at((a - 1, b - 1), 1)),
                }
                (a, b) = (a - 1, b - 1);
            }
        }
        path.reverse();
        path
    }
}
