//! Sorting by buckets and pivots.
//!
//! Suffixes are distributed into buckets by how they start, and each bucket is sorted on its own. A round
//! compares a group of tied suffixes with one of them, the pivot, and orders them by where and how
//! they first differ from it. So no letter of a suffix is passed twice, and copies of a repeat need
//! few rounds however long they agree. The work is still the sum of the LCPs. So the dictionary has
//! ranks for its long phrases, and the parse has a budget, past which it turns to induced sorting.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::index::construction::int::Int;
use crate::index::construction::tasks;
use crate::seq::cpu;

/// Distributing into more buckets than this would miss the cache on every write.
const MAX_BUCKETS: usize = 1 << 14;
/// The most words that one comparison passes.
const MAX_WORDS: usize = (1 << 14) - 1;
/// Comparing this many words for each position takes about as long as induced sorting.
const PATIENCE: usize = 48;
/// The cost of one suffix in one round, in words compared.
const ROUND_COST: usize = 4;

/// A text that is compared a word at a time. Its last symbol occurs nowhere else.
pub(super) trait ComparedText: Sync {
    /// Positions in a word.
    const WORD: usize;

    /// Suffixes that agree so far are put in order by their [`rank`](Self::rank).
    fn ranked_depth(&self) -> usize {
        usize::MAX
    }

    fn rank(&self, suffix: usize) -> usize {
        suffix
    }

    fn prefetch(&self, position: usize);
    /// Compares two suffixes from `depth` on. `None` if they agree for `most` words and go on.
    fn compare(&self, suffix: usize, pivot: usize, depth: usize, most: usize)
    -> Option<Difference>;
}

/// The word where a suffix differs from the pivot, or where its order stops mattering.
pub(super) struct Difference {
    /// Equal words before it.
    pub(super) words: usize,
    pub(super) side: Ordering,
    /// At most 48 bits, ordered as the word is.
    pub(super) word: u64,
    pub(super) is_last: bool,
}

/// The place of a suffix in one round. From the top: its side of the pivot and how far it agrees
/// with it, the word where they part, and whether that is its last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PivotKey(u64);

impl PivotKey {
    const PIVOT: Self = Self((MAX_WORDS as u64) << 49);

    #[inline(always)]
    fn new(difference: &Difference) -> Self {
        let class = std::hint::select_unpredictable(
            difference.side.is_lt(),
            difference.words,
            2 * MAX_WORDS - difference.words,
        );
        let class = std::hint::select_unpredictable(difference.side.is_eq(), MAX_WORDS, class);
        Self((class as u64) << 49 | difference.word << 1 | u64::from(difference.is_last))
    }

    /// How many words suffixes with this key have in common, unless they are done with.
    fn words(self, most: usize) -> Option<usize> {
        let class = (self.0 >> 49) as usize;
        (self.0 & 1 == 0).then(|| most.min(class.min(2 * MAX_WORDS - class) + 1))
    }
}

/// How much the threads may compare before induced sorting on one of them would be faster.
pub(super) struct Budget {
    len: usize,
    sorted: AtomicUsize,
    spent: AtomicUsize,
}

impl Budget {
    pub(super) fn new(len: usize) -> Self {
        Self {
            len,
            sorted: AtomicUsize::new(0),
            spent: AtomicUsize::new(0),
        }
    }

    /// Of each position, in words.
    fn rate() -> usize {
        PATIENCE * rayon::current_num_threads()
    }

    /// What the next bucket may cost. A long repeat has suffixes in most buckets, so the budget
    /// comes in as they are sorted, and such a repeat shows early.
    fn allowance(&self) -> Option<usize> {
        let earned = Self::rate() * (self.len / 8 + self.sorted.load(Relaxed));
        let left = earned.checked_sub(self.spent.load(Relaxed))?;
        Some(left.min(PATIENCE * self.len))
    }

    /// A bucket that was given up stops the other threads too.
    fn charge(&self, suffixes: usize, work: Option<usize>) {
        self.sorted.fetch_add(suffixes, Relaxed);
        let work = work.unwrap_or(2 * Self::rate() * self.len);
        self.spent.fetch_add(work, Relaxed);
    }
}

/// A number of buckets that gives each a small part of a task.
pub(super) fn bucket_count(len: usize, task: usize) -> usize {
    (len / task.div_ceil(128)).clamp(4, MAX_BUCKETS)
}

/// Sorts the buckets of `order`, whose suffixes are known to agree as far as their `depth`.
/// `None` if the `budget` runs out.
pub(super) fn sort_buckets<I: Int, T: ComparedText>(
    text: &T,
    order: &mut [I],
    starts: &[usize],
    depth: impl Fn(usize) -> usize + Sync,
    task: usize,
    budget: Option<&Budget>,
) -> Option<()> {
    let buckets = tasks::split(order, starts).into_par_iter().enumerate();
    buckets.with_max_len(16).try_for_each_init(
        || Sorter::new(text, task.min(MAX_WORDS)),
        |sorter, (bucket, suffixes)| {
            let allowance = budget.map_or(Some(usize::MAX), Budget::allowance)?;
            let work = cpu::bitwise(
                #[inline(always)]
                || sorter.sort(suffixes, depth(bucket), allowance),
            );
            budget.inspect(|budget| budget.charge(suffixes.len(), work));
            work.map(drop)
        },
    )
}

/// Sorts one bucket after another.
struct Sorter<'a, T> {
    text: &'a T,
    /// The most words that one comparison passes.
    most: usize,
    keyed: Vec<(PivotKey, usize)>,
    /// Ranges of the bucket that are still tied, and to what depth.
    ties: Vec<(Range<usize>, usize)>,
}

impl<'a, T: ComparedText> Sorter<'a, T> {
    fn new(text: &'a T, most: usize) -> Self {
        Self {
            text,
            most,
            keyed: Vec::new(),
            ties: Vec::new(),
        }
    }

    #[inline(always)]
    fn put_in_order<I: Int>(&mut self, group: &mut [I]) {
        self.keyed.sort_unstable_by_key(|&(key, _)| key);
        for (suffix, keyed) in group.iter_mut().zip(&self.keyed) {
            *suffix = I::new(keyed.1);
        }
    }

    /// Returns the work done, in words compared; `None` as soon as that passes `allowance`.
    #[inline(always)]
    fn sort<I: Int>(&mut self, bucket: &mut [I], depth: usize, allowance: usize) -> Option<usize> {
        const AHEAD: usize = 24;
        let mut work = 0;
        self.ties.clear();
        self.ties
            .extend((bucket.len() > 1).then_some((0..bucket.len(), depth)));
        while let Some((range, depth)) = self.ties.pop() {
            let mut start = range.start;
            let group = &mut bucket[range];
            if depth >= self.text.ranked_depth() {
                self.keyed.clear();
                self.keyed.extend(
                    group.iter().map(|suffix| {
                        (PivotKey(self.text.rank(suffix.get()) as u64), suffix.get())
                    }),
                );
                self.put_in_order(group);
                continue;
            }
            let most = (self.most).min((self.text.ranked_depth() - depth).div_ceil(T::WORD));
            let pivot = group[group.len() / 2].get();
            let prefetch = |suffix: &I| self.text.prefetch(suffix.get() + depth);
            group.iter().take(AHEAD).for_each(prefetch);
            self.keyed.clear();
            self.keyed.reserve_exact(group.len());
            for (at, suffix) in group.iter().enumerate() {
                group.get(at + AHEAD).into_iter().for_each(prefetch);
                let (suffix, mut key) = (suffix.get(), PivotKey::PIVOT);
                if suffix != pivot {
                    let difference = self.text.compare(suffix, pivot, depth, most);
                    work += ROUND_COST + difference.as_ref().map_or(most, |at| at.words);
                    key = difference.as_ref().map_or(key, PivotKey::new);
                }
                if work > allowance {
                    return None;
                }
                self.keyed.push((key, suffix));
            }
            self.put_in_order(group);
            for tied in self.keyed.chunk_by(|a, b| a.0 == b.0) {
                if tied.len() > 1
                    && let Some(words) = tied[0].0.words(most)
                {
                    self.ties
                        .push((start..start + tied.len(), depth + words * T::WORD));
                }
                start += tied.len();
            }
        }
        Some(work)
    }
}
