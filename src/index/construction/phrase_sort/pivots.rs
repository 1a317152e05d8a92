//! Sorts the suffixes of a bucket by where they part from a pivot.
//!
//! A round compares a group of tied suffixes with one of them, the pivot, and orders them by where and
//! how they first differ from it. So no letter of a suffix is passed twice, and copies of a repeat need
//! few rounds however long they agree. The work is still the sum of the LCPs, so long phrases have ranks.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;

use crate::index::construction::int::Int;
use crate::index::construction::long_phrases::LongPhrases;
use crate::index::construction::tasks;
use crate::index::construction::words::{self, Words};
use crate::seq::cpu;

/// The most words that one comparison passes.
const MAX_WORDS: usize = (1 << 14) - 1;

/// The dictionary in the form in which its suffixes are compared.
pub(in crate::index::construction) struct PackedDictionary<I> {
    pub(in crate::index::construction) words: Words,
    pub(in crate::index::construction) long: LongPhrases<I>,
}

impl<I: Int> PackedDictionary<I> {
    /// The LCP of a suffix with the one `above` it in sorted order, up to a `limit` that does not pass its terminator.
    #[inline(always)]
    pub(in crate::index::construction) fn lcp(
        &self,
        above: usize,
        suffix: usize,
        limit: usize,
    ) -> usize {
        // Two suffixes that share so much were put in order by their ranks.
        let ranked = self.long.least_len + words::WORD;
        match self.words.common_prefix(suffix, above, limit.min(ranked)) {
            lcp if lcp < ranked || lcp == limit => lcp,
            _ => self.long.lcp(suffix).min(limit),
        }
    }
}

/// The place of a suffix in one round. From the top: its side of the pivot and how far it agrees
/// with it, the word where they part, and whether that is its last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PivotKey(u64);

impl PivotKey {
    const PIVOT: Self = Self((MAX_WORDS as u64) << 49);

    /// Compares a suffix with the pivot for up to `most` words, both from the given positions on.
    #[inline(always)]
    fn new(text: &Words, positions: [usize; 2], most: usize) -> Self {
        for words in 0..most {
            let [word, other] = positions.map(|at| text.word(at, words));
            let terminators = words::terminators(word);
            if (word ^ other) | terminators != 0 {
                // The two high bits of a terminator tell it from any other letter.
                let dropped = (terminators >> 1 | 1).ilog2();
                let [word, other] = [word, other].map(|word| word >> dropped << dropped);
                let class = select_unpredictable(word < other, words, 2 * MAX_WORDS - words);
                let class = select_unpredictable(word == other, MAX_WORDS, class);
                return Self((class as u64) << 49 | word << 1 | u64::from(terminators != 0));
            }
        }
        Self::PIVOT
    }

    /// How many words suffixes with this key have in common, unless they are done with.
    fn words(self, most: usize) -> Option<usize> {
        let class = (self.0 >> 49) as usize;
        (self.0 & 1 == 0).then(|| most.min(class.min(2 * MAX_WORDS - class) + 1))
    }
}

/// Sorts the buckets of `order`, whose suffixes are known to agree as far as their `depth`.
pub(super) fn sort_buckets<I: Int>(
    text: &PackedDictionary<I>,
    order: &mut [I],
    starts: &[usize],
    depth: impl Fn(usize) -> usize + Sync,
    task: usize,
) {
    let sorter = || Sorter {
        text,
        most: task.min(MAX_WORDS),
        keyed: Vec::new(),
        ties: Vec::new(),
    };
    let buckets = tasks::split(order, starts).into_par_iter().enumerate();
    buckets
        .with_max_len(16)
        .for_each_init(sorter, |sorter, (bucket, suffixes)| {
            cpu::bitwise(
                #[inline(always)]
                || sorter.sort(suffixes, depth(bucket)),
            );
        });
}

/// Sorts one bucket after another.
struct Sorter<'a, I> {
    text: &'a PackedDictionary<I>,
    /// The most words that one comparison passes.
    most: usize,
    keyed: Vec<(PivotKey, usize)>,
    /// Ranges of the bucket that are still tied, and to what depth.
    ties: Vec<(Range<usize>, usize)>,
}

impl<I: Int> Sorter<'_, I> {
    #[inline(always)]
    fn put_in_order(&mut self, group: &mut [I]) {
        self.keyed.sort_unstable_by_key(|&(key, _)| key);
        for (suffix, keyed) in group.iter_mut().zip(&self.keyed) {
            *suffix = I::new(keyed.1);
        }
    }

    #[inline(always)]
    fn sort(&mut self, bucket: &mut [I], depth: usize) {
        const AHEAD: usize = 24;
        let PackedDictionary { words: text, long } = self.text;
        self.ties
            .extend((bucket.len() > 1).then_some((0..bucket.len(), depth)));
        while let Some((range, depth)) = self.ties.pop() {
            let mut start = range.start;
            let group = &mut bucket[range];
            self.keyed.clear();
            self.keyed.reserve_exact(group.len());
            if depth >= long.least_len {
                let ranked = |suffix: &I| (PivotKey(long.rank(suffix.get()) as u64), suffix.get());
                self.keyed.extend(group.iter().map(ranked));
                self.put_in_order(group);
                continue;
            }
            let most = self
                .most
                .min((long.least_len - depth).div_ceil(words::WORD));
            let pivot = group[group.len() / 2].get();
            let prefetch = |suffix: &I| text.prefetch(suffix.get() + depth);
            group.iter().take(AHEAD).for_each(prefetch);
            for (at, suffix) in group.iter().enumerate() {
                group.get(at + AHEAD).into_iter().for_each(prefetch);
                let key = match suffix.get() == pivot {
                    true => PivotKey::PIVOT,
                    false => PivotKey::new(text, [suffix.get() + depth, pivot + depth], most),
                };
                self.keyed.push((key, suffix.get()));
            }
            self.put_in_order(group);
            for tied in self.keyed.chunk_by(|a, b| a.0 == b.0) {
                if tied.len() > 1
                    && let Some(words) = tied[0].0.words(most)
                {
                    self.ties
                        .push((start..start + tied.len(), depth + words * words::WORD));
                }
                start += tied.len();
            }
        }
    }
}
