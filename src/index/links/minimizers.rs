//! Cuts the K-mers of a stretch into runs that share their canonical minimizer.

use std::ops::Range;

use super::buckets::key_of;
use super::strands::{Sought, mix};
use crate::seq::dna::{self, WORD_BASES};

/// The m-mer of a K-mer that ranks lowest, whichever strand it is read on.
#[derive(Clone, Copy)]
pub(super) struct Minimizer {
    pub(super) start: usize,
    /// Whether its reverse complement is the smaller of its two spellings.
    pub(super) is_reversed: bool,
    pub(super) key: u32,
}

/// Consecutive K-mers, by their starts. They have no minimizer if two of their m-mers tie.
#[derive(Clone)]
pub(super) struct KmerRun {
    pub(super) starts: Range<usize>,
    pub(super) minimizer: Option<Minimizer>,
}

/// Reusable buffers, and the runs that were made last.
#[derive(Default)]
pub(super) struct Minimizers {
    ranks: Vec<u32>,
    pub(super) runs: Vec<KmerRun>,
}

impl Minimizers {
    /// Makes the runs of the K-mers with these `starts`.
    #[inline]
    pub(super) fn cut(&mut self, sought: &Sought, starts: Range<usize>, k: usize, m: usize) {
        let width = k - m + 1;
        self.rank(sought, starts.start..starts.end + width - 1, m);
        self.runs.clear();
        let (ranks, mut first) = (&self.ranks[..], 0);
        while first < starts.len() {
            let window = &ranks[first..first + width];
            let least = window.iter().copied().min().unwrap_or(0);
            let (mut count, mut place) = (0, 0);
            for (at, &rank) in (first..).zip(window) {
                count += usize::from(rank == least);
                place = std::hint::select_unpredictable(rank == least, at, place);
            }
            // The run ends when its minimizer leaves the K-mer, or a rival enters.
            let most = if count == 1 {
                (place + 1).min(starts.len())
            } else {
                first + 1
            };
            let entering = &ranks[first + width..most + width - 1];
            let end = first + 1 + entering.iter().take_while(|&&rank| rank > least).count();
            let minimizer = (count == 1).then(|| {
                let start = starts.start + place;
                let forward = sought.bases.word(start) & dna::mask(m);
                let reverse = dna::reverse(!forward, m);
                Minimizer {
                    start,
                    is_reversed: reverse < forward,
                    key: key_of(mix(forward.min(reverse))),
                }
            });
            self.runs.push(KmerRun {
                starts: starts.start + first..starts.start + end,
                minimizer,
            });
            first = end;
        }
    }

    /// Ranks the m-mers with these `starts`, by a hash that is not that of their keys.
    #[inline(always)]
    fn rank(&mut self, sought: &Sought, starts: Range<usize>, m: usize) {
        let per_word = WORD_BASES + 1 - m;
        self.ranks.resize(starts.len(), 0);
        for (ranks, at) in self
            .ranks
            .chunks_mut(per_word)
            .zip(starts.step_by(per_word))
        {
            let forward = sought.bases.word(at);
            let reverse = dna::reverse(!forward, WORD_BASES);
            for (shift, rank) in ranks.iter_mut().enumerate() {
                let spellings = [
                    forward >> (2 * shift),
                    reverse >> (2 * (per_word - 1 - shift)),
                ];
                let [forward, reverse] = spellings.map(|word| word & dna::mask(m));
                *rank = key_of(
                    (forward.min(reverse) ^ 0x1319_8a2e_0370_7344)
                        .wrapping_mul(0xa409_3822_299f_31d1),
                );
            }
        }
    }
}
