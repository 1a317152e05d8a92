//! Finds the path between two anchors, or on from one, base by base.

use super::banded::Matrix;
use super::chain;
use super::column::{Column, Presence};
use super::path::{Diagonal, Point, Sides, push};
use super::score::{GAP_END, MATCH, Scoring};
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
/// A diagonal that loses no more than this to mismatches is as good as any path with a pair of gaps.
const GAPLESS_LOSS: i32 = 4 * GAP_END + MATCH;
/// So many equal columns in a row show that an extension is still on the right diagonal.
const STREAK: usize = 16;
/// An extension fills a matrix of this side at first, and does not trust the path in its last columns.
const TILE: usize = 256;
const TILE_EDGE: usize = 32;

/// Makes the anchors of a chain rise on both sides, and pulls them back from the gaps between them.
pub(super) fn tidy(anchors: &[Diagonal]) -> Vec<Diagonal> {
    let mut tidy: Vec<Diagonal> = Vec::with_capacity(anchors.len());
    let mut reached = (0, 0);
    for &anchor in anchors {
        let overlap = anchor.overlap(reached);
        if overlap >= anchor.len {
            continue;
        }
        let mut next = anchor.part(overlap, anchor.len);
        let gap = (next.a - reached.0, next.b - reached.1);
        reached = next.end();
        if let Some(last) = tidy.last_mut() {
            if gap.0 == gap.1 && gap.0 <= 2 {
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

/// Finds paths, and keeps its buffers from one to the next.
pub(super) struct Filler {
    matrix: Matrix,
    seeds: Seeds,
    is_distant: bool,
    /// An extension ends when its score has fallen by so much, or has not risen in so many columns.
    drop: i16,
    patience: usize,
}

impl Filler {
    /// Its extensions give up after about `break_length` unrelated bases.
    pub(super) fn new(break_length: usize, scoring: Scoring) -> Self {
        let break_length = break_length.clamp(1, 2000);
        Self {
            matrix: Matrix::new(scoring),
            is_distant: scoring.is_distant,
            seeds: Seeds::default(),
            drop: ({
                let d: usize = 350;
                break_length * d / 200
            }) as i16,
            patience: 5 * break_length,
        }
    }

    /// The path from corner to corner of `sides` by way of [tidy] `anchors`.
    pub(super) fn through(&mut self, sides: Sides, anchors: &[Diagonal]) -> Vec<Diagonal> {
        let mut path = Vec::new();
        self.follow(sides, ((0, 0), sides.end()), anchors, SEEDINGS, &mut path);
        path
    }

    fn follow(
        &mut self,
        sides: Sides,
        (mut from, to): (Point, Point),
        anchors: &[Diagonal],
        seedings: u32,
        path: &mut Vec<Diagonal>,
    ) {
        for &anchor in anchors {
            self.gap(sides, (from, anchor.start()), seedings, path);
            push(path, anchor);
            from = anchor.end();
        }
        self.gap(sides, (from, to), seedings, path);
    }

    fn gap(
        &mut self,
        sides: Sides,
        (from, to): (Point, Point),
        seedings: u32,
        path: &mut Vec<Diagonal>,
    ) {
        let (a, b) = (&sides.a[from.0..to.0], &sides.b[from.1..to.1]);
        let (shorter, shift) = (a.len().min(b.len()), a.len().abs_diff(b.len()));
        if shorter == 0 {
            return;
        }
        if is_gapless(a, b) {
            return push(path, Diagonal::at(from, shorter));
        }
        let seeded: usize = if self.is_distant { 100 } else { SEEDED_GAP };
        if shorter >= seeded && seedings > 0 {
            let seeds = self.seeds.find(sides, from, to);
            let mut anchors = tidy(&chain::between(&seeds, from, to));
            if let Some(first) = anchors.first_mut() {
                *first = first.part(MARGIN.min(first.len / 2), first.len);
                let last = anchors.last_mut().expect("there is a first");
                last.len -= MARGIN.min(last.len - 1);
                return self.follow(sides, (from, to), &anchors, seedings - 1, path);
            }
        }
        let slack: usize = if self.is_distant {
            64
        } else {
            (12 + shorter / 8).min(64)
        };
        let max_shift: usize = if self.is_distant { 300 } else { MAX_SHIFT };
        if shift <= max_shift && shorter * (shift + 2 * slack) <= MAX_CELLS {
            let found = self.matrix.global(a, b, slack).into_iter();
            return found.for_each(|diagonal| push(path, diagonal.after(from)));
        }
        let ahead = self.extend(Sides { a, b });
        let reached = ahead.last().map_or((0, 0), |last| last.end());
        (ahead.into_iter()).for_each(|diagonal| push(path, diagonal.after(from)));
        let [a, b] = &[&a[reached.0..], &b[reached.1..]]
            .map(|rest| Vec::from_iter(rest.iter().rev().copied()));
        let behind = self.extend(Sides { a, b }).into_iter().rev();
        behind.for_each(|diagonal| push(path, diagonal.before(to)));
    }

    /// The best path from the near corner of `sides`, however long. It stops at a taken column.
    pub(super) fn extend(&mut self, sides: Sides) -> Vec<Diagonal> {
        let (mut path, mut from, mut tile) = (Vec::new(), (0, 0), TILE);
        loop {
            let sure = Diagonal::at(from, gapless_start(&sides.a[from.0..], &sides.b[from.1..]));
            push(&mut path, sure);
            from = sure.end();
            let [a, b] = [&sides.a[from.0..], &sides.b[from.1..]].map(|rest| {
                let near = &rest[..rest.len().min(tile)];
                &near[..near
                    .iter()
                    .take_while(|&&column| column != Column::TAKEN)
                    .count()]
            });
            let (found, goes_on) = self.matrix.extend(a, b, self.drop);
            let reached = found.last().map_or(0, |last| last.a.max(last.b) + last.len);
            let is_cut = goes_on && a.len().max(b.len()) == tile;
            if is_cut && reached > tile / 2 {
                let origin = from;
                for diagonal in found {
                    let room = (tile - TILE_EDGE).saturating_sub(diagonal.a.max(diagonal.b));
                    // One pair at least, so that it advances.
                    let len = diagonal.len.min(room.max(usize::from(from == origin)));
                    if len > 0 {
                        let trusted = diagonal.part(0, len).after(origin);
                        push(&mut path, trusted);
                        from = trusted.end();
                    }
                }
                tile = TILE;
            } else if is_cut && tile < self.patience {
                tile *= 2;
            } else {
                (found.into_iter()).for_each(|diagonal| push(&mut path, diagonal.after(from)));
                return path;
            }
        }
    }
}

/// Whether the diagonal is the best path through two stretches.
fn is_gapless(a: &[Column], b: &[Column]) -> bool {
    let plain = |column: Column| column.presence() == Presence::Present;
    let mut loss = 0;
    a.len() == b.len()
        && a.iter().zip(b).all(|(&a, &b)| {
            let pair = Scoring::CLOSE.pair(a, b);
            // An unknown column gains nothing anywhere else either.
            loss += if pair == 0 { 0 } else { MATCH - pair };
            loss <= GAPLESS_LOSS && plain(a) && plain(b)
        })
}

/// How far two stretches pair off with only scattered mismatches.
fn gapless_start(a: &[Column], b: &[Column]) -> usize {
    let (mut sure, mut at, mut loss) = (0, 0, 0);
    while loss <= GAPLESS_LOSS {
        let equal = Column::matching(&a[at..], &b[at..]);
        at += equal;
        if equal >= STREAK {
            (sure, loss) = (at - MARGIN, 0);
        }
        match (a.get(at), b.get(at)) {
            (Some(&a), Some(&b)) if a != Column::TAKEN && b != Column::TAKEN => {
                loss += MATCH - Scoring::CLOSE.pair(a, b);
            }
            _ => return if loss == 0 { at } else { sure },
        }
        at += 1;
    }
    sure
}
