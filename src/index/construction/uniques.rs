//! Finds a collection's minimal unique substrings, from the LCP values that the runs keep.
//!
//! The suffix at `p` shares with the one above it in sorted order the letters up to some end. That
//! end is the same for `p - 1`, unless the row of `p` starts a run; and likewise below. So the
//! shortest unique substring that starts at a position has a new end only at those samples.

use rayon::prelude::*;

use crate::index::part::Checked;
use crate::index::part::Part;
use crate::index::runs::bwt::Bwt;
use crate::index::runs::uniques::Uniques;
use crate::index::table::CHUNK;
use crate::index::tiling::Tiling;
use crate::seq::cpu;

/// A sample is one word: from the top, a position, its side, and its LCP as far as that fits.
#[derive(Clone, Copy)]
struct Coding {
    lcp_bits: u32,
    longest: u32,
}

impl Coding {
    fn pack(self, position: u64, side: u64, lcp: u32) -> u64 {
        (2 * position + side) << self.lcp_bits | u64::from(lcp.min(self.longest))
    }

    fn position(self, sample: u64) -> u64 {
        sample >> self.lcp_bits >> 1
    }

    fn side(self, sample: u64) -> usize {
        (sample >> self.lcp_bits & 1) as usize
    }

    fn lcp(self, sample: u64) -> u64 {
        sample & ((1 << self.lcp_bits) - 1)
    }
}

/// Serves the lengths from `shortest` to `longest`, or as far as a sample has room for.
///
/// A substring is left out if every stretch of those lengths that holds it also holds another.
pub(super) fn uniques(bwt: &Bwt, n: u64, [shortest, longest]: [u32; 2]) -> Checked<Uniques> {
    let lcp_bits = (n.leading_zeros() - 1).min(u32::BITS);
    let longest = longest.min(u32::MAX >> (u32::BITS - lcp_bits));
    let coding = Coding { lcp_bits, longest };
    let samples = samples(bwt, n, coding)?;
    // Shares of the text are thinned apart, which keeps two substrings more in each.
    let shares = samples.par_chunks(SHARE).enumerate().map(|(share, own)| {
        let later = &samples[share * SHARE + own.len()..];
        thinned(own, later, coding, shortest.into())
    });
    let shares: Vec<_> = shares.collect();
    drop(samples);
    let (mut tiles, mut tiled) = (Vec::new(), 0);
    for &[start, end] in shares.iter().flat_map(|share| share.iter().rev()) {
        // A share may have ended between the two samples of one position.
        if start >= tiled {
            tiles.push([tiled, end - start]);
            tiled = start + 1;
        }
    }
    Ok(Uniques {
        lengths: shortest..=longest,
        tiles: Tiling::new(tiles, n),
        lone_kmers: Part::copy_of(&[]),
    })
}

/// Samples in one task.
const SHARE: usize = if cfg!(test) { 21 } else { 1 << 16 };

/// In order of position.
fn samples(bwt: &Bwt, n: u64, coding: Coding) -> Checked<Vec<u64>> {
    let mut samples = cpu::huge_vec::<u64>(2 * bwt.runs() as usize);
    (samples.par_chunks_mut(2 * CHUNK).enumerate()).try_for_each(|(chunk, samples)| {
        for (run, pair) in ((chunk * CHUNK) as u64..).zip(samples.as_chunks_mut().0) {
            let (step, [first, last]) = (bwt.run(run)?, bwt.samples_after(run, n)?);
            *pair = [
                coding.pack(first, 0, step.lcp_above),
                coding.pack(last, 1, step.lcp_below),
            ];
        }
        Ok(())
    })?;
    cpu::sort(&mut samples);
    Ok(samples)
}

/// The start and end of the substrings needed among those that start at `own` samples, from right to left.
fn thinned(own: &[u64], later: &[u64], coding: Coding, shortest: u64) -> Vec<[u64; 2]> {
    let shared_end = |sample: u64| coding.position(sample) + coding.lcp(sample);
    // The last position is a sample of both sides.
    let mut ends = [0, 1].map(|side| {
        let next = later.iter().find(|&&sample| coding.side(sample) == side);
        next.map_or(0, |&sample| shared_end(sample))
    });
    let mut kept: Vec<[u64; 2]> = Vec::new();
    for same in own
        .chunk_by(|&a, &b| coding.position(a) == coding.position(b))
        .rev()
    {
        for &sample in same {
            ends[coding.side(sample)] = shared_end(sample);
        }
        let (start, end) = (coding.position(same[0]), ends[0].max(ends[1]) + 1);
        match kept[..] {
            [.., [_, last_end]] if last_end == end => continue,
            // A stretch that holds the last one kept, and not this one, reaches over the one before.
            [.., [_, further], _] if further <= start + 1 + shortest => drop(kept.pop()),
            _ => {}
        }
        kept.push([start, end]);
    }
    kept
}
