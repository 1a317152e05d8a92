//! One genome's letter at every site.

use std::ops::Range;

use crate::msa::moves::Moves;
use crate::msa::node::AlignedGenome;
use crate::seq::dna::OTHER;

/// The code of a site that a genome lacks. Those below it are the codes of letters.
pub(super) const GAP: u8 = OTHER + 1;

/// Sites that are compared with the consensus at once.
const CHUNK: usize = 32;

pub(super) fn reverse_complement(codes: &mut [u8]) {
    codes.reverse();
    for code in codes {
        *code = if *code < OTHER { 3 - *code } else { *code };
    }
}

/// A genome's code at each of `len` sites.
pub(super) fn project(genome: &AlignedGenome, moves: &Moves, len: usize) -> Vec<u8> {
    let mut codes = vec![GAP; len];
    for record in &genome.records {
        let mut start = 0;
        for run in moves.follow(&record.runs) {
            let sites = run.columns();
            // A run may go on from the last sites into the columns that are none.
            let kept = &mut codes[sites.start.min(len)..sites.end.min(len)];
            let skipped = if run.reverse {
                sites.len() - kept.len()
            } else {
                0
            };
            record.letters.fill_codes(start + skipped, kept);
            if run.reverse {
                reverse_complement(kept);
            }
            start += sites.len();
        }
    }
    codes
}

/// Where a genome differs from the consensus, in order.
pub(super) struct SparseRow {
    /// Each site with another base, and its code.
    pub(super) substitutions: Vec<(u32, u8)>,
    /// Each run of sites with no base, and its code: [`OTHER`] or [`GAP`].
    missing: Vec<(Range<u32>, u8)>,
}

impl SparseRow {
    pub(super) fn new(codes: &[u8], consensus: &[u8]) -> Self {
        let (mut substitutions, mut missing) = (Vec::new(), Vec::<(Range<u32>, u8)>::new());
        let chunks = codes.chunks(CHUNK).zip(consensus.chunks(CHUNK));
        for (first, (own, usual)) in (0..).step_by(CHUNK).zip(chunks) {
            let is_notable = |(&own, &usual): (&u8, &u8)| (own != usual) | (own >= OTHER);
            if !own
                .iter()
                .zip(usual)
                .fold(false, |any, pair| any | is_notable(pair))
            {
                continue;
            }
            for (site, (&code, usual)) in (first..).zip(own.iter().zip(usual)) {
                match missing.last_mut() {
                    _ if !is_notable((&code, usual)) => {}
                    _ if code < OTHER => substitutions.push((site, code)),
                    Some((last, same)) if last.end == site && *same == code => last.end += 1,
                    _ => missing.push((site..site + 1, code)),
                }
            }
        }
        substitutions.shrink_to_fit();
        Self {
            substitutions,
            missing,
        }
    }

    /// Each run of sites with no base, and its code.
    pub(super) fn missing(&self) -> impl Iterator<Item = (Range<usize>, u8)> {
        self.missing_from(0)
    }

    /// Those that end after a site.
    pub(super) fn missing_from(&self, site: usize) -> impl Iterator<Item = (Range<usize>, u8)> {
        let first = (self.missing).partition_point(|(sites, _)| sites.end as usize <= site);
        let runs = self.missing[first..].iter();
        runs.map(|(sites, code)| (sites.start as usize..sites.end as usize, *code))
    }

    /// Replaces `codes` with the genome's code at every site.
    pub(super) fn expand(&self, consensus: &[u8], codes: &mut Vec<u8>) {
        consensus.clone_into(codes);
        for &(site, code) in &self.substitutions {
            codes[site as usize] = code;
        }
        self.missing()
            .for_each(|(sites, code)| codes[sites].fill(code));
    }
}
