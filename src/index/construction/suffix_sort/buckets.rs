//! Deals the suffixes into buckets by their first letters, and sorts a range of buckets in each pass.

use std::ops::Range;

use rayon::prelude::*;

use super::cover::SampleRanks;
use super::text::FinishedText;
use super::ties::{Entries, TieSorter};
use crate::error::Result;
use crate::index::bits::{BitWriter, width_for};
use crate::index::spool::Storage;
use crate::index::suffix_array::SuffixArray;
use crate::seq::cpu;

/// A larger bucket is sorted in place, and not by radix into a second array.
pub(super) const MAX_RADIX_LEN: usize = 1 << 17;

/// The most threads that scan the text. Each has a count and a slice for every bucket.
const MAX_SHARES: usize = 16;

/// How many suffixes start with each value of their first `bits`.
pub(super) struct BucketSizes {
    bits: u32,
    /// For each thread's share of the text: its positions, and its counts.
    shares: Vec<(Range<usize>, Vec<usize>)>,
    sizes: Vec<usize>,
}

impl BucketSizes {
    pub(super) fn new(text: &FinishedText, bits: u32) -> Self {
        let share = text
            .len()
            .div_ceil(rayon::current_num_threads().min(MAX_SHARES))
            .max(16 << bits);
        let count = |start: usize| {
            let (range, mut counts) = (start..text.len().min(start + share), vec![0; 1 << bits]);
            cpu::bitwise(
                #[inline(always)]
                || text.for_each_suffix(range.clone(), |key, _, _| counts[top(key, bits)] += 1),
            );
            (range, counts)
        };
        let shares: Vec<_> = (0..text.len())
            .into_par_iter()
            .step_by(share)
            .map(count)
            .collect();
        let size = |bucket: usize| shares.iter().map(|(_, counts)| counts[bucket]).sum();
        Self {
            bits,
            sizes: (0..1 << bits).map(size).collect(),
            shares,
        }
    }

    /// No pass can hold fewer suffixes than this.
    pub(super) fn largest(&self) -> usize {
        self.sizes.iter().copied().max().unwrap_or(0)
    }

    /// The bytes of the counts, and of the slices of a pass.
    pub(super) fn memory(&self) -> usize {
        32 * (self.shares.len() + 1) * self.sizes.len()
    }

    /// Ranges of buckets with at most `room` suffixes each.
    fn passes(&self, room: usize) -> Vec<Range<usize>> {
        let (mut passes, mut start, mut load) = (Vec::new(), 0, 0);
        for (bucket, &size) in self.sizes.iter().enumerate() {
            if load + size > room {
                passes.push(start..bucket);
                (start, load) = (bucket, 0);
            }
            load += size;
        }
        passes.push(start..self.sizes.len());
        passes
    }

    /// Fills `out` with the entries of some buckets. Their keys start after the bucket's bits.
    fn deal(&self, text: &FinishedText, buckets: &Range<usize>, mut out: &mut [u64]) {
        let mut slots: Vec<Vec<_>> = self.shares.iter().map(|_| Vec::new()).collect();
        for bucket in buckets.clone() {
            for (slots, (_, counts)) in slots.iter_mut().zip(&self.shares) {
                slots.extend(out.split_off_mut(..counts[bucket]).map(<[u64]>::iter_mut));
            }
        }
        (slots.into_par_iter().zip(&self.shares)).for_each(|(mut slots, (range, _))| {
            cpu::bitwise(
                #[inline(always)]
                || self.deal_share(text, range, buckets.start, &mut slots),
            );
        });
    }

    #[inline(always)]
    fn deal_share(
        &self,
        text: &FinishedText,
        range: &Range<usize>,
        first: usize,
        slots: &mut [std::slice::IterMut<u64>],
    ) {
        const GROUP: usize = 2048;
        let (entries, bits) = (Entries::new(text.len()), self.bits);
        let (mut keys, mut places) = ([0; GROUP], [0; GROUP]);
        for start in range.clone().step_by(GROUP) {
            // Which suffixes belong to the pass cannot be predicted, so they are gathered without a branch.
            let (mut count, wanted) = (0, slots.len());
            text.for_each_suffix(
                start..range.end.min(start + GROUP),
                |key, position, before| {
                    (keys[count % GROUP], places[count % GROUP]) =
                        (key, entries.entry(0, position, before));
                    count += usize::from(top(key, bits).wrapping_sub(first) < wanted);
                },
            );
            for (&key, &place) in keys[..count].iter().zip(&places) {
                if let Some(slot) = slots[top(key, bits) - first].next() {
                    *slot = entries.entry(key << bits, 0, 0) | place;
                    cpu::prefetch(std::ptr::from_mut(slot).wrapping_add(8));
                }
            }
        }
    }

    /// Sorts all suffixes, at most `room` at a time. `prefix_bits` are at least the census's.
    pub(super) fn sort(
        &self,
        text: &FinishedText,
        ranks: &SampleRanks,
        prefix_bits: u32,
        room: usize,
        storage: Storage,
    ) -> Result<SuffixArray> {
        let (entries, rows) = (
            Entries::new(text.len()),
            self.sizes.iter().sum::<usize>() as u64,
        );
        let mut positions = BitWriter::new(storage, rows, width_for(text.len() as u64))?;
        let mut table = BitWriter::new(storage, (1 << prefix_bits) + 1, width_for(rows))?;
        let inner_bits = prefix_bits - self.bits;
        let mut buffer = cpu::huge_vec::<u64>(room.min(rows as usize));
        let (mut row, mut runs, mut letter) = (0, 0, u64::MAX);
        for buckets in self.passes(room) {
            let sizes = &self.sizes[buckets.clone()];
            let pass = &mut buffer[..sizes.iter().sum()];
            self.deal(text, &buckets, pass);
            let mut rest = &mut *pass;
            let mut each: Vec<_> = sizes
                .iter()
                .map_while(|&size| rest.split_off_mut(..size))
                .collect();
            // A wave's share of the prefix table is held as words, so a wave has few buckets.
            for wave in each.chunks_mut((1 << 17 >> inner_bits).max(1)) {
                let mut counts = vec![0; wave.len() << inner_bits];
                (wave
                    .par_iter_mut()
                    .zip(counts.par_chunks_mut(1 << inner_bits)))
                .for_each_init(
                    || {
                        (
                            Vec::new(),
                            TieSorter::new(text, ranks.cover.period, Some(ranks)),
                        )
                    },
                    |(spare, ties), (bucket, counts)| {
                        cpu::bitwise(
                            #[inline(always)]
                            || {
                                bucket
                                    .iter()
                                    .for_each(|&entry| counts[top(entry, inner_bits)] += 1);
                                sort_by_key(bucket, spare);
                                ties.sort(bucket);
                            },
                        );
                    },
                );
                table.extend(&counts, |&count: &u64| {
                    row += count;
                    row - count
                })?;
            }
            positions.extend(pass, |&entry| {
                runs += u64::from(std::mem::replace(&mut letter, entry & 3) != entry & 3);
                entries.position(entry) as u64
            })?;
        }
        table.extend(&[rows], |&rows| rows)?;
        Ok(SuffixArray {
            positions: positions.finish()?,
            buckets: table.finish()?,
            prefix_bits,
            runs: runs.max(1),
        })
    }
}

#[inline(always)]
fn top(word: u64, bits: u32) -> usize {
    (word >> 1 >> (63 - bits)) as usize
}

/// Two radix passes over the top bits leave few entries out of order, and those are sorted afterwards.
#[inline(always)]
fn sort_by_key(bucket: &mut [u64], spare: &mut Vec<u64>) {
    const MAX_DIGIT_BITS: u32 = 11;
    if !(64..=MAX_RADIX_LEN).contains(&bucket.len()) {
        return cpu::sort(bucket);
    }
    let bits = (bucket.len().ilog2() / 2 + 4).min(MAX_DIGIT_BITS);
    let digit = |entry: u64, place: u32| top(entry << (place * bits), bits) % (1 << MAX_DIGIT_BITS);
    let mut starts = [[0_u32; 1 << MAX_DIGIT_BITS]; 2];
    for &entry in &*bucket {
        starts[0][digit(entry, 0)] += 1;
        starts[1][digit(entry, 1)] += 1;
    }
    for starts in &mut starts {
        let mut total = 0;
        for start in &mut starts[..1 << bits] {
            total += std::mem::replace(start, total);
        }
    }
    spare.resize(spare.len().max(bucket.len()), 0);
    let spare = &mut spare[..bucket.len()];
    let mut deal = |from: &[u64], to: &mut [u64], place: u32| {
        for &entry in from {
            let start = &mut starts[place as usize][digit(entry, place)];
            to[*start as usize] = entry;
            *start += 1;
        }
    };
    deal(bucket, spare, 1);
    deal(spare, bucket, 0);
    let mut at = 1;
    while at < bucket.len() {
        if bucket[at - 1] > bucket[at] {
            let digits = top(bucket[at], 2 * bits);
            let is_alike = |&&entry: &&u64| top(entry, 2 * bits) == digits;
            let start = at - bucket[..at].iter().rev().take_while(is_alike).count();
            at += bucket[at..].iter().take_while(is_alike).count();
            bucket[start..at].sort_unstable();
        }
        at += 1;
    }
}
