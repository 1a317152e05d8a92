//! Counts the distinct K-mers of a text as it streams by, by adaptive sampling (Flajolet 1990).

use foldhash::HashSet;

use crate::index::kmers::MAX_K;

/// The most hashes kept. The count is then within about 2%.
const CAPACITY: usize = 1 << 13;

/// The count depends on the text alone, and not on how it arrives.
#[derive(Default)]
pub(super) struct DistinctKmers {
    /// The last letters, the latest in the lowest bits.
    recent: u64,
    /// The hashes that start with so many zeros.
    hashes: HashSet<u64>,
    zeros: u32,
}

impl DistinctKmers {
    pub(super) fn push(&mut self, codes: &[u8]) {
        // Its low zeros shift all but the last K letters out of the product.
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15 << (64 - 2 * MAX_K);
        let (mut recent, mut largest) = (self.recent, u64::MAX >> self.zeros);
        for &code in codes {
            recent = 4 * (recent & u64::MAX >> 2) + u64::from(code & 3);
            // Inverted, so that a run of A is not always kept.
            let hash = !recent.wrapping_mul(MIXER);
            if hash <= largest {
                largest = self.keep(hash);
            }
        }
        self.recent = recent;
    }

    /// Returns the largest hash that is still kept.
    #[inline(never)]
    fn keep(&mut self, hash: u64) -> u64 {
        self.hashes.insert(hash);
        while self.hashes.len() > CAPACITY {
            self.zeros += 1;
            self.hashes
                .retain(|hash| hash.leading_zeros() >= self.zeros);
        }
        u64::MAX >> self.zeros
    }

    pub(super) fn count(&self) -> u64 {
        (self.hashes.len() as u64) << self.zeros
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_do_not_count() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in [1000, 300_000] {
            let codes: Vec<u8> = (0..len).map(|_| rng.u8(..4)).collect();
            let mut kmers = DistinctKmers::default();
            codes
                .repeat(3)
                .chunks(777)
                .for_each(|codes| kmers.push(codes));
            assert!(
                kmers.count().abs_diff(len) < len / 20,
                "{} of {len}",
                kmers.count()
            );
        }
    }
}
