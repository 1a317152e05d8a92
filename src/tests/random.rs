//! Seeded inputs and settings, small enough for brute force and awkward enough to matter.

use fastrand::Rng;

use super::brute::{Record, reverse_complement};
use crate::index::Index;
use crate::index::construction::{self, Choice, IndexBuilder, SuffixTuning};
use crate::search::results::Order;
use crate::search::tuning::RepeatTuning;
use crate::search::{self, Mode, Options};
use crate::seq::Strand;

const SMALL_REPEATS: RepeatTuning = RepeatTuning {
    short_hit: 7,
    most_bands: 3,
    few_copies: 3,
    periodic_match: 3,
    long_comparison: 4,
    long_extension: 2,
    tolerated_steps: 0,
    census_capacity: 400,
    census_match: 12,
    compared_per_step: 2,
    filtered_per_step: 4,
};

pub(super) struct Generator {
    pub(super) rng: Rng,
    alphabet: &'static [u8],
    /// Whether builds and searches get the sizes that users get.
    is_shipped: bool,
    /// What later sequences copy from.
    pool: Vec<Vec<u8>>,
}

impl Generator {
    pub(super) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let alphabets: [&[u8]; 7] = [
            b"A",
            b"AT",
            b"CG",
            b"AAAAAC",
            b"ACGT",
            b"ACGT",
            b"ACGTacguACGTACGTN-",
        ];
        Self {
            alphabet: alphabets[rng.usize(..alphabets.len())],
            is_shipped: seed % 5 == 4,
            rng,
            pool: Vec::new(),
        }
    }

    fn fresh(&mut self, len: usize) -> Vec<u8> {
        (0..len)
            .map(|_| self.alphabet[self.rng.usize(..self.alphabet.len())])
            .collect()
    }

    /// Random, periodic, unknown and copied stretches, with some substitutions.
    pub(super) fn sequence(&mut self, size: usize) -> Vec<u8> {
        let mut letters = Vec::new();
        for _ in 0..self.rng.usize(..5) {
            let len = self.rng.usize(1..=size);
            let copy = (self.rng.choice(&self.pool)).map(|source| match self.rng.bool() {
                true => source.clone(),
                false => source[self.rng.usize(..=source.len())..].to_vec(),
            });
            match (self.rng.u8(..12), copy) {
                (0, _) => letters.resize(letters.len() + len % 4, b'N'),
                (1, _) => letters.extend(self.fresh(len % 5 + 1).iter().cycle().take(len)),
                (2..=3, Some(copy)) => letters.extend(reverse_complement(&copy)),
                (4..=9, Some(copy)) => letters.extend(copy),
                _ => letters.extend(self.fresh(len)),
            }
        }
        letters.truncate(3 * size);
        for _ in 0..self.rng.usize(..4).min(letters.len()) {
            let at = self.rng.usize(..letters.len());
            letters[at] = b"ACGT"[self.rng.usize(..4)];
        }
        self.pool.push(letters.clone());
        letters
    }

    /// A genome of about `size` bases, a fifth of them copies, and the same with substitutions and some gaps.
    pub(super) fn strains(&mut self, size: usize) -> [Vec<u8>; 2] {
        let (rng, mut genome) = (&mut self.rng, Vec::new());
        while genome.len() < size {
            genome.extend((0..rng.usize(60..200)).map(|_| b"ACGT"[rng.usize(..4)]));
            let start = rng.usize(..=genome.len() - 60);
            genome.extend_from_within(start..start + rng.usize(..60));
        }
        let mut strain = Vec::new();
        for &base in &genome {
            match rng.u8(..) {
                0 => {}
                1..10 => strain.push(b"ACGT"[rng.usize(..4)]),
                _ => strain.push(base),
            }
        }
        [genome, strain]
    }

    /// Genomes are numbered in order of first use, and their records may be interleaved.
    pub(super) fn reference(&mut self, records: usize, size: usize) -> Vec<Record> {
        let mut genomes = 0;
        (0..self.rng.usize(1..=records))
            .map(|_| {
                let genome = self.rng.usize(..genomes + 2).min(genomes);
                genomes = genomes.max(genome + 1);
                (genome, self.sequence(size))
            })
            .collect()
    }

    /// Either layout, with all internal sizes shrunk or, one time in five, as shipped.
    pub(super) fn choice(&mut self) -> Choice {
        if self.is_shipped {
            return Choice {
                forces_runs: Some(self.rng.bool()),
                ..Choice::default()
            };
        }
        let (runs, rng) = (self.build_tuning(), &mut self.rng);
        let suffixes = SuffixTuning {
            period: 1 << rng.u32(1..7),
            least_pass: rng.usize(1..200),
            bucket_len: 16,
            prefix_bits: Some(rng.u32(..8)),
            filter_k: Some(rng.usize(1..9)),
        };
        Choice {
            links: None,
            linked_from: 0,
            forces_runs: Some(rng.bool()),
            runs,
            suffixes,
        }
    }

    pub(super) fn build_tuning(&mut self) -> construction::RunTuning {
        let rng = &mut self.rng;
        construction::RunTuning {
            window: rng.usize(1..10),
            period: rng.u64(2..12),
            task: rng.usize(1..200),
            bases_per_segment: rng.u64(1..2000),
            filter_k: Some(rng.usize(1..9)),
            start_k: Some(rng.usize(..4)),
            lcp_cap: [rng.u32(1..8), rng.u32(1..64)][rng.usize(..2)],
            long_phrase: rng.usize(16..50),
            narrow: rng.usize(..2000),
            least_parsed: 256,
            saturated_lcp: 70,
            longest_staged: 20,
        }
    }

    pub(super) fn options(&mut self, mode: Mode, genomes: usize) -> Options {
        let rng = &mut self.rng;
        let longest = [3, 10, 25][rng.usize(..3)];
        Options {
            min_length: rng.usize(1..=longest),
            mode,
            strand: [None, None, Some(Strand::Forward), Some(Strand::Reverse)][rng.usize(..4)],
            per_genome: rng.u8(..3) == 0,
            whole_query: mode.is_unique() && rng.u8(..4) == 0,
            across_strands: mode.is_unique() && rng.u8(..4) == 0,
            genomes: (rng.u8(..5) == 0).then(|| {
                (0..2)
                    .map(|_| format!("g{}", rng.usize(..genomes)).into())
                    .collect()
            }),
            max_occurrences: (mode == Mode::MaxMatch && rng.bool()).then(|| rng.u64(1..6)),
            order: if rng.u8(..4) == 0 {
                Order::Mummer
            } else {
                Order::Query
            },
            tuning: if self.is_shipped {
                search::Tuning::default()
            } else {
                search::Tuning {
                    fast: rng.u8(..5) > 0,
                    cell: [1, 3, 10, 30, 1000][rng.usize(..5)],
                    task: rng.usize(1..400),
                    reach: rng.usize(1..12),
                    streak: rng.u32(1..6),
                    far: rng.usize(..6),
                    spill: rng.usize(20..2000),
                    repeats: SMALL_REPEATS,
                }
            },
        }
    }
}

/// Genome `g` is named `g{g}`, and record `r` is named `{r}`.
pub(super) fn builder(reference: &[Record], choice: Choice) -> IndexBuilder {
    let add = |builder: IndexBuilder, (record, (genome, letters)): (usize, &Record)| {
        builder.add_record(format!("g{genome}"), record.to_string(), letters)
    };
    reference
        .iter()
        .enumerate()
        .fold(IndexBuilder::with_choice(choice), add)
}

/// In the layout of `choice`.
pub(super) fn chosen_index(reference: &[Record], choice: Choice) -> Index {
    builder(reference, choice).build().unwrap()
}

/// In the run-length layout.
pub(super) fn index(reference: &[Record], runs: construction::RunTuning) -> Index {
    chosen_index(
        reference,
        Choice {
            links: None,
            forces_runs: Some(true),
            runs,
            ..Choice::default()
        },
    )
}
