//! Collinear alignments, and which parts of them are homologous.

use super::column::Column;
use super::score;

/// A position in each of the two sequences.
pub(super) type Point = (usize, usize);

/// Pairs `a + i` with `b + i`, for each `i` below `len`. A path is a list of them that rises in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Diagonal {
    pub(super) a: usize,
    pub(super) b: usize,
    pub(super) len: usize,
}

impl Diagonal {
    pub(super) fn at((a, b): Point, len: usize) -> Self {
        Self { a, b, len }
    }

    pub(super) fn start(self) -> Point {
        (self.a, self.b)
    }

    pub(super) fn end(self) -> Point {
        (self.a + self.len, self.b + self.len)
    }

    /// The pairs from `start` to `end`, counted from its own start.
    pub(super) fn part(self, start: usize, end: usize) -> Self {
        Self::at((self.a + start, self.b + start), end - start)
    }

    /// How many of its pairs lie before `point` in either sequence.
    pub(super) fn overlap(self, (a, b): Point) -> usize {
        a.saturating_sub(self.a).max(b.saturating_sub(self.b))
    }
}

pub(super) fn push(path: &mut Vec<Diagonal>, next: Diagonal) {
    match path.last_mut() {
        Some(last) if last.end() == next.start() => last.len += next.len,
        _ if next.len > 0 => path.push(next),
        _ => {}
    }
}

/// The two sequences that a path runs through.
#[derive(Clone, Copy)]
pub(super) struct Sides<'a> {
    pub(super) a: &'a [Column],
    pub(super) b: &'a [Column],
}

/// A place on a path: a diagonal's number and an offset in it.
type Place = (usize, usize);

impl Sides<'_> {
    pub(super) fn pairs(self, diagonal: Diagonal) -> impl Iterator<Item = (Column, Column)> {
        let a = self.a[diagonal.a..][..diagonal.len].iter().copied();
        a.zip(self.b[diagonal.b..][..diagonal.len].iter().copied())
    }

    /// Appends the parts of `diagonal` that hold no taken column.
    pub(super) fn push_free(self, diagonal: Diagonal, path: &mut Vec<Diagonal>) {
        let mut start = 0;
        for (at, (a, b)) in self.pairs(diagonal).enumerate() {
            if (a == Column::TAKEN) | (b == Column::TAKEN) {
                push(path, diagonal.part(start, at));
                start = at + 1;
            }
        }
        push(path, diagonal.part(start, diagonal.len));
    }

    /// The stretches of `path` with the best total score when each costs `entry`, and that total
    /// without the costs. A `held` path joins two alignments, so a stretch at its end costs nothing.
    pub(super) fn homologous(
        self,
        path: &[Diagonal],
        entry: i64,
        held: bool,
    ) -> (Vec<Vec<Diagonal>>, i64) {
        // Stretches run from a low of the running score to a high, each more than `entry` from the last.
        let mut sum = 0;
        let mut low: (i64, Place) = (0, (0, 0));
        let mut high = held.then_some(low);
        let mut found = Vec::new();
        let mut visit = |sum: i64, place: Place| match high {
            Some(top) if sum > top.0 => high = Some((sum, place)),
            Some(top) if sum < top.0 - entry => {
                found.push((low, top));
                (low, high) = ((sum, place), None);
            }
            None if sum <= low.0 => low = (sum, place),
            None if sum > low.0 + entry => high = Some((sum, place)),
            _ => {}
        };
        for (number, &diagonal) in path.iter().enumerate() {
            if let Some((a, b)) = number.checked_sub(1).map(|before| path[before].end()) {
                sum -= score::gap(self.a, a, diagonal.a) + score::gap(self.b, b, diagonal.b);
                visit(sum, (number, 0));
            }
            for (at, (a, b)) in self.pairs(diagonal).enumerate() {
                sum += i64::from(score::pair(a, b));
                visit(sum, (number, at + 1));
            }
        }
        let end = path.last().map(|last| (sum, (path.len() - 1, last.len)));
        found.extend(if held { end } else { high }.map(|top| (low, top)));

        let total = found.iter().map(|(low, high)| high.0 - low.0).sum();
        let stretches = found.into_iter().map(|((_, from), (_, to))| {
            let mut stretch = Vec::new();
            for (number, diagonal) in (from.0..).zip(&path[from.0..=to.0]) {
                let start = if number == from.0 { from.1 } else { 0 };
                let end = if number == to.0 { to.1 } else { diagonal.len };
                self.push_free(diagonal.part(start, end), &mut stretch);
            }
            stretch
        });
        (
            stretches.filter(|stretch| !stretch.is_empty()).collect(),
            total,
        )
    }
}
