//! Paths through the matrix of two sequences: `a`, of the reference, and `b`, of the query.

use super::column::Column;

/// A position in each of the two sequences.
pub(crate) type Point = (usize, usize);

/// Pairs `a + i` with `b + i`, for each `i` below `len`. A path is a list of them that rises in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DiagonalRun {
    pub(crate) a: usize,
    pub(crate) b: usize,
    pub(crate) len: usize,
}

impl DiagonalRun {
    pub(crate) fn at((a, b): Point, len: usize) -> Self {
        Self { a, b, len }
    }

    pub(crate) fn start(self) -> Point {
        (self.a, self.b)
    }

    pub(crate) fn end(self) -> Point {
        (self.a + self.len, self.b + self.len)
    }

    /// The pairs from `start` to `end`, counted from its own start.
    pub(crate) fn part(self, start: usize, end: usize) -> Self {
        Self::at((self.a + start, self.b + start), end - start)
    }

    /// Itself, where it was counted from `origin`.
    pub(crate) fn after(self, origin: Point) -> Self {
        Self::at((origin.0 + self.a, origin.1 + self.b), self.len)
    }

    /// Itself, where it was counted backwards from `origin`.
    pub(crate) fn before(self, origin: Point) -> Self {
        let (a, b) = self.end();
        Self::at((origin.0 - a, origin.1 - b), self.len)
    }

    /// How many of its pairs lie before `point` in either sequence.
    pub(crate) fn overlap(self, (a, b): Point) -> usize {
        a.saturating_sub(self.a).max(b.saturating_sub(self.b))
    }
}

pub(crate) fn push(path: &mut Vec<DiagonalRun>, next: DiagonalRun) {
    match path.last_mut() {
        Some(last) if last.end() == next.start() => last.len += next.len,
        _ if next.len > 0 => path.push(next),
        _ => {}
    }
}

/// The two sequences that a path runs through.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub(crate) a: &'a [Column],
    pub(crate) b: &'a [Column],
}

impl Sides<'_> {
    /// The far corner.
    pub(crate) fn end(self) -> Point {
        (self.a.len(), self.b.len())
    }
}
