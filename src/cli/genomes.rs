//! The arguments that name a set of genomes, and the reading of such a set into memory.

use std::path::PathBuf;

use rayon::prelude::*;

use super::choices::choices;
use super::console::Console;
use super::memory;
use super::streams::refuse_terminal;
use crate::distance::records_are_haplotypes;
use crate::error::{Error, Result};
use crate::formats::input::{
    self, GenomeBy, GenomeFile, GenomeSink, PackedLoader, Source, SpelledLoader,
};
use crate::seq::{Genome, PackedGenome};

choices!(GenomeBy {
    File = "file" "Each file is a genome",
    Record = "record" "Each record is a genome",
    Pansn = "pansn" "A record named sample#haplotype#contig belongs to sample#haplotype",
});

#[derive(clap::Args)]
#[command(next_help_heading = "Genomes")]
pub(super) struct GenomeArgs {
    /// FASTA, FASTQ, GenBank, EMBL or GFF3 files, plain or compressed; - is standard input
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

/// Reads genomes at two bits a position. They are to be compared with each other, or with those of so many `other_files`.
pub(super) fn load_packed(
    files: &[GenomeFile],
    by: GenomeBy,
    other_files: usize,
    console: &Console,
) -> Result<Vec<PackedGenome>> {
    let genomes = load(PackedLoader::default(), 2, files, by, console)?.genomes;
    if by == GenomeBy::File {
        let remedies = genomes
            .par_iter()
            .map(|genome| remedy(genome, files.len() + other_files));
        warn_of_haplotypes(files, remedies.collect(), console);
    }
    Ok(genomes)
}

/// Like [`load_packed`], but keeps the letters as their files spell them.
pub(super) fn load_spelled(
    files: &[GenomeFile],
    by: GenomeBy,
    console: &Console,
) -> Result<Vec<Genome>> {
    let genomes = load(SpelledLoader::default(), 8, files, by, console)?.genomes;
    if by == GenomeBy::File {
        let remedy = |genome: &Genome| {
            (genome.records.len() > 1).then(|| remedy(&genome.into(), files.len()))?
        };
        warn_of_haplotypes(files, genomes.par_iter().map(remedy).collect(), console);
    }
    Ok(genomes)
}

fn load<S: GenomeSink>(
    sink: S,
    bits_per_letter: u64,
    files: &[GenomeFile],
    by: GenomeBy,
    console: &Console,
) -> Result<S> {
    let limit = memory::limit().unwrap_or(u64::MAX);
    let mut bounded = Bounded {
        sink,
        bits_per_letter,
        bits: 0,
        limit,
    };
    input::read_genomes(files, by, &mut bounded, &mut |message| {
        console.warn(message)
    })?;
    Ok(bounded.sink)
}

/// Stops the reading before the genomes alone would pass the limit of memory.
struct Bounded<S> {
    sink: S,
    bits_per_letter: u64,
    bits: u64,
    limit: u64,
}

impl<S: GenomeSink> GenomeSink for Bounded<S> {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        self.sink.begin(genome, genome_name, record_name)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.bits += letters.len() as u64 * self.bits_per_letter;
        // The rest is for the reader, and for buffers that grow.
        if self.bits / 8 > self.limit / 4 * 3 {
            return Err(Error::Resources(format!(
                "out of memory: the genomes alone need more than {} MB, and this run may use {} MB",
                memory::megabytes(self.bits / 8),
                memory::megabytes(self.limit)
            )));
        }
        self.sink.letters(letters)
    }

    fn end(&mut self) -> Result<()> {
        self.sink.end()
    }
}

/// The value of `--genome-by` that a file seems to need, if it is not one genome.
fn remedy(genome: &PackedGenome, files: usize) -> Option<&'static str> {
    let haplotypes =
        (0..genome.records()).map(|record| input::pansn_haplotype(genome.record_name(record)));
    match haplotypes.collect::<Option<Vec<_>>>() {
        Some(names) => names
            .iter()
            .any(|name| *name != names[0])
            .then_some("pansn"),
        None => (files == 1 && genome.records() > 1 || records_are_haplotypes(genome))
            .then_some("record"),
    }
}

fn warn_of_haplotypes(files: &[GenomeFile], remedies: Vec<Option<&str>>, console: &Console) {
    let mut suspects = files
        .iter()
        .zip(remedies)
        .filter_map(|(file, by)| Some((file, by?)));
    if let Some((file, by)) = suspects.next() {
        let others = match suspects.count() {
            0 => String::new(),
            count => format!(" (as do {count} more files)"),
        };
        console.warn(format_args!(
            "{} counts as one genome, but may hold several haplotypes{others}; to compare them, give --genome-by {by}",
            file.source
        ));
    }
}
