//! Chains of collinear anchors. Scores here count matched bases.

use std::cmp::Reverse;

use super::path::{DiagonalRun, Point};

/// How many earlier anchors are tried as an anchor's predecessor.
const LOOK_BACK: usize = 64;

/// What it costs to go from the end of one anchor to the start of the next.
fn step_cost(from: Point, to: Point) -> i64 {
    let (a, b) = (to.0 - from.0, to.1 - from.1);
    let shift = match a.abs_diff(b) {
        0 => 0,
        // Long indels are hardly rarer than middling ones.
        shift => 3 + (shift / 4).min(2 * shift.ilog2() as usize + shift / 500),
    };
    (shift + a.min(b) / 200) as i64
}

/// The best chain that ends with an anchor.
#[derive(Clone, Copy)]
struct Link {
    score: i64,
    before: Option<usize>,
}

/// How far apart two anchors of a chain may be.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// On either side.
    pub(crate) gap: usize,
    /// The difference between the two sides.
    pub(crate) shift: usize,
}

/// `anchors` are sorted, and `opening` is the cost of starting a chain with one.
fn link(anchors: &[DiagonalRun], reach: Reach, opening: impl Fn(DiagonalRun) -> i64) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::with_capacity(anchors.len());
    // The best chain so far stays a candidate, however many stray anchors have come since.
    let mut leader = 0;
    for (number, &anchor) in anchors.iter().enumerate() {
        let mut best = Link {
            score: anchor.len as i64 - opening(anchor),
            before: None,
        };
        let recent = number.saturating_sub(LOOK_BACK);
        for before in (recent..number)
            .rev()
            .chain((leader < recent).then_some(leader))
        {
            if links[before].score + anchor.len as i64 <= best.score {
                continue;
            }
            let end = anchors[before].end();
            let overlap = anchor.overlap(end);
            if overlap >= anchor.len || anchor.b < anchors[before].b {
                continue;
            }
            let rest = anchor.part(overlap, anchor.len);
            let score = links[before].score + rest.len as i64 - step_cost(end, rest.start());
            if score > best.score
                && anchor.a.max(end.0) - end.0 <= reach.gap
                && anchor.b.max(end.1) - end.1 <= reach.gap
                && (rest.a - end.0).abs_diff(rest.b - end.1) <= reach.shift
            {
                let before = Some(before);
                best = Link { score, before };
            }
        }
        links.push(best);
        if best.score >= links[leader].score
            || anchors[leader].end().0.saturating_add(reach.gap) < anchor.a
        {
            leader = number;
        }
    }
    links
}

/// Shares the sorted `anchors` out among chains, each with its score.
pub(crate) fn all(anchors: &[DiagonalRun], reach: Reach) -> Vec<(i64, Vec<DiagonalRun>)> {
    let links = link(anchors, reach, |_| 0);
    let mut ends: Vec<usize> = (0..anchors.len()).collect();
    ends.sort_by_key(|&end| Reverse(links[end].score));
    let mut used = vec![false; anchors.len()];
    let mut chains = Vec::new();
    for end in ends {
        let (mut chain, mut next) = (Vec::new(), Some(end));
        while let Some(at) = next.filter(|&at| !used[at]) {
            used[at] = true;
            chain.push(anchors[at]);
            next = links[at].before;
        }
        if !chain.is_empty() {
            chain.reverse();
            let score = links[end].score - next.map_or(0, |at| links[at].score);
            chains.push((score, chain));
        }
    }
    chains
}

/// The best chain of the sorted `anchors` on the way between two points. It may be empty.
pub(crate) fn between(anchors: &[DiagonalRun], from: Point, to: Point) -> Vec<DiagonalRun> {
    let (gap, shift) = (usize::MAX, usize::MAX);
    let links = link(anchors, Reach { gap, shift }, |anchor| {
        step_cost(from, anchor.start())
    });
    let total = |&end: &usize| links[end].score - step_cost(anchors[end].end(), to);
    let end = (0..anchors.len()).max_by_key(total);
    let end = end.filter(|end| total(end) > -step_cost(from, to));
    let numbers = std::iter::successors(end, |&at| links[at].before);
    let mut chain: Vec<_> = numbers.map(|at| anchors[at]).collect();
    chain.reverse();
    chain
}
