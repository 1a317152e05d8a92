//! Banded alignment with affine gaps (Gotoh 1982), whose costs vary by column.

use std::ops::Range;

use super::column::Column;
use super::path::Diagonal;
use super::score::{self, GAP_COLUMN, PAIRS};

const NEVER: i32 = i32::MIN / 2;

/// A cell's trace: where its best path comes from, and whether each of its gaps was open already.
const FROM_ABOVE: u8 = 1;
const FROM_LEFT: u8 = 2;
const ABOVE_GOES_ON: u8 = 4;
const LEFT_GOES_ON: u8 = 8;

/// A column as the inner loop needs it.
#[derive(Clone, Copy, Default)]
struct Costs {
    key: u8,
    skip: u8,
    /// To begin a gap with this column, and to end one with it.
    open: u8,
    close: u8,
}

/// Fills `costs` with a blank, then the costs of each column.
fn load(costs: &mut Vec<Costs>, columns: impl Iterator<Item = Column>) {
    costs.clear();
    costs.push(Costs::default());
    let mut before = None;
    for column in columns {
        let open = score::gap_end(before.unwrap_or(column), column) as u8;
        costs.last_mut().expect("the blank").close = open;
        costs.push(Costs {
            key: score::key(column) as u8,
            skip: score::skip(column) as u8,
            open,
            close: score::GAP_END as u8,
        });
        before = Some(column);
    }
}

/// The matrix, with a row for each column of `a`. Its buffers serve many alignments.
#[derive(Default)]
pub(super) struct Matrix {
    a: Vec<Costs>,
    b: Vec<Costs>,
    /// The last row: each cell's best score, and its best in a gap that comes from above.
    cells: Vec<(i32, i32)>,
    traces: Vec<u8>,
    /// For each row, where its traces start, and its band.
    rows: Vec<(usize, Range<usize>)>,
}

impl Matrix {
    /// The best alignment of all of `a` with all of `b`, among those that stray at most `slack`
    /// from the diagonals of the two corners.
    pub(super) fn global(&mut self, a: &[Column], b: &[Column], slack: usize) -> Vec<Diagonal> {
        self.start(a.iter().copied(), b.iter().copied());
        let below = slack + a.len().saturating_sub(b.len());
        let above = slack + b.len().saturating_sub(a.len());
        for row in 0..=a.len() {
            self.add_row(row.saturating_sub(below)..b.len().min(row + above) + 1);
        }
        self.trace(a.len(), b.len())
    }

    /// The best alignment of a start of `a` with a start of `b`, among those that never fall more
    /// than `drop` below the best so far.
    pub(super) fn extend(
        &mut self,
        a: impl Iterator<Item = Column>,
        b: impl Iterator<Item = Column>,
        drop: i32,
    ) -> Vec<Diagonal> {
        /// How fast the band may widen, in cells a row.
        const GROWTH: usize = 4;
        self.start(a, b);
        let (mut best, mut corner) = (0, (0, 0));
        let mut band = 0..self.b.len().min((drop / GAP_COLUMN) as usize + 1);
        for row in 0..self.a.len() {
            self.add_row(band.clone());
            let scores = || self.cells[band.clone()].iter().map(|cell| cell.0);
            let top = scores().max().unwrap_or(NEVER);
            if top > best {
                let at = scores().position(|score| score == top).unwrap_or_default();
                (best, corner) = (top, (row, band.start + at));
            }
            let alive = |score| score >= best - drop;
            let (Some(first), Some(last)) = (scores().position(alive), scores().rposition(alive))
            else {
                break;
            };
            band = band.start + first..self.b.len().min(band.start + last + 1 + GROWTH);
        }
        self.trace(corner.0, corner.1)
    }

    fn start(&mut self, a: impl Iterator<Item = Column>, b: impl Iterator<Item = Column>) {
        load(&mut self.a, a);
        load(&mut self.b, b);
        self.cells.clear();
        self.cells.resize(self.b.len(), (NEVER, NEVER));
        self.traces.clear();
        self.rows.clear();
    }

    /// Computes the next row. Its band starts no earlier than the last one's.
    fn add_row(&mut self, band: Range<usize>) {
        let a = self.a[self.rows.len()];
        let mut diagonal = match self.rows.last() {
            // The corner scores 0, as the pair of the two blanks.
            None => 0,
            Some((_, last)) => {
                let stale = band.end.min(last.end)..last.end;
                self.cells[stale].fill((NEVER, NEVER));
                if band.start > last.start {
                    self.cells[band.start - 1].0
                } else {
                    NEVER
                }
            }
        };
        let start = self.traces.len();
        self.traces.resize(start + band.len(), 0);
        let pairs = &PAIRS[usize::from(a.key)];
        let (mut left, mut left_gap) = (NEVER, NEVER);
        let cells = self.cells[band.clone()]
            .iter_mut()
            .zip(&self.b[band.clone()]);
        for ((cell, b), trace) in cells.zip(&mut self.traces[start..]) {
            let (above, above_gap) = *cell;
            let (down, across) = (above - i32::from(a.open), left - i32::from(b.open));
            let goes_on = (u8::from(above_gap > down) * ABOVE_GOES_ON)
                | (u8::from(left_gap > across) * LEFT_GOES_ON);
            let above_gap = above_gap.max(down) - i32::from(a.skip);
            left_gap = left_gap.max(across) - i32::from(b.skip);
            let paired = diagonal + pairs[usize::from(b.key & 31)];
            let (down, across) = (
                above_gap - i32::from(a.close),
                left_gap - i32::from(b.close),
            );
            let best = paired.max(down);
            *trace = goes_on
                | (u8::from(down > paired) * FROM_ABOVE)
                | (u8::from(across > best) * FROM_LEFT);
            left = best.max(across);
            (*cell, diagonal) = ((left, above_gap), above);
        }
        self.rows.push((start, band));
    }

    /// The best path to a cell. Of equal ones it takes that whose gaps come first.
    fn trace(&self, mut a: usize, mut b: usize) -> Vec<Diagonal> {
        let mut path: Vec<Diagonal> = Vec::new();
        let mut gap = 0;
        while a > 0 && b > 0 {
            let (start, band) = &self.rows[a];
            let trace = self.traces[start + b - band.start];
            let from = if gap == 0 { trace } else { gap };
            if from & FROM_LEFT != 0 {
                gap = u8::from(trace & LEFT_GOES_ON != 0) * FROM_LEFT;
                b -= 1;
            } else if from & FROM_ABOVE != 0 {
                gap = u8::from(trace & ABOVE_GOES_ON != 0) * FROM_ABOVE;
                a -= 1;
            } else {
                let len = path
                    .pop_if(|last| last.start() == (a, b))
                    .map_or(0, |last| last.len);
                (a, b) = (a - 1, b - 1);
                path.push(Diagonal { a, b, len: len + 1 });
            }
        }
        path.reverse();
        path
    }
}
