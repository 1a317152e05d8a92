//! `mumph extract`, `mumph find` and `mumph abundance`, through the binary and on each kind of index.

mod abundance;
mod extract;
mod find;
#[allow(dead_code)]
#[path = "../align/genomes.rs"]
mod genomes;

use std::fs;

use assert_cmd::Command;

/// The options of `mumph index` for each kind of index.
const KINDS: [&str; 2] = ["", "--min-length 32"];

/// A folder with the genomes `g0.fa`, `g1.fa` and so on, whose records are `r0`, `r1` and so on, and their index `idx`.
struct Trial(tempfile::TempDir);

impl Trial {
    /// A `|` parts the records of a genome.
    fn new(texts: &[impl AsRef<str>], kind: &str) -> Self {
        let (trial, mut files) = (Self(tempfile::tempdir().unwrap()), String::new());
        for genome in genomes::named(texts) {
            trial.write(&genome.file(), &genome.fasta());
            files += &format!(" {}", genome.file());
        }
        trial.out(&format!("index -o idx {kind} {files}"), "");
        trial
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Standard output and standard error of a run that must end with `status`.
    fn ends(&self, status: i32, line: &str, input: &str) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
        command.current_dir(&self.0).args(line.split_whitespace());
        let output = command.write_stdin(input).output().unwrap();
        let texts = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {}", texts[1]);
        texts
    }

    fn out(&self, line: &str, input: &str) -> String {
        let [out, _] = self.ends(0, line, input);
        out
    }

    /// Checks that standard error holds `words`.
    fn says(&self, status: i32, line: &str, input: &str, words: &str) {
        let [_, message] = self.ends(status, line, input);
        assert!(message.contains(words), "{line}: {message}");
    }
}

/// The cells of each row of a table, without the header.
fn rows(table: &str) -> Vec<Vec<&str>> {
    let lines = table.lines().skip(1);
    lines.map(|line| line.split('\t').collect()).collect()
}

/// The title and the letters of each record.
fn records(fasta: &str) -> Vec<(&str, String)> {
    let records = fasta.split('>').skip(1);
    let parted = records.map(|record| record.split_once('\n').unwrap());
    Vec::from_iter(parted.map(|(title, lines)| (title, lines.replace('\n', ""))))
}
