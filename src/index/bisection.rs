//! A binary search of the suffix array, one comparison at a time, so that many can take turns.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::grammar::Grammar;
use super::part::Checked;
use super::suffix_array::{Rank, SuffixArray};
use crate::seq::TextPos;
use crate::seq::dna::Bases;

/// A suffix of the text, and how many letters it shares with the string that is sought.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Suffix {
    pub(crate) position: TextPos,
    pub(crate) shared: usize,
}

/// The string that is sought: `len` letters of the query, from `at` on.
#[derive(Clone, Copy)]
pub(crate) struct Sought<'a> {
    pub(crate) query: Bases<'a>,
    pub(crate) at: usize,
    pub(crate) len: usize,
}

/// The state of a search for the place where a string sorts. One of the two suffixes next to that
/// place is its longest match, and matches get no longer from there outwards.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bisection {
    /// The rows that are still in question.
    low: u64,
    high: u64,
    /// The position of the middle one.
    middle: TextPos,
    /// The suffixes just above and below them; one that has not been compared shares no letter.
    pub(crate) bounds: [Suffix; 2],
}

impl Bisection {
    /// Starts on the rows of a [bucket](SuffixArray::bucket), and prefetches the first that it reads.
    #[inline(always)]
    pub(crate) fn new(array: &SuffixArray, rows: Range<Rank>) -> Self {
        let (low, high) = (rows.start.0, rows.end.0);
        array.prefetch(Rank(low.midpoint(high)));
        Self {
            low,
            high,
            ..Self::default()
        }
    }

    /// Prefetches what the next comparison reads. Returns false if none is left to make.
    #[inline(always)]
    pub(crate) fn prepare(&mut self, array: &SuffixArray, text: &Grammar) -> Checked<bool> {
        if self.low >= self.high {
            return Ok(false);
        }
        let middle = self.low.midpoint(self.high);
        self.middle = array.position(Rank(middle))?;
        text.prefetch_word(self.middle.0 + self.depth() as u64);
        array.prefetch(Rank(self.low.midpoint(middle)));
        array.prefetch(Rank((middle + 1).midpoint(self.high)));
        Ok(true)
    }

    /// The letters that all rows in question share with the string.
    #[inline(always)]
    fn depth(&self) -> usize {
        self.bounds[0].shared.min(self.bounds[1].shared)
    }

    /// Halves the rows. `known` may tell that the suffix at a position shares at least so many letters.
    #[inline(always)]
    pub(crate) fn compare(
        &mut self,
        text: &Grammar,
        sought: Sought,
        known: impl Fn(TextPos) -> usize,
    ) -> Checked<()> {
        let (position, depth) = (self.middle, self.depth().max(known(self.middle)));
        let (more, is_above) = text.order(
            position + depth as u64,
            sought.query,
            sought.at + depth,
            sought.len - depth,
        )?;
        let middle = self.low.midpoint(self.high);
        self.low = select_unpredictable(is_above, middle + 1, self.low);
        self.high = select_unpredictable(is_above, self.high, middle);
        self.bounds[usize::from(!is_above)] = Suffix {
            position,
            shared: depth + more,
        };
        Ok(())
    }

    /// Once it has ended: the first row that does not sort before the string.
    #[inline(always)]
    pub(crate) fn place(&self) -> Rank {
        Rank(self.low)
    }

    /// Once it has ended: the string's longest match.
    #[inline(always)]
    pub(crate) fn longest(&self) -> Suffix {
        self.bounds[usize::from(self.bounds[1].shared > self.bounds[0].shared)]
    }
}
