//! Streams simulated haplotypes of one sequence as FASTA, for the benchmark.
//!
//! ```text
//! haplotypes BASE.fa SEED FIRST COUNT
//! ```
//!
//! The seed fixes a population of 1,024 haplotypes, of which `hapFIRST` and the next `COUNT - 1`
//! are written. So a haplotype is the same whichever others are asked for.

mod output;
mod population;
mod random;

use std::io;
use std::process::ExitCode;

use population::{HAPLOTYPES, Population};

const USAGE: &str = "usage: haplotypes BASE.fa SEED FIRST COUNT";

fn main() -> ExitCode {
    output::exit_code("haplotypes", run())
}

fn run() -> io::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, seed, first, count] = arguments.as_slice() else {
        return Err(io::Error::other(USAGE));
    };
    let (Ok(seed), Ok(first), Ok(count)) = (seed.parse(), first.parse(), count.parse()) else {
        return Err(io::Error::other(USAGE));
    };
    if usize::saturating_add(first, count) > HAPLOTYPES {
        let message = format!("the population has only {HAPLOTYPES} haplotypes");
        return Err(io::Error::other(message));
    }
    let base = std::fs::read(path)
        .and_then(|fasta| only_record(&fasta))
        .map_err(|error| io::Error::other(format!("{path}: {error}")))?;

    let population = Population::new(base, seed);
    let mut sequence = Vec::new();
    for haplotype in first..first + count {
        population.spell(haplotype, &mut sequence);
        output::write_record(&format!("hap{haplotype}"), &sequence)?;
    }
    Ok(())
}

/// The upper-cased sequence of an uncompressed FASTA file with one record.
fn only_record(fasta: &[u8]) -> io::Result<Vec<u8>> {
    if !fasta.starts_with(b">") || fasta.windows(2).any(|pair| pair == b"\n>") {
        return Err(io::Error::other("expected plain FASTA with one record"));
    }
    let mut sequence = Vec::with_capacity(fasta.len());
    for line in fasta.split(|&byte| byte == b'\n').skip(1) {
        sequence.extend_from_slice(line.trim_ascii());
    }
    sequence.make_ascii_uppercase();
    Ok(sequence)
}
