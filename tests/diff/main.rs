//! `mumph diff`, `mumph nucmer`, `mumph delta-filter` and the files of `mumph map`, through the binary.

mod files;
#[allow(dead_code)]
#[path = "../align/genomes.rs"]
mod genomes;
mod planted;
mod rearrangements;
mod stand_ins;
mod summary;
mod variants;

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

/// A folder with the genomes `g0.fa`, `g1.fa` and so on, whose records are `r0`, `r1` and so on.
struct Trial(tempfile::TempDir);

impl Trial {
    /// A `|` parts the records of a genome.
    fn new(texts: &[impl AsRef<str>]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for genome in genomes::named(texts) {
            fs::write(folder.path().join(genome.file()), genome.fasta()).unwrap();
        }
        Self(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run_as(&self, program: impl AsRef<Path>, line: &str) -> Output {
        let mut command = Command::new(program.as_ref());
        command.args(line.split(' ')).stdin(Stdio::null());
        command.current_dir(self.0.path()).output().unwrap()
    }

    /// Standard output and standard error of a run that must end with `status`.
    fn ends(&self, status: i32, line: &str) -> [String; 2] {
        let output = self.run_as(env!("CARGO_BIN_EXE_mumph"), line);
        let texts = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {}", texts[1]);
        texts
    }

    fn out(&self, line: &str) -> String {
        let [out, _] = self.ends(0, line);
        out
    }
}

/// The cells of each line that is not a header of VCF or SAM.
fn rows(text: &str) -> Vec<Vec<&str>> {
    let lines = text.lines().filter(|line| !line.starts_with(['#', '@']));
    lines.map(|line| line.split('\t').collect()).collect()
}

/// The first row of a summary, by the names of its columns.
fn summary(text: &str) -> HashMap<&str, &str> {
    let rows = rows(text);
    rows[0].iter().copied().zip(rows[1].clone()).collect()
}

fn number(cell: &str) -> usize {
    cell.parse().unwrap()
}

/// The reverse complement of each record.
fn other_strand(genome: &str) -> String {
    Vec::from_iter(genome.split('|').map(genomes::reverse_complement)).join("|")
}
