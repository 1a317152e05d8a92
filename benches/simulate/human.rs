//! Streams a haplotype of a simulated genome with human-like repeats as FASTA, for the benchmark.
//!
//! ```text
//! human BASES SEED HAPLOTYPE
//! ```
//!
//! The seed fixes the genome and a population of 1,024 haplotypes. The records are `hapH#1#chrC`.
//! Only one chromosome is held at a time, so 3,100,000,000 bases take under 1 GB.

mod output;
mod population;
mod random;
mod repeats;

use std::io;
use std::process::ExitCode;

use population::{HAPLOTYPES, Population};
use repeats::Genome;

const USAGE: &str = "usage: human BASES SEED HAPLOTYPE";
const MEAN_CHROMOSOME: usize = 129_000_000;

fn main() -> ExitCode {
    output::exit_code("human", run())
}

fn run() -> io::Result<()> {
    let numbers: Result<Vec<usize>, _> =
        std::env::args().skip(1).map(|word| word.parse()).collect();
    let Ok(&[bases, seed, haplotype @ ..HAPLOTYPES]) = numbers.as_deref() else {
        return Err(io::Error::other(USAGE));
    };
    // The longest chromosome is up to five times as long as the shortest.
    let count = (bases / MEAN_CHROMOSOME).max(1);
    let weights = Vec::from_iter((0..count).map(|number| 5 * count - 4 * number));
    let (mut genome, mut sequence) = (Genome::new(seed as u64), Vec::new());
    for (number, weight) in (1..).zip(&weights) {
        let chromosome = genome.chromosome(bases * weight / weights.iter().sum::<usize>());
        Population::new(chromosome, (seed as u64) << 16 | number).spell(haplotype, &mut sequence);
        output::write_record(&format!("hap{haplotype}#1#chr{number}"), &sequence)?;
    }
    Ok(())
}
