//! Positions that have a strand, and comparison of packed bases in either direction.

use std::ops::{Add, Neg, Range, Sub};

use crate::seq::cpu;
use crate::seq::dna::{self, Bases, WORD_BASES};

/// The bases that are compared at once in a long match.
const BLOCK: usize = 128;

/// A boundary between two letters, and the direction in which to read from it.
///
/// The boundary before position p is p on the forward strand and -p on the reverse strand. So
/// reading on always adds, and the reverse complement of `a..b` is `-b..-a`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Locus(pub(crate) i64);

impl Locus {
    #[inline(always)]
    pub(crate) fn is_reverse(self) -> bool {
        self.0 < 0
    }

    /// The position of the letter that is read first.
    #[inline(always)]
    pub(super) fn position(self) -> u64 {
        (self.0 ^ self.0 >> 63) as u64
    }

    /// Where the `len` letters from here on start on the forward strand.
    #[inline(always)]
    pub(crate) fn forward_start(self, len: usize) -> u64 {
        self.position().min((self + len).0.unsigned_abs())
    }

    /// The form in which it is stored: the position, and then a bit for the strand.
    #[inline(always)]
    pub(super) fn packed(self) -> u64 {
        self.position() << 1 | u64::from(self.is_reverse())
    }

    #[inline(always)]
    pub(super) fn unpacked(packed: u64) -> Self {
        Self((packed >> 1) as i64 ^ -((packed & 1) as i64))
    }
}

impl Add<usize> for Locus {
    type Output = Self;

    #[inline(always)]
    fn add(self, letters: usize) -> Self {
        Self(self.0 + letters as i64)
    }
}

impl Sub<usize> for Locus {
    type Output = Self;

    #[inline(always)]
    fn sub(self, letters: usize) -> Self {
        Self(self.0 - letters as i64)
    }
}

impl Neg for Locus {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// The complement of a base. Any other letter stays as it is.
#[inline(always)]
pub(super) fn complement(letter: u8) -> u8 {
    letter ^ (3 * u8::from(letter < dna::OTHER))
}

/// Packed bases as they read on one strand.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) bases: Bases<'a>,
    pub(super) from: Locus,
    pub(super) len: usize,
}

impl Reading<'_> {
    #[inline(always)]
    pub(super) fn skip(self, letters: usize) -> Self {
        Self {
            from: self.from + letters,
            len: self.len - letters,
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn take(self, letters: usize) -> Self {
        Self {
            len: self.len.min(letters),
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn letter(self, at: usize) -> u8 {
        let position = (self.from + at).position() as usize;
        self.bases.get(position) ^ (3 * u8::from(self.from.is_reverse()))
    }

    /// `count` bases from `at` on, up to [`WORD_BASES`], with the first in the lowest bits.
    #[inline(always)]
    pub(super) fn word(self, at: usize, count: usize) -> u64 {
        let word = (self.bases).word((self.from + at).forward_start(count) as usize);
        match self.from.is_reverse() {
            false => word & dna::mask(count),
            true => dna::reverse(!word, count),
        }
    }

    /// [`BLOCK`] bases from `at` on, as they lie on the forward strand.
    #[inline(always)]
    fn block(self, at: usize) -> [u64; BLOCK / 32] {
        let start = (self.from + at).forward_start(BLOCK) as usize;
        let (bytes, shift) = (&self.bases.0[start / 4..][..BLOCK / 4 + 1], start % 4 * 2);
        let word =
            |at: usize| u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"));
        std::array::from_fn(|number| {
            word(8 * number) >> shift | word(8 * number + 1) << (8 - shift)
        })
    }

    /// How many letters the two have in common from their starts.
    #[inline(always)]
    pub(super) fn common(self, other: Reading) -> usize {
        let (len, mut at) = (self.len.min(other.len), 0);
        while at < len {
            let count = WORD_BASES.min(len - at);
            let same = (self.word(at, count) ^ other.word(at, count)).trailing_zeros() as usize / 2;
            if same < count {
                return at + same;
            }
            at += count;
            // Most matches that have come so far go on for long.
            if at == 2 * WORD_BASES && len >= at + BLOCK {
                at += self.skip(at).common_blocks(other.skip(at));
            }
        }
        len
    }

    /// How many letters the two have in common, but for less than a block.
    #[inline(never)]
    fn common_blocks(self, other: Reading) -> usize {
        let (len, is_opposite) = (
            self.len.min(other.len),
            self.from.is_reverse() != other.from.is_reverse(),
        );
        cpu::vectorised(
            #[inline(always)]
            || {
                let mut at = 0;
                while at < len {
                    // The last block overlaps the one before it.
                    let start = at.min(len - BLOCK);
                    let (own, mut others) = (self.block(start), other.block(start));
                    if is_opposite {
                        others.reverse();
                        others
                            .iter_mut()
                            .for_each(|word| *word = !dna::reverse_word(*word));
                    }
                    if (own.iter().zip(others)).fold(0, |all, (own, other)| all | own ^ other) != 0
                    {
                        break;
                    }
                    at = start + BLOCK;
                }
                at
            },
        )
    }

    /// A hash of all its letters.
    #[inline(always)]
    pub(super) fn hash(self) -> u64 {
        (0..self.len).step_by(WORD_BASES).fold(0, |hash, at| {
            mix(hash ^ self.word(at, WORD_BASES.min(self.len - at)))
        })
    }
}

/// A one-to-one hash, whose highest bits are the best. Stored keys depend on it.
#[inline(always)]
pub(super) fn mix(word: u64) -> u64 {
    let word = (word ^ 0x243f_6a88_85a3_08d3).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (word ^ word >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// A stretch of bases whose matches are sought, in the positions of the sequence that holds it.
#[derive(Clone)]
pub(crate) struct Sought<'a> {
    pub(crate) bases: Bases<'a>,
    pub(crate) range: Range<usize>,
}

impl<'a> Sought<'a> {
    /// The bases from `at` on.
    #[inline(always)]
    pub(super) fn right_of(&self, at: usize) -> Reading<'a> {
        Reading {
            bases: self.bases,
            from: Locus(at as i64),
            len: self.range.end - at,
        }
    }

    /// The reverse complement of the bases before `at`.
    #[inline(always)]
    pub(super) fn left_of(&self, at: usize) -> Reading<'a> {
        Reading {
            bases: self.bases,
            from: Locus(-(at as i64)),
            len: at - self.range.start,
        }
    }

    /// Whether the first `len` bases of `range` are the reverse complement of its last `len`.
    #[inline(always)]
    pub(super) fn is_mirrored(&self, range: Range<usize>, len: usize) -> bool {
        (self.right_of(range.start).take(len)).common(self.left_of(range.end)) == len
    }
}

/// A range of the sought bases, and a place where the text has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Placed {
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// The text has the base of position p at this locus plus p.
    pub(crate) diagonal: Locus,
}

impl Placed {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    #[inline(always)]
    pub(crate) fn locus(self) -> Locus {
        self.diagonal + self.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::seq::dna::PackedDna;

    #[test]
    fn readings_on_either_strand_compare_as_their_letters_do() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let mut half = Vec::from_iter((0..rng.usize(1..400)).map(|_| rng.u8(..4)));
            let mirrored = Vec::from_iter(half.iter().rev().map(|base| 3 - base));
            half.extend(mirrored);
            let (mut codes, mut dna) = (half.repeat(2), PackedDna::default());
            codes[rng.usize(..half.len())] = 0;
            dna.extend(&codes);
            let (bases, range) = (dna.bases(), 0..codes.len());
            let (sought, offset) = (Sought { bases, range }, rng.usize(..=half.len()));
            let [(one, ones), (other, others)] = [0, half.len()].map(|shift| match rng.bool() {
                true => (
                    sought.right_of(shift + offset),
                    codes[shift + offset..].to_vec(),
                ),
                false => {
                    let end = codes.len() - shift - offset;
                    let letters = codes[..end].iter().rev().map(|base| 3 - base);
                    (sought.left_of(end), letters.collect())
                }
            });
            let same = ones.iter().zip(&others).take_while(|(a, b)| a == b).count();
            assert_eq!(one.common(other), same);
            assert_eq!(one.take(same).hash(), other.take(same).hash());
            assert_eq!(Vec::from_iter((0..one.len).map(|at| one.letter(at))), ones);
            assert_eq!(Locus::unpacked(one.from.packed()), one.from);
        }
    }
}
