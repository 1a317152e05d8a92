//! A parallel pass over the rows of a table.

use std::ops::Range;

use rayon::prelude::*;

use crate::index::part::Checked;
use crate::seq::cpu;

/// The most rows in one task. A small table is still cut into a few.
const TASK: u64 = 1 << 16;

/// All that `find` adds to its list for the rows from 0 to `rows`.
#[inline(always)]
pub(super) fn scan<T: Copy + Send>(
    rows: u64,
    find: impl Fn(Range<u64>, &mut Vec<T>) -> Checked<()> + Sync,
) -> Checked<Vec<T>> {
    let step = (rows / 4).clamp(1, TASK);
    let task = |number: u64| {
        let mut found = Vec::new();
        cpu::bitwise(
            #[inline(always)]
            || find(number * step..rows.min((number + 1) * step), &mut found),
        )?;
        Ok(found)
    };
    let parts = (0..rows.div_ceil(step)).into_par_iter().map(task);
    let parts: Vec<_> = parts.collect::<Checked<_>>()?;
    let mut all = cpu::huge_capacity(parts.iter().map(Vec::len).sum::<usize>() + 1);
    parts.into_iter().for_each(|part| all.extend(part));
    Ok(all)
}
