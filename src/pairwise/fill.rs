//! Turns a chain of anchors into a path, base by base.

use rayon::prelude::*;

use super::banded::Matrix;
use super::chain;
use super::column::{Column, Presence};
use super::path::{Diagonal, Point, Sides, push};
use super::score::{self, GAP_END, MATCH};
use super::seed::Seeds;

/// An exact match often runs a little past an indel, so this much of its end is aligned anew.
const MARGIN: usize = 5;
/// The most of a repeat around an indel that is aligned anew.
const MAX_OVERLAP: usize = 40;
/// A gap this long on both sides is anchored again, so many times over.
const SEEDED_GAP: usize = 100;
const SEEDINGS: u32 = 3;
/// A gap is aligned from corner to corner if its sides differ by at most so much,
const MAX_SHIFT: usize = 300;
/// and its band has at most so many cells. Otherwise each end is extended.
const MAX_CELLS: usize = 1 << 22;
/// An extension ends when its score has fallen by so much, or after so many columns.
const DROP: i32 = 35 * MATCH;
const MAX_EXTENSION: usize = 5000;
/// Anchors in one task.
const TASK: usize = 512;

/// Aligns between two sequences, and keeps its buffers from one gap to the next.
pub(super) struct Filler<'a> {
    sides: Sides<'a>,
    matrix: Matrix,
    seeds: Seeds,
    pub(super) path: Vec<Diagonal>,
}

impl<'a> Filler<'a> {
    pub(super) fn new(sides: Sides<'a>) -> Self {
        Self {
            sides,
            matrix: Matrix::default(),
            seeds: Seeds::default(),
            path: Vec::new(),
        }
    }

    /// Aligns along `anchors`, and on from both their ends as far as `from` and `to` at most.
    pub(super) fn chain(&mut self, anchors: &[Diagonal], from: Point, to: Point) {
        let anchors = self.tidy(anchors);
        let (Some(&first), Some(&last)) = (anchors.first(), anchors.last()) else {
            return;
        };
        self.extend_back(from, first.start());
        push(&mut self.path, first);
        let sides = self.sides;
        let tasks = anchors[1..].par_chunks(TASK).enumerate();
        let parts = tasks.map(|(task, some)| {
            let mut filler = Self::new(sides);
            filler.follow(anchors[task * TASK].end(), some, SEEDINGS);
            filler.path
        });
        for diagonal in parts.collect::<Vec<_>>().into_iter().flatten() {
            push(&mut self.path, diagonal);
        }
        self.extend(last.end(), to);
    }

    /// Aligns what lies between two alignments.
    pub(super) fn bridge(&mut self, from: Point, to: Point) {
        self.gap(from, to, SEEDINGS);
    }

    /// Joins the anchors that only a few mismatches part, and pulls the others back from their gaps.
    fn tidy(&self, anchors: &[Diagonal]) -> Vec<Diagonal> {
        let mut tidy: Vec<Diagonal> = Vec::with_capacity(anchors.len());
        let mut reached = (0, 0);
        for &anchor in anchors {
            let overlap = anchor.overlap(reached);
            if overlap >= anchor.len {
                continue;
            }
            let mut next = anchor.part(overlap, anchor.len);
            reached = next.end();
            if let Some(last) = tidy.last_mut() {
                if self.is_gapless(last.end(), next.start()) {
                    last.len = reached.0 - last.a;
                    continue;
                }
                last.len -= (MARGIN + overlap.min(MAX_OVERLAP)).min(last.len - 1);
                next = next.part(MARGIN.min(next.len / 2), next.len);
            }
            tidy.push(next);
        }
        tidy
    }

    /// Whether the diagonal between two points loses less than a pair of gaps would cost.
    fn is_gapless(&self, from: Point, to: Point) -> bool {
        let plain = |column: Column| column.presence() == Presence::Present;
        let (len, mut loss) = (to.0 - from.0, 0);
        len == to.1 - from.1
            && self.sides.pairs(Diagonal::at(from, len)).all(|(a, b)| {
                let pair = score::pair(a, b);
                // An unknown column gains nothing anywhere else either.
                loss += if pair == 0 { 0 } else { MATCH - pair };
                loss <= 4 * GAP_END + MATCH && plain(a) && plain(b)
            })
    }

    /// Aligns from a point to the end of the last anchor, and returns that end.
    fn follow(&mut self, mut from: Point, anchors: &[Diagonal], seedings: u32) -> Point {
        for &anchor in anchors {
            self.gap(from, anchor.start(), seedings);
            push(&mut self.path, anchor);
            from = anchor.end();
        }
        from
    }

    fn gap(&mut self, from: Point, to: Point, seedings: u32) {
        let (a, b) = (&self.sides.a[from.0..to.0], &self.sides.b[from.1..to.1]);
        let (shorter, shift) = (a.len().min(b.len()), a.len().abs_diff(b.len()));
        if shorter == 0 {
            return;
        }
        if self.is_gapless(from, to) {
            return push(&mut self.path, Diagonal::at(from, shorter));
        }
        if shorter >= SEEDED_GAP && seedings > 0 {
            let seeds = self.seeds.find(self.sides, from, to);
            let mut anchors = self.tidy(&chain::between(&seeds, from, to));
            if let Some(first) = anchors.first_mut() {
                *first = first.part(MARGIN.min(first.len / 2), first.len);
                let last = anchors.last_mut().expect("there is a first");
                last.len -= MARGIN.min(last.len - 1);
                let reached = self.follow(from, &anchors, seedings - 1);
                return self.gap(reached, to, seedings - 1);
            }
        }
        let slack = (12 + shorter / 8).min(64);
        if shift <= MAX_SHIFT && shorter * (shift + 2 * slack) <= MAX_CELLS {
            let path = self.matrix.global(a, b, slack);
            self.append(from, path);
        } else {
            let reached = self.extend(from, to);
            self.extend_back(reached, to);
        }
    }

    /// Extends from `from` towards `to`, and returns how far it came.
    fn extend(&mut self, from: Point, to: Point) -> Point {
        let [a, b] = [&self.sides.a[from.0..to.0], &self.sides.b[from.1..to.1]]
            .map(|columns| free(columns.iter()));
        let path = self.matrix.extend(a, b, DROP);
        let (a, b) = path.last().map_or((0, 0), |last| last.end());
        self.append(from, path);
        (from.0 + a, from.1 + b)
    }

    /// Extends from `to` back towards `from`.
    fn extend_back(&mut self, from: Point, to: Point) {
        let [a, b] = [&self.sides.a[from.0..to.0], &self.sides.b[from.1..to.1]]
            .map(|columns| free(columns.iter().rev()));
        for diagonal in self.matrix.extend(a, b, DROP).into_iter().rev() {
            let (a, b) = diagonal.end();
            push(
                &mut self.path,
                Diagonal::at((to.0 - a, to.1 - b), diagonal.len),
            );
        }
    }

    fn append(&mut self, origin: Point, path: Vec<Diagonal>) {
        for Diagonal { a, b, len } in path {
            push(
                &mut self.path,
                Diagonal::at((origin.0 + a, origin.1 + b), len),
            );
        }
    }
}

/// The columns that an extension may reach.
fn free<'a>(columns: impl Iterator<Item = &'a Column>) -> impl Iterator<Item = Column> {
    let near = columns.copied().take(MAX_EXTENSION);
    near.take_while(|&column| column != Column::TAKEN)
}
