//! From the maximal matches that are unique in the reference to those that are unique in the query too.
//!
//! These are the paper's candidates, and this is its MUM sweep (Algorithm 4). By Lemmas 7 and 8, a
//! candidate occurs again in the query if and only if another holds its interval of the text.

use super::nesting::NestingSweep;
use super::options::{Mode, Options};
use super::ranking::{AHEAD, Coding, ranking};
use crate::seq::{Match, Strand};

/// A bit for each hit. They are set in no order, and a byte each would outgrow the cache.
struct Marks(Vec<u64>);

impl Marks {
    fn new(len: usize) -> Self {
        Self(vec![0; len.div_ceil(64)])
    }

    #[inline(always)]
    fn mark_if(&mut self, at: usize, condition: bool) {
        self.0[at / 64] |= u64::from(condition) << (at % 64);
    }

    #[inline(always)]
    fn has(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 != 0
    }
}

/// Keeps those of the query's maximal matches that a unique mode reports.
///
/// `hits` are the unique ones; under `across_strands`, all of both strands. The query's other strand
/// may count without that option too, if the hits are unique on both strands of the reference.
pub(super) fn keep_unique(hits: &mut Vec<Match>, options: &Options, other_strand_counts: bool) {
    let mut rejected = Marks::new(hits.len());
    let short_hit = options.tuning.repeats.short_hit;
    if options.across_strands {
        // A hit's reverse complement is in the reference if a match of the other strand holds its
        // stretch of the query. Such a hit may still show that another is repeated, so it goes last.
        let start = |hit: &Match| [hit.record.into(), hit.genome.0.into(), hit.query];
        reject_nested(hits, start, [false, true], short_hit, &mut rejected);
        let all = std::mem::replace(&mut rejected, Marks::new(hits.len()));
        let unique = (0..hits.len()).filter(|&at| hits[at].is_unique());
        (unique.enumerate()).for_each(|(place, at)| rejected.mark_if(place, all.has(at)));
        hits.retain(Match::is_unique);
    }
    // Another occurrence in the query, on either strand, lies in a unique match that holds the hit's stretch of the text.
    let rivals = [options.mode == Mode::Mum, other_strand_counts];
    if rivals != [false; 2] {
        let scope = if options.whole_query { 0 } else { u32::MAX };
        let start = |hit: &Match| [0, (hit.record & scope).into(), hit.reference.0];
        reject_nested(hits, start, rivals, short_hit, &mut rejected);
    }
    // Not `retain`, whose branch cannot be predicted here.
    let mut kept = 0;
    for at in 0..hits.len() {
        let hit = hits[at];
        hits[kept] = hit;
        kept += usize::from(!rejected.has(at) & options.reports(hit.strand()));
    }
    hits.truncate(kept);
}

/// Rejects each hit whose interval lies in, or equals, another's.
///
/// `start` gives two values that keep groups of hits apart, and then the interval's start. `rivals`
/// says whether hits of the same strand count, and whether those of the other do.
fn reject_nested(
    hits: &[Match],
    start: impl Fn(&Match) -> [u64; 3] + Sync,
    rivals: [bool; 2],
    short_hit: u32,
    rejected: &mut Marks,
) {
    let (mut words, coding) = ranking(hits, |hit| {
        let [major, minor, start] = start(hit);
        [
            major,
            minor,
            start,
            short_hit.saturating_sub(hit.len).into(),
        ]
    });
    let joined =
        |[major, minor, start]: [u64; 3]| u128::from(major << 32 | minor) << 64 | u128::from(start);
    // By start, and then the longest first.
    let interval = |&word: &u64| {
        let hit = &hits[coding.number(word)];
        (joined(start(hit)), !hit.len)
    };
    let mut judge = Judge {
        coding,
        rivals,
        sweep: NestingSweep::default(),
        rejected,
    };
    let mut at = 0;
    while let Some(&first) = words.get(at) {
        let is_tied = |&&word: &&u64| coding.tie(first, word);
        let tied = at..at + 1 + words[at + 1..].iter().take_while(is_tied).count();
        at = tied.end;
        if let Some([major, minor, start, short @ 1..=u64::MAX]) = coding.leading(first) {
            let end = start + u64::from(short_hit) - short;
            judge.pass(&words[tied], joined([major, minor, end]));
            continue;
        }
        for &word in words.iter().skip(tied.start + AHEAD).take(tied.len()) {
            coding.prefetch(hits, word);
        }
        let tied = &mut words[tied];
        tied.sort_unstable_by_key(interval);
        for equal in tied.chunk_by(|a, b| interval(a) == interval(b)) {
            let (start, not_len) = interval(&equal[0]);
            judge.pass(equal, start + u128::from(!not_len));
        }
    }
}

/// Rejects the hits for which the sweep finds a rival that counts.
struct Judge<'a> {
    coding: Coding,
    rivals: [bool; 2],
    sweep: NestingSweep,
    rejected: &'a mut Marks,
}

impl Judge<'_> {
    /// Judges the hits of the next interval, which has this `end`.
    #[inline(always)]
    fn pass(&mut self, equal: &[u64], end: u128) {
        let (coding, counts) = (self.coding, self.rivals);
        let reverse: usize = equal.iter().map(|&word| coding.strand(word)).sum();
        let holders = self.sweep.pass([equal.len() - reverse, reverse], end);
        for &word in equal {
            let [same, other] = holders.rivals(Strand::reverse_if(coding.strand(word) == 1));
            self.rejected.mark_if(
                coding.number(word),
                (counts[0] & same) | (counts[1] & other),
            );
        }
    }
}
