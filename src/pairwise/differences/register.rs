//! Finds where a path runs through a long array of repeats beside the wrong units.
//!
//! In a repeat too long for the common rule, the units' own differences place a stretch. But past a
//! change in the number of units an alignment goes on as well out of register, only with more
//! differences. So what differs there far more than the rest of the two genomes is not believed.

use super::runs::Path;
use crate::pairwise::repeats::Repeats;
use crate::seq::ranges::{self, RangeList};

/// So many differences in a row are too close if they are this many times closer than is usual.
/// By chance, one in a thousand is.
const CLUSTER: usize = 8;
const EXCESS: usize = 5;
/// The usual distance between two differences counts as no more than this.
const MAX_SPACING: usize = 1000;

/// The ranges of the reference that lie in long repeats, and hold differences that are too close.
pub(super) fn out_of_register(paths: &[Path], repeats: &Repeats) -> RangeList {
    let (all, short) = (repeats.ranges().iter(), repeats.confusable());
    let arrays = ranges::union(all.flat_map(|repeat| ranges::outside(&short, repeat.clone())));
    let (mut bases, mut runs) = (0, 0);
    for run in paths.iter().flat_map(|path| &path.runs) {
        let range = run.start[0] as usize..run.end()[0] as usize;
        if ranges::within(&arrays, range.clone()).next() != Some(range.clone()) {
            (bases, runs) = (bases + range.len(), runs + 1);
        }
    }
    let spacing = bases
        .checked_div(runs)
        .unwrap_or(MAX_SPACING)
        .min(MAX_SPACING);
    let mut found = Vec::new();
    for cluster in paths.iter().flat_map(|path| path.runs.windows(CLUSTER + 1)) {
        let between: i64 = cluster[1..CLUSTER].iter().map(|run| run.len).sum();
        if EXCESS * (between as usize) < CLUSTER * spacing {
            let range = cluster[0].end()[0] as usize..cluster[CLUSTER].start[0] as usize;
            found.extend(ranges::within(&arrays, range));
        }
    }
    ranges::union(found)
}
