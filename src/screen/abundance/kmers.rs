//! The K-mers that are counted: the same quarter of all, in reads and genomes and on either strand.

use crate::seq::dna::{OTHER, mask};

/// Long enough that a host's reads have none by chance, and short enough that noisy long reads have some.
pub(super) const K: usize = 25;
const SAMPLING: u64 = 4;
/// How many counted K-mers hold one base, on average. A read that shows a SNP is evidence only once.
pub(super) const KMERS_PER_SITE: f64 = K as f64 / SAMPLING as f64;

/// Appends the counted K-mers of `codes`, in order. Each is the lesser of itself and its reverse complement.
pub(super) fn sample(codes: &[u8], kmers: &mut Vec<u64>) {
    let first = kmers.len();
    kmers.resize(first + codes.len() + 1, 0);
    let (mut end, mut forward, mut reverse, mut bases) = (first, 0, 0, 0);
    for &code in codes {
        let base = u64::from(code & 3);
        forward = (forward << 2 | base) & mask(K);
        reverse = reverse >> 2 | (3 - base) << (2 * K - 2);
        bases = if code == OTHER { 0 } else { bases + 1 };
        let kmer = forward.min(reverse);
        // Written whether it counts or not, since no processor can predict that.
        kmers[end] = kmer;
        let is_sampled = kmer.wrapping_mul(0x9e37_79b9_7f4a_7c15) <= u64::MAX / SAMPLING;
        end += usize::from(is_sampled & (bases >= K));
    }
    let mut kept = first;
    for at in first..end {
        kmers[kept] = kmers[at];
        kept += usize::from(!is_periodic(kmers[at]));
    }
    kmers.truncate(kept);
}

/// Whether most of it repeats a unit of up to six bases, as poly-A tails and a host's microsatellites do.
fn is_periodic(kmer: u64) -> bool {
    const PERIODIC_BASES: usize = 16;
    let is_period = |period: usize| {
        let differences = kmer ^ kmer >> (2 * period);
        let last = differences >> (2 * (K - period - PERIODIC_BASES));
        (differences & mask(PERIODIC_BASES) == 0) | (last & mask(PERIODIC_BASES) == 0)
    };
    is_period(4) | is_period(5) | is_period(6)
}
