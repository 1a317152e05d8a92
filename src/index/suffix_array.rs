//! The layout for genomes with few repeats: the whole suffix array (Manber and Myers 1993).
//!
//! In one genome nearly every row of the BWT is a run, so the run-length layout pays for a length,
//! a target and a sample at each base. The suffix array alone is smaller, and locates for free.

use std::ops::Range;

use super::bits::BitArray;
use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged};
use crate::seq::{TextPos, dna};

/// A 0-based row of a [`SuffixArray`]: the rank of a suffix in sorted order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(pub(crate) u64);

/// The suffixes that start with a base, each up to its separator, in sorted order. One that is a
/// prefix of another comes first, and equal ones go by position.
///
/// Space: ⌈log₂ n⌉ bits a base, and one or two more for the prefix table.
/// Cost: one cache miss for a bucket, and one for a row.
pub(crate) struct SuffixArray {
    pub(super) positions: BitArray,
    /// The prefix table: for each value of a suffix's first `prefix_bits`, its first row; then the
    /// number of rows. A shorter suffix counts as if it went on with A.
    pub(super) buckets: BitArray,
    pub(super) prefix_bits: u32,
    /// The runs among the letters before the suffixes, where a separator counts as A.
    pub(super) runs: u64,
}

impl SuffixArray {
    pub(crate) fn rows(&self) -> Range<Rank> {
        Rank(0)..Rank(self.positions.len())
    }

    /// Suffixes in different buckets share fewer letters than this.
    pub(crate) fn prefix_len(&self) -> usize {
        self.prefix_bits.div_ceil(2) as usize
    }

    /// The prefix table's number for a string of `len` letters that starts with the word `bases`.
    #[inline(always)]
    pub(crate) fn prefix_of(&self, bases: u64, len: usize) -> u64 {
        let bases = bases & dna::mask(len.min(dna::WORD_BASES));
        dna::reverse_word(bases) >> 1 >> (63 - self.prefix_bits)
    }

    #[inline(always)]
    pub(crate) fn prefetch_bucket(&self, prefix: u64) {
        self.buckets.prefetch(prefix);
        self.buckets.prefetch(prefix + 1);
    }

    /// The rows among which a string with this prefix sorts, and one more on each side.
    #[inline(always)]
    pub(crate) fn bucket(&self, prefix: u64) -> Checked<Range<Rank>> {
        let (first, end) = (self.buckets.get(prefix)?, self.buckets.get(prefix + 1)?);
        Ok(Rank(first.saturating_sub(1))..Rank(self.positions.len().min(end + 1)))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, row: Rank) {
        self.positions.prefetch(row.0);
    }

    #[inline(always)]
    pub(crate) fn position(&self, row: Rank) -> Checked<TextPos> {
        self.positions.get(row.0).map(TextPos)
    }
}

impl Stored for SuffixArray {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.runs);
        contents.number(self.prefix_bits.into());
        self.buckets.save(contents);
        self.positions.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (runs, prefix_bits) = (loader.number()?, loader.number_to(47)? as u32);
        let (buckets, positions) = (BitArray::load(loader)?, BitArray::load(loader)?);
        if buckets.len() != (1 << prefix_bits) + 1 {
            return Err(Damaged);
        }
        Ok(Self {
            positions,
            buckets,
            prefix_bits,
            runs,
        })
    }
}
