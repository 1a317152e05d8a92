//! The mapping quality: how far an alignment leads the others of its stretch of the query.

use std::ops::Range;

use crate::pairwise::segment::Segment;
use crate::seq::Side;

const BEST_QUALITY: u8 = 60;

/// An alignment of a stretch of the query that was not chosen.
pub(crate) struct Rival {
    pub(crate) record: u32,
    pub(crate) range: Range<usize>,
    pub(crate) support: i64,
}

/// The alignments that were not chosen, by their middles.
pub(crate) struct Rivals(Vec<Rival>);

impl Rivals {
    fn middle(rival: &Rival) -> (u32, usize) {
        (rival.record, rival.range.start.midpoint(rival.range.end))
    }

    pub(crate) fn new(mut rivals: Vec<Rival>) -> Self {
        rivals.sort_by_key(Self::middle);
        Self(rivals)
    }

    /// The odds against the best rival that holds half of `segment`, on the Phred scale.
    pub(crate) fn quality(&self, segment: &Segment) -> u8 {
        let (record, own) = (segment.frame.query, segment.range(Side::Query));
        let reach = own.start.saturating_sub(own.len() * 4)..own.end + own.len() * 4;
        let first = self
            .0
            .partition_point(|rival| Self::middle(rival) < (record, reach.start));
        let near = self.0[first..]
            .iter()
            .take_while(|rival| Self::middle(rival) < (record, reach.end));
        let shared = |rival: &Rival| {
            own.end
                .min(rival.range.end)
                .saturating_sub(own.start.max(rival.range.start))
        };
        let best = near
            .filter(|rival| 2 * shared(rival) >= own.len())
            .map(|rival| rival.support)
            .max();
        match best {
            _ if segment.is_arbitrary => 0,
            // A score is eight times a natural logarithm.
            Some(rival) => {
                ((segment.support - rival) * 543 / 1000).clamp(0, BEST_QUALITY.into()) as u8
            }
            None => BEST_QUALITY,
        }
    }
}
