//! Chromosomes with the kinds of repeat that a human genome has, in about their shares.

use std::ops::Range;

use crate::random::Random;

/// Shares of a chromosome. The rest of its arms is sequence that occurs once.
const GAP_SHARE: f64 = 0.04;
const ALPHA_SATELLITE_SHARE: f64 = 0.025;
const SHORT_SATELLITE_SHARE: f64 = 0.01;
const EXACT_ARRAY_SHARE: f64 = 0.005;
const DUPLICATION_SHARE: f64 = 0.05;
const MICROSATELLITE_SHARE: f64 = 0.015;

const DUPLICATION_LEN: Range<usize> = 5_000..150_000;
const MICROSATELLITE_LEN: Range<usize> = 15..80;
const UNIQUE_LEN: Range<usize> = 50..950;

/// An interspersed family at one age.
struct Family {
    consensus: Vec<u8>,
    /// Of each copy from the consensus.
    divergence: f64,
    /// The mean length of a copy. A shorter one than the consensus lacks its start.
    copy_len: usize,
    share: f64,
}

/// A satellite array of a chromosome.
pub(crate) struct Satellite {
    pub(crate) span: Range<usize>,
    /// The length of its unit.
    pub(crate) period: usize,
}

/// Makes the chromosomes of one genome, which share their families and some of their duplications.
pub(crate) struct Genome {
    random: Random,
    families: Vec<Family>,
    alpha_monomer: Vec<u8>,
    /// Duplicated segments, which may be copied again on any later chromosome.
    duplicated: Vec<Vec<u8>>,
}

impl Genome {
    pub(crate) fn new(seed: u64) -> Self {
        let (mut random, mut families) = (Random(seed), Vec::new());
        let mut add_ages =
            |random: &mut Random, mut consensus: Vec<u8>, ages: &[(f64, usize, f64)]| {
                for &(divergence, copy_len, share) in ages {
                    consensus = mutated(&consensus, 0.02, random);
                    families.push(Family {
                        consensus: consensus.clone(),
                        divergence,
                        copy_len,
                        share,
                    });
                }
            };
        // Like Alu, like L1, and many old families.
        let alu = [fresh(282, &mut random), vec![b'A'; 25]].concat();
        add_ages(
            &mut random,
            alu,
            &[(0.15, 307, 0.03), (0.09, 307, 0.06), (0.02, 307, 0.012)],
        );
        let l1 = fresh(6000, &mut random);
        add_ages(
            &mut random,
            l1,
            &[
                (0.22, 600, 0.1),
                (0.1, 1000, 0.05),
                (0.03, 1500, 0.02),
                (0.006, 2500, 0.002),
            ],
        );
        for number in 0..60 {
            let consensus = fresh(300 + 50 * number, &mut random);
            add_ages(
                &mut random,
                consensus,
                &[(0.12 + 0.003 * number as f64, 300, 0.003)],
            );
        }
        let alpha_monomer = fresh(171, &mut random);
        Self {
            random,
            families,
            alpha_monomer,
            duplicated: Vec::new(),
        }
    }

    /// Two arms around satellite arrays and a gap, with a short gap at either end.
    pub(crate) fn chromosome(&mut self, len: usize) -> (Vec<u8>, Vec<Satellite>) {
        let share = |share: f64| (share * len as f64) as usize;
        let (mut letters, telomere) = (vec![b'N'; share(0.0001)], share(0.0001));
        self.fill_arm(&mut letters, share(0.35));

        let random = &mut self.random;
        let monomers =
            (0..4 + random.below(13)).flat_map(|_| mutated(&self.alpha_monomer, 0.15, random));
        let higher_order_repeat = Vec::from_iter(monomers);
        let mut satellites = Vec::new();
        let mut add = |letters: &mut Vec<u8>, period: usize, array: Vec<u8>| {
            let span = letters.len()..letters.len() + array.len();
            satellites.push(Satellite { span, period });
            letters.extend(array);
        };
        let period = higher_order_repeat.len();
        add(
            &mut letters,
            period,
            array(
                higher_order_repeat,
                share(ALPHA_SATELLITE_SHARE),
                0.001,
                random,
            ),
        );
        letters.resize(letters.len() + share(GAP_SHARE), b'N');
        let unit = mutated(&b"CATTC".repeat(300), 0.08, random);
        add(
            &mut letters,
            unit.len(),
            array(unit, share(SHORT_SATELLITE_SHARE), 0.002, random),
        );
        // No real array is so regular, but this is the hardest case for suffix sorting.
        let unit = fresh(2 + random.below(70), random);
        let exact = unit.iter().copied().cycle().take(share(EXACT_ARRAY_SHARE));
        add(&mut letters, unit.len(), exact.collect());

        self.fill_arm(&mut letters, len - telomere);
        letters.resize(len, b'N');
        (letters, satellites)
    }

    /// A new copy of one of the youngest families, which are those that still move.
    pub(crate) fn mobile_element(&self, random: &mut Random) -> Vec<u8> {
        let young = Vec::from_iter(
            self.families
                .iter()
                .filter(|family| family.divergence <= 0.02),
        );
        young[random.below(young.len())].copy(random)
    }

    /// Adds repeats and unique stretches until there are `end` letters.
    fn fill_arm(&mut self, letters: &mut Vec<u8>, end: usize) {
        let mean = |range: Range<usize>| (range.start + range.end) as f64 / 2.0;
        let repeated: f64 = self.families.iter().map(|family| family.share).sum();
        let unique_share = 1.0 - repeated - DUPLICATION_SHARE - MICROSATELLITE_SHARE;
        // How often each kind starts at a base, summed up.
        let others = [
            unique_share / mean(UNIQUE_LEN),
            MICROSATELLITE_SHARE / mean(MICROSATELLITE_LEN),
            DUPLICATION_SHARE / mean(DUPLICATION_LEN),
        ];
        let rates = self
            .families
            .iter()
            .map(|family| family.share / family.copy_len as f64);
        let sums = Vec::from_iter(others.into_iter().chain(rates).scan(0.0, |sum, rate| {
            *sum += rate;
            Some(*sum)
        }));
        while letters.len() < end {
            let draw = self.random.uniform() * sums[sums.len() - 1];
            let random = &mut self.random;
            let mut stretch = match sums.partition_point(|&sum| sum < draw) {
                0 => fresh(random.within(UNIQUE_LEN), random),
                1 => {
                    let (unit, len) = (
                        fresh(1 + random.below(5), random),
                        random.within(MICROSATELLITE_LEN),
                    );
                    mutated(
                        &Vec::from_iter(unit.into_iter().cycle().take(len)),
                        0.03,
                        random,
                    )
                }
                2 => self.duplication(letters),
                kind => self.families[kind - others.len()].copy(random),
            };
            if self.random.below(2) == 0 {
                reverse_complement(&mut stretch);
            }
            letters.append(&mut stretch);
        }
        letters.truncate(end);
    }

    /// A copy of a segment of this chromosome, or of one that was duplicated before.
    fn duplication(&mut self, letters: &[u8]) -> Vec<u8> {
        let random = &mut self.random;
        let mut source = random.below(2 * self.duplicated.len() + 1);
        if source >= self.duplicated.len() {
            let len = random.within(DUPLICATION_LEN).min(letters.len());
            let start = random.below(letters.len() - len + 1);
            source = self.duplicated.len();
            self.duplicated.push(letters[start..start + len].to_vec());
        }
        mutated(
            &self.duplicated[source],
            0.002 + 0.08 * random.uniform().powi(2),
            random,
        )
    }
}

impl Family {
    fn copy(&self, random: &mut Random) -> Vec<u8> {
        let whole = self.consensus.len();
        let len = match self.copy_len < whole {
            true => whole.min(1 + (self.copy_len as f64 * random.exponential()) as usize),
            false => whole,
        };
        mutated(&self.consensus[whole - len..], self.divergence, random)
    }
}

/// A tandem array in which each copy descends from one of the few before it.
fn array(unit: Vec<u8>, len: usize, divergence: f64, random: &mut Random) -> Vec<u8> {
    let (mut letters, mut recent) = (Vec::new(), vec![unit; 32]);
    while letters.len() < len {
        let copy = mutated(&recent[random.below(32)], divergence, random);
        letters.extend(&copy);
        recent[random.below(32)] = copy;
    }
    letters.truncate(len);
    letters
}

/// Random bases, 40% of them C or G.
pub(crate) fn fresh(len: usize, random: &mut Random) -> Vec<u8> {
    (0..len).map(|_| b"AAATTTCCGG"[random.below(10)]).collect()
}

/// A copy with changes at about that share of its bases. One in ten is an insertion or a deletion.
fn mutated(mut source: &[u8], divergence: f64, random: &mut Random) -> Vec<u8> {
    let mut copy = Vec::with_capacity(source.len() + 16);
    while let Some((same, [base, rest @ ..])) =
        source.split_at_checked((random.exponential() / divergence) as usize)
    {
        copy.extend_from_slice(same);
        match (
            b"ACGT".iter().position(|other| other == base),
            random.below(20),
        ) {
            (None, _) => copy.push(*base),
            (_, 0) => {}
            (_, 1) => copy.extend([b"ACGT"[random.below(4)], *base]),
            (Some(code), _) => copy.push(b"ACGT"[(code + 1 + random.below(3)) % 4]),
        }
        source = rest;
    }
    copy.extend_from_slice(source);
    copy
}

pub(crate) fn reverse_complement(letters: &mut [u8]) {
    letters.reverse();
    for letter in letters {
        // A and T differ in the bits of 0x15, and C and G in those of 0x04.
        *letter ^= u8::from(*letter != b'N') * if *letter & 2 == 0 { 0x15 } else { 0x04 };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chromosome_has_gaps_and_about_as_many_repeated_20_mers_as_a_human_one() {
        let (letters, _) = Genome::new(1).chromosome(3_000_000);
        assert_eq!(letters.len(), 3_000_000);
        assert!(letters.iter().all(|letter| b"ACGTN".contains(letter)));
        let mut kmers = Vec::from_iter(letters.windows(20).filter(|kmer| !kmer.contains(&b'N')));
        let count = kmers.len();
        assert!(
            (2_800_000..2_900_000).contains(&count),
            "{count} outside gaps"
        );
        kmers.sort_unstable();
        kmers.dedup();
        let distinct = kmers.len() as f64 / count as f64;
        assert!((0.8..0.95).contains(&distinct), "{distinct}");
    }
}
