//! A difference-cover sample (Burkhardt and Kärkkäinen 2003): with the ranks of a few suffixes
//! in a hundred, no comparison of two suffixes reads more than a period of letters.

use std::cmp::Ordering;

/// Residues modulo a period, such that any two positions reach sampled ones in the same step.
pub(super) struct DifferenceCover {
    /// A power of two.
    pub(super) period: usize,
    pub(super) residues: Vec<usize>,
    /// For each difference, a residue that has another so far after it.
    partners: Vec<u16>,
    /// For each of the residues, its place among them.
    places: Vec<u16>,
}

impl DifferenceCover {
    /// The construction of Colbourn and Ling (2000), which has about √(1.5 period) residues.
    pub(super) fn new(period: usize) -> Self {
        let mut r = 0;
        while 24 * r * r + 36 * r + 13 < period {
            r += 1;
        }
        let steps = [
            (0, 1),
            (1, r),
            (r + 1, 1),
            (2 * r + 1, r),
            (4 * r + 3, 2 * r + 1),
            (2 * r + 2, r + 1),
            (1, r),
        ];
        let steps = steps
            .into_iter()
            .flat_map(|(step, count)| std::iter::repeat_n(step, count));
        let mut sum = 0;
        let mut residues = Vec::from_iter(steps.map(|step| {
            sum += step;
            sum % period
        }));
        residues.sort_unstable();
        residues.dedup();
        let (mut partners, mut places) = (vec![0; period], vec![0; period]);
        for (place, &first) in residues.iter().enumerate() {
            places[first] = place as u16;
            for &second in &residues {
                partners[(period + second - first) % period] = first as u16;
            }
        }
        Self {
            period,
            residues,
            partners,
            places,
        }
    }

    /// A step, shorter than the period, that takes both positions to sampled ones.
    #[inline(always)]
    pub(super) fn step(&self, a: usize, b: usize) -> usize {
        let mask = self.period - 1;
        usize::from(self.partners[b.wrapping_sub(a) & mask]).wrapping_sub(a) & mask
    }

    /// The sampled positions of a text of `len` letters have places below this.
    pub(super) fn places(&self, len: usize) -> usize {
        self.residues.len() * len.div_ceil(self.period)
    }

    /// Where a sampled position stands when those of each residue follow each other.
    #[inline(always)]
    pub(super) fn place(&self, position: usize, len: usize) -> usize {
        let (mask, shift) = (self.period - 1, self.period.trailing_zeros());
        usize::from(self.places[position & mask]) * ((len + mask) >> shift) + (position >> shift)
    }
}

/// The order of the sampled suffixes.
///
/// Space: four bytes a sample. Cost: two cache misses a comparison.
pub(super) struct SampleRanks<'a> {
    pub(super) cover: &'a DifferenceCover,
    pub(super) text_len: usize,
    /// By [`DifferenceCover::place`].
    pub(super) ranks: Vec<i32>,
}

impl SampleRanks<'_> {
    /// The order of two suffixes that agree over their [`DifferenceCover::step`].
    #[inline(always)]
    pub(super) fn order(&self, a: usize, b: usize) -> Ordering {
        let step = self.cover.step(a, b);
        let rank = |position: usize| self.ranks[self.cover.place(position + step, self.text_len)];
        rank(a).cmp(&rank(b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_positions_reach_samples_in_one_step() {
        for period in (1..=12).map(|bits| 1 << bits) {
            let cover = DifferenceCover::new(period);
            for (a, b) in (0..period).flat_map(|distance| [(5, 5 + distance), (distance, 0)]) {
                let step = cover.step(a, b);
                assert!(
                    [a, b]
                        .iter()
                        .all(|at| cover.residues.contains(&((at + step) % period)))
                );
            }
        }
        assert_eq!(DifferenceCover::new(1024).residues.len(), 40);
    }
}
