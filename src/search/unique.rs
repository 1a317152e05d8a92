//! From the maximal matches that are unique in the reference to those that are unique in the query too.

use super::hit::Hit;
use super::ranking::{prefetch_after, ranking};
use super::{Mode, Options};

/// Keeps those of the query's maximal matches that a unique mode reports.
///
/// `hits` are the unique ones; under `across_strands`, all of both strands.
pub(super) fn keep_unique(hits: &mut Vec<Hit>, options: &Options) {
    if options.across_strands {
        // A hit's reverse complement is in the reference if a match of the other strand holds its
        // stretch of the query. Such a hit may still show that another is repeated, so it goes last.
        let start = |hit: &Hit| [hit.record, hit.genome, hit.start].map(u64::from);
        reject_nested(hits, start, [false, true]);
        hits.retain(Hit::is_unique);
    }
    // Another occurrence in the query, on either strand, lies in a unique match that holds the hit's stretch of the text.
    let rivals = [options.mode == Mode::Mum, options.across_strands];
    if rivals != [false; 2] {
        let scope = if options.whole_query { 0 } else { u32::MAX };
        let start = |hit: &Hit| [0, (hit.record & scope).into(), hit.text];
        reject_nested(hits, start, rivals);
    }
    hits.retain(|hit| !hit.is_rejected() && options.reports(hit.strand()));
}

/// Rejects each hit whose interval lies in, or equals, another's.
///
/// `start` gives two values that keep groups of hits apart, and then the interval's start. `rivals`
/// says whether hits of the same strand count, and whether those of the other do.
fn reject_nested(hits: &mut [Hit], start: impl Fn(&Hit) -> [u64; 3] + Sync, rivals: [bool; 2]) {
    let interval = |hit: &Hit| {
        let [major, minor, start] = start(hit).map(u128::from);
        (major << 96 | minor << 64 | start, !hit.len)
    };
    // Hits of one start are common where they are short.
    let leading = |hit: &Hit| {
        let [major, minor, start] = start(hit);
        [major, minor, start, 31_u32.saturating_sub(hit.len).into()]
    };
    let ranking = ranking(hits, leading, interval);
    // For each strand, the furthest end of the intervals before the present one.
    let (mut reach, mut at) = ([0; 2], 0);
    while let Some(&first) = ranking.get(at) {
        let same = interval(&hits[first as usize]);
        let is_same = |&&number: &&u64| interval(&hits[number as usize]) == same;
        let equal = &ranking[at..=at + ranking[at + 1..].iter().take_while(is_same).count()];
        let end = same.0 + u128::from(!same.1);
        let mut holders = reach.map(|reach| usize::from(reach >= end));
        for (at, &number) in (at..).zip(equal) {
            prefetch_after(hits, &ranking, at);
            let strand = hits[number as usize].strand() as usize;
            holders[strand] += 1;
            reach[strand] = reach[strand].max(end);
        }
        for &number in equal {
            let hit = &mut hits[number as usize];
            let strand = hit.strand() as usize;
            hit.reject_if(
                (rivals[0] & (holders[strand] > 1)) | (rivals[1] & (holders[1 - strand] > 0)),
            );
        }
        at += equal.len();
    }
}
