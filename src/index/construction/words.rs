//! Letter codes at three bits each, in words that compare as their letters do.

use std::ops::Range;

use rayon::prelude::*;

use super::parse::TERMINATOR;
use crate::seq::cpu;

/// Letters in a word.
pub(super) const WORD: usize = 16;
const WORD_BITS: usize = 3 * WORD;
const WORD_BYTES: usize = WORD_BITS / 8;

/// Sorting reads a text at random, and misses the cache far less in this form than in bytes.
pub(super) struct Words {
    /// The first letter is in the highest bits. Zeros follow the last.
    bytes: Vec<u8>,
}

impl Words {
    pub(super) fn new(codes: &[u8], task: usize) -> Self {
        let (whole, rest) = codes.as_chunks::<WORD>();
        let mut last = [0; WORD];
        last[..rest.len()].copy_from_slice(rest);
        let mut words = cpu::huge_vec::<[u8; WORD_BYTES]>(whole.len() + 4);
        (words.par_iter_mut().zip(whole))
            .with_min_len(task.div_ceil(WORD))
            .for_each(|(word, codes)| *word = pack(codes));
        words[whole.len()] = pack(&last);
        Self {
            bytes: words.into_flattened(),
        }
    }

    /// Prefetches what a comparison from `at` on is likely to read: most go to their phrase's end.
    #[inline(always)]
    pub(super) fn prefetch(&self, at: usize) {
        let address = self.bytes.as_ptr().wrapping_add(3 * at / 8);
        cpu::prefetch(address);
        cpu::prefetch(address.wrapping_add(64));
    }

    /// The word that starts `words` words after `at`.
    #[inline(always)]
    pub(super) fn word(&self, at: usize, words: usize) -> u64 {
        let byte = 3 * at / 8 + words * WORD_BYTES;
        let bytes = self.bytes[byte..byte + 8].try_into().expect("eight bytes");
        u64::from_be_bytes(bytes) << (3 * at % 8) >> (64 - WORD_BITS)
    }

    #[inline(always)]
    pub(super) fn letter(&self, at: usize) -> u8 {
        (self.word(at, 0) >> (WORD_BITS - 3)) as u8
    }

    /// Appends the codes of `range` to `codes`.
    #[inline(always)]
    pub(super) fn append_codes(&self, range: Range<usize>, codes: &mut Vec<u8>) {
        let spread = |bits: u64| {
            let fours = (bits | bits << 20) & 0x0000_0fff_0000_0fff;
            let pairs = (fours | fours << 10) & 0x003f_003f_003f_003f;
            (pairs | pairs << 5) & 0x0707_0707_0707_0707
        };
        let end = codes.len() + range.len();
        for words in 0..range.len().div_ceil(WORD) {
            let word = self.word(range.start, words);
            codes.extend(
                (u128::from(spread(word >> 24)) << 64 | u128::from(spread(word & 0xff_ffff)))
                    .to_be_bytes(),
            );
        }
        codes.truncate(end);
    }

    /// How far two different suffixes agree, up to `limit`.
    #[inline(always)]
    pub(super) fn common_prefix(&self, a: usize, b: usize, limit: usize) -> usize {
        let mut words = 0;
        loop {
            let differing = self.word(a, words) ^ self.word(b, words);
            if differing != 0 || (words + 1) * WORD >= limit {
                let same = (differing.leading_zeros() as usize - (64 - WORD_BITS)) / 3;
                return limit.min(words * WORD + same);
            }
            words += 1;
        }
    }
}

/// The highest bit of each [`TERMINATOR`] in a word.
#[inline(always)]
pub(super) fn terminators(word: u64) -> u64 {
    const { assert!(TERMINATOR == 0b110, "no other code has both high bits") };
    word & word << 1 & 0o4444_4444_4444_4444
}

#[inline(always)]
fn pack(codes: &[u8; WORD]) -> [u8; WORD_BYTES] {
    let squeeze = |bytes: u64| {
        let pairs = (bytes | bytes >> 5) & 0x003f_003f_003f_003f;
        let fours = (pairs | pairs >> 10) & 0x0000_0fff_0000_0fff;
        (fours | fours >> 20) & 0xff_ffff
    };
    let bytes = u128::from_be_bytes(*codes);
    let [_, _, word @ ..] =
        (squeeze((bytes >> 64) as u64) << 24 | squeeze(bytes as u64)).to_be_bytes();
    word
}
