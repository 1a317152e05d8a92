//! `mumph align` and `mumph node`, through the binary.

mod formats;
mod genomes;
mod homology;
mod names;
mod outbreak;
mod properties;
mod refused;
mod snps;
mod steps;
mod truth;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use formats::Block;
use genomes::Genome;

/// A temporary working folder.
struct Folder(tempfile::TempDir);

impl Folder {
    /// Each genome is in `NAME.fa`.
    fn with(genomes: &[Genome]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for genome in genomes {
            folder.write(&genome.file(), &genome.fasta());
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs mumph with the words of `line`, then the files of `genomes`.
    fn run(&self, line: &str, genomes: &[Genome]) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
        command
            .args(line.split(' '))
            .args(genomes.iter().map(Genome::file));
        command
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .output()
            .unwrap()
    }

    /// The output of a run that must succeed. It may tell only that much is unaligned or missing, as it
    /// often is in these small genomes.
    fn ok(&self, line: &str, genomes: &[Genome]) -> String {
        let output = self.run(line, genomes);
        for said in String::from_utf8_lossy(&output.stderr).lines() {
            let expected = [
                "is left unaligned",
                "next to nothing",
                "several haplotypes",
                "the core leaves out",
                "is flagged",
            ];
            assert!(
                expected.iter().any(|part| said.contains(part)),
                "{line}: {said}"
            );
        }
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// What a run that must succeed writes to standard error.
    fn warnings(&self, line: &str, genomes: &[Genome]) -> String {
        let output = self.run(line, genomes);
        assert!(output.status.success(), "{line}");
        String::from_utf8(output.stderr).unwrap()
    }
}

/// The blocks of an alignment that has been checked in all three formats.
fn align(genomes: &[Genome]) -> Vec<Block> {
    let folder = Folder::with(genomes);
    folder.ok("align -o a.maf -o a.xmfa -o a.gfa", genomes);
    let blocks = formats::read_maf(&folder.read("a.maf"), genomes);
    assert!(formats::read_xmfa(&folder.read("a.xmfa"), genomes) == blocks);
    formats::check_gfa(&folder.read("a.gfa"), genomes);
    blocks
}
