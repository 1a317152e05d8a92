//! Passes over long arrays, cut into tasks for the thread pool.

use std::ops::Range;

use rayon::prelude::*;

use crate::seq::cpu;

/// `0..len` in ranges of `task`.
pub(super) fn ranges(len: usize, task: usize) -> impl IndexedParallelIterator<Item = Range<usize>> {
    (0..len.div_ceil(task))
        .into_par_iter()
        .map(move |at| at * task..len.min((at + 1) * task))
}

/// The sum of the `sizes` before each one, then that of all.
pub(super) fn offsets(sizes: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut total = 0;
    let sums = sizes.into_iter().map(|size| {
        total += size;
        total
    });
    std::iter::once(0).chain(sums).collect()
}

/// For each task of `0..len`, the sum of `size` over the tasks before it; then the whole sum.
pub(super) fn task_offsets(
    len: usize,
    task: usize,
    size: impl Fn(usize) -> usize + Sync,
) -> Vec<usize> {
    let sums = ranges(len, task).map(|range| range.map(&size).sum());
    offsets(sums.collect::<Vec<usize>>())
}

/// `values`, cut at ascending `offsets` of which the first is 0.
pub(super) fn split<'a, T>(mut values: &'a mut [T], offsets: &[usize]) -> Vec<&'a mut [T]> {
    let cut = |pair: &[usize]| {
        values
            .split_off_mut(..pair[1] - pair[0])
            .expect("the offsets lie inside")
    };
    offsets.windows(2).map(cut).collect()
}

/// `value` of each of `0..len`, on huge pages.
pub(super) fn tabulate<T: Send>(
    len: usize,
    task: usize,
    value: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    let mut values = cpu::huge_capacity(len);
    values.par_extend((0..len).into_par_iter().with_min_len(task).map(value));
    values
}

/// Consecutive ranges of `sizes`, each with a sum of at most `room`, or with a single size above that.
pub(super) fn passes(sizes: &[usize], room: usize) -> Vec<Range<usize>> {
    let (mut passes, mut start, mut load) = (Vec::new(), 0, 0);
    for (at, &size) in sizes.iter().enumerate() {
        if load > 0 && load + size > room {
            passes.push(start..at);
            (start, load) = (at, 0);
        }
        load += size;
    }
    passes.push(start..sizes.len());
    passes
}
