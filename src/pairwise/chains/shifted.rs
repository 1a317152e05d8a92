//! In a tandem repeat, a match comes again at each multiple of the period. nucmer keeps only the longest.

use crate::pairwise::path::DiagonalRun;

/// Drops each anchor that starts with a longer one in one sequence, and half overlaps it in the other.
/// Of a series of equally long ones, the first and the last stay.
pub(super) fn drop_shifted_copies(anchors: &mut Vec<DiagonalRun>) {
    for _ in 0..2 {
        anchors.sort_unstable();
        let is_copy = |earlier: &DiagonalRun, later: &DiagonalRun| {
            earlier.a == later.a && later.b + earlier.len.min(later.len) / 2 <= earlier.end().1
        };
        let (mut kept, mut is_in_series) = (Vec::<DiagonalRun>::new(), false);
        for &anchor in anchors.iter() {
            while let Some(last) = kept.last()
                && is_copy(last, &anchor)
                && (last.len < anchor.len || last.len == anchor.len && is_in_series)
            {
                is_in_series &= last.len < anchor.len;
                kept.pop();
            }
            let original = kept.last().filter(|last| is_copy(last, &anchor));
            if original.is_none_or(|last| last.len == anchor.len) {
                is_in_series = kept
                    .last()
                    .is_some_and(|last| last.a == anchor.a && last.len == anchor.len);
                kept.push(anchor);
            }
        }
        // The second pass sees the two sequences the other way round, and turns them back.
        *anchors = Vec::from_iter(
            kept.iter()
                .map(|one| DiagonalRun::at((one.b, one.a), one.len)),
        );
    }
}
