//! The occurrences of each phrase, in the sorted order of the text that follows them.

use std::ops::Range;

use rayon::prelude::*;

use super::parse::Dictionary;
use super::suffixes::{Int, common_prefix, saturate};
use crate::cpu;
use crate::dna::END;
use crate::error::Result;

/// An occurrence is known by its rank: that of the parse suffix after it.
///
/// Space: 17 bytes an occurrence, and 21 while it is built.
pub(super) struct Occurrences<I> {
    /// The ranks of each phrase's occurrences, ascending, phrase after phrase.
    pub(super) ranks: Vec<I>,
    /// The letter before each occurrence in `ranks`.
    pub(super) letters: Vec<u8>,
    /// Where each phrase's list starts in `ranks`, then where the last ends.
    lists: Vec<usize>,
    order: Vec<I>,
    ends: Ascending,
    lcps: RangeMin,
}

impl<I: Int> Occurrences<I> {
    pub(super) fn new(dictionary: &Dictionary, parse: Vec<u32>, n: u64) -> Result<Self> {
        let mut lists = vec![0; dictionary.len() + 1];
        let mut ends = Ascending::with_capacity(parse.len() + 1);
        let mut end = dictionary.window as u64;
        ends.push(end.min(n));
        for &id in &parse {
            lists[id as usize + 1] += 1;
            end += dictionary.body(id as usize).len() as u64;
            ends.push(end.min(n));
        }
        for id in 0..dictionary.len() {
            lists[id + 1] += lists[id];
        }

        // Symbols sort as their phrases do, and symbol 0 ends the parse.
        let mut ids: Vec<usize> = (0..dictionary.len()).collect();
        ids.par_sort_unstable_by_key(|&id| dictionary.phrase(id));
        let mut symbol_of = vec![I::new(0); ids.len()];
        for (rank, &id) in ids.iter().enumerate() {
            symbol_of[id] = I::new(rank + 1);
        }
        let mut symbols = cpu::huge_vec::<I>(parse.len() + 1);
        (symbols.par_iter_mut().zip(parse))
            .for_each(|(symbol, id)| *symbol = symbol_of[id as usize]);
        let id_of = |symbol: I| ids[symbol.get() - 1];
        let order = I::sort_symbols(&mut symbols)?;

        let lcps = lcps(&symbols, &order, &ends, |symbol| {
            dictionary.phrase(id_of(symbol))
        });
        let last_letters: Vec<u8> = (ids.iter().map(|&id| dictionary.body(id)))
            .map(|body| body[body.len() - 1])
            .collect();
        let mut next: Vec<usize> = ids.iter().map(|&id| lists[id]).collect();
        let mut ranks = cpu::huge_vec::<I>(order.len() - 1);
        let mut letters = cpu::huge_vec::<u8>(order.len() - 1);
        for (rank, suffix) in order.iter().enumerate() {
            let ahead = order.get(rank + 32).map_or(0, |suffix| suffix.get());
            cpu::prefetch(symbols.as_ptr().wrapping_add(ahead).wrapping_sub(1));
            let Some(at) = suffix.get().checked_sub(1) else {
                continue;
            };
            let place = &mut next[symbols[at].get() - 1];
            ranks[*place] = I::new(rank);
            letters[*place] = at
                .checked_sub(1)
                .map_or(END, |at| last_letters[symbols[at].get() - 1]);
            *place += 1;
        }
        Ok(Self {
            ranks,
            letters,
            lists,
            order,
            ends,
            lcps: RangeMin::new(lcps),
        })
    }

    /// A phrase's range in `ranks`.
    pub(super) fn list(&self, id: usize) -> Range<usize> {
        self.lists[id]..self.lists[id + 1]
    }

    /// The text position after an occurrence.
    pub(super) fn end(&self, rank: usize) -> u64 {
        self.ends.get(self.order[rank].get())
    }

    /// How far two occurrences agree, from the start of their last window on. `lower < upper`.
    pub(super) fn lcp(&self, lower: usize, upper: usize) -> u32 {
        self.lcps.min(lower + 1..upper + 1)
    }
}

/// The LCP array of the parse, counted in letters, by way of the permuted array.
fn lcps<'a, I: Int>(
    symbols: &[I],
    order: &[I],
    ends: &Ascending,
    phrase: impl Fn(I) -> &'a [u8] + Sync,
) -> Vec<u32> {
    let last = symbols.len() - 1;
    let mut permuted = cpu::huge_vec::<I>(symbols.len());
    for pair in order.windows(2) {
        permuted[pair[1].get()] = pair[0];
    }
    let share = last.div_ceil(4 * rayon::current_num_threads());
    (permuted[..last].par_chunks_mut(share).enumerate()).for_each(|(task, entries)| {
        // Whole phrases in common, the letters after those, and the last suffix compared with.
        let (mut whole, mut tail, mut previous) = (0_usize, 0, 0);
        for (at, entry) in (task * share..).zip(entries) {
            let other = entry.get();
            let same_mismatch = whole > 0 && other == previous + 1;
            whole = whole.saturating_sub(1);
            if !same_mismatch {
                let pairs = symbols[at + whole..].iter().zip(&symbols[other + whole..]);
                whole += pairs.take_while(|(a, b)| a == b).count();
                tail = match other + whole {
                    end if end == last => 0,
                    end => common_prefix(phrase(symbols[at + whole]), phrase(symbols[end])),
                };
            }
            let letters = (ends.get(at + whole) - ends.get(at)) as usize + tail;
            (*entry, previous) = (I::new(saturate(letters) as usize), other);
        }
    });
    let mut lcps = cpu::huge_vec::<u32>(order.len());
    (lcps.par_iter_mut().zip(order))
        .for_each(|(lcp, suffix)| *lcp = permuted[suffix.get()].get() as u32);
    lcps
}

/// Ascending 64-bit values at 32 bits each.
struct Ascending {
    low: Vec<u32>,
    /// The index of the first value that reaches each multiple of 2^32.
    carries: Vec<usize>,
}

impl Ascending {
    fn with_capacity(capacity: usize) -> Self {
        let low = cpu::huge_capacity(capacity);
        Self {
            low,
            carries: Vec::new(),
        }
    }

    fn push(&mut self, value: u64) {
        self.carries.resize((value >> 32) as usize, self.low.len());
        self.low.push(value as u32);
    }

    fn get(&self, at: usize) -> u64 {
        (self.carries.partition_point(|&first| first <= at) as u64) << 32 | u64::from(self.low[at])
    }
}

/// Range minima from a tree of wide nodes.
struct RangeMin {
    levels: Vec<Vec<u32>>,
}

impl RangeMin {
    const FAN: usize = 32;

    fn new(values: Vec<u32>) -> Self {
        let mut levels = vec![values];
        while let Some(top) = levels.last().filter(|top| top.len() > Self::FAN) {
            levels.push(top.par_chunks(Self::FAN).map(least).collect());
        }
        Self { levels }
    }

    fn min(&self, mut range: Range<usize>) -> u32 {
        let mut found = u32::MAX;
        for level in &self.levels {
            if range.len() <= 2 * Self::FAN {
                return found.min(least(&level[range]));
            }
            let whole = range.start.div_ceil(Self::FAN)..range.end / Self::FAN;
            found = found.min(least(&level[range.start..whole.start * Self::FAN]));
            found = found.min(least(&level[whole.end * Self::FAN..range.end]));
            range = whole;
        }
        found
    }
}

fn least(values: &[u32]) -> u32 {
    values
        .iter()
        .fold(u32::MAX, |least, &value| least.min(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ascending_values_pass_32_bits() {
        let values = [
            0,
            7,
            (1 << 32) - 1,
            1 << 32,
            1 << 32,
            (5 << 32) + 3,
            6 << 32,
        ];
        let mut list = Ascending::with_capacity(2);
        values.iter().for_each(|&value| list.push(value));
        assert_eq!(
            (0..values.len()).map(|at| list.get(at)).collect::<Vec<_>>(),
            values
        );
    }

    #[test]
    fn range_minima_equal_a_scan() {
        let mut rng = fastrand::Rng::with_seed(3);
        let values: Vec<u32> = (0..5000).map(|_| rng.u32(..)).collect();
        let tree = RangeMin::new(values.clone());
        for _ in 0..2000 {
            let start = rng.usize(..values.len());
            let range = start..rng.usize(start + 1..=values.len());
            assert_eq!(Some(&tree.min(range.clone())), values[range].iter().min());
        }
    }
}
