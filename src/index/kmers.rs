//! A blocked Bloom filter of the text's K-mers: it may wrongly say yes, and never wrongly no.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, Part};
use crate::seq::{cpu, dna};

/// The longest K, which is MUMmer's default match length.
pub(crate) const MAX_K: usize = 20;
/// K-mers in one thread's task.
const TASK: usize = 1 << 14;

/// Space: up to 11 bits for each distinct K-mer, which is O(K r). Cost: one cache miss.
pub(crate) struct KmerFilter {
    shape: Shape,
    part: Part,
}

#[derive(Clone, Copy)]
struct Shape {
    k: usize,
    words: u64,
}

/// A K-mer's word, and what chooses its bits there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Probe {
    word: usize,
    choice: u64,
}

/// Words of five bits each. Looking one up and rotating it is cheaper than setting the bits one by one.
static PATTERNS: [u64; 256] = {
    let (mut patterns, mut at, mut state) = ([0_u64; 256], 0, 1_u64);
    while at < patterns.len() {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        patterns[at] |= 1 << (state >> 58);
        at += (patterns[at].count_ones() == 5) as usize;
    }
    patterns
};

impl Probe {
    #[inline(always)]
    fn bits(self) -> u64 {
        PATTERNS[(self.choice >> 56) as usize].rotate_left((self.choice >> 50) as u32)
    }
}

impl Shape {
    #[inline(always)]
    fn probe(self, bases: u64) -> Probe {
        let hash = (bases & dna::mask(self.k)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let scaled = u128::from(hash) * u128::from(self.words);
        Probe {
            word: (scaled >> 64) as usize,
            choice: scaled as u64,
        }
    }

    /// Sets the bits of the K-mers of `codes`.
    #[inline(always)]
    fn insert(self, codes: &[u8], words: &[AtomicU64], is_shared: bool) {
        let (mut kmer, mut valid) = (0, 0);
        let mut probes = [Probe::default(); 64];
        for block in codes.chunks(probes.len()) {
            let mut count = 0;
            for &code in block {
                kmer = kmer >> 2 | u64::from(code & 3) << (2 * self.k - 2);
                valid = if code < dna::OTHER { valid + 1 } else { 0 };
                probes[count % probes.len()] = self.probe(kmer);
                count += usize::from(valid >= self.k);
            }
            for probe in &probes[..count] {
                cpu::prefetch(words.as_ptr().wrapping_add(probe.word));
            }
            if !is_shared {
                for probe in &probes[..count] {
                    let word = &words[probe.word];
                    word.store(word.load(Relaxed) | probe.bits(), Relaxed);
                }
                continue;
            }
            // A repeated K-mer only reads, so threads do not take its word from each other.
            let mut missing = 0;
            for at in 0..count {
                let probe = probes[at];
                probes[missing] = probe;
                missing += usize::from(probe.bits() & !words[probe.word].load(Relaxed) != 0);
            }
            for probe in &probes[..missing] {
                words[probe.word].fetch_or(probe.bits(), Relaxed);
            }
        }
    }
}

impl KmerFilter {
    /// The K for a text whose BWT has so many runs: few K-mers of a query then occur in it by chance.
    pub(crate) fn k_for(runs: u64) -> usize {
        ((2 * runs).max(1).ilog(4) as usize + 5).min(MAX_K)
    }

    /// Holds in so many `bits` the K-mers of a text of `len` letters, whose codes `append` gives.
    pub(crate) fn of_text(
        k: usize,
        bits: u64,
        len: usize,
        append: impl Fn(Range<usize>, &mut Vec<u8>) + Sync,
    ) -> Self {
        let shape = Shape {
            k,
            words: bits / 64 + 1,
        };
        let words = cpu::huge_vec::<AtomicU64>(Part::padded(8 * shape.words as usize) / 8);
        let is_shared = rayon::current_num_threads() > 1;
        ((0..len).into_par_iter().step_by(TASK)).for_each_init(Vec::new, |codes, start| {
            codes.clear();
            append(start..len.min(start + TASK + k - 1), codes);
            cpu::bitwise(
                #[inline(always)]
                || shape.insert(codes, &words, is_shared),
            );
        });
        let words: Vec<u64> = words.into_iter().map(AtomicU64::into_inner).collect();
        Self {
            shape,
            part: Part::new(words),
        }
    }

    /// The K-mer filter of an index that has no room for one. It says yes to every K-mer.
    pub(crate) fn passing_all() -> Self {
        Self {
            shape: Shape { k: MAX_K, words: 1 },
            part: Part::copy_of(&u64::MAX.to_le_bytes()),
        }
    }

    pub(crate) fn passes_all(&self) -> bool {
        self.shape.words == 1 && matches!(self.part.word(0), Ok(u64::MAX))
    }

    pub(crate) fn k(&self) -> usize {
        self.shape.k
    }

    /// Starts the look-up of the first K of `bases`.
    #[inline(always)]
    pub(crate) fn probe(&self, bases: u64) -> Probe {
        let probe = self.shape.probe(bases);
        self.part.prefetch(8 * probe.word);
        probe
    }

    #[inline(always)]
    pub(crate) fn passes(&self, probe: Probe) -> Checked<bool> {
        Ok(probe.bits() & !self.part.word(8 * probe.word)? == 0)
    }
}

impl Stored for KmerFilter {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.shape.k as u64);
        contents.number(self.shape.words);
        self.part.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (k, words) = (loader.number_to(MAX_K as u64)? as usize, loader.number()?);
        let part = Part::load(loader)?;
        if k == 0 || part.size() != Part::padded(8 * words as usize) {
            return Err(Damaged);
        }
        Ok(Self {
            shape: Shape { k, words },
            part,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kmer_of_the_text_passes_and_few_others_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        let codes: Vec<u8> = (0..3 * TASK).map(|_| rng.u8(..4)).collect();
        let (filter, mut packed) = (
            KmerFilter::of_text(16, 11 * codes.len() as u64, codes.len(), |range, out| {
                out.extend(&codes[range])
            }),
            dna::PackedDna::default(),
        );
        packed.extend(&codes);
        let passes = |bases| filter.passes(filter.probe(bases)).unwrap();
        assert!((0..=codes.len() - 16).all(|at| passes(packed.bases().word(at))));
        assert!((0..10_000).filter(|_| passes(rng.u64(..))).count() < 300);
        assert!(!filter.passes_all() && KmerFilter::passing_all().passes_all());
    }
}
