//! The sorted suffixes of the text or the dictionary, and LCP values on demand.

use super::clock::{Clock, Stage};
use super::int::Int;
use super::parse::is_dictionary;
use super::sort;
use super::tuning::Tuning;
use super::words::Words;
use crate::error::Result;

/// The length of the longest common prefix.
#[inline(always)]
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        let differing = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if differing != 0 {
            return len + differing.trailing_zeros() as usize / 8;
        }
        len += 16;
    }
    len + a[len..]
        .iter()
        .zip(&b[len..])
        .take_while(|(a, b)| a == b)
        .count()
}

/// An LCP value as the index stores it.
#[inline(always)]
pub(super) fn saturate(lcp: usize) -> u32 {
    u32::try_from(lcp).unwrap_or(u32::MAX)
}

/// One text position in this many has its LCP value stored.
const SPARSE: usize = 64;

/// An LCP is looked up only if it reaches this, which is more than any window.
const FIRST: usize = 32;

/// The suffixes that [`sort::sort_letters`] keeps, in its order.
///
/// There is no LCP array. Where that sort succeeds, it has shown that plain comparison is cheap.
/// Elsewhere sparse PLCP values (Kärkkäinen, Manzini and Puglisi 2009) bound every LCP from below,
/// which keeps it linear overall.
pub(super) struct Suffixes<I> {
    words: Words,
    pub(super) order: Vec<I>,
    sparse: Vec<I>,
}

impl<I: Int> Suffixes<I> {
    pub(super) fn new(text: &[u8], tuning: Tuning, clock: &mut Clock) -> Result<Self> {
        let words = Words::new(text, tuning.task);
        let (order, sparse) = match sort::sort_letters(text, &words, tuning.window, tuning.task) {
            Some(order) => (order, Vec::new()),
            None => clock.interlude(Stage::INDUCE, || Self::induce(text, tuning.window))?,
        };
        Ok(Self {
            words,
            order,
            sparse,
        })
    }

    /// The order and the sparse PLCP values.
    fn induce(text: &[u8], window: usize) -> Result<(Vec<I>, Vec<I>)> {
        let mut order = I::induce_bytes(text)?;
        let mut sparse = vec![I::new(text.len()); text.len().div_ceil(SPARSE)];
        for pair in order.windows(2) {
            if pair[1].get().is_multiple_of(SPARSE) {
                sparse[pair[1].get() / SPARSE] = pair[0];
            }
        }
        let mut len = 0_usize;
        for (at, entry) in sparse.iter_mut().enumerate() {
            len = len.saturating_sub(SPARSE);
            len += common_prefix(&text[at * SPARSE + len..], &text[entry.get() + len..]);
            *entry = I::new(len);
        }
        // The bounds still hold: no suffix is left out between two that share `FIRST` letters.
        if is_dictionary(text) {
            order.retain(|suffix| sort::is_kept(text, suffix.get(), window));
        }
        Ok((order, sparse))
    }

    /// Prefetches the text of a row, and returns its position.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) -> usize {
        let position = self.order.get(row).map_or(0, |position| position.get());
        self.words.prefetch(position.saturating_sub(1));
        position
    }

    #[inline(always)]
    pub(super) fn letter_before(&self, position: usize) -> Option<u8> {
        position.checked_sub(1).map(|at| self.words.letter(at))
    }

    /// `min(limit, LCP[row])`. In a dictionary, `limit` must not reach past the terminator.
    #[inline(always)]
    pub(super) fn lcp(&self, row: usize, limit: usize) -> usize {
        let Some(above) = row.checked_sub(1) else {
            return 0;
        };
        let (position, above) = (self.order[row].get(), self.order[above].get());
        let mut least = 0;
        if let Some(sampled) = self.sparse.get(position / SPARSE) {
            least = self.words.common_prefix(position, above, limit.min(FIRST));
            if least < FIRST {
                return least;
            }
            least = (sampled.get().saturating_sub(position % SPARSE)).clamp(FIRST, limit);
        }
        least + (self.words).common_prefix(position + least, above + least, limit - least)
    }
}
