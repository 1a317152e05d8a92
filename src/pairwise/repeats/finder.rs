//! Finds the repeats of a genome from a sample of its K-mers.

use std::ops::Range;

use crate::seq::ranges::RangeList;
use crate::seq::{PackedGenome, dna};

/// The length of the words by which copies are found.
pub(super) const K: usize = 24;
/// Repeated K-mers this close lie in one repeat, whose copies differ between them.
const MAX_STEP: usize = 250;
/// A repeat may go on so far past its outermost sampled K-mers.
const MARGIN: usize = 50;
/// In a longer repeat, the copies' own differences place a stretch.
const MAX_REPEAT: usize = 20_000;

/// What a genome has more than once, counting both strands. Positions run through its records.
pub(crate) struct Repeats(pub(crate) RangeList);

/// The part of a stretch that lies in a repeat in which the stretch ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unspanned {
    pub(crate) range: Range<usize>,
    /// Whether the stretch goes on outside the repeat.
    pub(crate) is_anchored: bool,
}

impl Repeats {
    pub(crate) fn new(genome: &PackedGenome) -> Self {
        let starts = repeated_kmers(genome);
        let (mut repeats, mut rest) = (Vec::new(), &starts[..]);
        for record in (0..genome.records()).map(|record| genome.range(record)) {
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|&start| start < record.end));
            let groups = own.chunk_by(|last, next| next - last <= MAX_STEP);
            for group in groups.filter(|group| group.len() > 1) {
                let start = group[0].saturating_sub(MARGIN).max(record.start);
                let end = (group[group.len() - 1] + K + MARGIN).min(record.end);
                repeats.push(start..end);
            }
        }
        Self(repeats)
    }

    /// In order. Two touch only where a record ends.
    pub(crate) fn ranges(&self) -> &[Range<usize>] {
        &self.0
    }

    /// Those in which a stretch may be aligned with the wrong copy.
    pub(crate) fn confusable(&self) -> RangeList {
        self.0.iter().filter(is_confusable).cloned().collect()
    }

    /// The ends of a stretch that lie in repeats. If both lie in one, it comes twice.
    pub(crate) fn unspanned(&self, stretch: Range<usize>) -> impl Iterator<Item = Unspanned> {
        let ends = [stretch.clone().next(), stretch.clone().next_back()];
        ends.into_iter().flatten().filter_map(move |end| {
            let repeat = (self.0).get(self.0.partition_point(|repeat| repeat.end <= end));
            let repeat = repeat.filter(is_confusable)?;
            let range = repeat.start.max(stretch.start)..repeat.end.min(stretch.end);
            let is_anchored = range != stretch;
            (repeat.contains(&end)).then_some(Unspanned { range, is_anchored })
        })
    }
}

fn is_confusable(repeat: &&Range<usize>) -> bool {
    repeat.len() <= MAX_REPEAT
}

/// The rising positions of the sampled K-mers that the genome has more than once.
///
/// Two bits for each of many hashes say whether it was seen once and again, so few K-mers are sorted.
fn repeated_kmers(genome: &PackedGenome) -> Vec<usize> {
    let bits = genome.dna.len().next_power_of_two().ilog2().max(5);
    let mut seen = vec![0_u64; 1 << (bits - 5)];
    let place = |hash: u64| {
        let slot = (hash >> (64 - bits)) as usize;
        (slot / 32, 1_u64 << (slot % 32 * 2))
    };
    for_each_sampled_kmer(genome, |hash, _| {
        let (word, once) = place(hash);
        seen[word] |= once | (seen[word] & once) << 1;
    });
    let mut suspects = Vec::new();
    for_each_sampled_kmer(genome, |hash, start| {
        let (word, once) = place(hash);
        if seen[word] & once << 1 != 0 {
            suspects.push((hash, start));
        }
    });
    suspects.sort_unstable_by_key(|&(hash, _)| hash);
    let copies = suspects.chunk_by(|left, right| left.0 == right.0);
    let repeated = copies.filter(|copies| copies.len() > 1).flatten();
    let mut starts: Vec<usize> = repeated.map(|&(_, start)| start).collect();
    starts.sort_unstable();
    starts
}

/// Hands `visit` the hash and the position of about one K-mer in eight, in order. Both strands of a
/// K-mer have one hash, which no other K-mer has.
///
/// The XOR of two bases that are equally far from a K-mer's ends is the same on both strands. A K-mer
/// is sampled if three bits of such XORs are zero, which is found for 32 positions at once.
pub(crate) fn for_each_sampled_kmer(genome: &PackedGenome, mut visit: impl FnMut(u64, usize)) {
    const LOW_BITS: u64 = 0x5555_5555_5555_5555;
    for (stretch, _) in genome.stretches() {
        let end = (stretch.end + 1).saturating_sub(K);
        for first in (stretch.start..end).step_by(32) {
            let word = |offset: usize| genome.dna.full_word(first + offset);
            let mirrored = |offset: usize| word(offset) ^ word(K - 1 - offset);
            let (a, b) = (mirrored(0) ^ mirrored(7), mirrored(3) ^ mirrored(11));
            let mut sampled = !(a | a >> 1 | b) & LOW_BITS;
            if end - first < 32 {
                sampled &= dna::mask(end - first);
            }
            while sampled != 0 {
                let start = first + sampled.trailing_zeros() as usize / 2;
                let forward = genome.dna.bases().word(start) & dna::mask(K);
                let reverse = dna::reverse(!forward, K);
                // An odd factor maps no two K-mers to one hash.
                visit(
                    forward.min(reverse).wrapping_mul(0x9e37_79b9_7f4a_7c15),
                    start,
                );
                sampled &= sampled - 1;
            }
        }
    }
}
