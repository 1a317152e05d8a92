//! Sorts the suffixes of the parse, whose LCPs are far too long to be compared.
//!
//! Some symbols, chosen by hash, are samples. The stretches from one to the next are named by their
//! order, and the shorter text of those names is sorted first, in the same way. Each sample is then
//! replaced by a symbol that tells its suffix's rank, so no comparison goes past the next sample.

use std::ops::Range;

use rayon::prelude::*;

use super::buckets::{Budget, ComparedText, Difference, bucket_count, sort_buckets};
use crate::error::Result;
use crate::index::construction::clock::{BuildStage, Clock};
use crate::index::construction::dealing::{BucketSizes, Bucketed};
use crate::index::construction::int::{Int, Slot};
use crate::index::construction::tasks;
use crate::seq::cpu;

/// About one symbol in this many is a sample.
const PERIOD: u64 = 8;

/// The suffix array of `text`, which is left as it was.
///
/// Its symbols are below `alphabet`, which is at most its length. It ends with its only 0.
pub(in crate::index::construction) fn sort_symbols<I: Int>(
    text: &mut [I],
    alphabet: usize,
    task: usize,
    clock: &mut Clock,
) -> Result<Vec<I>> {
    // Each level has another length, and so other samples.
    let samples = Samples((text.len() as u64 * 2 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let sorted = match ranked(text, alphabet, samples, task, clock)? {
        Some((ranked, alphabet)) => Symbols::new(&ranked, alphabet, None, task).sort(task),
        None => Symbols::new(text, alphabet, None, task).sort(task),
    };
    sorted.map_or_else(
        || clock.interlude(BuildStage::INDUCE, || I::induce_symbols(text)),
        Ok,
    )
}

/// A text with the same suffix order in which each sample is unique, and its alphabet.
/// `None` if the samples are too many, or too far apart.
fn ranked<I: Int>(
    text: &[I],
    alphabet: usize,
    samples: Samples,
    task: usize,
    clock: &mut Clock,
) -> Result<Option<(Vec<I>, usize)>> {
    let symbols = Symbols::new(text, alphabet, Some(samples), task);
    let positions = tasks::ranges(text.len(), task).map(|range| {
        let mut found = Vec::new();
        symbols.distribute(range, |position, _| found.push(I::new(position)));
        found
    });
    let positions: Vec<I> = tasks::concat(&positions.collect::<Vec<_>>());
    let count = positions.len();
    let sorted = (2 * count <= text.len()).then(|| symbols.sort(task));
    let Some(mut sorted) = sorted.flatten() else {
        return Ok(None);
    };

    let mut ranked = cpu::huge_vec::<I>(text.len());
    let names = name(&symbols, &sorted, I::slots(&mut ranked), task);
    if names < count {
        let mut shorter = tasks::tabulate(count, task, |at| ranked[positions[at].get()]);
        drop(sorted);
        sorted = sort_symbols(&mut shorter, names, task, clock)?;
        (sorted.par_iter_mut().with_min_len(task)).for_each(|at| *at = positions[at.get()]);
    }

    // A symbol rises by the number of samples that sort before it.
    let firsts = tasks::tabulate(count, task, |rank| text[sorted[rank].get()]);
    let mut raised = cpu::huge_vec::<I>(alphabet);
    (raised.par_chunks_mut(task).enumerate()).for_each(|(at, raised)| {
        let mut below = firsts.partition_point(|first| first.get() < at * task);
        for (symbol, raised) in (at * task..).zip(raised) {
            while firsts.get(below).is_some_and(|first| first.get() < symbol) {
                below += 1;
            }
            *raised = I::new(symbol + below);
        }
    });
    (ranked.par_iter_mut().zip(text).with_min_len(task))
        .for_each(|(ranked, symbol)| *ranked = raised[symbol.get()]);
    let slots = I::slots(&mut ranked);
    (sorted.par_iter().zip(&firsts).enumerate())
        .with_min_len(task)
        .for_each(|(rank, (position, first))| slots[position.get()].set(first.get() + rank));
    Ok(Some((ranked, alphabet + count)))
}

/// Sets, at each of the `sorted` samples, the number of distinct stretches before its own. Returns that of all.
fn name<I: Int>(symbols: &Symbols<I>, sorted: &[I], names: &[I::Slot], task: usize) -> usize {
    let is_new = tasks::tabulate(sorted.len(), task, |rank| {
        symbols.prefetch(sorted.get(rank + 16).map_or(0, |ahead| ahead.get()));
        let difference = |above: I| symbols.compare(sorted[rank].get(), above.get(), 0, usize::MAX);
        rank > 0 && difference(sorted[rank - 1]).is_some_and(|difference| difference.side.is_ne())
    });
    let before = tasks::task_offsets(sorted.len(), task, |rank| is_new[rank].into());
    (tasks::ranges(sorted.len(), task).zip(&before)).for_each(|(ranks, &(mut name))| {
        for rank in ranks {
            name += usize::from(is_new[rank]);
            names[sorted[rank].get()].set(name);
        }
    });
    before[before.len() - 1] + 1
}

/// The factor of the hash. Symbol 0 is always a sample.
#[derive(Clone, Copy)]
struct Samples(u64);

impl Samples {
    #[inline(always)]
    fn hold(self, symbol: usize) -> bool {
        let mixed = (symbol as u64).wrapping_mul(self.0);
        (mixed ^ mixed >> 32).wrapping_mul(self.0) < u64::MAX / PERIOD
    }
}

struct Symbols<'a, I> {
    text: &'a [I],
    /// If there are any, only their suffixes are sorted, each as far as the next sample.
    samples: Option<Samples>,
    buckets: usize,
    /// The low bits of a symbol that do not choose its bucket.
    shift: u32,
}

impl<'a, I: Int> Symbols<'a, I> {
    fn new(text: &'a [I], alphabet: usize, samples: Option<Samples>, task: usize) -> Self {
        let width = alphabet.div_ceil(bucket_count(text.len(), task));
        let shift = width.next_power_of_two().ilog2();
        Self {
            text,
            samples,
            buckets: alphabet.div_ceil(1 << shift),
            shift,
        }
    }

    /// `None` if long repeats make this way too slow, or if the threads would hold over four bytes a symbol.
    fn sort(&self, task: usize) -> Option<Vec<I>> {
        let counted = BucketSizes::new(self);
        if counted.largest(rayon::current_num_threads())
            > (self.len() / 4).max(2 * task * rayon::current_num_threads())
        {
            return None;
        }
        let starts = counted.starts(0..self.buckets);
        let mut order = cpu::huge_vec(starts[self.buckets]);
        counted.deal(self, 0..self.buckets, &mut order);
        sort_buckets(
            self,
            &mut order,
            &starts,
            |_| 0,
            task,
            Some(&Budget::new(self.len() + task)),
        )?;
        Some(order)
    }
}

impl<I: Int> Bucketed for Symbols<'_, I> {
    fn len(&self) -> usize {
        self.text.len()
    }

    fn buckets(&self) -> usize {
        self.buckets
    }

    #[inline(always)]
    fn distribute(&self, range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        for (at, symbol) in range.clone().zip(&self.text[range]) {
            if (self.samples).is_none_or(|samples| samples.hold(symbol.get())) {
                visit(at, symbol.get() >> self.shift);
            }
        }
    }
}

impl<I: Int> ComparedText for Symbols<'_, I> {
    const WORD: usize = 1;

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        let address = self.text.as_ptr().wrapping_add(position);
        cpu::prefetch(address);
        cpu::prefetch(address.wrapping_add(PERIOD as usize));
    }

    #[inline(always)]
    fn compare(
        &self,
        suffix: usize,
        pivot: usize,
        depth: usize,
        most: usize,
    ) -> Option<Difference> {
        let (symbols, others) = (&self.text[suffix + depth..], &self.text[pivot + depth..]);
        let mut pairs = symbols.iter().zip(others).take(most).enumerate();
        pairs.find_map(|(words, (symbol, other))| {
            let (symbol, other) = (symbol.get(), other.get());
            let is_last =
                (self.samples).is_some_and(|samples| samples.hold(symbol) && depth + words > 0);
            (symbol != other || is_last).then(|| Difference {
                words,
                side: symbol.cmp(&other),
                word: symbol as u64,
                is_last,
            })
        })
    }
}
