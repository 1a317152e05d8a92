//! A blocked Bloom filter of the text's K-mers: it may wrongly say yes, and never wrongly no.

use rayon::prelude::*;

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, Part};
use crate::{cpu, dna};

/// The longest K, which is MUMmer's default match length.
pub(crate) const MAX_K: usize = 20;
const BITS_PER_KMER: u64 = 11;

/// Space: 11 bits for each distinct K-mer, which is O(K r). Cost: one cache miss.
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

    /// Sets, in `words`, the bits of those K-mers of `codes` that fall there. They begin at word `first`.
    #[inline(always)]
    fn insert(self, codes: &[u8], first: usize, words: &mut [u64]) {
        let (mut kmer, mut valid) = (0, 0);
        let mut probes = [Probe::default(); 64];
        for block in codes.chunks(probes.len()) {
            let mut count = 0;
            for &code in block {
                kmer = kmer >> 2 | u64::from(code & 3) << (2 * self.k - 2);
                valid = if code < dna::OTHER { valid + 1 } else { 0 };
                let Probe { word, choice } = self.probe(kmer);
                let word = word.wrapping_sub(first);
                probes[count % probes.len()] = Probe { word, choice };
                count += usize::from((valid >= self.k) & (word < words.len()));
            }
            for probe in &probes[..count] {
                cpu::prefetch(words.as_ptr().wrapping_add(probe.word));
            }
            for probe in &probes[..count] {
                words[probe.word] |= probe.bits();
            }
        }
    }
}

impl KmerFilter {
    /// Holds the K-mers of `codes`, of which about `distinct` differ.
    pub(crate) fn build(k: usize, distinct: u64, codes: &[u8]) -> Self {
        let words = (distinct * BITS_PER_KMER / 64 + 1) as usize;
        let shape = Shape {
            k,
            words: words as u64,
        };
        let mut bits = cpu::huge_vec::<u64>(Part::padded(8 * words) / 8);
        // Each thread reads all K-mers and owns a share of the words, so none waits for another.
        let share = words.div_ceil(rayon::current_num_threads()).max(1 << 14);
        (bits[..words].par_chunks_mut(share).enumerate()).for_each(|(at, words)| {
            cpu::bitwise(
                #[inline(always)]
                || shape.insert(codes, at * share, words),
            );
        });
        Self {
            shape,
            part: Part::new(bits),
        }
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
