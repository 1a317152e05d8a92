//! The mapping quality: a segment's lead in score over any other place, on the Phred scale.
//!
//! There are two ways to know the lead. One is to align the other places, the *rivals*. The other needs
//! no list of them: cut the query into short *cells*, and look up each. Every other place differs from the
//! query in each cell that matches here alone. It can make up for that only where this segment differs and
//! some place does not. The balance of the two counts is a least lead over all places at once.

use std::ops::Range;

use crate::error::Result;
use crate::pairwise::anchors::{Anchor, Finder, Stretch};
use crate::pairwise::cigar::Operation;
use crate::pairwise::extension::Comparison;
use crate::pairwise::path::DiagonalRun;
use crate::pairwise::scoring::{CELL_MARGIN, SAMPLING_DOUBT, SCORE_PER_NAT};
use crate::pairwise::segment::Segment;
use crate::search::Mode;
use crate::seq::Side;
use crate::seq::ranges;

pub(crate) const BEST_QUALITY: u8 = 60;

/// An alignment of a stretch of the query that was not chosen.
pub(crate) struct Rival {
    stretch: Stretch,
    support: i64,
}

impl Rival {
    /// The part of `segment` that has this range of the query, along its frame.
    pub(super) fn new(segment: &Segment, range: Range<usize>) -> Self {
        let range = segment.frame.turn(Side::Query, range);
        Self {
            stretch: Stretch::new(segment.frame.query.into(), range),
            support: segment.support,
        }
    }
}

/// The stretch of the query that a segment aligns.
pub(crate) fn in_query(segment: &Segment) -> Stretch {
    Stretch::new(segment.frame.query.into(), segment.range(Side::Query))
}

fn phred(lead: i64) -> u8 {
    let nats = lead as f64 / SCORE_PER_NAT;
    (10.0 * nats * std::f64::consts::LOG10_E).clamp(0.0, BEST_QUALITY.into()) as u8
}

/// The quality of each of `segments`, in the query's order, against the rivals that hold half of it.
pub(crate) fn against_rivals(segments: &[Segment], rivals: &[Rival]) -> Vec<u8> {
    let stretches = Vec::from_iter(segments.iter().map(in_query));
    let mut qualities = vec![BEST_QUALITY; segments.len()];
    for &Rival { stretch, support } in rivals {
        let first = stretches
            .partition_point(|own| (own.record, own.end) <= (stretch.record, stretch.start));
        let end = stretches
            .partition_point(|own| (own.record, own.start) < (stretch.record, stretch.end));
        for (own, at) in stretches[first..end].iter().zip(first..) {
            if 2 * (own.end.min(stretch.end) - own.start.max(stretch.start)) >= own.len() {
                qualities[at] = qualities[at].min(phred(segments[at].support - support));
            }
        }
    }
    qualities
}

/// The least quality of each segment of each list, by its cells. Of a segment with over `most` cells, a
/// sample is taken. The cells lie on a grid, so that the genomes of a collection share their searches.
pub(crate) fn by_cells(
    comparison: Comparison,
    finder: &Finder,
    lists: &[Vec<&Segment>],
    most: usize,
) -> Result<Vec<Vec<u8>>> {
    let width = comparison.min_match + CELL_MARGIN;
    let stride =
        |own: Stretch| own.len().div_ceil(width).div_ceil(most).next_power_of_two() * width;
    let cells = |segment: &&Segment| {
        let own = in_query(segment);
        let starts = (own.start / stride(own) * stride(own)..own.end).step_by(stride(own));
        let ranges = starts.map(move |start| start.max(own.start)..own.end.min(start + width));
        ranges
            .filter(|range| !range.is_empty())
            .map(move |range| Stretch::new(own.record, range))
    };
    let cells = Vec::from_iter(
        lists
            .iter()
            .map(|list| Vec::from_iter(list.iter().flat_map(cells))),
    );
    let found = finder.in_stretches(
        comparison.genomes.of(Side::Query),
        &cells,
        (Mode::Mem, None),
    )?;
    let per_difference = i64::from(comparison.scoring.equal - comparison.scoring.transversion);
    let qualities = lists.iter().zip(found).map(|(list, mut found)| {
        found.sort_unstable_by_key(Anchor::in_query);
        let quality = |segment: &&Segment| {
            let own = in_query(segment);
            let [first, end] = [own.start, own.end].map(|at| {
                found.partition_point(|one| one.in_query() < Stretch::new(own.record, at..at))
            });
            let (ahead, behind) = count_cells(segment, &found[first..end], width);
            let doubt = if stride(own) > width {
                behind + SAMPLING_DOUBT
            } else {
                0
            };
            phred((ahead - behind - doubt) * per_difference)
        };
        list.iter().map(quality).collect()
    });
    Ok(qualities.collect())
}

/// From the longest matches in its cells: how many cells match the segment's place alone, and how many of
/// its differences some other place lacks.
fn count_cells(segment: &Segment, longest: &[Anchor], width: usize) -> (i64, i64) {
    let frame = segment.frame;
    let equal = segment
        .placed()
        .filter(|(_, step)| step.operation == Operation::Equal);
    let mut equal =
        Vec::from_iter(equal.map(|(from, step)| DiagonalRun::at(from, step.len as usize)));
    equal.dedup_by(|next, last| {
        let goes_on = last.end() == next.start();
        last.len += next.len * usize::from(goes_on);
        goes_on
    });
    let (mut ahead, mut behind) = (0, 0);
    for cell in longest.chunk_by(|a, b| a.query as usize / width == b.query as usize / width) {
        let (mut is_alone, mut lacked) = (false, 0);
        for anchor in cell {
            let Range { start, end } = frame.turn(Side::Query, anchor.in_query().range());
            let rest = &equal[equal.partition_point(|run| run.end().1 <= start)..];
            let runs = &rest[..rest.partition_point(|run| run.b < end)];
            let is_here = anchor.is_unique
                && anchor.records_and_strand() == (frame.query, frame.reference, frame.strand)
                && runs
                    .iter()
                    .any(|run| run.a + start == anchor.reference as usize + run.b);
            if is_here {
                // The other strand and the other genomes have longest matches of their own.
                let holds = |other: &&Anchor| {
                    other.query <= anchor.query
                        && other.query + other.len >= anchor.query + anchor.len
                };
                is_alone |= cell.iter().filter(holds).count() == 1;
            } else {
                let paired = ranges::size(
                    runs.iter()
                        .map(|run| run.b.max(start)..run.end().1.min(end)),
                );
                lacked = lacked
                    .max(runs.len().saturating_sub(1))
                    .max(end - start - paired);
            }
        }
        (ahead, behind) = (ahead + i64::from(is_alone), behind + lacked as i64);
    }
    (ahead, behind)
}
