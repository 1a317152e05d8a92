//! The arguments that name a set of genomes, and the reading of such a set into memory.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use rayon::prelude::*;

use super::choices::choices;
use super::console::Console;
use super::memory;
use super::streams::refuse_terminal;
use crate::distance::Shape;
use crate::error::{Error, Result};
use crate::formats::input::{self, Exclusions, GenomeBy, GenomeSet, Loader, Source};
use crate::msa::Node;
use crate::seq::{Genome, PackedGenome, shown};

choices!(GenomeBy {
    File = "file" "Each file is a genome",
    Record = "record" "Each record is a genome",
    Pansn = "pansn" "A record named sample#haplotype#contig belongs to sample#haplotype",
});

#[derive(clap::Args)]
#[command(next_help_heading = "Genomes")]
pub(super) struct GenomeArgs {
    /// FASTA, FASTQ, GenBank, EMBL or GFF3 files, plain or compressed; - is standard input. An
    /// index or a node file stands for the genomes in it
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
    /// Leave out the genomes of these names, also those of an index or a node; may repeat
    #[arg(long, value_name = "NAME,...")]
    exclude: Vec<OsString>,
}

impl GenomeArgs {
    /// The genomes, whose files are checked and whose names must be distinct.
    pub(super) fn set(&self) -> Result<GenomeSet> {
        self.set_with_excluded()?.without(self.exclusions())
    }

    pub(super) fn set_with_excluded(&self) -> Result<GenomeSet> {
        self.gather()?.with_distinct_names()
    }

    /// Genomes that are each compared with a reference alone, so that their files may have one name.
    pub(super) fn set_of_queries(&self) -> Result<GenomeSet> {
        (self.gather()?.with_paths_for_shared_names()).without(self.exclusions())
    }

    pub(super) fn has_files(&self) -> bool {
        self.named().next().is_some()
    }

    pub(super) fn exclusions(&self) -> Exclusions {
        Exclusions::new(Vec::from_iter(
            self.exclude.iter().map(|value| value.as_bytes().to_vec()),
        ))
    }

    fn named(&self) -> impl Iterator<Item = Source> {
        (self.paths.iter().chain(&self.list).chain(&self.samples)).map(Source::new)
    }

    fn gather(&self) -> Result<GenomeSet> {
        if !self.has_files() {
            return Err(Error::Usage(
                "no genomes: name their files, or use --list or --samples".into(),
            ));
        }
        refuse_terminal(
            &Vec::from_iter(self.named()),
            "zcat genomes.fa.gz | mumph ... -",
        )?;
        let (list, sheet) = (self.list.as_deref(), self.samples.as_deref());
        GenomeSet::gather(&self.paths, list, sheet, self.genome_by)
    }
}

/// Reads genomes at two bits a position, each with its file. They are to be compared with each other,
/// or with those of so many `other_files`.
pub(super) fn load_packed(
    set: &GenomeSet,
    other_files: usize,
    console: &Console,
) -> Result<(Vec<PackedGenome>, Vec<Source>)> {
    let loader = Loader::within(memory::limit());
    let genomes = loader
        .load(set, &mut |message| console.warn(message))?
        .genomes;
    let is_alone = set.files.len() + other_files == 1;
    let doubts = (genomes.par_iter()).map(|(genome, source)| doubt(genome, source, set, is_alone));
    for message in warn_of_haplotypes(doubts.collect(), console) {
        console.warn(message);
    }
    Ok(genomes.into_iter().unzip())
}

/// Hands `take` one genome after another, each with its file.
pub(super) fn each_packed(
    set: &GenomeSet,
    console: &Console,
    mut take: impl FnMut(PackedGenome, &Source) -> Result<()>,
) -> Result<()> {
    let mut checked = |genome, source: &Source| {
        if let Some(Doubt::Reads(message)) = doubt(&genome, source, set, false) {
            console.warn(message);
        }
        take(genome, source)
    };
    let loader = Loader::within(memory::limit()).passing_to(&mut checked);
    loader
        .load(set, &mut |message| console.warn(message))
        .map(drop)
}

/// Genomes as their files spell them, and nodes with their columns.
pub(super) struct ToAlign {
    pub(super) genomes: Vec<(Genome, Source)>,
    /// They are whole, and so may hold excluded genomes.
    pub(super) nodes: Vec<(Node, Source)>,
    /// The names of all genomes that are not excluded, in the order of the input.
    pub(super) names: Vec<Vec<u8>>,
    /// A message for each of `genomes` that looks like reads.
    pub(super) reads: Vec<String>,
}

pub(super) fn load_for_alignment(set: &GenomeSet, console: &Console) -> Result<ToAlign> {
    let loader = Loader::<Genome>::within(memory::limit()).keeping_nodes();
    let loaded = loader.load(set, &mut |message| console.warn(message))?;
    let doubts = loaded.genomes.par_iter().map(|(genome, source)| {
        let is_alone = set.files.len() == 1;
        (genome.records.len() > 1).then(|| doubt(&genome.into(), source, set, is_alone))?
    });
    Ok(ToAlign {
        reads: warn_of_haplotypes(doubts.collect(), console),
        genomes: loaded.genomes,
        nodes: loaded.nodes,
        names: loaded.names,
    })
}

/// A step of an alignment sees only some genomes of a set, so it has no warning about them.
pub(super) fn load_for_step(set: &GenomeSet) -> Result<ToAlign> {
    load_for_alignment(set, &Console::new(true, false))
}

/// Why what was read as one genome may not be one.
enum Doubt<'a> {
    /// The message that says so.
    Reads(String),
    /// The file, and the value of `--genome-by` that it seems to need.
    Haplotypes(&'a Source, &'static str),
}

fn doubt<'a>(
    genome: &PackedGenome,
    source: &'a Source,
    set: &GenomeSet,
    is_alone: bool,
) -> Option<Doubt<'a>> {
    if genome.records() < 2 {
        return None;
    }
    let is_file = set.is_one_genome(source);
    let haplotypes = (0..genome.records()).map(|at| input::pansn_haplotype(genome.record_name(at)));
    let by = match (haplotypes.collect::<Option<Vec<_>>>(), Shape::of(genome)) {
        (Some(names), _) if names.iter().any(|name| *name != names[0]) => "pansn",
        (_, Shape::Reads(reads)) if is_file => {
            return Some(Doubt::Reads(format!("{source} {reads}")));
        }
        (_, Shape::Reads(reads)) => {
            let name = shown(&genome.name);
            return Some(Doubt::Reads(format!("{source}: genome '{name}' {reads}")));
        }
        (None, shape) if is_alone || shape == Shape::Haplotypes => "record",
        _ => return None,
    };
    is_file.then_some(Doubt::Haplotypes(source, by))
}

/// Returns the messages about reads, which not every command takes for a mere warning.
fn warn_of_haplotypes(doubts: Vec<Option<Doubt>>, console: &Console) -> Vec<String> {
    let (mut reads, mut suspects) = (Vec::new(), Vec::new());
    for doubt in doubts.into_iter().flatten() {
        match doubt {
            Doubt::Reads(message) => reads.push(message),
            Doubt::Haplotypes(source, by) => suspects.push((source, by)),
        }
    }
    if let Some(((source, by), others)) = suspects.split_first() {
        let others = match others.len() {
            0 => String::new(),
            count => format!(" (as do {count} more files)"),
        };
        console.warn(format_args!(
            "{source} counts as one genome, but may hold several haplotypes{others}; to compare them, give --genome-by {by}"
        ));
    }
    reads
}
