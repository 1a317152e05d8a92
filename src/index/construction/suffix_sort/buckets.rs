//! Sorts the suffixes of a text by the letters that travel with them, a range of buckets in each pass.

use std::ops::Range;

use rayon::prelude::*;

use super::cover::SampleRanks;
use super::text::FinishedText;
use super::ties::{Entries, TieSorter};
use crate::error::Result;
use crate::index::bits::{BitWriter, width_for};
use crate::index::construction::dealing::{BucketSizes, Bucketed};
use crate::index::construction::tasks;
use crate::index::spool::Storage;
use crate::index::suffix_array::SuffixArray;
use crate::seq::cpu;

/// A larger bucket is sorted in place, and not by radix into a second array.
pub(super) const MAX_RADIX_LEN: usize = 1 << 17;

/// A text whose suffixes fall into buckets by their first `bits`.
pub(super) struct Prefixes<'a> {
    pub(super) text: &'a FinishedText<'a>,
    pub(super) bits: u32,
}

impl Bucketed for Prefixes<'_> {
    fn len(&self) -> usize {
        self.text.len()
    }

    fn buckets(&self) -> usize {
        1 << self.bits
    }

    /// A suffix's key starts after the bucket's bits.
    #[inline(always)]
    fn distribute(&self, range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let (entries, bits) = (Entries::new(self.text.len()), self.bits);
        self.text.for_each_suffix(
            range,
            #[inline(always)]
            |key, position, before| {
                visit(
                    entries.entry(key << bits, position, before) as usize,
                    top(key, bits),
                );
            },
        );
    }
}

impl Prefixes<'_> {
    /// Sorts all suffixes, at most `room` at a time. `prefix_bits` are at least those of a bucket.
    pub(super) fn sort(
        &self,
        counted: &BucketSizes,
        ranks: &SampleRanks,
        prefix_bits: u32,
        room: usize,
        storage: Storage,
    ) -> Result<SuffixArray> {
        let (text, entries) = (self.text, Entries::new(self.text.len()));
        let rows = counted.sizes.iter().sum::<usize>() as u64;
        let mut positions = BitWriter::new(storage, rows, width_for(text.len() as u64))?;
        let mut table = BitWriter::new(storage, (1 << prefix_bits) + 1, width_for(rows))?;
        let inner_bits = prefix_bits - self.bits;
        let mut buffer = cpu::huge_vec::<u64>(room.min(rows as usize));
        let (mut row, mut runs, mut letter) = (0, 0, u64::MAX);
        for buckets in tasks::passes(&counted.sizes, room) {
            let starts = counted.starts(buckets.clone());
            let pass = &mut buffer[..starts[buckets.len()]];
            counted.deal::<i64>(self, buckets, bytemuck::cast_slice_mut(pass));
            let mut each = tasks::split(pass, &starts);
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
