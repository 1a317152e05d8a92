//! Finds the base at which one alignment should hand over to the next.
//!
//! Where a breakpoint lies in a repeat, both alignments run through the repeat, and the aligner gives
//! all of it to one. But a crossover has made that copy of two halves, and the differences between
//! the copies would pass for SNPs in one half. So each alignment is extended over the other, and the
//! two are cut where their scores sum to the most.

use rayon::prelude::*;

use super::replacements::{REPLACEMENT, SURE_RUN, gap_cost};
use super::runs::{EqualRun, Genomes, LONG, Path, is_long};
use super::unknown::is_unknown;
use crate::pairwise::column::Column;
use crate::pairwise::extension::fill::Filler;
use crate::pairwise::path::{DiagonalRun, Sides};
use crate::pairwise::scoring::{MATCH, Scoring};

/// An extension goes on in steps of these lengths, for as long as it keeps up with the other path.
const STEPS: [i64; 6] = [1 << 7, 1 << 9, 1 << 11, 1 << 13, 1 << 15, 1 << 17];
/// The most that a gap costs, so that one junction is preferred to two with little between them.
const MAX_GAP_COST: i64 = 3 * REPLACEMENT;
/// So many equal bases at the very end show that two records end at the same place.
const EQUAL_END: usize = 3;

const REFERENCE: usize = 0;
const QUERY: usize = 1;

/// Gives all ends and long gaps of some paths their best places, and puts the paths in the
/// reference's order. They overlap in neither genome before, and not in the reference after.
pub(super) fn recut(genomes: Genomes, paths: &mut Vec<Path>) {
    paths.sort_by_key(|path| path.start()[REFERENCE]);
    let new = || Junctions::new(genomes);
    paths
        .par_iter_mut()
        .for_each_init(new, Junctions::recut_gaps);
    let mut junctions = new();
    junctions.recut_breakpoints(paths);
    paths.iter_mut().for_each(|path| junctions.reach_ends(path));
    trim_overlaps(paths);
}

struct Junctions<'a> {
    genomes: Genomes<'a>,
    filler: Filler,
}

impl<'a> Junctions<'a> {
    fn new(genomes: Genomes<'a>) -> Self {
        let filler = Filler::new(Scoring::STRICT);
        Self { genomes, filler }
    }

    /// Moves each long gap within a path to its best place.
    fn recut_gaps(&mut self, path: &mut Path) {
        // Both parts have the junction at the end of their lists.
        let runs = std::mem::take(&mut path.runs);
        let mut rest = Path { runs, ..*path };
        rest.flip();
        let mut settled = i64::MIN;
        while let Some(run) = rest.runs.pop() {
            path.push(run.flipped());
            let Some(next) = rest.runs.last().map(|next| next.flipped()) else {
                break;
            };
            let (gap, reach) = (run.flipped().gap(next), next.start[0] + next.start[1]);
            if is_long(gap)
                && reach > settled
                && !is_unknown(
                    self.genomes,
                    path.records,
                    &path.forward(path.end(), next.start),
                )
            {
                settled = reach;
                self.meet([path, &mut rest], &[REFERENCE, QUERY]);
            }
        }
    }

    /// Moves each breakpoint, where the query goes from one path to another, to its best place.
    fn recut_breakpoints(&mut self, paths: &mut [Path]) {
        let mut order = Vec::from_iter(0..paths.len());
        order.sort_by_key(|&number| paths[number].span()[QUERY].start);
        // An end is a path's number, and whether the path must be flipped to lead there.
        let mut breakpoints = Vec::new();
        for pair in order.windows(2) {
            let [left, right] = [&paths[pair[0]], &paths[pair[1]]];
            if left.records[QUERY] == right.records[QUERY]
                && right.span()[QUERY].start - left.span()[QUERY].end < LONG
            {
                let is_forward = |path: &Path| path.strands[QUERY] == path.strands[REFERENCE];
                let mut ends = [(pair[0], !is_forward(left)), (pair[1], is_forward(right))];
                ends.sort_unstable();
                breakpoints.push(ends);
            }
        }
        // In the reference's order, so that the query's strand makes no difference.
        breakpoints.sort_unstable();
        for ends in breakpoints {
            let pair = paths.get_disjoint_mut(ends.map(|(number, _)| number));
            let mut pair = pair.expect("a path is not its own neighbour");
            let flip = |pair: &mut [&mut Path; 2]| {
                let flipped = pair.iter_mut().zip(ends).filter(|(_, end)| end.1);
                flipped.for_each(|(path, _)| path.flip());
            };
            flip(&mut pair);
            // Ties go the same way at both ends of an inversion.
            let [a, b] = &mut pair;
            let is_in_order = a.end()[REFERENCE] <= b.end()[REFERENCE];
            self.meet(if is_in_order { [a, b] } else { [b, a] }, &[QUERY]);
            for path in &mut pair {
                if path.end()[REFERENCE] == path.bounds(self.genomes, REFERENCE).end {
                    continue;
                }
                let is_sure = |run: &EqualRun| run.len >= SURE_RUN;
                let last = path.runs.iter().rposition(is_sure);
                path.runs.truncate(last.unwrap_or(0) + 1);
            }
            flip(&mut pair);
        }
    }

    /// Takes a path on to where both its records end, if that is near. A local alignment stops short
    /// of a difference there, since too few equal bases follow to pay for it.
    fn reach_ends(&mut self, path: &mut Path) {
        for _ in 0..2 {
            let (from, corner) = (
                path.end(),
                [0, 1].map(|side| path.bounds(self.genomes, side).end),
            );
            let rest = [0, 1].map(|side| (corner[side] - from[side]) as usize);
            if rest.iter().all(|len| (1..LONG).contains(len)) {
                let [a, b] = &path.codes(self.genomes, from, corner).map(Column::of_codes);
                let pairs = a.iter().rev().zip(b.iter().rev());
                let equal = pairs.take_while(|(a, b)| a.matches(**b)).count();
                if a.len() == b.len() || equal >= EQUAL_END.min(a.len()).min(b.len()) {
                    let sides = Sides { a, b };
                    let found = self.filler.through(sides, &[]);
                    equal_runs(sides, &found, from).for_each(|run| path.push(run));
                    path.push(EqualRun {
                        start: corner,
                        len: 0,
                    });
                }
            }
            path.flip();
        }
    }

    /// Extends two paths whose ends face each other on `sides`, and cuts them so that they do not
    /// overlap there. On such a side one path counts the positions that the other negates.
    fn meet(&mut self, [a, b]: [&mut Path; 2], sides: &[usize]) {
        let given = [a.runs.len(), b.runs.len()];
        let extensions = [self.extension(a, b, sides), self.extension(b, a, sides)];
        a.runs.extend(&extensions[0]);
        b.runs.extend(&extensions[1]);
        let ([last_a, last_b], overlap) = best_cut([&a.runs, &b.runs], given, sides);
        b.runs[last_b].len -= overlap;
        for (path, last, given) in [(a, last_a, given[0]), (b, last_b, given[1])] {
            path.runs.truncate(last + 1);
            let gained = path.runs.split_off(given.min(last + 1));
            gained.into_iter().for_each(|run| path.push(run));
        }
    }

    /// The runs with which `path` goes on, up to the far end of `other`.
    fn extension(&mut self, path: &Path, other: &Path, sides: &[usize]) -> Vec<EqualRun> {
        let passed = |point: [i64; 2]| {
            let before = (other.runs).partition_point(|run| overlap(run.end(), point, sides) <= 0);
            other.runs.len() - before
        };
        let (mut runs, mut from) = (Vec::new(), path.end());
        for step in STEPS {
            let mut to = from.map(|from| from + step);
            for &side in sides {
                to[side] = to[side].min(-other.start()[side] - 1).max(from[side]);
            }
            let [a, b] = &path.codes(self.genomes, from, to).map(Column::of_codes);
            let (window, before) = (Sides { a, b }, runs.len());
            runs.extend(equal_runs(window, &self.filler.extend(window), from));
            let reached = runs.last().map_or(from, |run| run.end());
            let (own, theirs) = (runs.len() - before, passed(reached) - passed(from));
            let is_behind = passed(from) > 0 && 2 * own > 3 * theirs + 6;
            if 2 * (reached[0] - from[0]) < step || is_behind {
                break;
            }
            from = reached;
        }
        runs
    }
}

/// By how much two paths that face each other on `sides` overlap, if they reach these points.
fn overlap(a: [i64; 2], b: [i64; 2], sides: &[usize]) -> i64 {
    let sums = sides.iter().map(|&side| a[side] + b[side]);
    sums.fold(i64::MIN, i64::max)
}

/// The last run that each of two paths should keep, and the columns that the second's must give up.
/// The cut after the `given` numbers of runs stays unless another is better.
fn best_cut(paths: [&[EqualRun]; 2], given: [usize; 2], sides: &[usize]) -> ([usize; 2], i64) {
    // Only the runs that the other path reaches matter, and the one before them.
    let firsts = [0, 1].map(|own| {
        let reach = paths[1 - own][paths[1 - own].len() - 1].end();
        let free = paths[own].partition_point(|run| overlap(run.end(), reach, sides) <= 0);
        free.min(given[own]).saturating_sub(2)
    });
    let [a, b] = [0, 1].map(|own| &paths[own][firsts[own]..]);
    let [scores_a, scores_b] = [a, b].map(scores);
    // The score, and the overlap, if these are the last runs.
    let cut = |i: usize, j: usize| {
        let ends = [a[i].end(), b[j].end()];
        let apart = -overlap(ends[0], ends[1], sides);
        // Bases that both genomes have between collinear flanks are unexplained.
        let unexplained = if sides.len() > 1 {
            apart.max(0) as usize
        } else {
            0
        };
        let cost = gap_cost([unexplained; 2], 0).min(REPLACEMENT);
        let lost = (-apart).max(0);
        (
            scores_a[i] + scores_b[j] - lost * i64::from(MATCH) - cost,
            lost,
        )
    };
    // For each run of the second path, the best to end with up to there.
    let mut leaders = vec![0; b.len()];
    for j in 1..b.len() {
        let leader = leaders[j - 1];
        leaders[j] = if scores_b[j] >= scores_b[leader] {
            j
        } else {
            leader
        };
    }
    let mut best = [0, 1].map(|own| given[own] - 1 - firsts[own]);
    for i in (0..a.len()).rev() {
        let started = b.partition_point(|run| overlap(a[i].end(), run.start, sides) < 0);
        let whole = started.checked_sub(2).map(|j| leaders[j]);
        for j in started.checked_sub(1).into_iter().chain(whole) {
            if cut(i, j).0 > cut(best[0], best[1]).0 {
                best = [i, j];
            }
        }
    }
    (
        [0, 1].map(|own| firsts[own] + best[own]),
        cut(best[0], best[1]).1,
    )
}

/// The score of a path up to the end of each run.
pub(super) fn scores(runs: &[EqualRun]) -> Vec<i64> {
    let (mut sum, mut last) = (0, None);
    let score = |&run: &EqualRun| {
        let gap = last.replace(run).map_or([0, 0], |last| last.gap(run));
        sum += run.len * i64::from(MATCH) - gap_cost(gap, LONG).min(MAX_GAP_COST);
        sum
    };
    runs.iter().map(score).collect()
}

/// The equal columns of a path through `sides`, whose near corner is `origin`.
pub(super) fn equal_runs(
    sides: Sides,
    path: &[DiagonalRun],
    origin: [i64; 2],
) -> impl Iterator<Item = EqualRun> {
    let mut runs = Vec::new();
    for diagonal in path {
        let (a, b) = (
            &sides.a[diagonal.a..][..diagonal.len],
            &sides.b[diagonal.b..],
        );
        let mut at = 0;
        while at < a.len() {
            let len = Column::matching(&a[at..], &b[at..]);
            let start = [
                origin[0] + (diagonal.a + at) as i64,
                origin[1] + (diagonal.b + at) as i64,
            ];
            runs.extend((len > 0).then_some(EqualRun {
                start,
                len: len as i64,
            }));
            at += len + 1;
        }
    }
    runs.into_iter()
}

/// Sorts paths by the reference, and takes from each what an earlier one holds of it.
fn trim_overlaps(paths: &mut Vec<Path>) {
    paths.sort_by_key(|path| path.start()[REFERENCE]);
    let mut reach = 0;
    paths.retain_mut(|path| {
        if path.start()[REFERENCE] < reach {
            let is_left = |run: &EqualRun| run.end()[REFERENCE] >= reach + SURE_RUN;
            let Some(first) = path.runs.iter().position(is_left) else {
                return false;
            };
            path.runs.drain(..first);
            let first = &mut path.runs[0];
            let lost = (reach - first.start[REFERENCE]).max(0);
            (first.start, first.len) = (first.start.map(|start| start + lost), first.len - lost);
        }
        reach = path.end()[REFERENCE];
        true
    });
}
