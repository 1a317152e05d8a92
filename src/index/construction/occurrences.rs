//! The occurrences of each phrase, in the sorted order of the text that follows them.

use std::ops::Range;

use rayon::prelude::*;

use super::clock::{BuildStage, Clock};
use super::int::{Int, Slot};
use super::parse::{Dictionary, common_prefix};
use super::tasks;
use super::tuning::RunTuning;
use crate::error::Result;
use crate::seq::cpu;
use crate::seq::dna::END;

/// An occurrence is known by its rank: that of the parse suffix after it.
///
/// Space: 17 bytes an occurrence, and 21 while it is built.
pub(super) struct Occurrences<I> {
    /// The ranks of each phrase's occurrences, ascending, with the phrases in sorted order.
    pub(super) ranks: Vec<I>,
    /// The letter before each occurrence in `ranks`.
    pub(super) letters: Vec<u8>,
    /// Where each phrase's list starts and ends in `ranks`.
    lists: Vec<[I; 2]>,
    order: Vec<I>,
    ends: Ascending,
    lcps: RangeMin,
    /// The `lcps` stop here.
    saturated_lcp: u32,
    /// Places in the parse where a saturated LCP has a new end in the text, and that end.
    saturated: Vec<(usize, u64)>,
}

impl<I: Int> Occurrences<I> {
    pub(super) fn new(
        dictionary: &Dictionary,
        parse: Vec<u32>,
        n: u64,
        RunTuning {
            task,
            saturated_lcp,
            ..
        }: RunTuning,
        clock: &mut Clock,
    ) -> Result<Self> {
        let ends = Ascending::sums(parse.len() + 1, task, n, |at| match at.checked_sub(1) {
            Some(at) => dictionary.body(parse[at] as usize).len(),
            None => dictionary.window,
        });

        // Symbols sort as their phrases do, and symbol 0 ends the parse.
        let mut ids = tasks::tabulate(dictionary.len(), task, |id| id);
        ids.par_sort_by_key(|&id| dictionary.phrase(id));
        let symbol_of = inverse::<I>(ids.len(), task, |rank| ids[rank]);
        let mut symbols = tasks::tabulate(parse.len() + 1, task, |at| {
            I::new((parse.get(at)).map_or(0, |&id| symbol_of[id as usize].get() + 1))
        });
        drop((parse, symbol_of));
        let id_of = |symbol: I| ids[symbol.get() - 1];
        let order = clock.interlude(BuildStage::SORT_PARSE, || I::induce_symbols(&mut symbols))?;

        let rank_of = inverse::<I>(order.len(), task, |rank| order[rank].get());
        let (lcps, saturated) = lcps(&symbols, &order, &rank_of, &ends, saturated_lcp, |symbol| {
            dictionary.phrase(id_of(symbol))
        });

        // The suffixes that start with a phrase are its occurrences, already in order.
        let listed = &order[1..];
        let around = |place: usize, values: &[I]| {
            let ahead = listed.get(place + 32).map_or(0, |suffix| suffix.get());
            cpu::prefetch(values.as_ptr().wrapping_add(ahead));
            listed[place].get()
        };
        let last_letters = tasks::tabulate(ids.len(), task, |rank| {
            let body = dictionary.body(ids[rank]);
            body[body.len() - 1]
        });
        let mut lists = cpu::huge_vec::<[I; 2]>(ids.len());
        let bounds = I::slots(lists.as_flattened_mut());
        let letters = tasks::tabulate(listed.len(), task, |place| {
            let at = around(place, &symbols);
            let symbol_at = |rank: usize| order.get(rank).map(|suffix| symbols[suffix.get()]);
            if symbol_at(place) != Some(symbols[at]) {
                bounds[2 * id_of(symbols[at])].set(place);
            }
            if symbol_at(place + 2) != Some(symbols[at]) {
                bounds[2 * id_of(symbols[at]) + 1].set(place + 1);
            }
            (at.checked_sub(1)).map_or(END, |at| last_letters[symbols[at].get() - 1])
        });
        drop(symbols);
        let ranks = tasks::tabulate(listed.len(), task, |place| {
            rank_of[around(place, &rank_of) + 1]
        });
        Ok(Self {
            ranks,
            letters,
            lists,
            order,
            ends,
            lcps: RangeMin::new(lcps),
            saturated_lcp,
            saturated,
        })
    }

    /// A phrase's range in `ranks`.
    pub(super) fn list(&self, id: usize) -> Range<usize> {
        let [start, end] = self.lists[id];
        start.get()..end.get()
    }

    /// The text position after an occurrence.
    pub(super) fn end(&self, rank: usize) -> u64 {
        self.ends.get(self.order[rank].get())
    }

    /// How far two occurrences agree, from the start of their last window on. `lower < upper`.
    pub(super) fn lcp(&self, lower: usize, upper: usize) -> u32 {
        self.lcps.min(lower + 1..upper + 1)
    }

    /// Like [`lcp`](Self::lcp), but it never saturates.
    pub(super) fn exact_lcp(&self, lower: usize, upper: usize) -> u64 {
        let exact = |rank: usize| {
            let at = self.order[rank].get();
            self.saturated[self.saturated.partition_point(|&(first, _)| first <= at) - 1].1
                - self.ends.get(at)
        };
        match self.lcp(lower, upper) {
            lcp if lcp == self.saturated_lcp => {
                (lower + 1..=upper).map(exact).fold(u64::MAX, u64::min)
            }
            lcp => lcp.into(),
        }
    }
}

/// The inverse of a permutation of `0..len`.
fn inverse<I: Int>(len: usize, task: usize, image: impl Fn(usize) -> usize + Sync) -> Vec<I> {
    let mut inverse = cpu::huge_vec::<I>(len);
    let slots = I::slots(&mut inverse);
    tasks::ranges(len, task).for_each(|range| {
        for at in range {
            cpu::prefetch(slots.as_ptr().wrapping_add(image((at + 32).min(len - 1))));
            slots[image(at)].set(at);
        }
    });
    inverse
}

/// The LCP array of the parse, counted in letters, and made in text order (Kasai et al. 2001);
/// and where its saturated values end.
fn lcps<'a, I: Int>(
    symbols: &[I],
    order: &[I],
    rank_of: &[I],
    ends: &Ascending,
    saturated_lcp: u32,
    phrase: impl Fn(I) -> &'a [u8] + Sync,
) -> (Vec<u32>, Vec<(usize, u64)>) {
    let last = symbols.len() - 1;
    let mut lcps = cpu::huge_vec::<u32>(symbols.len());
    let slots = i32::slots(bytemuck::cast_slice_mut(&mut lcps));
    let shares = tasks::ranges(last, last.div_ceil(4 * rayon::current_num_threads()));
    let saturated = shares.flat_map_iter(|range| {
        let mut saturated: Vec<(usize, u64)> = Vec::new();
        // Whole phrases in common, the letters after those, and the last suffix compared with.
        let (mut whole, mut tail, mut previous) = (0_usize, 0, 0);
        for at in range {
            let (rank, ahead) = (rank_of[at].get(), rank_of[last.min(at + 24)].get());
            cpu::prefetch(order.as_ptr().wrapping_add(ahead).wrapping_sub(1));
            cpu::prefetch(slots.as_ptr().wrapping_add(ahead));
            let other = order[rank - 1].get();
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
            let end = ends.get(at + whole) + tail as u64;
            let lcp = (end - ends.get(at)).min(saturated_lcp.into());
            slots[rank].set(lcp as usize);
            if lcp == u64::from(saturated_lcp) && saturated.last().is_none_or(|last| last.1 != end)
            {
                saturated.push((at, end));
            }
            previous = other;
        }
        saturated
    });
    let saturated = saturated.collect();
    (lcps, saturated)
}

/// Ascending 64-bit values at 32 bits each.
struct Ascending {
    low: Vec<u32>,
    /// The index of the first value that reaches each multiple of 2^32.
    carries: Vec<usize>,
}

impl Ascending {
    /// The sums of the first 1 to `len` steps, none of them above `most`.
    fn sums(len: usize, task: usize, most: u64, step: impl Fn(usize) -> usize + Sync) -> Self {
        let before = tasks::task_offsets(len, task, &step);
        let mut low = cpu::huge_vec::<u32>(len);
        let carries = (low.par_chunks_mut(task).zip(before).enumerate())
            .flat_map_iter(|(number, (lows, before))| {
                let (mut sum, mut carries) = (most.min(before as u64), Vec::new());
                for (at, low) in (number * task..).zip(lows) {
                    let next = most.min(sum + step(at) as u64);
                    carries.extend((sum >> 32..next >> 32).map(|_| at));
                    (*low, sum) = (next as u32, next);
                }
                carries
            })
            .collect();
        Self { low, carries }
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
        let step = |at: usize| (values[at] - values[at.saturating_sub(1)]) as usize;
        for (task, most) in [(1, u64::MAX), (2, u64::MAX), (3, 5 << 32), (100, 9)] {
            let list = Ascending::sums(values.len(), task, most, step);
            let found: Vec<_> = (0..values.len()).map(|at| list.get(at)).collect();
            assert_eq!(found, values.map(|value| value.min(most)));
        }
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
