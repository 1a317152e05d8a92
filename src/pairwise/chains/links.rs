//! Finds the best predecessor of each anchor, by dynamic programming.

use std::collections::BTreeMap;

use crate::pairwise::parameters::Clustering;
use crate::pairwise::path::{DiagonalRun, Point};
use crate::pairwise::scoring::{LOOK_BACK, MAX_CHAIN_GAP, chain_gap_cost};

/// The best chain that ends with an anchor.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) score: i64,
    pub(super) before: Option<usize>,
}

/// The links of sorted `anchors`. `opening` is the cost of starting a chain with an anchor, and `cost` that
/// of following one with another, if that is allowed. An anchor's predecessor is one of the latest anchors,
/// or if a `band` is given, the latest on a diagonal that near. It ends at most `max_gap` earlier in the query.
fn link(
    anchors: &[DiagonalRun],
    (max_gap, band): (usize, Option<isize>),
    opening: impl Fn(DiagonalRun) -> i64,
    cost: impl Fn(Point, DiagonalRun) -> Option<i64>,
) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::with_capacity(anchors.len());
    let (mut latest, mut candidates) = (BTreeMap::new(), Vec::new());
    // The end of the best chain stays a candidate, however many chance matches have come since.
    let mut best_end = 0;
    for (number, &anchor) in anchors.iter().enumerate() {
        let score = anchor.len as i64 - opening(anchor);
        let mut best = Link {
            score,
            before: None,
        };

        candidates.clear();
        if let Some(band) = band {
            let own = anchor.a as isize - anchor.b as isize;
            candidates.extend(
                latest
                    .range(own - band..=own + band)
                    .map(|(_, &before)| before),
            );
            latest.insert(own, number);
        } else {
            let recent = number.saturating_sub(LOOK_BACK);
            candidates.extend((recent..number).rev());
            candidates.extend((best_end < recent).then_some(best_end));
        }
        for &before in &candidates {
            let end = anchors[before].end();
            // It wraps if the anchor starts earlier. One comparison is far easier to predict than two.
            let is_near = anchor.b.wrapping_sub(anchors[before].b) <= anchors[before].len + max_gap;
            if !is_near || links[before].score + anchor.len as i64 <= best.score {
                continue;
            }
            let overlap = anchor.overlap(end);
            if overlap < anchor.len
                && let Some(cost) = cost(end, anchor)
            {
                let score = links[before].score + (anchor.len - overlap) as i64 - cost;
                if score > best.score {
                    best = Link {
                        score,
                        before: Some(before),
                    };
                }
            }
        }
        links.push(best);
        if best.score >= links[best_end].score
            || anchors[best_end].end().0 + MAX_CHAIN_GAP < anchor.a
        {
            best_end = number;
        }
    }
    links
}

/// What it costs to go from a point to the part of `next` that lies after it.
fn cost_from(from: Point, next: DiagonalRun) -> i64 {
    let (a, b) = next.part(next.overlap(from), next.len).start();
    chain_gap_cost(a - from.0, b - from.1)
}

/// The links of sorted `anchors`, where a chain may start anywhere but cross only short gaps.
pub(super) fn within_reach(anchors: &[DiagonalRun], clustering: Option<&Clustering>) -> Vec<Link> {
    let Some(rules) = clustering else {
        return link(
            anchors,
            (MAX_CHAIN_GAP, None),
            |_| 0,
            |from, next| (next.a <= from.0 + MAX_CHAIN_GAP).then(|| cost_from(from, next)),
        );
    };
    let max_shift = |gap: usize| {
        rules
            .max_shift
            .max((rules.max_shift_share * gap as f64) as usize)
    };
    let band = max_shift(rules.max_gap).min(u32::MAX as usize) as isize;
    link(
        anchors,
        (rules.max_gap, Some(band)),
        |_| 0,
        |from, next| {
            let (gap, shift) = (
                next.b.saturating_sub(from.1),
                (next.a + from.1).abs_diff(next.b + from.0),
            );
            (shift <= max_shift(gap)).then_some(shift as i64)
        },
    )
}

/// The best chain of the sorted `anchors` on the way between two points. It may be empty.
pub(crate) fn between(anchors: &[DiagonalRun], from: Point, to: Point) -> Vec<DiagonalRun> {
    let links = link(
        anchors,
        (to.1, None),
        |first| cost_from(from, first),
        |from, next| Some(cost_from(from, next)),
    );
    let closing = |from| cost_from(from, DiagonalRun::at(to, 0));
    let total = |&end: &usize| links[end].score - closing(anchors[end].end());
    let end = (0..anchors.len()).max_by_key(total);
    let end = end.filter(|end| total(end) > -closing(from));
    let numbers = std::iter::successors(end, |&at| links[at].before);
    let mut chain: Vec<_> = numbers.map(|at| anchors[at]).collect();
    chain.reverse();
    chain
}
