//! A neutral population: one Kingman coalescent per window, with variants dropped on its branches.
//!
//! The number of variants with `k` carriers then falls as `1/k`, in any subset of the haplotypes
//! too, and the variants of one window are linked.

use std::ops::Range;

use crate::random::Random;

pub(crate) const HAPLOTYPES: usize = 1024;
/// Expected variants per base between two haplotypes.
const DIVERSITY: f64 = 0.001;
/// Bases that share one genealogy.
const WINDOW: Range<usize> = 10_000..50_000;
const MAX_INDEL: usize = 12;

pub(crate) struct Population {
    pub(crate) base: Vec<u8>,
    pub(crate) windows: Vec<Window>,
}

pub(crate) struct Window {
    /// Each haplotype's rank among the tree's leaves, so that a clade is a range of ranks.
    pub(crate) ranks: Vec<u16>,
    /// Sorted by start.
    pub(crate) variants: Vec<Variant>,
}

pub(crate) struct Variant {
    pub(crate) replaced: Range<usize>,
    pub(crate) replacement: Vec<u8>,
    pub(crate) carriers: Range<u16>,
}

/// The branch above a node of a genealogy.
struct Branch {
    length: f64,
    leaves: Range<u16>,
}

impl Population {
    pub(crate) fn new(base: Vec<u8>, seed: u64) -> Self {
        let mut random = Random(seed);
        let mut windows = Vec::new();
        let mut start = 0;
        while start < base.len() {
            let length = random.within(WINDOW);
            let end = base.len().min(start + length);
            windows.push(Window::new(&base, start..end, &mut random));
            start = end;
        }
        Self { base, windows }
    }

    /// A haplotype's variants, in order. Of two that overlap, it has the first.
    pub(crate) fn variants(&self, haplotype: usize) -> impl Iterator<Item = &Variant> {
        let carried = self.windows.iter().flat_map(move |window| {
            let rank = window.ranks[haplotype];
            (window.variants.iter()).filter(move |variant| variant.carriers.contains(&rank))
        });
        let mut end = 0;
        carried.filter(move |variant| {
            let is_free = variant.replaced.start >= end;
            end = if is_free { variant.replaced.end } else { end };
            is_free
        })
    }

    /// Replaces `sequence` by that of a haplotype.
    pub(crate) fn spell(&self, haplotype: usize, sequence: &mut Vec<u8>) {
        sequence.clear();
        let mut copied = 0;
        for variant in self.variants(haplotype) {
            sequence.extend_from_slice(&self.base[copied..variant.replaced.start]);
            sequence.extend_from_slice(&variant.replacement);
            copied = variant.replaced.end;
        }
        sequence.extend_from_slice(&self.base[copied..]);
    }
}

impl Window {
    fn new(base: &[u8], span: Range<usize>, random: &mut Random) -> Self {
        let mut ranks: Vec<u16> = (0..HAPLOTYPES as u16).collect();
        for last in (1..HAPLOTYPES).rev() {
            ranks.swap(last, random.below(last + 1));
        }
        // A Poisson process along the branches. Two leaves are on average 2 time units apart.
        let rate = DIVERSITY / 2.0 * span.len() as f64;
        let mut wait = random.exponential();
        let mut variants = Vec::new();
        for branch in genealogy(random) {
            wait -= branch.length * rate;
            while wait < 0.0 {
                variants.extend(Variant::new(base, &span, branch.leaves.clone(), random));
                wait += random.exponential();
            }
        }
        variants.sort_by_key(|variant| variant.replaced.start);
        variants.dedup_by(|next, kept| next.replaced.start < kept.replaced.end);
        Self { ranks, variants }
    }
}

/// A coalescent tree over leaves in a row.
///
/// Joining a random pair of neighbours gives the same tree shapes as joining any random pair,
/// once the leaves are shuffled.
fn genealogy(random: &mut Random) -> Vec<Branch> {
    // Each lineage is the time at which it began and the leaves below it.
    let mut lineages: Vec<_> = (0..HAPLOTYPES as u16).map(|i| (0.0, i..i + 1)).collect();
    let mut branches = Vec::with_capacity(2 * HAPLOTYPES);
    let mut now = 0.0;
    while lineages.len() > 1 {
        let k = lineages.len();
        now += random.exponential() / (k * (k - 1) / 2) as f64;
        let left = random.below(k - 1);
        let right = lineages.remove(left + 1);
        let parent = (now, lineages[left].1.start..right.1.end);
        for (began, leaves) in [std::mem::replace(&mut lineages[left], parent), right] {
            let length = now - began;
            branches.push(Branch { length, leaves });
        }
    }
    branches
}

impl Variant {
    /// Nine in ten are substitutions; the rest are short insertions and deletions. None touches N.
    fn new(
        base: &[u8],
        span: &Range<usize>,
        carriers: Range<u16>,
        random: &mut Random,
    ) -> Option<Self> {
        const LETTERS: &[u8; 4] = b"ACGT";
        let start = random.within(span.clone());
        let code = LETTERS.iter().position(|&letter| letter == base[start])?;
        let indel = MAX_INDEL.min(1 + (2.0 * random.exponential()) as usize);
        let (end, replacement) = match random.below(20) {
            0 => (span.end.min(start + indel), Vec::new()),
            1 => {
                let inserted = (0..indel).map(|_| LETTERS[random.below(4)]);
                (start + 1, inserted.chain([base[start]]).collect())
            }
            _ => (start + 1, vec![LETTERS[(code + 1 + random.below(3)) % 4]]),
        };
        let known = base[start..end].iter().all(|byte| LETTERS.contains(byte));
        known.then_some(Self {
            replaced: start..end,
            replacement,
            carriers,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LENGTH: usize = 6_000_000;

    /// For each variant, which of the first `sample` haplotypes carry it.
    fn genotypes(sample: usize) -> Vec<Vec<bool>> {
        let population = Population::new(b"ACGT".repeat(LENGTH / 4), 1);
        let mut rows = Vec::new();
        for window in &population.windows {
            for variant in &window.variants {
                let ranks = window.ranks[..sample].iter();
                rows.push(ranks.map(|rank| variant.carriers.contains(rank)).collect());
            }
        }
        rows
    }

    #[test]
    fn diversity_and_frequency_spectrum_are_neutral() {
        let sample = 32;
        let mut spectrum = vec![0.0; sample + 1];
        for row in genotypes(sample) {
            spectrum[row.iter().filter(|&&carries| carries).count()] += 1.0;
        }
        let theta = 0.001 * LENGTH as f64;
        for k in [1, 2, 4] {
            let ratio = spectrum[k] / (theta / k as f64);
            assert!((0.8..1.2).contains(&ratio), "{k} carriers: {ratio}");
        }
        let differing = (0..sample).map(|k| spectrum[k] * (k * (sample - k)) as f64);
        let ratio = differing.sum::<f64>() / (sample * (sample - 1) / 2) as f64 / theta;
        assert!((0.9..1.1).contains(&ratio), "diversity: {ratio}");
    }

    #[test]
    fn a_haplotype_follows_from_the_seed_and_keeps_gaps() {
        let base = [b"ACGT".repeat(20_000), b"N".repeat(30_000)].concat();
        let spell = |seed, haplotype| {
            let mut sequence = b"stale".to_vec();
            Population::new(base.clone(), seed).spell(haplotype, &mut sequence);
            sequence
        };
        let sequence = spell(1, 7);
        assert_eq!(sequence, spell(1, 7));
        assert_ne!(sequence, spell(1, 8));
        assert_ne!(sequence, spell(2, 7));
        assert!(sequence.ends_with(&base[80_000..]));
    }
}
