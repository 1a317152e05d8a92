//! Sorts suffixes whose first letters are equal, by where they part from a pivot.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;

use super::cover::{DifferenceCover, SampleRanks};
use super::text::FinishedText;
use crate::error::Result;
use crate::index::bits::width_for;
use crate::index::construction::int::Int;
use crate::seq::cpu;

/// How many suffixes before its use the text of one is prefetched.
const AHEAD: usize = 8;

/// How a word stands for a suffix. From the top: a key to sort by, the position, and two bits that
/// travel with it.
#[derive(Clone, Copy)]
pub(super) struct Entries {
    below_key: u64,
}

impl Entries {
    pub(super) fn new(text_len: usize) -> Self {
        Self {
            below_key: (4 << width_for(text_len as u64)) - 1,
        }
    }

    #[inline(always)]
    pub(super) fn entry(self, key: u64, position: usize, two_bits: u64) -> u64 {
        key & !self.below_key | (position as u64) << 2 | two_bits
    }

    #[inline(always)]
    pub(super) fn position(self, entry: u64) -> usize {
        ((entry & self.below_key) >> 2) as usize
    }

    #[inline(always)]
    fn tie(self, a: u64, b: u64) -> bool {
        a ^ b <= self.below_key
    }
}

/// Finishes the order of entries that are sorted by their keys.
pub(super) struct TieSorter<'a> {
    text: &'a FinishedText<'a>,
    entries: Entries,
    period: usize,
    /// Without them, suffixes that share a period of letters stay in any order, and all but the
    /// first of such a group get their lowest bit set.
    ranks: Option<&'a SampleRanks<'a>>,
    /// The groups that are still to be sorted, each with the letters that its suffixes share.
    groups: Vec<(Range<usize>, usize)>,
}

impl<'a> TieSorter<'a> {
    pub(super) fn new(
        text: &'a FinishedText,
        period: usize,
        ranks: Option<&'a SampleRanks>,
    ) -> Self {
        Self {
            text,
            entries: Entries::new(text.len()),
            period,
            ranks,
            groups: Vec::new(),
        }
    }

    /// The keys are lost.
    #[inline(always)]
    pub(super) fn sort(&mut self, all: &mut [u64]) {
        /// Entries whose ties are noted before the first is sorted, so that their text has time to arrive.
        const WINDOW: usize = 256;
        let mut start = 0;
        while start < all.len() {
            let mut end = all.len().min(start + WINDOW);
            while end < all.len() && self.entries.tie(all[end - 1], all[end]) {
                end += 1;
            }
            self.note_ties(all, start..end, |_| 0);
            while let Some((group, depth)) = self.groups.pop() {
                match &mut all[group.clone()] {
                    [a, b] => self.sort_pair(a, b, depth),
                    _ => self.sort_group(all, group, depth),
                }
            }
            start = end;
        }
    }

    /// `depth` tells from an entry of a group what the group shares.
    #[inline(always)]
    fn note_ties(&mut self, all: &[u64], range: Range<usize>, depth: impl Fn(u64) -> usize) {
        let (entries, mut at) = (self.entries, range.start + 1);
        while at < range.end {
            if entries.tie(all[at - 1], all[at]) {
                let (start, depth) = (at - 1, depth(all[at]));
                while at < range.end && entries.tie(all[start], all[at]) {
                    at += 1;
                }
                for &entry in &all[start..at.min(start + AHEAD)] {
                    self.text.prefetch(entries.position(entry) + depth);
                }
                self.groups.push((start..at, depth));
            }
            at += 1;
        }
    }

    #[inline(always)]
    fn sort_pair(&self, first: &mut u64, second: &mut u64, depth: usize) {
        let [a, b] = [*first, *second].map(|entry| self.text.suffix(self.entries.position(entry)));
        let limit = self.ranks.map_or(self.period, |ranks| {
            ranks.cover.step(a.position, b.position)
        });
        let order = match (self.text.compare(a, b, depth, limit).1, self.ranks) {
            (Ordering::Equal, Some(ranks)) => ranks.order(a.position, b.position),
            (order, _) => order,
        };
        *second |= u64::from(order.is_eq());
        (*first, *second) =
            std::hint::select_unpredictable(order.is_gt(), (*second, *first), (*first, *second));
    }

    #[inline(always)]
    fn sort_group(&mut self, all: &mut [u64], range: Range<usize>, depth: usize) {
        let (text, entries, period) = (self.text, self.entries, self.period);
        let group = &mut all[range.clone()];
        if depth >= period {
            return self.sort_long_repeat(group);
        }
        // Below the pivot, a suffix that parts later sorts later; above it, earlier.
        let class_bits = width_for(2 * period as u64);
        let pivot = text.suffix(entries.position(group[group.len() / 2]));
        for at in 0..group.len() {
            if let Some(&later) = group.get(at + AHEAD) {
                text.prefetch(entries.position(later) + depth);
            }
            let suffix = text.suffix(entries.position(group[at]));
            let (shared, order) = match suffix.position == pivot.position {
                true => (period, Ordering::Equal),
                false => text.compare(suffix, pivot, depth, period),
            };
            let class = if order.is_gt() {
                2 * period - shared
            } else {
                shared
            };
            let room = if order.is_eq() {
                0
            } else {
                suffix.room - shared
            };
            let key = (class as u64) << (64 - class_bits)
                | text.key(suffix.position + shared, room) >> class_bits;
            group[at] = entries.entry(key, suffix.position, group[at] & 3);
        }
        group.sort_unstable();
        self.note_ties(all, range, |entry| {
            period - ((entry >> (64 - class_bits)) as usize).abs_diff(period)
        });
    }

    /// Sorts suffixes that share a period of letters.
    fn sort_long_repeat(&self, group: &mut [u64]) {
        let position = |&entry: &u64| self.entries.position(entry);
        match self.ranks {
            Some(ranks) => group.sort_unstable_by(|a, b| ranks.order(position(a), position(b))),
            None => group[1..].iter_mut().for_each(|entry| *entry |= 1),
        }
    }
}

/// Bytes for each sample while they are ranked: its name, its place in their order, and the sorter's counts.
pub(super) const BYTES_WHILE_RANKING: usize = 13;

/// Names each sample by its first period of letters, and sorts the string of those names.
pub(super) fn rank_samples<'a>(
    text: &FinishedText,
    cover: &'a DifferenceCover,
) -> Result<SampleRanks<'a>> {
    let (len, entries) = (text.len(), Entries::new(text.len()));
    let mut samples = cpu::huge_capacity(cover.places(len));
    for first in (0..len).step_by(cover.period) {
        let positions = cover
            .residues
            .iter()
            .map(|residue| first + residue)
            .filter(|&at| at < len);
        // A key that is longer than a period would only make the names finer than they need to be.
        samples.extend(positions.map(|at| entries.entry(text.key(at, text.room(at)), at, 0)));
    }
    cpu::sort(&mut samples);
    let mut shares = Vec::new();
    let mut rest = &mut samples[..];
    while let Some(&last) = rest.get(rest.len().min(1 << 14).wrapping_sub(1)) {
        let end = rest.partition_point(|&entry| entry <= last || entries.tie(entry, last));
        shares.extend(rest.split_off_mut(..end));
    }
    (shares.into_par_iter()).for_each(|share| TieSorter::new(text, cover.period, None).sort(share));

    let (mut ranks, mut name) = (cpu::huge_vec::<i32>(cover.places(len)), 0);
    for &sample in &samples {
        name += i32::from(sample & 1 == 0);
        ranks[cover.place(entries.position(sample), len)] = name;
    }
    let are_distinct = name as usize == samples.len();
    drop(samples);
    if !are_distinct {
        cpu::release_freed_memory();
        for (rank, place) in i32::induce_symbols(&mut ranks)?.into_iter().enumerate() {
            ranks[place as usize] = rank as i32;
        }
    }
    Ok(SampleRanks {
        cover,
        text_len: len,
        ranks,
    })
}
