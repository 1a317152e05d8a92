//! Finds what is unique in a single genome, by way of the little that is not.
//!
//! As [`super::uniques`] explains, what a suffix shares with its neighbour on either side ends
//! where it does for the next position, unless its own is a sample. Here most positions are
//! samples, so they are put in place and not sorted.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rayon::prelude::*;

use super::tasks;
use crate::index::part::Checked;
use crate::index::part::Part;
use crate::index::runs::bwt::Bwt;
use crate::index::runs::uniques::Uniques;
use crate::index::table::CHUNK;
use crate::index::tiling::Tiling;
use crate::seq::cpu;

/// Positions in one task. A multiple of 8.
const TASK: usize = if cfg!(test) { 24 } else { 1 << 16 };
/// The least LCP that is kept outside a sample's byte.
const LONG: u8 = if cfg!(test) { 5 } else { u8::MAX - 1 };

/// The LCP values of the samples.
struct Samples {
    /// For each position and side: 0, or 1 + the LCP up to [`LONG`].
    bytes: Vec<[AtomicU8; 2]>,
    /// Position, side and LCP, in order.
    long: Vec<(usize, usize, u32)>,
}

impl Samples {
    fn new(bwt: &Bwt, n: u64) -> Checked<Self> {
        let bytes = cpu::huge_vec::<[AtomicU8; 2]>(n as usize);
        let chunks = tasks::ranges(bwt.runs() as usize, CHUNK).map(|runs| {
            let mut long = Vec::new();
            for run in runs.start as u64..runs.end as u64 {
                let (step, positions) = (bwt.run(run)?, bwt.samples_after(run, n)?);
                for (side, lcp) in [step.lcp_above, step.lcp_below].into_iter().enumerate() {
                    let at = positions[side] as usize;
                    bytes[at][side].store(1 + lcp.min(LONG.into()) as u8, Relaxed);
                    if lcp >= LONG.into() {
                        long.push((at, side, lcp));
                    }
                }
            }
            Ok(long)
        });
        let mut long = chunks.collect::<Checked<Vec<_>>>()?.concat();
        long.par_sort_unstable();
        Ok(Self { bytes, long })
    }

    /// Whether there is a sample, and if so where the letters that it shares end.
    #[inline(always)]
    fn end(&self, at: usize, side: usize) -> (bool, usize) {
        let byte = self.bytes[at][side].load(Relaxed);
        if byte > LONG {
            let place = self.long.partition_point(|&long| long < (at, side, 0));
            return (true, at + self.long[place].2 as usize);
        }
        (byte > 0, (at + usize::from(byte)).wrapping_sub(1))
    }

    /// Sets the `bits` of `range` whose K-mer is unique, and lists its long repeats from right to left.
    ///
    /// A repeat is the positions from which at least `shortest` letters are shared, and where those
    /// letters end. `ends` are those of the next samples after `range`.
    fn sweep(
        &self,
        range: Range<usize>,
        mut ends: [usize; 2],
        [k, shortest]: [usize; 2],
        bits: &mut [u8],
    ) -> Vec<(Range<usize>, usize)> {
        let mut repeats: Vec<(Range<usize>, usize)> = Vec::new();
        for at in range.clone().rev() {
            for (side, end) in ends.iter_mut().enumerate() {
                let (is_sample, own) = self.end(at, side);
                *end = std::hint::select_unpredictable(is_sample, own, *end);
            }
            let end = ends[0].max(ends[1]);
            bits[(at - range.start) / 8] |= u8::from(end < at + k) << (at % 8);
            if end >= at + shortest {
                match repeats.last_mut() {
                    Some((starts, same)) if *same == end => starts.start = at,
                    _ => repeats.push((at..at + 1, end)),
                }
            }
        }
        repeats
    }
}

/// Serves the K-mers, and the lengths from `shortest` to `longest`. It takes two bytes a position meanwhile.
pub(super) fn uniques(
    bwt: &Bwt,
    n: u64,
    k: usize,
    [shortest, longest]: [u32; 2],
) -> Checked<Uniques> {
    let (samples, len) = (Samples::new(bwt, n)?, n as usize);
    let first = |range: Range<usize>, side| {
        let mut ends = range.map(|at| samples.end(at, side));
        ends.find_map(|(is_sample, end)| is_sample.then_some(end))
    };
    let firsts: Vec<_> = tasks::ranges(len, TASK)
        .map(|range| [first(range.clone(), 0), first(range, 1)])
        .collect();
    // The last position is a sample of both sides.
    let mut nexts = vec![[0; 2]; firsts.len()];
    for task in (1..firsts.len()).rev() {
        nexts[task - 1] = [0, 1].map(|side| firsts[task][side].unwrap_or(nexts[task][side]));
    }
    let mut bits = cpu::huge_vec::<u8>(Part::padded(len.div_ceil(8)));
    let repeats: Vec<_> = (
        tasks::ranges(len, TASK),
        nexts,
        bits.par_chunks_mut(TASK / 8),
    )
        .into_par_iter()
        .map(|(range, ends, bits)| samples.sweep(range, ends, [k, shortest as usize], bits))
        .collect();
    let (mut tiles, mut tiled) = (Vec::new(), 0);
    for (starts, end) in repeats.iter().flat_map(|task| task.iter().rev()) {
        tiles.extend((tiled < starts.start).then_some([tiled as u64, 0]));
        tiles.push([starts.start as u64, (end + 2 - starts.end) as u64]);
        tiled = starts.end;
    }
    tiles.extend((tiled < len).then_some([tiled as u64, 0]));
    Ok(Uniques {
        lengths: shortest..=longest,
        tiles: Tiling::new(tiles, n),
        lone_kmers: Part::new(bits),
    })
}
