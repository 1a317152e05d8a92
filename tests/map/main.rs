//! The pairwise engine, through `mumph map` and `mumph align`, on genomes whose homology is planted.

#[allow(dead_code, reason = "the tests of `align` use the rest")]
#[path = "../align/genomes.rs"]
mod genomes;
mod homology;
mod merges;
mod paf;
mod quality;
mod stream;

use std::fs;
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use fastrand::Rng;
use tempfile::TempDir;

use self::genomes::{Genome, named, random};
use self::paf::Row;

/// Genomes `g0`, `g1` and so on, in files of a temporary folder.
struct Folder {
    path: TempDir,
    genomes: Vec<Genome>,
}

impl Folder {
    fn with(genomes: Vec<Genome>) -> Self {
        let path = TempDir::new().unwrap();
        for genome in &genomes {
            fs::write(path.path().join(genome.file()), genome.fasta()).unwrap();
        }
        Self { path, genomes }
    }

    fn run(&self, arguments: &str) -> Output {
        let mut command = cargo_bin_cmd!("mumph");
        command
            .current_dir(&self.path)
            .args(arguments.split_whitespace());
        command.output().unwrap()
    }

    /// The standard output of a run that succeeds.
    fn ok(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// The rows of `mumph map` for the last genome, each replayed against both sequences.
    fn map(&self, arguments: &str) -> Vec<Row> {
        let query = self.genomes.last().unwrap();
        let text = self.ok(&format!("map {arguments} {}", query.file()));
        text.lines()
            .map(|line| Row::replayed(line, &self.genomes, query))
            .collect()
    }
}

/// The alignments of `query` with `reference`, whose records are parted by `|`.
fn map(reference: &str, query: &str, options: &str) -> Vec<Row> {
    Folder::with(named(&[reference, query])).map(&format!("-x g0.fa {options}"))
}

fn pieces<const N: usize>(seed: u64, lengths: [usize; N]) -> [String; N] {
    let rng = &mut Rng::with_seed(seed);
    lengths.map(|len| random(rng, len))
}

/// Sequence of 82% A and T, with a simple repeat every few hundred bases.
fn rich_in_at(seed: u64, repeats: usize) -> String {
    let (rng, mut text) = (&mut Rng::with_seed(seed), String::new());
    for _ in 0..repeats {
        for _ in 0..rng.usize(50..300) {
            let letters = if rng.usize(..100) < 82 {
                ['A', 'T']
            } else {
                ['C', 'G']
            };
            text.push(letters[rng.usize(..2)]);
        }
        let unit = ["AT", "A", "T", "AAT", "TTA", "AATAATGAT"][rng.usize(..6)];
        text += &unit.repeat(90)[..rng.usize(15..90)];
    }
    text
}
