//! Suffix sorting on all threads.
//!
//! Suffixes are dealt into buckets by how they start, and each bucket is sorted on its own. A round
//! compares a group of tied suffixes with one of them, the pivot, and orders them by where and how
//! they first differ from it. So no letter of a suffix is passed twice, and copies of a repeat need
//! few rounds however long they agree. The work is still the sum of the LCPs: where that grows too
//! large, the sort gives up, and the caller turns to induced sorting.

mod letters;
mod symbols;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

pub(super) use self::letters::{is_kept, sort_letters};
pub(super) use self::symbols::sort_symbols;
use super::int::{Int, Slot};
use super::tasks;
use crate::seq::cpu;

/// Dealing into more buckets than this would miss the cache on every write.
const MAX_BUCKETS: usize = 1 << 14;
/// The most words that one comparison passes.
const MAX_WORDS: usize = (1 << 14) - 1;
/// Comparing this many words for each position takes about as long as induced sorting.
const PATIENCE: usize = 48;
/// The cost of one suffix in one round, in words compared.
const ROUND_COST: usize = 4;

/// A text that is compared a word at a time. Its last symbol occurs nowhere else.
trait Text: Sync {
    /// Positions in a word.
    const WORD: usize;

    fn len(&self) -> usize;
    fn buckets(&self) -> usize;
    /// Visits each suffix to be sorted that starts in `range`, with its bucket.
    fn deal(&self, range: Range<usize>, visit: impl FnMut(usize, usize));
    /// How far all suffixes of a bucket are known to agree.
    fn depth(&self, bucket: usize) -> usize;
    fn prefetch(&self, position: usize);
    /// Compares two suffixes from `depth` on. `None` if they agree for `most` words and go on.
    fn compare(&self, suffix: usize, pivot: usize, depth: usize, most: usize) -> Option<Parting>;
}

/// The word where a suffix differs from the pivot, or where its order stops mattering.
struct Parting {
    /// Equal words before it.
    words: usize,
    side: Ordering,
    /// At most 48 bits, ordered as the word is.
    word: u64,
    is_last: bool,
}

/// The place of a suffix in one round. From the top: its side of the pivot and how far it agrees
/// with it, the word where they part, and whether that is its last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    const PIVOT: Self = Self((MAX_WORDS as u64) << 49);

    #[inline(always)]
    fn new(parting: &Parting) -> Self {
        let class = std::hint::select_unpredictable(
            parting.side.is_lt(),
            parting.words,
            2 * MAX_WORDS - parting.words,
        );
        let class = std::hint::select_unpredictable(parting.side.is_eq(), MAX_WORDS, class);
        Self((class as u64) << 49 | parting.word << 1 | u64::from(parting.is_last))
    }

    /// How many words suffixes with this key have in common, unless they are done with.
    fn words(self, most: usize) -> Option<usize> {
        let class = (self.0 >> 49) as usize;
        (self.0 & 1 == 0).then(|| most.min(class.min(2 * MAX_WORDS - class) + 1))
    }
}

/// How much the threads may compare before induced sorting on one of them would be faster.
struct Budget {
    len: usize,
    sorted: AtomicUsize,
    spent: AtomicUsize,
}

impl Budget {
    fn new(len: usize) -> Self {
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
fn bucket_count(len: usize, task: usize) -> usize {
    (len / task.div_ceil(128)).clamp(4, MAX_BUCKETS)
}

/// The suffixes that `text` deals, in order. `None` if long repeats make that too slow.
///
/// Space: the result, and at most four bytes a position more.
fn sort<I: Int, T: Text>(text: &T, task: usize) -> Option<Vec<I>> {
    // A bucket is one thread's work, and takes 16 bytes a suffix meanwhile.
    let largest = (text.len() / 8).max(2 * task);
    let (mut order, starts) = deal::<I, T>(text, largest)?;
    let budget = Budget::new(text.len() + task);
    let mut buckets = tasks::split(&mut order, &starts);
    let mut first = 0;
    while first < buckets.len() {
        let end = starts.partition_point(|&start| start <= starts[first] + 2 * largest) - 1;
        let wave = buckets[first..end].par_iter_mut().zip(first..end);
        wave.with_max_len(16).try_for_each_init(
            || Sorter::new(text, task.min(MAX_WORDS)),
            |sorter, (suffixes, bucket)| {
                let allowance = budget.allowance()?;
                let work = cpu::bitwise(
                    #[inline(always)]
                    || sorter.sort(suffixes, text.depth(bucket), allowance),
                );
                budget.charge(suffixes.len(), work);
                work.map(drop)
            },
        )?;
        first = end;
    }
    Some(order)
}

/// A counting sort: the suffixes by bucket, and where each bucket starts. `None` if one passes `largest`.
fn deal<I: Int, T: Text>(text: &T, largest: usize) -> Option<(Vec<I>, Vec<usize>)> {
    let hands = (text.len() / (4 * text.buckets())).clamp(1, 2 * rayon::current_num_threads());
    let ranges = || tasks::ranges(text.len(), text.len().div_ceil(hands));
    let mut places: Vec<Vec<I>> = ranges()
        .map(|range| {
            let mut counts = vec![I::new(0); text.buckets()];
            text.deal(range, |_, bucket| {
                counts[bucket] = I::new(counts[bucket].get() + 1);
            });
            counts
        })
        .collect();
    let mut sizes = vec![0; text.buckets()];
    for counts in &mut places {
        for (count, size) in counts.iter_mut().zip(&mut sizes) {
            *size += std::mem::replace(count, I::new(*size)).get();
        }
    }
    if sizes.iter().any(|&size| size > largest) {
        return None;
    }
    let starts = tasks::offsets(sizes);
    let mut order = cpu::huge_vec::<I>(starts[text.buckets()]);
    let slots = I::slots(&mut order);
    ranges().zip(places).for_each(|(range, mut places)| {
        for (place, start) in places.iter_mut().zip(&starts) {
            *place = I::new(place.get() + start);
        }
        text.deal(range, |suffix, bucket| {
            let place = places[bucket].get();
            slots[place].set(suffix);
            places[bucket] = I::new(place + 1);
        });
    });
    Some((order, starts))
}

/// Sorts one bucket after another.
struct Sorter<'a, T> {
    text: &'a T,
    /// The most words that one comparison passes.
    most: usize,
    keyed: Vec<(Key, usize)>,
    /// Ranges of the bucket that are still tied, and to what depth.
    ties: Vec<(Range<usize>, usize)>,
}

impl<'a, T: Text> Sorter<'a, T> {
    fn new(text: &'a T, most: usize) -> Self {
        Self {
            text,
            most,
            keyed: Vec::new(),
            ties: Vec::new(),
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
            let pivot = group[group.len() / 2].get();
            let prefetch = |suffix: &I| self.text.prefetch(suffix.get() + depth);
            group.iter().take(AHEAD).for_each(prefetch);
            self.keyed.clear();
            self.keyed.reserve_exact(group.len());
            for (at, suffix) in group.iter().enumerate() {
                group.get(at + AHEAD).into_iter().for_each(prefetch);
                let (suffix, mut key) = (suffix.get(), Key::PIVOT);
                if suffix != pivot {
                    let parting = self.text.compare(suffix, pivot, depth, self.most);
                    work += ROUND_COST + parting.as_ref().map_or(self.most, |at| at.words);
                    key = parting.as_ref().map_or(key, Key::new);
                }
                if work > allowance {
                    return None;
                }
                self.keyed.push((key, suffix));
            }
            self.keyed.sort_unstable_by_key(|&(key, _)| key);
            for (suffix, keyed) in group.iter_mut().zip(&self.keyed) {
                *suffix = I::new(keyed.1);
            }
            for tied in self.keyed.chunk_by(|a, b| a.0 == b.0) {
                if tied.len() > 1
                    && let Some(words) = tied[0].0.words(self.most)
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
