//! Finds the path between two anchors, or on from one, base by base.

use std::ops::Range;

use super::banded::{self, Extension, MAX_SIDE};
use super::seed::GapSeeds;
use crate::pairwise::chains;
use crate::pairwise::column::{Column, Presence};
use crate::pairwise::path::{DiagonalRun, Point, Sides, push};
use crate::pairwise::scoring::{
    COMMON_SEEDS, LOCAL_ANCHOR, LOCAL_DROP, MARGIN, MATCH, MAX_FILLED_GAP, MAX_FILLED_SHIFT,
    MAX_OVERLAP, MAX_SLACK, MIN_INVERTED, RARE_SEEDS, SEEDED_GAP, SEEDINGS, Scoring,
};

/// An extension takes a diagonal without a matrix as far as it has this many equal columns in a row.
const STREAK: usize = 16;
/// An extension fills one square *tile* of the matrix at a time, and does not trust the path in its edge.
const TILE: usize = 256;
const TILE_EDGE: usize = 32;
/// A tile is doubled while its best score lies in the first half, up to this side or twice the break length.
const LARGEST_TILE: usize = 1024;

/// Makes the anchors of a chain rise on both sides, and pulls them back from the gaps between them.
pub(crate) fn with_margins(anchors: &[DiagonalRun]) -> Vec<DiagonalRun> {
    let mut trimmed: Vec<DiagonalRun> = Vec::with_capacity(anchors.len());
    let mut reached = (0, 0);
    for &anchor in anchors {
        let overlap = anchor.overlap(reached);
        if overlap >= anchor.len {
            continue;
        }
        let mut next = anchor.part(overlap, anchor.len);
        let gap = (next.a - reached.0, next.b - reached.1);
        reached = next.end();
        if let Some(last) = trimmed.last_mut() {
            if gap.0 == gap.1 && gap.0 <= 2 {
                last.len = reached.0 - last.a;
                continue;
            }
            last.len -= (MARGIN + overlap.min(MAX_OVERLAP)).min(last.len - 1);
            next = next.part(MARGIN.min(next.len / 2), next.len);
        }
        trimmed.push(next);
    }
    trimmed
}

/// Finds paths, and keeps its table of seeds from one to the next.
pub(crate) struct Filler {
    scoring: Scoring,
    seeds: GapSeeds,
}

impl Filler {
    pub(crate) fn new(scoring: Scoring) -> Self {
        let seeds = GapSeeds::default();
        Self { scoring, seeds }
    }

    /// The path from corner to corner of `sides` by way of [trimmed](with_margins) `anchors`.
    pub(crate) fn through(&mut self, sides: Sides, anchors: &[DiagonalRun]) -> Vec<DiagonalRun> {
        let mut path = Vec::new();
        self.follow(sides, ((0, 0), sides.end()), anchors, SEEDINGS, &mut path);
        path
    }

    fn follow(
        &mut self,
        sides: Sides,
        (mut from, to): (Point, Point),
        anchors: &[DiagonalRun],
        seedings: u32,
        path: &mut Vec<DiagonalRun>,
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
        path: &mut Vec<DiagonalRun>,
    ) {
        let (a, b) = (&sides.a[from.0..to.0], &sides.b[from.1..to.1]);
        let (shorter, shift) = (a.len().min(b.len()), a.len().abs_diff(b.len()));
        if shorter == 0 {
            return;
        }
        if is_gapless(a, b, self.scoring) {
            return push(path, DiagonalRun::at(from, shorter));
        }
        if let Some(turned) = inversion(a, b) {
            push(path, DiagonalRun::at(from, turned.start));
            return push(
                path,
                DiagonalRun::at(from, shorter).part(turned.end, shorter),
            );
        }
        if shorter >= SEEDED_GAP && seedings > 0 {
            let seeds = match self.scoring.is_sensitive {
                true => self.local_alignments(Sides { a, b }),
                false => self.seeds.find(Sides { a, b }, RARE_SEEDS),
            };
            let seeds = Vec::from_iter(seeds.into_iter().map(|seed| seed.after(from)));
            let mut anchors = with_margins(&chains::between(&seeds, from, to));
            if let Some(first) = anchors.first_mut() {
                *first = first.part(MARGIN.min(first.len / 2), first.len);
                let last = anchors.last_mut().expect("there is a first");
                last.len -= MARGIN.min(last.len - 1);
                return self.follow(sides, (from, to), &anchors, seedings - 1, path);
            }
        }
        let slack = match self.scoring.is_sensitive {
            true => MAX_SLACK,
            false => (12 + shorter / 8).min(MAX_SLACK),
        };
        if shift <= MAX_FILLED_SHIFT && shorter + shift <= MAX_FILLED_GAP {
            let found = banded::global(Sides { a, b }, self.scoring, slack).into_iter();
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

    /// The diagonals, in order, of those local alignments around common seeds that chance does not explain.
    fn local_alignments(&mut self, sides: Sides) -> Vec<DiagonalRun> {
        let area = sides.a.len() as f64 * sides.b.len() as f64;
        // The best local alignment by chance grows with the logarithm of the area.
        let least = (f64::from(MATCH) * (area.ln() + 2.0)) as i16;
        let (mut found, mut boxes) = (Vec::new(), Vec::<(Point, Point)>::new());
        for seed in self.seeds.find(sides, COMMON_SEEDS) {
            let (a, b) = seed.start();
            boxes.retain(|(_, end)| a < end.0);
            if boxes
                .iter()
                .any(|(start, end)| (start.1..end.1).contains(&b))
            {
                continue;
            }
            let after = [&sides.a[a..], &sides.b[b..]].map(|rest| &rest[..rest.len().min(TILE)]);
            let before = [&sides.a[..a], &sides.b[..b]]
                .map(|rest| Vec::from_iter(rest.iter().rev().take(TILE).copied()));
            let [ahead, behind] = [after, [&before[0], &before[1]]]
                .map(|[a, b]| banded::extend(Sides { a, b }, self.scoring, LOCAL_DROP));
            if ahead.score + behind.score >= least {
                let first = found.len();
                found.extend(
                    behind
                        .path
                        .iter()
                        .rev()
                        .map(|diagonal| diagonal.before((a, b))),
                );
                found.extend(ahead.path.iter().map(|diagonal| diagonal.after((a, b))));
                boxes.push((found[first].start(), found[found.len() - 1].end()));
            }
        }

        found.retain(|diagonal| diagonal.len >= LOCAL_ANCHOR);
        found.sort_unstable();
        found
    }

    /// The best path from the near corner of `sides`, however long. It stops at a taken column.
    pub(crate) fn extend(&mut self, sides: Sides) -> Vec<DiagonalRun> {
        let (mut path, mut from, mut tile) = (Vec::new(), (0, 0), TILE);
        let largest = (2 * self.scoring.break_length.unwrap_or(0)).clamp(LARGEST_TILE, MAX_SIDE);
        loop {
            let sure = DiagonalRun::at(
                from,
                gapless_start(&sides.a[from.0..], &sides.b[from.1..], self.scoring),
            );
            push(&mut path, sure);
            from = sure.end();
            let [a, b] = [&sides.a[from.0..], &sides.b[from.1..]].map(|rest| {
                let near = &rest[..rest.len().min(tile)];
                &near[..near
                    .iter()
                    .take_while(|&&column| column != Column::TAKEN)
                    .count()]
            });
            let Extension {
                path: found,
                goes_on,
                ..
            } = banded::extend(Sides { a, b }, self.scoring, self.scoring.drop as i16);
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
            } else if is_cut && tile < largest {
                tile = MAX_SIDE.min(2 * tile);
            } else {
                (found.into_iter()).for_each(|diagonal| push(&mut path, diagonal.after(from)));
                return path;
            }
        }
    }
}

/// A diagonal that loses no more than this to mismatches is as good as any path with a pair of gaps.
fn gapless_loss(scoring: Scoring) -> i32 {
    4 * scoring.gap_end + 2 * scoring.gap_column + scoring.equal
}

/// Whether the diagonal is the best path through two stretches.
fn is_gapless(a: &[Column], b: &[Column], scoring: Scoring) -> bool {
    let plain = |column: Column| column.presence() == Presence::Present;
    let mut loss = 0;
    a.len() == b.len()
        && a.iter().zip(b).all(|(&a, &b)| {
            let pair = scoring.pair(a, b);
            // An unknown column gains nothing anywhere else either.
            loss += if pair == scoring.unknown && !(a.is_known() && b.is_known()) {
                0
            } else {
                scoring.equal - pair
            };
            loss <= gapless_loss(scoring) && plain(a) && plain(b)
        })
}

/// The part of `a` that `b` has turned round in its place, if the two differ in little else. Its bases
/// are left unpaired, since they would pass for a cluster of SNPs.
fn inversion(a: &[Column], b: &[Column]) -> Option<Range<usize>> {
    if a.len() != b.len() {
        return None;
    }
    let differing = || (0..a.len()).filter(|&at| !a[at].matches(b[at]));
    // A SNP may lie beside either end.
    let lasts = |first| differing().rev().take(2).map(move |last| first..last + 1);
    differing().take(2).flat_map(lasts).find(|range| {
        let pairs = a[range.start..]
            .iter()
            .zip(b[..range.end].iter().rev())
            .take(range.len());
        let explained = || range.clone().filter(|&at| !a[at].matches(b[at])).count();
        let mut misses = pairs.filter(|(a, b)| !a.matches(b.complement()));
        misses.nth(range.len() / 16).is_none() && explained() >= MIN_INVERTED.max(range.len() / 3)
    })
}

/// How far two stretches pair off with only scattered mismatches.
fn gapless_start(a: &[Column], b: &[Column], scoring: Scoring) -> usize {
    let (mut sure, mut at, mut loss) = (0, 0, 0);
    // A short break length could run out between two streaks.
    let is_patient = scoring.break_length.is_none_or(|len| len > 6 * STREAK);
    while loss <= gapless_loss(scoring) * i32::from(is_patient) {
        let equal = Column::matching(&a[at..], &b[at..]);
        at += equal;
        if equal >= STREAK {
            (sure, loss) = (at - MARGIN, 0);
        }
        match (a.get(at), b.get(at)) {
            (Some(&a), Some(&b)) if a != Column::TAKEN && b != Column::TAKEN => {
                loss += scoring.equal - scoring.pair(a, b);
            }
            _ => return if loss == 0 { at } else { sure },
        }
        at += 1;
    }
    sure
}
