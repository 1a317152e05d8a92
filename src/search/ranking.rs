//! Sorts hits by way of one word each, which is faster than moving and comparing them whole.

use rayon::prelude::*;

use super::hit::Hit;
use crate::cpu;

/// Hits in one task.
const TASK: usize = 1 << 12;

/// The numbers of `hits` in the order of `key`, which must sort first as `leading` does.
///
/// The leading values have at most 128 bits together.
pub(super) fn ranking<K: Ord>(
    hits: &[Hit],
    leading: impl Fn(&Hit) -> [u64; 4] + Sync,
    key: impl Fn(&Hit) -> K + Sync,
) -> Vec<u64> {
    let width = |value: u64| u64::BITS - value.leading_zeros();
    let union = |a: [u64; 4], b: [u64; 4]| std::array::from_fn(|at| a[at] | b[at]);
    let all = hits.par_iter().with_min_len(TASK).map(&leading);
    let widths = all.reduce(|| [0; 4], union).map(width);
    // A word is as much of the leading values as fits above the hit's number.
    let number_bits = width(hits.len() as u64);
    let excess = (widths.iter().sum::<u32>() + number_bits).saturating_sub(u64::BITS);
    let word = |(number, hit): (usize, &Hit)| {
        let values = leading(hit).into_iter().zip(widths);
        let joined = values.fold(0, |joined, (value, width)| {
            joined << width | u128::from(value)
        });
        ((joined >> excess) as u64) << number_bits | number as u64
    };
    let mut words = cpu::huge_capacity(hits.len());
    words.par_extend(hits.par_iter().enumerate().with_min_len(TASK).map(word));
    cpu::sort(&mut words);
    let rank = |tied: &mut [u64]| {
        tied.iter_mut()
            .for_each(|word| *word &= (1 << number_bits) - 1);
        if tied.len() > 1 {
            tied.sort_unstable_by_key(|&number| key(&hits[number as usize]));
        }
    };
    let tie = |a: &u64, b: &u64| (a ^ b) >> number_bits == 0;
    if words.len() <= TASK || rayon::current_num_threads() == 1 {
        words.chunk_by_mut(tie).for_each(rank);
    } else {
        words.par_chunk_by_mut(tie).for_each(rank);
    }
    words
}

/// Prefetches the hit that comes a little after place `at` of `ranking`.
#[inline(always)]
pub(super) fn prefetch_after(hits: &[Hit], ranking: &[u64], at: usize) {
    if let Some(&number) = ranking.get(at + 32) {
        // A hit may lie across two cache lines.
        let hit = hits.as_ptr().wrapping_add(number as usize);
        cpu::prefetch(hit);
        cpu::prefetch(hit.wrapping_add(1).wrapping_byte_sub(1));
    }
}

/// `hits` in the order of `ranking`.
pub(super) fn gathered(hits: &[Hit], ranking: &[u64]) -> Vec<Hit> {
    let mut sorted = cpu::huge_capacity(hits.len());
    sorted.par_extend(
        (0..hits.len())
            .into_par_iter()
            .with_min_len(TASK)
            .map(|at| {
                prefetch_after(hits, ranking, at);
                hits[ranking[at] as usize]
            }),
    );
    sorted
}

#[cfg(test)]
mod tests {
    use bytemuck::Zeroable;

    use super::*;

    #[test]
    fn values_too_wide_for_a_word_still_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (count, bits) in [
            (0, 1),
            (1, 1),
            (500, 2),
            (500, 32),
            (3 * TASK, 20),
            (3 * TASK, 32),
        ] {
            let mut hits = vec![Hit::zeroed(); count];
            for hit in &mut hits {
                (hit.record, hit.len) = (rng.u32(..3) << (bits - 1), rng.u32(..));
                (hit.genome, hit.text) = (rng.u32(..3) << (bits - 1), rng.u64(..4 << bits));
            }
            let leading = |hit: &Hit| [hit.record.into(), hit.genome.into(), hit.text, 0];
            let key = |hit: &Hit| (leading(hit), hit.len);
            let sorted = gathered(&hits, &ranking(&hits, leading, key));
            hits.sort_by_key(key);
            assert_eq!(sorted, hits);
        }
    }
}
