//! Ranks the suffixes of the dictionary's long phrases, which come from tandem arrays.
//!
//! To compare such suffixes letter by letter would take quadratic time. Induced sorting is linear on
//! any text but holds its whole suffix array, so it gets these phrases alone.

use super::int::Int;
use super::parse::{Dictionary, TERMINATOR, common_prefix};
use crate::error::Result;

/// Space: two integers a letter of those phrases, and one more and a byte while it is built.
pub(super) struct LongPhrases<I> {
    /// A phrase of so many letters is long.
    pub(super) least_len: usize,
    /// Where each starts in the dictionary, and among the long phrases.
    starts: Vec<(usize, usize)>,
    ranks: Vec<I>,
    /// Of each suffix with the one that has the rank before.
    lcps: Vec<I>,
}

/// The letters of the phrases that have at least `least_len`, with their terminators.
pub(super) fn letters(dictionary: &Dictionary, least_len: usize) -> usize {
    let lens = (0..dictionary.len()).map(|id| dictionary.range(id).len());
    lens.filter(|&len| len >= least_len)
        .map(|len| len + 1)
        .sum()
}

impl<I: Int> LongPhrases<I> {
    pub(super) fn new(dictionary: &Dictionary, least_len: usize) -> Result<Self> {
        let (mut starts, mut text) = (
            Vec::new(),
            Vec::with_capacity(letters(dictionary, least_len)),
        );
        for id in (0..dictionary.len()).filter(|&id| dictionary.range(id).len() >= least_len) {
            starts.push((dictionary.range(id).start, text.len()));
            text.extend(dictionary.phrase(id));
            text.push(TERMINATOR);
        }
        let order = if text.is_empty() {
            Vec::new()
        } else {
            I::induce_bytes(&text)?
        };
        let mut ranks = vec![I::new(0); text.len()];
        for (rank, suffix) in order.iter().enumerate() {
            ranks[suffix.get()] = I::new(rank);
        }
        // In text order each LCP is at most one less than the last (Kasai et al. 2001).
        let mut len = 0_usize;
        let lcp = |(at, rank): (usize, &I)| {
            len = rank.get().checked_sub(1).map_or(0, |above| {
                let known = len.saturating_sub(1);
                known + common_prefix(&text[at + known..], &text[order[above].get() + known..])
            });
            I::new(len)
        };
        let lcps = ranks.iter().enumerate().map(lcp).collect();
        Ok(Self {
            least_len,
            starts,
            ranks,
            lcps,
        })
    }

    fn place(&self, position: usize) -> usize {
        let (start, place) =
            self.starts[self.starts.partition_point(|&(start, _)| start <= position) - 1];
        place + (position - start)
    }

    /// Of the suffix at a `position` of the dictionary, which lies in a long phrase.
    pub(super) fn rank(&self, position: usize) -> usize {
        self.ranks[self.place(position)].get()
    }

    /// The LCP of that suffix with the one before it in rank. It may reach past their terminators.
    pub(super) fn lcp(&self, position: usize) -> usize {
        self.lcps[self.place(position)].get()
    }
}
