//! One genome's letter at every site.

use std::ops::Range;

use crate::msa::moves::Moves;
use crate::msa::node::AlignedGenome;
use crate::seq::dna::OTHER;

/// The code of a site that a genome lacks. Those below it are the codes of letters.
pub(super) const GAP: u8 = OTHER + 1;

/// In a word of eight codes, the bits that only [`OTHER`] and [`GAP`] have.
const NO_BASE: u64 = u64::from_le_bytes([OTHER; 8]);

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
        let mut note = |site: usize, code: u8| {
            let site = site as u32;
            match missing.last_mut() {
                _ if code < OTHER => substitutions.push((site, code)),
                Some((last, same)) if last.end == site && *same == code => last.end += 1,
                _ => missing.push((site..site + 1, code)),
            }
        };
        let ((words, rest), (usual_words, _)) =
            (codes.as_chunks::<8>(), consensus.as_chunks::<8>());
        for (first, (own, usual)) in (0..).step_by(8).zip(words.iter().zip(usual_words)) {
            let [word, usual] = [*own, *usual].map(u64::from_le_bytes);
            let mut notable = (word ^ usual) | (word & NO_BASE);
            while notable != 0 {
                let at = notable.trailing_zeros() as usize / 8;
                note(first + at, own[at]);
                notable &= !(0xff << (8 * at));
            }
        }
        for site in codes.len() - rest.len()..codes.len() {
            if codes[site] != consensus[site] || codes[site] >= OTHER {
                note(site, codes[site]);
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
