//! φ and its inverse (Gagie, Navarro and Prezza 2020): from a suffix to its neighbour in sorted order.

use rayon::prelude::*;

use super::bwt::{Bwt, RunId};
use crate::index::part::Checked;
use crate::index::table::Packed;
use crate::seq::cpu;

/// Derived from the samples on first use, since only the modes that list occurrences need it.
///
/// Space: about 33 bytes a run. Cost: two cache misses.
pub(crate) struct Phi {
    pub(crate) above: Neighbours,
    pub(crate) below: Neighbours,
}

/// For some text positions: the neighbouring suffix, and the LCP with it.
///
/// From one such position leftwards to the next, the neighbour moves left too and the LCP grows.
pub(crate) struct Neighbours {
    /// In order of position.
    samples: Vec<Sample>,
    /// The number of samples before each multiple of `1 << shift`.
    directory: Packed<1>,
    shift: u32,
}

/// Two 48-bit positions and an LCP value.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Sample {
    low: [u32; 2],
    high: [u16; 2],
    lcp: u32,
}

impl Sample {
    fn new(position: u64, neighbour: u64, lcp: u32) -> Self {
        Self {
            low: [position as u32, neighbour as u32],
            high: [(position >> 32) as u16, (neighbour >> 32) as u16],
            lcp,
        }
    }

    fn position(&self) -> u64 {
        u64::from(self.high[0]) << 32 | u64::from(self.low[0])
    }

    fn neighbour(&self) -> u64 {
        u64::from(self.high[1]) << 32 | u64::from(self.low[1])
    }
}

impl Phi {
    /// `n` is the length of the text.
    pub(crate) fn new(bwt: &Bwt, n: u64) -> Checked<Self> {
        // LF lays the runs out by letter, then in BWT order; there each borders on the next.
        let mut next = [0; 8];
        for run in 0..bwt.runs() {
            next[usize::from(bwt.run(RunId(run))?.letter) % 8] += 1;
        }
        let mut total = 0;
        for count in &mut next {
            total += std::mem::replace(count, total);
        }
        let mut above = cpu::huge_vec::<Sample>(total);
        let mut below = cpu::huge_vec::<Sample>(total);
        for run in 0..bwt.runs() {
            let (step, [first, last]) = (bwt.run(RunId(run))?, bwt.lf_samples(RunId(run), n)?);
            let place = &mut next[usize::from(step.letter) % 8];
            above[*place] = Sample::new(first.0.0, 0, first.1);
            below[*place] = Sample::new(last.0.0, 0, last.1);
            *place += 1;
        }
        for place in 1..total {
            let (first, last) = (above[place], below[place - 1]);
            above[place] = Sample::new(first.position(), last.position(), first.lcp);
            below[place - 1] = Sample::new(last.position(), first.position(), last.lcp);
        }
        let (above, below) =
            rayon::join(|| Neighbours::new(above, n), || Neighbours::new(below, n));
        Ok(Self { above, below })
    }
}

impl Neighbours {
    fn new(mut samples: Vec<Sample>, n: u64) -> Self {
        samples.par_sort_unstable_by_key(Sample::position);
        let shift = (8 * n / (samples.len() as u64).max(1)).max(1).ilog2();
        let mut directory = Vec::with_capacity((n >> shift) as usize + 2);
        for (at, sample) in samples.iter().enumerate() {
            directory.resize((sample.position() >> shift) as usize + 1, [at as u64]);
        }
        directory.resize((n >> shift) as usize + 2, [samples.len() as u64]);
        Self {
            samples,
            directory: Packed::new(&directory),
            shift,
        }
    }

    /// The suffix next to the one at `position`, and their LCP, which is 0 where there is none.
    #[inline]
    pub(crate) fn of(&self, position: u64) -> Checked<(u64, u32)> {
        let bucket = position >> self.shift;
        let [[first], [end]] = self.directory.pair(bucket)?;
        let bucket = &self.samples[first as usize..end as usize];
        let before = bucket.partition_point(|sample| sample.position() < position);
        let sample = self
            .samples
            .get(first as usize + before)
            .ok_or(crate::index::part::Damaged)?;
        let distance = sample.position() - position;
        let lcp = u32::try_from(u64::from(sample.lcp) + distance).unwrap_or(u32::MAX);
        Ok((sample.neighbour().wrapping_sub(distance), lcp))
    }
}
