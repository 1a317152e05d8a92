//! Sorts hits by way of one word each, which is faster than moving and comparing them whole.

use rayon::prelude::*;

use crate::seq::{Match, cpu};

/// Hits in one task. Fewer are done with before another thread has woken.
pub(crate) const TASK: usize = 1 << 15;

/// How many places before its use a hit is prefetched.
pub(super) const AHEAD: usize = 32;

/// How a word stands for a hit. From the top: as much of four leading values as fits, the hit's strand, and its number.
#[derive(Clone, Copy)]
pub(super) struct Coding {
    widths: [u32; 4],
    /// The low bits of the leading values that do not fit.
    excess: u32,
    number_bits: u32,
}

impl Coding {
    #[inline(always)]
    pub(super) fn number(self, word: u64) -> usize {
        (word & ((1 << self.number_bits) - 1)) as usize
    }

    #[inline(always)]
    pub(super) fn strand(self, word: u64) -> usize {
        (word >> self.number_bits & 1) as usize
    }

    /// Whether two words hold the same leading values.
    #[inline(always)]
    pub(super) fn tie(self, a: u64, b: u64) -> bool {
        (a ^ b) >> self.number_bits <= 1
    }

    /// The leading values, if they fit whole.
    #[inline(always)]
    pub(super) fn leading(self, word: u64) -> Option<[u64; 4]> {
        let (mut values, mut rest) = ([0; 4], word >> self.number_bits >> 1);
        for (value, width) in values.iter_mut().zip(self.widths).rev() {
            *value = rest & !u64::MAX.wrapping_shl(width);
            rest = rest.wrapping_shr(width);
        }
        (self.excess == 0).then_some(values)
    }

    #[inline(always)]
    pub(super) fn prefetch(self, hits: &[Match], word: u64) {
        cpu::prefetch_whole(hits.as_ptr().wrapping_add(self.number(word)));
    }
}

/// The words of `hits`, sorted. The `leading` values have at most 128 bits together.
pub(super) fn ranking(
    hits: &[Match],
    leading: impl Fn(&Match) -> [u64; 4] + Sync,
) -> (Vec<u64>, Coding) {
    let width = |value: u64| u64::BITS - value.leading_zeros();
    let union = |a: [u64; 4], b: [u64; 4]| std::array::from_fn(|at| a[at] | b[at]);
    let all = hits.par_iter().with_min_len(TASK).map(&leading);
    let widths = all.reduce(|| [0; 4], union).map(width);
    let number_bits = width(hits.len() as u64);
    let excess = (widths.iter().sum::<u32>() + 1 + number_bits).saturating_sub(u64::BITS);
    let word = |(number, hit): (usize, &Match)| {
        let values = leading(hit).into_iter().zip(widths);
        let joined = match excess {
            0 => values.fold(0, |joined, (value, width)| joined << width | value),
            _ => {
                let join = |joined: u128, (value, width)| joined << width | u128::from(value);
                (values.fold(0, join) >> excess) as u64
            }
        };
        (2 * joined + hit.strand() as u64) << number_bits | number as u64
    };
    let mut words = cpu::huge_capacity(hits.len());
    words.par_extend(hits.par_iter().enumerate().with_min_len(TASK).map(word));
    cpu::sort(&mut words);
    let coding = Coding {
        widths,
        excess,
        number_bits,
    };
    (words, coding)
}

/// `hits` in the order of `key`, which must sort first as `leading` does.
pub(super) fn sorted<K: Ord>(
    hits: &[Match],
    leading: impl Fn(&Match) -> [u64; 4] + Sync,
    key: impl Fn(&Match) -> K + Sync,
) -> Vec<Match> {
    let (words, coding) = ranking(hits, leading);
    let mut sorted = cpu::huge_capacity(hits.len());
    let places = (0..hits.len()).into_par_iter().with_min_len(TASK);
    sorted.par_extend(places.map(|at| {
        if let Some(&word) = words.get(at + AHEAD) {
            coding.prefetch(hits, word);
        }
        hits[coding.number(words[at])]
    }));
    // Ties are settled in tasks that split none.
    let tie = |a: &u64, b: &u64| coding.tie(*a, *b);
    let (mut tasks, mut words, mut rest) = (Vec::new(), &words[..], &mut sorted[..]);
    while let Some(last) = words[..words.len().min(TASK)].last() {
        let len = words.partition_point(|word| word < last || tie(word, last));
        tasks.extend(words.split_off(..len).zip(rest.split_off_mut(..len)));
    }
    tasks.into_par_iter().for_each(|(words, mut hits)| {
        for tied in words.chunk_by(tie) {
            if let Some(tied @ [_, _, ..]) = hits.split_off_mut(..tied.len()) {
                tied.sort_unstable_by_key(&key);
            }
        }
    });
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
            let mut hits = vec![Match::zeroed(); count];
            for hit in &mut hits {
                (hit.record, hit.len) = (rng.u32(..3) << (bits - 1), rng.u32(..));
                (hit.genome.0, hit.reference.0) =
                    (rng.u32(..3) << (bits - 1), rng.u64(..4 << bits));
            }
            let leading =
                |hit: &Match| [hit.record.into(), hit.genome.0.into(), hit.reference.0, 0];
            let key = |hit: &Match| (leading(hit), hit.len);
            let found = sorted(&hits, leading, key);
            hits.sort_by_key(key);
            assert_eq!(found, hits);
        }
    }
}
