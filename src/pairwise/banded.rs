//! Banded alignment with affine gaps (Gotoh 1982), whose costs vary by column.
//!
//! The cells of an antidiagonal do not depend on each other, so sixteen are computed at once, as
//! arrays that the compiler turns into vector instructions.

use std::array::from_fn;
use std::ops::Range;

use super::column::Column;
use super::path::{Diagonal, Point};
use super::score::{self, BLOCKED, GAP_END, LIKELY_MATCH, MATCH, Scoring};
use crate::seq::cpu;

const LANES: usize = 16;
type Lanes = [i16; LANES];

const NEVER: i16 = i16::MIN;
/// Scores are taken relative to the best one after so many antidiagonals, so that 16 bits hold them.
const REBASE: usize = 512;
/// An extension drops its dead cells after so many antidiagonals.
const PRUNE: usize = 8;

/// A cell's trace: where its best path comes from, and whether each of its gaps was open already.
const FROM_ABOVE: u8 = 1;
const FROM_LEFT: u8 = 2;
const ABOVE_GOES_ON: u8 = 4;
const LEFT_GOES_ON: u8 = 8;

/// The columns of one side as the inner loop needs them, from place 1 on, between blanks.
#[derive(Default)]
struct Costs {
    /// The set of bases; all four if it is unknown.
    bases: Vec<i16>,
    /// The most that a pair with it scores.
    cap: Vec<i16>,
    skip: Vec<i16>,
    /// To begin or end a gap between it and the one before.
    edge: Vec<i16>,
}

impl Costs {
    #[inline(always)]
    fn load(&mut self, columns: &[Column]) {
        let len = columns.len() + LANES + 3;
        for (costs, blank) in [
            (&mut self.bases, 0),
            (&mut self.cap, BLOCKED),
            (&mut self.skip, 0),
            (&mut self.edge, GAP_END),
        ] {
            costs.clear();
            costs.resize(len, blank as i16);
        }
        let all = (self.bases[1..].iter_mut().zip(&mut self.cap[1..])).zip(&mut self.skip[1..]);
        for (((bases, cap), skip), &column) in all.zip(columns) {
            let set = column.bases();
            let known = if set & set.wrapping_sub(1) == 0 {
                MATCH
            } else {
                LIKELY_MATCH
            };
            let unknown = if column == Column::TAKEN { BLOCKED } else { 0 };
            *bases = if set == 0 { 15 } else { set.into() };
            *cap = if set == 0 { unknown } else { known } as i16;
            *skip = score::skip(column) as i16;
        }
        let neighbours = columns.iter().zip(columns.get(1..).unwrap_or_default());
        for (edge, (&before, &after)) in self.edge[2..].iter_mut().zip(neighbours) {
            *edge = score::gap_end(before, after) as i16;
        }
    }
}

/// The cells of an antidiagonal, each at its row plus one.
#[derive(Default)]
struct Front {
    best: Vec<i16>,
    /// The best scores in a gap that comes from above, and from the left.
    down: Vec<i16>,
    across: Vec<i16>,
}

/// The matrix, with a row for each column of `a`. Its buffers serve many alignments.
pub(super) struct Matrix {
    scoring: Scoring,
    a: Costs,
    /// Backwards, as an antidiagonal meets them.
    b: Costs,
    reversed: Vec<Column>,
    corner: Point,
    /// The last three antidiagonals, each at its number modulo 3.
    fronts: [Front; 3],
    traces: Vec<[u8; LANES]>,
    /// For each antidiagonal, where its traces start, and its first row.
    starts: Vec<(usize, usize)>,
}

#[inline(always)]
fn lanes(values: &[i16], at: usize) -> Lanes {
    values[at..at + LANES].try_into().expect("so many")
}

#[inline(always)]
fn minus(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane].saturating_sub(b[lane]))
}

#[inline(always)]
fn max(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane].max(b[lane]))
}

impl Matrix {
    pub(super) fn new(scoring: Scoring) -> Self {
        Self {
            scoring,
            a: Costs::default(),
            b: Costs::default(),
            reversed: Vec::new(),
            corner: (0, 0),
            fronts: Default::default(),
            traces: Vec::new(),
            starts: Vec::new(),
        }
    }

    /// The best alignment of all of `a` with all of `b`, among those that stray at most `slack`
    /// from the diagonals of the two corners, and a few more.
    pub(super) fn global(&mut self, a: &[Column], b: &[Column], slack: usize) -> Vec<Diagonal> {
        let below = slack + a.len().saturating_sub(b.len());
        let above = slack + b.len().saturating_sub(a.len());
        cpu::vectorised(
            #[inline(always)]
            || {
                self.start(a, b);
                for sum in 1..=a.len() + b.len() {
                    let first = (sum.saturating_sub(above) / 2).max(sum.saturating_sub(b.len()));
                    let rows = first..(sum + below).div_ceil(2).min(sum).min(a.len()) + 1;
                    let top = self.add_antidiagonal(rows);
                    if sum % REBASE == 0 {
                        self.rebase(top);
                    }
                }
            },
        );
        self.trace(self.corner)
    }

    /// The best alignment of a start of `a` with a start of `b`, among those that never fall much more
    /// than `drop` below the best so far; and whether one of those gets to the end of `a` or `b`.
    pub(super) fn extend(
        &mut self,
        a: &[Column],
        b: &[Column],
        drop: i16,
    ) -> (Vec<Diagonal>, bool) {
        let (mut best, mut end, mut goes_on) = (0, (0, 0), a.is_empty() || b.is_empty());
        cpu::vectorised(
            #[inline(always)]
            || {
                self.start(a, b);
                let mut rows = 0..1;
                for sum in 1..=a.len() + b.len() {
                    rows = rows.start.max(sum.saturating_sub(b.len()))..rows.end.min(a.len()) + 1;
                    let top = self.add_antidiagonal(rows.clone());
                    let scores = &self.fronts[sum % 3].best[rows.start + 1..];
                    if top > best {
                        let row =
                            rows.start + scores.iter().position(|&score| score == top).unwrap_or(0);
                        (best, end) = (top, (row, sum - row));
                    }
                    if sum % PRUNE == 0 {
                        let (scores, is_alive) =
                            (&scores[..rows.len()], |&score: &i16| score >= best - drop);
                        let Some(first) = scores.iter().position(is_alive) else {
                            break;
                        };
                        let last = scores.iter().rposition(is_alive).unwrap_or(first);
                        rows = rows.start + first..rows.start + last + 1;
                        goes_on |= rows.end + PRUNE > a.len() || sum - rows.start + PRUNE > b.len();
                    }
                    if sum % REBASE == 0 {
                        self.rebase(std::mem::take(&mut best));
                    }
                }
            },
        );
        (self.trace(end), goes_on)
    }

    #[inline(always)]
    fn start(&mut self, a: &[Column], b: &[Column]) {
        self.corner = (a.len(), b.len());
        self.reversed.clear();
        self.reversed.extend(b.iter().rev());
        self.a.load(a);
        self.b.load(&self.reversed);
        for Front { best, down, across } in &mut self.fronts {
            for scores in [best, down, across] {
                scores.resize(scores.len().max(a.len() + 3 * LANES + 2), NEVER);
                scores[..3 * LANES].fill(NEVER);
            }
        }
        self.fronts[0].best[1] = 0;
        self.traces.clear();
        self.starts.clear();
        self.starts.push((0, 0));
    }

    /// Computes the next antidiagonal, and returns its best score. Its `rows` start no earlier than
    /// the last one's, and end at most one later. The rows that fill the last lanes count too.
    #[inline(always)]
    fn add_antidiagonal(&mut self, rows: Range<usize>) -> i16 {
        let sum = self.starts.len();
        self.starts.push((self.traces.len(), rows.start));
        let [zero, one, two] = &mut self.fronts;
        let (next, last, older) = match sum % 3 {
            0 => (zero, &*two, &*one),
            1 => (one, &*zero, &*two),
            _ => (two, &*one, &*zero),
        };
        let (a, b, mut top) = (&self.a, &self.b, [NEVER; LANES]);
        let (transition, transversion) = (
            self.scoring.transition as i16,
            self.scoring.transversion as i16,
        );
        let mut row = rows.start;
        while row < rows.end {
            let column = self.corner.1 + 1 + row - sum;
            let (ours, theirs) = (lanes(&a.bases, row), lanes(&b.bases, column));
            let (our_cap, their_cap) = (lanes(&a.cap, row), lanes(&b.cap, column));
            let diagonal = lanes(&older.best, row);
            let paired: Lanes = from_fn(|lane| {
                let transitions = (ours[lane] << 2 | ours[lane] >> 2) & theirs[lane];
                let mismatch = if transitions == 0 {
                    transversion
                } else {
                    transition
                };
                let pair = if ours[lane] & theirs[lane] == 0 {
                    mismatch
                } else {
                    MATCH as i16
                };
                diagonal[lane].saturating_add(pair.min(our_cap[lane]).min(their_cap[lane]))
            });
            let (old_down, old_across) = (lanes(&last.down, row), lanes(&last.across, row + 1));
            let new_down = minus(lanes(&last.best, row), lanes(&a.edge, row));
            let new_across = minus(lanes(&last.best, row + 1), lanes(&b.edge, column + 1));
            let down = minus(max(old_down, new_down), lanes(&a.skip, row));
            let across = minus(max(old_across, new_across), lanes(&b.skip, column));
            let from_above = minus(down, lanes(&a.edge, row + 1));
            let from_left = minus(across, lanes(&b.edge, column));
            let not_left = max(paired, from_above);
            let best = max(not_left, from_left);
            self.traces.push(from_fn(|lane| {
                let flag = |a: Lanes, b: Lanes, bit: u8| {
                    if a[lane] > b[lane] { i16::from(bit) } else { 0 }
                };
                (flag(from_above, paired, FROM_ABOVE)
                    | flag(from_left, not_left, FROM_LEFT)
                    | flag(old_down, new_down, ABOVE_GOES_ON)
                    | flag(old_across, new_across, LEFT_GOES_ON)) as u8
            }));
            top = max(top, best);
            next.best[row + 1..][..LANES].copy_from_slice(&best);
            next.down[row + 1..][..LANES].copy_from_slice(&down);
            next.across[row + 1..][..LANES].copy_from_slice(&across);
            row += LANES;
        }
        // What the next two antidiagonals may read on either side.
        for scores in [&mut next.best, &mut next.down, &mut next.across] {
            scores[rows.start] = NEVER;
            scores[row + 1..][..2 * LANES].fill(NEVER);
        }
        top.into_iter().fold(NEVER, i16::max)
    }

    #[cold]
    fn rebase(&mut self, zero: i16) {
        for Front { best, down, across } in &mut self.fronts {
            for scores in [best, down, across] {
                for score in scores[..self.corner.0 + 2]
                    .iter_mut()
                    .filter(|score| **score != NEVER)
                {
                    *score = score.saturating_sub(zero);
                }
            }
        }
    }

    /// The best path to a cell. Of equal ones it takes that whose gaps come first.
    fn trace(&self, (mut a, mut b): Point) -> Vec<Diagonal> {
        let (mut path, mut gap) = (Vec::<Diagonal>::new(), 0);
        let traces = self.traces.as_flattened();
        while a > 0 && b > 0 {
            let (start, first) = self.starts[a + b];
            // A path strays from the band only if its scores have saturated, and any path will do then.
            let at = LANES * start + a.saturating_sub(first);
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
                    Some(last) => *last = Diagonal::at((a - 1, b - 1), last.len + 1),
                    None => path.push(Diagonal::at((a - 1, b - 1), 1)),
                }
                (a, b) = (a - 1, b - 1);
            }
        }
        path.reverse();
        path
    }
}
