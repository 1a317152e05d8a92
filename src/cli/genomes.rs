//! The arguments that name a set of genomes.

use std::path::PathBuf;

use super::choices::choices;
use super::streams::refuse_terminal;
use crate::error::{Error, Result};
use crate::formats::input::{self, GenomeBy, GenomeFile, Source};

choices!(GenomeBy {
    File = "file" "Each file is a genome",
    Record = "record" "Each record is a genome",
    Pansn = "pansn" "A record named sample#haplotype#contig belongs to sample#haplotype",
});

#[derive(clap::Args)]
#[command(next_help_heading = "Genomes")]
pub(super) struct GenomeArgs {
    /// FASTA or FASTQ files, plain or compressed; - is standard input
    #[arg(value_name = "GENOME")]
    paths: Vec<PathBuf>,
    /// A file that lists more of them, one a line
    #[arg(long, value_name = "FILE")]
    list: Option<PathBuf>,
    /// A sample sheet, CSV or TSV, with the columns `sample` and `fasta`
    #[arg(long, value_name = "FILE")]
    samples: Option<PathBuf>,
    /// What makes a genome: a file, a record, or a PanSN `sample#haplotype`
    #[arg(long, value_enum, default_value_t, value_name = "UNIT")]
    pub(super) genome_by: GenomeBy,
}

impl GenomeArgs {
    /// The genomes' files, checked, and every file read, which no output may replace.
    pub(super) fn files(&self) -> Result<(Vec<GenomeFile>, Vec<Source>)> {
        let lists = || self.list.iter().chain(&self.samples).map(Source::new);
        let named: Vec<_> = self.paths.iter().map(Source::new).chain(lists()).collect();
        if named.is_empty() {
            return Err(Error::Usage(
                "no genomes: name their files, or use --list or --samples".into(),
            ));
        }
        refuse_terminal(&named, "zcat genomes.fa.gz | mumph ... -")?;
        let files = input::genome_files(
            &self.paths,
            self.list.as_deref(),
            self.samples.as_deref(),
            self.genome_by,
        )?;
        let inputs = files
            .iter()
            .map(|file| file.source.clone())
            .chain(lists())
            .collect();
        Ok((files, inputs))
    }
}
