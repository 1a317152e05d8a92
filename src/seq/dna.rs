//! Letter codes, and sequences at two bits a base.

use super::cpu;

/// A, C, G and T are 0 to 3. This is the code of every other letter, and of the text's separator.
pub(crate) const OTHER: u8 = 4;
/// The code of the text's last letter, which occurs nowhere else.
pub(crate) const END: u8 = 5;
/// How many bases one unaligned word read is sure to hold.
pub(crate) const WORD_BASES: usize = 28;

#[inline(always)]
const fn code(letter: u8) -> u8 {
    let lower = letter | 0x20;
    let is_base = (lower == b'a') | (lower == b'c') | (lower == b'g') | (lower | 1 == b'u');
    let base = ((letter >> 1) ^ (letter >> 2)) & 3;
    if is_base { base } else { OTHER }
}

/// Replaces `codes` with the codes of `letters`.
pub(crate) fn encode(letters: &[u8], codes: &mut Vec<u8>) {
    codes.resize(letters.len(), 0);
    encode_into(letters, codes);
}

/// Adds the codes of `letters` to `bytes`.
pub(crate) fn append_codes(letters: &[u8], bytes: &mut Vec<u8>) {
    let len = bytes.len();
    bytes.resize(len + letters.len(), 0);
    encode_into(letters, &mut bytes[len..]);
}

fn encode_into(letters: &[u8], codes: &mut [u8]) {
    cpu::vectorised(
        #[inline(always)]
        || {
            for (slot, &letter) in codes.iter_mut().zip(letters) {
                *slot = code(letter);
            }
        },
    );
}

/// The maximal stretches of `codes` that hold bases only.
pub(crate) fn stretches(codes: &[u8]) -> impl Iterator<Item = std::ops::Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + codes[end..].iter().position(|&code| code < OTHER)?;
        end = memchr::memchr(OTHER, &codes[start..]).map_or(codes.len(), |len| start + len);
        Some(start..end)
    })
}

/// The bits of the first `bases` bases of a word.
#[inline(always)]
pub(crate) fn mask(bases: usize) -> u64 {
    (1 << (2 * bases)) - 1
}

/// The first `bases` bases of a word, backwards. `bases` is below 32.
#[inline(always)]
pub(crate) fn reverse(word: u64, bases: usize) -> u64 {
    !flip(word) >> 2 >> (62 - 2 * bases)
}

/// All 32 bases of a word, backwards. Words that are turned so compare as their letters do.
#[inline(always)]
pub(crate) fn reverse_word(word: u64) -> u64 {
    !flip(word)
}

/// Packed bases, the first in the lowest bits, followed by at least eight spare bytes.
#[derive(Clone, Copy)]
pub(crate) struct Bases<'a>(pub(crate) &'a [u8]);

impl Bases<'_> {
    #[inline(always)]
    pub(crate) fn get(self, at: usize) -> u8 {
        (self.0[at / 4] >> (at % 4 * 2)) & 3
    }

    /// Fills `codes` with the bases from `at` on.
    pub(crate) fn unpack(self, at: usize, codes: &mut [u8]) {
        let (eights, rest) = codes.as_chunks_mut::<8>();
        for (eight, at) in eights.iter_mut().zip((at..).step_by(8)) {
            let word = self.word(at) & 0xffff;
            let word = (word | word << 24) & 0x0000_00ff_0000_00ff;
            let word = (word | word << 12) & 0x000f_000f_000f_000f;
            *eight = ((word | word << 6) & 0x0303_0303_0303_0303).to_le_bytes();
        }
        for (code, at) in rest.iter_mut().zip(at + 8 * eights.len()..) {
            *code = self.get(at);
        }
    }

    /// At least [`WORD_BASES`] bases, from `at` on.
    #[inline(always)]
    pub(crate) fn word(self, at: usize) -> u64 {
        let bytes = &self.0[at / 4..at / 4 + 8];
        u64::from_le_bytes(bytes.try_into().expect("eight bytes")) >> (at % 4 * 2)
    }
}

/// A growing sequence at two bits a position. What is not a base is stored as one.
#[derive(Clone)]
pub(crate) struct PackedDna {
    /// Zero past `len`, and at least one word longer than `len` needs.
    words: Vec<u64>,
    len: usize,
}

impl Default for PackedDna {
    fn default() -> Self {
        Self {
            words: vec![0; 2],
            len: 0,
        }
    }
}

impl PackedDna {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        const {
            assert!(
                cfg!(target_endian = "little"),
                "mumph needs a little-endian machine"
            )
        };
        bytemuck::cast_slice(&self.words)
    }

    /// Its words, 32 bases each, with zeros past the last base.
    pub(crate) fn into_words(self) -> Vec<u64> {
        self.words
    }

    pub(crate) fn bases(&self) -> Bases<'_> {
        Bases(self.bytes())
    }

    pub(crate) fn extend(&mut self, codes: &[u8]) {
        self.words.resize((self.len + codes.len()) / 32 + 2, 0);
        let (whole, rest) = codes.as_chunks::<32>();
        for chunk in whole {
            self.push_word(pack(chunk), 32);
        }
        let mut last = [0; 32];
        last[..rest.len()].copy_from_slice(rest);
        self.push_word(pack(&last), rest.len());
    }

    /// Adds the positions in `range` of other bases.
    pub(crate) fn append(&mut self, bases: Bases, range: std::ops::Range<usize>) {
        self.words.resize((self.len + range.len()) / 32 + 2, 0);
        let (mut at, head) = (range.start, self.len.next_multiple_of(32) - self.len);
        let push_until = |dna: &mut Self, end: usize, at: &mut usize| {
            while *at < end {
                let count = WORD_BASES.min(end - *at);
                dna.push_word(bases.word(*at) & mask(count), count);
                *at += count;
            }
        };
        push_until(self, range.end.min(at + head), &mut at);
        // Whole words need no merging, and the compiler copies them in vectors.
        let (whole, shift) = (((range.end - at) / 32).saturating_sub(1), at % 4 * 2);
        let (source, _) = bases.0[at / 4..].as_chunks::<8>();
        let pairs = source.iter().zip(source.iter().skip(1));
        for (word, (low, high)) in self.words[self.len / 32..][..whole].iter_mut().zip(pairs) {
            *word =
                u64::from_le_bytes(*low) >> shift | u64::from_le_bytes(*high) << 1 << (63 - shift);
        }
        (self.len, at) = (self.len + 32 * whole, at + 32 * whole);
        push_until(self, range.end, &mut at);
    }

    /// Like [`Self::extend`] on the codes of `letters`. Returns whether all of them are bases.
    pub(crate) fn extend_letters(&mut self, letters: &[u8]) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Some(all_bases) = avx2::extend_letters(self, letters) {
            return all_bases;
        }
        self.push_letters(letters, |letters| {
            let codes = letters.map(code);
            (
                pack(&codes),
                codes.iter().fold(0, |all, code| all | code) < OTHER,
            )
        })
    }

    /// `pack` gives the word of 32 letters, and whether all of them are bases.
    #[inline(always)]
    fn push_letters(&mut self, letters: &[u8], pack: impl Fn(&[u8; 32]) -> (u64, bool)) -> bool {
        let (first, shift) = (self.len / 32, self.len % 32 * 2);
        self.len += letters.len();
        self.words.resize(self.len / 32 + 2, 0);
        let (whole, rest) = letters.as_chunks::<32>();
        let words = &mut self.words[first..first + whole.len() + 2];
        let (mut carry, mut all_bases) = (words[0], true);
        let mut place = |(word, is_bases): (u64, bool)| {
            all_bases &= is_bases;
            std::mem::replace(&mut carry, word >> 1 >> (63 - shift)) | word << shift
        };
        for (word, chunk) in words.iter_mut().zip(whole) {
            *word = place(pack(chunk));
        }
        words[whole.len()] = place(match letters.last_chunk() {
            Some(last) => {
                let (word, is_bases) = pack(last);
                (word >> 2 >> (62 - 2 * rest.len()), is_bases)
            }
            None => {
                let mut padded = [b'A'; 32];
                padded[..rest.len()].copy_from_slice(rest);
                pack(&padded)
            }
        });
        words[whole.len() + 1] = carry;
        all_bases
    }

    #[inline(always)]
    fn push_word(&mut self, word: u64, bases: usize) {
        let spread = u128::from(word) << (self.len % 32 * 2);
        self.words[self.len / 32] |= spread as u64;
        self.words[self.len / 32 + 1] = (spread >> 64) as u64;
        self.len += bases;
    }

    /// The 32 positions from `at` on.
    #[inline(always)]
    pub(crate) fn full_word(&self, at: usize) -> u64 {
        let pair = u128::from(self.words[at / 32]) | u128::from(self.words[at / 32 + 1]) << 64;
        (pair >> (at % 32 * 2)) as u64
    }

    /// A copy of the positions in `range`.
    pub(crate) fn part(&self, range: std::ops::Range<usize>) -> Self {
        let len = range.len();
        let mut words = Vec::with_capacity(len / 32 + 2);
        words.extend(range.step_by(32).map(|at| self.full_word(at)));
        words.resize(len / 32 + 2, 0);
        words[len / 32] &= mask(len % 32);
        Self { words, len }
    }

    /// Keeps the positions before `at`, and returns the rest.
    pub(crate) fn split_off(&mut self, at: usize) -> Self {
        let rest = self.part(at..self.len);
        self.truncate(at);
        rest
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.words.truncate(len / 32 + 1);
        self.words[len / 32] &= mask(len % 32);
        self.words.push(0);
        self.len = len;
    }

    pub(crate) fn reverse_complement(&self) -> Self {
        let (whole, rest) = (self.len / 32, self.len % 32);
        let mut words = vec![0; whole + 2];
        let (flipped, source) = (&mut words[..whole], &self.words[..=whole]);
        cpu::vectorised(
            #[inline(always)]
            || {
                let pairs = source[..whole].iter().zip(&source[1..]);
                for (word, (low, high)) in flipped.iter_mut().rev().zip(pairs) {
                    *word = flip(low >> (2 * rest) | high << 1 << (63 - 2 * rest));
                }
            },
        );
        words[whole] = flip(self.words[0]) >> 1 >> (63 - 2 * rest);
        Self {
            words,
            len: self.len,
        }
    }
}

#[inline(always)]
fn pack(codes: &[u8; 32]) -> u64 {
    let mut word = 0;
    for (place, eight) in codes.as_chunks::<8>().0.iter().enumerate() {
        let bytes = u64::from_le_bytes(*eight) & 0x0303_0303_0303_0303;
        let pairs = (bytes | bytes >> 6) & 0x000f_000f_000f_000f;
        word |= (pairs.wrapping_mul(0x0001_0010_0100_1000) >> 48) << (16 * place);
    }
    word
}

/// The reverse complement of 32 bases.
#[inline(always)]
fn flip(word: u64) -> u64 {
    let word = (!word).swap_bytes();
    let word = (word & 0x0f0f_0f0f_0f0f_0f0f) << 4 | (word >> 4) & 0x0f0f_0f0f_0f0f_0f0f;
    (word & 0x3333_3333_3333_3333) << 2 | (word >> 2) & 0x3333_3333_3333_3333
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{PackedDna, code};

    /// By a letter's low four bits, the one base that it may be, in lower case, and that base's code.
    const TABLES: [[u8; 32]; 2] = {
        let (mut tables, mut at) = ([[0; 32]; 2], 0);
        while at < 10 {
            let letter = b"acgtu"[at / 2];
            let slot = letter as usize % 16 + at % 2 * 16;
            (tables[0][slot], tables[1][slot]) = (letter, code(letter));
            at += 1;
        }
        tables
    };

    /// `None` if the processor lacks the instructions.
    pub(super) fn extend_letters(dna: &mut PackedDna, letters: &[u8]) -> Option<bool> {
        // SAFETY: `is_modern` found the features that `extend` is compiled for.
        crate::seq::cpu::is_modern().then(|| unsafe { extend(dna, letters) })
    }

    #[target_feature(enable = "avx2,bmi2")]
    fn extend(dna: &mut PackedDna, letters: &[u8]) -> bool {
        dna.push_letters(letters, |letters| {
            let lower = _mm256_or_si256(cast(*letters), _mm256_set1_epi8(0x20));
            let is_base = _mm256_cmpeq_epi8(lower, _mm256_shuffle_epi8(cast(TABLES[0]), lower));
            let codes = _mm256_and_si256(is_base, _mm256_shuffle_epi8(cast(TABLES[1]), lower));
            // Each four codes become the low byte of 32 bits, and those bytes are drawn together.
            let pairs = _mm256_maddubs_epi16(codes, _mm256_set1_epi16(0x0401));
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x0010_0001));
            let halves = _mm256_shuffle_epi8(fours, _mm256_set1_epi32(0x0c08_0400));
            let word = _mm256_permutevar8x32_epi32(halves, _mm256_set1_epi64x(4 << 32));
            (
                _mm256_extract_epi64::<0>(word).cast_unsigned(),
                _mm256_movemask_epi8(is_base) == -1,
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpack(dna: &PackedDna) -> Vec<u8> {
        (0..dna.len()).map(|at| dna.bases().get(at)).collect()
    }

    #[test]
    fn every_byte_has_its_code_on_both_paths() {
        let letters: Vec<u8> = (0..=255).collect();
        let expected: Vec<u8> = (letters.iter())
            .map(|letter| match letter.to_ascii_uppercase() {
                b'A' => 0,
                b'C' => 1,
                b'G' => 2,
                b'T' | b'U' => 3,
                _ => OTHER,
            })
            .collect();
        for portable in [true, false] {
            cpu::PORTABLE.set(portable);
            let mut codes = Vec::new();
            encode(&letters, &mut codes);
            assert_eq!(codes, expected);
        }
    }

    #[test]
    fn letters_pack_as_their_codes_do_on_both_paths() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (portable, byte) in (0..=255).flat_map(|byte| [(true, byte), (false, byte)]) {
            cpu::PORTABLE.set(portable);
            let (mut direct, mut coded) = (PackedDna::default(), PackedDna::default());
            for len in 0..100 {
                let mut letters: Vec<u8> =
                    (0..len).map(|_| b"ACGTUacgtu"[rng.usize(..10)]).collect();
                if let Some(letter) = letters.get_mut(rng.usize(..=len)) {
                    *letter = byte;
                }
                let mut codes = Vec::new();
                encode(&letters, &mut codes);
                coded.extend(&codes);
                assert_eq!(direct.extend_letters(&letters), !codes.contains(&OTHER));
                assert_eq!((direct.len, &direct.words), (coded.len, &coded.words));
            }
        }
    }

    #[test]
    fn packing_splitting_and_flipping_keep_the_bases() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let codes: Vec<u8> = (0..len).map(|_| rng.u8(..4)).collect();
            let (mut dna, cut) = (PackedDna::default(), rng.usize(..=len));
            codes
                .chunks(rng.usize(1..80))
                .for_each(|piece| dna.extend(piece));
            let flipped: Vec<u8> = codes.iter().rev().map(|code| 3 - code).collect();
            assert_eq!(unpack(&dna.reverse_complement()), flipped);
            let mut tail = dna.split_off(cut);
            dna.extend(&flipped);
            tail.extend(&flipped);
            assert_eq!(unpack(&dna), [&codes[..cut], &flipped].concat());
            assert_eq!(unpack(&tail), [&codes[cut..], &flipped].concat());
            let (expected, range) = (unpack(&dna), rng.usize(..=cut)..rng.usize(cut..=dna.len()));
            let expected = [&unpack(&tail), &expected[range.clone()]].concat();
            tail.append(dna.bases(), range);
            assert_eq!(unpack(&tail), expected);
        }
    }
}
