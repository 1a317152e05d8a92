//! Two copies of a string whose suffixes are neighbours in sorted order.

use crate::seq::TextPos;

const POSITION_BITS: u32 = 45;
const LETTER_BITS: u32 = 3;
const LEN_SHIFT: u32 = 2 * LETTER_BITS;
const COPY_SHIFT: u32 = LEN_SHIFT + u32::BITS;

/// A string of bases at `start`, and its `copy`, which cannot be extended together on either side.
///
/// It starts where the LCP is irreducible. From there to the right the two stay neighbours, and their
/// LCP falls by one a position, until another repeat starts. Repeats sort by their start.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Repeat(u128);

impl Repeat {
    /// Each of the two places comes with the letter before it.
    pub(super) fn new([(start, before), (copy, before_copy)]: [(u64, u8); 2], len: u32) -> Self {
        let places = u128::from(start) << POSITION_BITS | u128::from(copy);
        let rest = u64::from(len) << LEN_SHIFT | u64::from(before << LETTER_BITS | before_copy);
        Self(places << COPY_SHIFT | u128::from(rest))
    }

    /// Gives a repeat of length 0 its length.
    pub(super) fn with_len(self, len: u32) -> Self {
        Self(self.0 | u128::from(len) << LEN_SHIFT)
    }

    /// The same repeat, seen from its copy.
    pub(super) fn swapped(self) -> Self {
        let before = self.0 as u8 >> LETTER_BITS & 7;
        let places = [
            (self.copy().0, self.before_copy()),
            (self.start().0, before),
        ];
        Self::new(places, self.len())
    }

    #[inline(always)]
    pub(crate) fn start(self) -> TextPos {
        TextPos((self.0 >> (COPY_SHIFT + POSITION_BITS)) as u64)
    }

    #[inline(always)]
    pub(crate) fn end(self) -> TextPos {
        TextPos(self.start().0 + u64::from(self.len()))
    }

    #[inline(always)]
    pub(crate) fn copy(self) -> TextPos {
        TextPos((self.0 >> COPY_SHIFT) as u64 & ((1 << POSITION_BITS) - 1))
    }

    #[inline(always)]
    pub(crate) fn len(self) -> u32 {
        (self.0 >> LEN_SHIFT) as u32
    }

    /// The letter before the copy.
    #[inline(always)]
    pub(crate) fn before_copy(self) -> u8 {
        self.0 as u8 & 7
    }
}
