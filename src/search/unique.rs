//! From the maximal matches that are unique in the reference to those that are unique in the query too.

use super::hit::{self, Hit, pair};
use super::{Mode, Options};

/// Keeps those of the query's maximal matches that a unique mode reports.
///
/// `hits` are the unique ones; under `across_strands`, all of both strands.
pub(super) fn keep_unique(hits: &mut Vec<Hit>, options: &Options) {
    if options.across_strands {
        // A hit's reverse complement is in the reference if a match of the other strand holds its
        // stretch of the query. Such a hit may still show that another is repeated, so it goes last.
        let start =
            |hit: &Hit| u128::from(pair(hit.record, hit.genome)) << 32 | u128::from(hit.start);
        reject_nested(hits, start, [false, true]);
        hits.retain(Hit::is_unique);
    }
    // Another occurrence in the query, on either strand, lies in a unique match that holds the hit's stretch of the text.
    let rivals = [options.mode == Mode::Mum, options.across_strands];
    if rivals != [false; 2] {
        let scope = if options.whole_query { 0 } else { u32::MAX };
        let start = |hit: &Hit| u128::from(hit.record & scope) << 64 | u128::from(hit.text);
        reject_nested(hits, start, rivals);
    }
    hits.retain(|hit| !hit.is_rejected() && options.reports(hit.strand()));
}

/// Rejects each hit whose interval lies in, or equals, another's.
///
/// `start` has 96 bits, the highest of which keep groups of hits apart. `rivals` says whether hits
/// of the same strand count, and whether those of the other do.
fn reject_nested(hits: &mut [Hit], start: impl Fn(&Hit) -> u128 + Sync, rivals: [bool; 2]) {
    let key = |hit: &Hit| start(hit) << 32 | u128::from(!hit.len);
    hit::sort_by(hits, key);
    // For each strand, the furthest end of the intervals before the present one.
    let mut reach = [0; 2];
    for equal in hits.chunk_by_mut(|a, b| key(a) == key(b)) {
        let end = start(&equal[0]) + u128::from(equal[0].len);
        let mut holders = reach.map(|reach| usize::from(reach >= end));
        for hit in &*equal {
            let strand = hit.strand() as usize;
            holders[strand] += 1;
            reach[strand] = reach[strand].max(end);
        }
        for hit in equal {
            let strand = hit.strand() as usize;
            hit.reject_if(
                (rivals[0] & (holders[strand] > 1)) | (rivals[1] & (holders[1 - strand] > 0)),
            );
        }
    }
}
