//! A hash table of all of one genome's K-mers.

use std::ops::Range;

use crate::seq::dna::{self, Bases, PackedDna};
use crate::seq::{PackedGenome, cpu};

/// The shortest MUM that is found, which is the shortest that MUMi counts.
pub(crate) const MIN_LENGTH: usize = 19;

/// Odd, so that no K-mer is its own reverse complement.
pub(crate) const K: usize = 17;

/// Every match that counts holds this many K-mers in a row.
pub(crate) const STEP: usize = MIN_LENGTH - K + 1;

/// The bits of a position. In a longer genome, K-mers repeat too often to be of use.
const POSITION_BITS: u32 = 25;

pub(crate) const MAX_GENOME_LEN: usize = (1 << POSITION_BITS) - 1;

const BLOOM_BITS_PER_KMER: usize = 10;

/// The table is filled in regions of so many slots, which fit in the second cache. With a power of two,
/// their starts would all compete for the same place there.
const REGION: usize = 16_456;

/// Slots that are compared at once, since how many a search needs cannot be predicted.
const WINDOW: usize = 8;

/// A K-mer and its reverse complement as one, hashed without collisions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seed(u64);

impl Seed {
    /// That of the first K of `bases`.
    #[inline(always)]
    pub(crate) fn new(bases: u64) -> Self {
        const LOW_BITS: u64 = 0x5555_5555_5555_5555;
        let flipped = (!bases).reverse_bits() >> (64 - 2 * K);
        let flipped = (flipped & LOW_BITS) << 1 | (flipped >> 1) & LOW_BITS;
        let kmer = flipped.min(bases & dna::mask(K));
        // Both steps can be undone.
        Self((kmer ^ kmer >> K).wrapping_mul(0x9e37_79b9_7f4a_7c15) & dna::mask(K))
    }

    /// One of `count` places.
    #[inline(always)]
    fn place(self, count: usize) -> usize {
        ((self.0 * count as u64) >> (2 * K)) as usize
    }

    /// What it sets in its word of the Bloom filter.
    #[inline(always)]
    fn bits(self) -> u64 {
        let hash = self.0.wrapping_mul(0xd6e8_feb8_6659_fd93);
        1 << (hash >> 58) | 1 << (hash >> 52 & 63) | 1 << (hash >> 46 & 63) | 1 << (hash >> 40 & 63)
    }
}

/// Space: 18 bytes a base. Cost: a cache miss in the Bloom filter, and for a seed that is there
/// one more for each occurrence.
pub(crate) struct Seeds<'a> {
    pub(crate) genome: &'a PackedGenome,
    reverse: PackedDna,
    /// A blocked Bloom filter, small enough to stay in the cache.
    bloom: Vec<u64>,
    /// Open addressing: a seed above its last position plus one, or 0. The last [`WINDOW`] are always 0.
    slots: Vec<u64>,
    /// The slots at which a search may start.
    homes: usize,
    /// For each position: that of its seed's previous occurrence plus one, or 0.
    previous: Vec<u32>,
    /// A bit for each position whose seed occurs again.
    repeated: Vec<u64>,
}

impl<'a> Seeds<'a> {
    /// `None` if the genome is too long.
    pub(crate) fn new(genome: &'a PackedGenome) -> Option<Self> {
        Self::in_regions::<REGION>(genome)
    }

    fn in_regions<const REGION: usize>(genome: &'a PackedGenome) -> Option<Self> {
        let len = Some(genome.dna.len()).filter(|&len| len <= MAX_GENOME_LEN)?;
        let homes = len * 3 / 2 + 1;
        let mut seeds = Self {
            genome,
            reverse: genome.dna.reverse_complement(),
            bloom: cpu::huge_vec(len * BLOOM_BITS_PER_KMER / 64 + 1),
            slots: cpu::huge_vec(homes + 16 * WINDOW),
            homes,
            previous: cpu::huge_vec(len),
            repeated: vec![0; len / 64 + 1],
        };
        cpu::vectorised(
            #[inline(always)]
            || seeds.fill::<REGION>(),
        );
        Some(seeds)
    }

    /// Inserting in the genome's order would miss the cache for every K-mer. So the entries are first laid
    /// end to end in their regions, and each region is then filled on its own.
    #[inline(always)]
    fn fill<const REGION: usize>(&mut self) {
        let mut free = Vec::from_iter(
            (0..self.homes)
                .step_by(REGION)
                .map(|start| start..self.homes.min(start + REGION)),
        );
        let mut overflows = vec![Vec::new(); free.len()];
        let bases = self.genome.dna.bases();
        for (stretch, _) in self.genome.stretches() {
            for at in stretch.start..(stretch.end + 1).saturating_sub(K) {
                let seed = Seed::new(bases.word(at));
                let (entry, region) = (
                    seed.0 << POSITION_BITS | (at as u64 + 1),
                    seed.place(self.homes) / REGION,
                );
                match free[region].next() {
                    Some(slot) => self.slots[slot] = entry,
                    None => overflows[region].push(entry),
                }
            }
        }
        // From the last, since a search may run on into the next region.
        let mut entries = Vec::new();
        for (region, overflow) in overflows.into_iter().enumerate().rev() {
            let (start, Range { start: laid, end }) = (region * REGION, free[region].clone());
            self.slots[start..laid].clone_into(&mut entries);
            self.slots[start..end].fill(0);
            for &entry in entries.iter().chain(&overflow) {
                self.insert(entry);
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, entry: u64) {
        let (seed, at) = (
            Seed(entry >> POSITION_BITS),
            entry as usize % (1 << POSITION_BITS) - 1,
        );
        let (word, slot) = (seed.place(self.bloom.len()), self.slot(seed));
        self.bloom[word] |= seed.bits();
        if let Some(previous) = self.last_in(slot) {
            self.previous[at] = previous as u32 + 1;
            self.repeated[previous / 64] |= 1 << (previous % 64);
            self.repeated[at / 64] |= 1 << (at % 64);
        }
        self.slots[slot] = entry;
        if slot + WINDOW >= self.slots.len() {
            self.slots.resize(slot + WINDOW + 1, 0);
        }
    }

    /// The slot that has the seed, or would take it.
    #[inline(always)]
    fn slot(&self, seed: Seed) -> usize {
        let mut first = seed.place(self.homes);
        loop {
            let mut ends = 0_u32;
            for (at, &entry) in self.slots[first..][..WINDOW].iter().enumerate() {
                ends |= u32::from((entry == 0) | (entry >> POSITION_BITS == seed.0)) << at;
            }
            if ends != 0 {
                return first + ends.trailing_zeros() as usize;
            }
            first += WINDOW;
        }
    }

    #[inline(always)]
    fn last_in(&self, slot: usize) -> Option<usize> {
        (self.slots[slot] as usize % (1 << POSITION_BITS)).checked_sub(1)
    }

    #[inline(always)]
    pub(crate) fn prefetch_slot(&self, seed: Seed) {
        let slot: *const u64 = &self.slots[seed.place(self.homes)];
        cpu::prefetch_whole(slot.cast::<[u64; WINDOW]>());
    }

    #[inline(always)]
    pub(crate) fn prefetch_bloom(&self, seed: Seed) {
        cpu::prefetch(&self.bloom[seed.place(self.bloom.len())]);
    }

    /// False only if the seed does not occur.
    #[inline(always)]
    pub(crate) fn may_have(&self, seed: Seed) -> bool {
        self.bloom[seed.place(self.bloom.len())] & seed.bits() == seed.bits()
    }

    /// Where the seed's last occurrence starts, on the forward strand.
    #[inline(always)]
    pub(crate) fn last(&self, seed: Seed) -> Option<usize> {
        self.last_in(self.slot(seed))
    }

    /// The occurrence before the one at `at`.
    #[inline(always)]
    pub(crate) fn before(&self, at: usize) -> Option<usize> {
        (self.previous[at] as usize).checked_sub(1)
    }

    /// Asks for what following an occurrence reads.
    #[inline(always)]
    pub(crate) fn prefetch_place(&self, at: usize) {
        let [forward, reverse] = self.strands();
        cpu::prefetch(&self.previous[at]);
        cpu::prefetch(&forward.0[at / 4]);
        cpu::prefetch(&reverse.0[(self.reverse.len() - at - K) / 4]);
    }

    #[inline(always)]
    pub(crate) fn is_repeated(&self, at: usize) -> bool {
        self.repeated[at / 64] >> (at % 64) & 1 == 1
    }

    /// Whether some position in `range`, which is not empty, has a seed that occurs only there.
    #[inline(always)]
    pub(crate) fn has_single(&self, range: Range<usize>) -> bool {
        let mut word = range.start / 64;
        let mut bits = !self.repeated[word] & u64::MAX << (range.start % 64);
        while bits == 0 && word < range.end / 64 {
            word += 1;
            bits = !self.repeated[word];
        }
        64 * word + (bits.trailing_zeros() as usize) < range.end
    }

    /// The forward and the reverse strand.
    pub(crate) fn strands(&self) -> [Bases<'_>; 2] {
        [self.genome.dna.bases(), self.reverse.bases()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_seed_leads_to_its_occurrences_whatever_the_regions() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut letters = Vec::from_iter((0..30_000).map(|_| b"ACGT"[rng.usize(..4)]));
        letters.extend(letters[..7].repeat(3000));
        let mut genome = PackedGenome::default();
        genome.push(b"", &letters);
        for seeds in [Seeds::new(&genome), Seeds::in_regions::<20>(&genome)] {
            let (seeds, mut last) = (seeds.unwrap(), std::collections::HashMap::new());
            for at in 0..=letters.len() - K {
                let before = last.insert(Seed::new(genome.dna.bases().word(at)).0, at);
                assert_eq!(seeds.previous[at] as usize, before.map_or(0, |at| at + 1));
            }
            for (seed, at) in last {
                assert_eq!(seeds.last_in(seeds.slot(Seed(seed))), Some(at));
            }
        }
    }
}
