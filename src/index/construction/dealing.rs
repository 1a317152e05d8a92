//! The first step of both suffix sorters: a counting sort into buckets, a range of them in each pass.

use std::ops::Range;

use rayon::prelude::*;

use super::int::{Int, Slot};
use super::tasks;
use crate::seq::cpu;

/// The most shares of a text that are scanned at once. Each has a count for every bucket.
const MAX_SHARES: usize = 32;

/// A text whose suffixes fall into buckets by how they start.
pub(super) trait Bucketed: Sync {
    fn len(&self) -> usize;
    fn buckets(&self) -> usize;
    /// Visits each suffix to be sorted that starts in `range`: the value that stands for it, and its bucket.
    fn distribute(&self, range: Range<usize>, visit: impl FnMut(usize, usize));
}

/// How many suffixes each bucket has.
pub(super) struct BucketSizes {
    pub(super) sizes: Vec<usize>,
    /// For each share of the text: its positions, and how many suffixes of each bucket lie before them.
    shares: Vec<(Range<usize>, Vec<usize>)>,
}

impl BucketSizes {
    pub(super) fn new(text: &impl Bucketed) -> Self {
        let most = MAX_SHARES.min(2 * rayon::current_num_threads());
        let count = (text.len() / (4 * text.buckets())).clamp(1, most);
        let mut shares: Vec<_> = tasks::ranges(text.len(), text.len().div_ceil(count))
            .map(|range| {
                let mut counts = vec![0; text.buckets()];
                cpu::bitwise(
                    #[inline(always)]
                    || text.distribute(range.clone(), |_, bucket| counts[bucket] += 1),
                );
                (range, counts)
            })
            .collect();
        let mut sizes = vec![0; text.buckets()];
        for (_, counts) in &mut shares {
            for (count, size) in counts.iter_mut().zip(&mut sizes) {
                *size += std::mem::replace(count, *size);
            }
        }
        Self { sizes, shares }
    }

    /// The suffixes of so many of the largest buckets.
    pub(super) fn largest(&self, buckets: usize) -> usize {
        let mut sizes = self.sizes.clone();
        sizes.sort_unstable();
        sizes.iter().rev().take(buckets).sum()
    }

    /// The bytes of the counts, and of the places of a pass.
    pub(super) fn memory(&self) -> usize {
        16 * (self.shares.len() + 2) * self.sizes.len()
    }

    /// Where each of some `buckets` starts in their pass, and then the size of the pass.
    pub(super) fn starts(&self, buckets: Range<usize>) -> Vec<usize> {
        tasks::offsets(self.sizes[buckets].iter().copied())
    }

    /// Fills `pass` with the suffixes of some `buckets`.
    pub(super) fn deal<I: Int>(&self, text: &impl Bucketed, buckets: Range<usize>, pass: &mut [I]) {
        const GROUP: usize = 2048;
        let (starts, slots) = (self.starts(buckets.clone()), I::slots(pass));
        self.shares.par_iter().for_each(|(range, before)| {
            let sums = before[buckets.clone()].iter().zip(&starts);
            let mut places = Vec::from_iter(sums.map(|(before, start)| before + start));
            let mut place = |wanted: &[(usize, usize)]| {
                for &(suffix, bucket) in wanted {
                    let at = places[bucket];
                    slots[at].set(suffix);
                    cpu::prefetch(slots.as_ptr().wrapping_add(at + 64 / size_of::<I>()));
                    places[bucket] = at + 1;
                }
            };
            cpu::bitwise(
                #[inline(always)]
                || {
                    // Whether a suffix is wanted cannot be predicted, so they are gathered without a branch.
                    let (mut wanted, mut count) = ([(0, 0); GROUP], 0);
                    let (first, len) = (buckets.start, buckets.len());
                    text.distribute(
                        range.clone(),
                        #[inline(always)]
                        |suffix, bucket| {
                            let bucket = bucket.wrapping_sub(first);
                            wanted[count % GROUP] = (suffix, bucket);
                            count += usize::from(bucket < len);
                            if count == GROUP {
                                place(&wanted);
                                count = 0;
                            }
                        },
                    );
                    place(&wanted[..count]);
                },
            );
        });
    }
}
