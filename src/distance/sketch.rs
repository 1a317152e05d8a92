//! The share of two genomes' K-mers that the other lacks, estimated from one-permutation MinHash
//! sketches (Li, Owen and Zhang 2012). All is in integers, so every machine gives the same digits.

use rayon::prelude::*;

use super::matrix::rounded;
use crate::search::seeded::MIN_LENGTH;
use crate::seq::{PackedGenome, cpu, dna};

const K: usize = MIN_LENGTH;

/// The bins follow the genomes' length, so that a comparison stays a tiny share of a merge.
const BASES_PER_BIN: usize = 16;
const MIN_BINS: usize = 1 << 12;
const MAX_BINS: usize = 1 << 16;

/// Bins compared at once. The number of bins is a multiple.
const LANES: usize = 64;

/// A K-mer's hash picks a bin, and each bin keeps its least hash.
///
/// Space: 2 bytes a bin.
pub(crate) struct Sketch {
    /// 16 bits of each bin's least hash, or 0 if no K-mer fell there.
    marks: Vec<[u16; LANES]>,
    /// A bit for each bin that has a K-mer.
    filled: Vec<u64>,
}

/// The genomes' sketches, all of one size.
pub(crate) fn sketches(genomes: &[PackedGenome]) -> Vec<Sketch> {
    let stretches = genomes.iter().flat_map(PackedGenome::stretches);
    let bases: usize = stretches.map(|(stretch, _)| stretch.len()).sum();
    let wanted = bases / genomes.len().max(1) / BASES_PER_BIN;
    let bins = wanted.next_power_of_two().clamp(MIN_BINS, MAX_BINS);
    let sketch = |genome| Sketch::new(genome, bins);
    genomes.par_iter().map(sketch).collect()
}

impl Sketch {
    fn new(genome: &PackedGenome, bins: usize) -> Self {
        let (mut least, bases) = (vec![u32::MAX; bins], genome.dna.bases());
        for (stretch, _) in genome.stretches() {
            let (mut forward, mut reverse) = (0, 0);
            for at in stretch.clone() {
                let base = u64::from(bases.get(at));
                forward = (forward << 2 | base) & dna::mask(K);
                reverse = reverse >> 2 | (3 - base) << (2 * K - 2);
                if at + 1 >= stretch.start + K {
                    let hash = scramble(forward.min(reverse));
                    let bin = &mut least[(hash >> 32) as usize & (bins - 1)];
                    *bin = (*bin).min(hash as u32);
                }
            }
        }
        let mark = |hash: u32| match hash {
            u32::MAX => 0,
            _ => (hash as u16).max(1),
        };
        let chunks = least.as_chunks::<LANES>().0.iter();
        let marks: Vec<_> = chunks.map(|chunk| chunk.map(mark)).collect();
        let bits = |marks: &[u16; LANES]| {
            (marks.iter()).fold(0, |bits, &mark| bits << 1 | u64::from(mark != 0))
        };
        let filled = marks.iter().map(bits).collect();
        Self { marks, filled }
    }

    /// The Sørensen–Dice distance of the two sets of K-mers.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        let (unequal, either) = cpu::vectorised(
            #[inline(always)]
            || {
                let mut equal = [0u16; LANES];
                for (ours, theirs) in self.marks.iter().zip(&other.marks) {
                    for lane in 0..LANES {
                        equal[lane] += u16::from(ours[lane] == theirs[lane]);
                    }
                }
                let equal: u32 = equal.iter().map(|&count| u32::from(count)).sum();
                let filled = self.filled.iter().zip(&other.filled);
                let either: u32 = filled.map(|(a, b)| (a | b).count_ones()).sum();
                ((self.marks.len() * LANES) as u32 - equal, either)
            },
        );
        rounded(unequal.into(), (2 * either - unequal).into())
    }
}

/// The finaliser of SplitMix64.
#[inline(always)]
fn scramble(kmer: u64) -> u64 {
    let hash = (kmer ^ kmer >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}
