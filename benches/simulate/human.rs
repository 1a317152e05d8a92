//! Streams haplotypes of a simulated genome with human-like repeats and variants, for the benchmark.
//!
//! ```text
//! human BASES SEED FIRST [COUNT]
//! human BASES SEED base
//! human BASES SEED HAPLOTYPE truth
//! ```
//!
//! The seed fixes a base genome and a population of 1,024 haplotypes. The first form writes
//! haplotypes as FASTA, in contigs `hapH#1#chrC_N` on either strand, and the second the chromosomes
//! `base#1#chrC`. The third lists a haplotype's variants: the record of the base, the start from 0,
//! the end, the letters in their place, and the kind.
//!
//! For one haplotype only one chromosome is held at a time. Several take 1.5 bytes a base of the genome.

mod output;
mod population;
mod random;
mod repeats;
mod structure;

use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;

use population::{HAPLOTYPES, Population};
use random::Random;
use repeats::{Genome, Satellite};

const USAGE: &str = "usage: human BASES SEED (FIRST [COUNT] | base | HAPLOTYPE truth)";
const MEAN_CHROMOSOME: usize = 129_000_000;

fn main() -> ExitCode {
    output::exit_code("human", run())
}

struct Chromosome {
    number: u64,
    seed: u64,
    population: Population,
    satellites: Vec<Satellite>,
}

/// The chromosomes, with the variants of some `haplotypes`. The longest is up to five times as long as the shortest.
fn chromosomes(
    bases: usize,
    seed: u64,
    haplotypes: Range<usize>,
) -> impl Iterator<Item = Chromosome> {
    let count = (bases / MEAN_CHROMOSOME).max(1);
    let weights = (0..count).map(move |number| 5 * count - 4 * number);
    let (mut genome, total) = (Genome::new(seed), weights.clone().sum::<usize>());
    (1..).zip(weights).map(move |(number, weight)| {
        let (base, satellites) = genome.chromosome(bases * weight / total);
        let seed = seed << 16 | number;
        let mut population = Population::new(base, seed);
        structure::add_large_variants(&mut population, &genome, &satellites, &mut Random(!seed));
        structure::keep_variants_of(&mut population, haplotypes.clone());
        Chromosome {
            number,
            seed,
            population,
            satellites,
        }
    })
}

impl Chromosome {
    fn write_contigs(&self, haplotype: usize, sequence: &mut Vec<u8>) -> io::Result<()> {
        self.population.spell(haplotype, sequence);
        let contigs = structure::contigs(sequence, &mut Random(self.seed << 16 | haplotype as u64));
        (1..).zip(contigs).try_for_each(|(number, contig)| {
            output::write_record(
                &format!("hap{haplotype}#1#chr{}_{number}", self.number),
                contig,
            )
        })
    }

    fn write_truth(&self, haplotype: usize) -> io::Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        for variant in self.population.variants(haplotype) {
            let (Range { start, end }, letters) = (&variant.replaced, &variant.replacement);
            let kind = match (end - start, letters.len()) {
                (1, 1) => "snp",
                (..50, ..50) => "indel",
                _ if self
                    .satellites
                    .iter()
                    .any(|satellite| satellite.span.contains(start)) =>
                {
                    "satellite"
                }
                (replaced, len) if replaced == len => "inversion",
                _ => "sv",
            };
            let letters = String::from_utf8_lossy(letters);
            writeln!(
                out,
                "base#1#chr{}\t{start}\t{end}\t{letters}\t{kind}",
                self.number
            )?;
        }
        out.flush()
    }
}

fn run() -> io::Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let numbers = Vec::from_iter(
        arguments
            .iter()
            .map_while(|word| word.parse::<usize>().ok()),
    );
    let words = Vec::from_iter(arguments[numbers.len()..].iter().map(String::as_str));
    let mut sequence = Vec::new();
    match (&numbers[..], &words[..]) {
        (&[bases, seed], ["base"]) => {
            chromosomes(bases, seed as u64, 0..0).try_for_each(|chromosome| {
                output::write_record(
                    &format!("base#1#chr{}", chromosome.number),
                    &chromosome.population.base,
                )
            })
        }
        (&[bases, seed, haplotype @ ..HAPLOTYPES], [] | ["truth"]) => {
            chromosomes(bases, seed as u64, haplotype..haplotype + 1).try_for_each(|chromosome| {
                match words.is_empty() {
                    true => chromosome.write_contigs(haplotype, &mut sequence),
                    false => chromosome.write_truth(haplotype),
                }
            })
        }
        (&[bases, seed, first, count], []) if first.saturating_add(count) <= HAPLOTYPES => {
            let all = Vec::from_iter(chromosomes(bases, seed as u64, first..first + count));
            (first..first + count).try_for_each(|haplotype| {
                (all.iter())
                    .try_for_each(|chromosome| chromosome.write_contigs(haplotype, &mut sequence))
            })
        }
        _ => Err(io::Error::other(USAGE)),
    }
}
