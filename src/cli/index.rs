//! `mumph index` and `mumph info`, and the reference of the commands that search.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::GenomeArgs;
use super::indexing::{build, index_at};
use super::sizes::parse_size;
use super::streams::deliver;
use super::summary::{Summary, SummaryArg};
use crate::error::{Error, Result};
use crate::formats::input::{GenomeBy, GenomeFile, Source};
use crate::index::Index;

/// Index genomes, for any number of later queries
///
/// An index among the genomes stands for the genomes in it. So genomes can be added to an index, and
/// one of an earlier format upgraded, without its FASTA files.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph index genomes/*.fa.gz -o idx
  xzcat haplotypes.fa.xz | mumph index - --genome-by pansn -o idx
  mumph index idx new.fa.gz -o idx --max-memory 8G")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// The index file to write [default: standard output]
    #[arg(short, long, value_name = "INDEX", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Keep resident memory under SIZE, such as 250M or 8G, with temporary files in TMPDIR. It
    /// changes no byte of the index [default: what the control group or the machine allows]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Resources")]
    max_memory: Option<u64>,
    #[command(flatten)]
    summary: SummaryArg,
}

/// Describe an index: genomes, records, n, r and the size of each part
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph info idx --verify")]
pub(super) struct InfoArgs {
    /// The index file
    index: PathBuf,
    /// Print JSON, as a FILE named .json does too
    #[arg(long)]
    json: bool,
    /// First check every byte against its checksum
    #[arg(long)]
    verify: bool,
    /// List the genomes' names instead, one a line
    #[arg(long, conflicts_with = "json")]
    genomes: bool,
    /// Write to FILE [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (files, inputs) = args.genomes.files()?;
    let mut run_files = Files::new(&inputs, console)?;
    let mut out = run_files.create(args.output.as_deref(), Content::Index)?;
    let mut summary = args.summary.create(&mut run_files)?;
    let index = build(
        &files,
        args.genomes.genome_by,
        args.max_memory,
        console,
        &mut summary,
    )?;
    let (began, bases, info) = (Instant::now(), index.catalog.bases, index.info());
    let name = out.name().to_owned();
    index.write_once(&mut out, &name)?;
    out.finish()?;
    summary.stage("write", began.elapsed(), false);
    console.close(format_args!("indexed {bases} bases"));
    summary.finish(serde_json::json!(info), console)
}

pub(super) fn info(args: InfoArgs, console: &Console) -> Result<()> {
    let index = match args.genomes {
        true => Index::open_for_extraction(&args.index)?,
        false => Index::open(&args.index)?,
    };
    let out = Files::new(&[Source::new(&args.index)], console)?
        .create(args.output.as_deref(), Content::Text)?;
    if args.verify {
        index.verify()?;
    }
    let is_named_json = args
        .output
        .as_deref()
        .and_then(files::suffix)
        .is_some_and(|suffix| suffix == "json");
    let mut text = Vec::new();
    if args.genomes {
        for name in index.catalog.genome_names.iter() {
            text.extend([index.checked(name)?, b"\n"].concat());
        }
    } else if args.json || is_named_json {
        text.extend(format!("{:#}\n", serde_json::json!(index.info())).bytes());
    } else {
        text.extend(index.info().to_string().bytes());
    }
    deliver(out, &text)
}

/// Opens an index file, or indexes a sequence file in memory.
pub(super) fn reference(
    path: &Path,
    by: Option<GenomeBy>,
    console: &Console,
    summary: &mut Summary,
) -> Result<Index> {
    let source = Source::new(path);
    if index_at(&source).is_some() {
        if by.is_some() {
            return Err(Error::Usage(format!(
                "{source} is an index: give --genome-by to `mumph index`"
            )));
        }
        let index = Index::open(path)?;
        if index.is_outdated() {
            console.warn(format!("{source} has an older format, and is indexed again on every run: upgrade it with `mumph index {source} -o {source}`"));
        }
        return Ok(index);
    }
    let name = source.to_string();
    let file = GenomeFile {
        name: source.genome_name(),
        source,
    };
    Ok(Index {
        name,
        ..build(&[file], by.unwrap_or_default(), None, console, summary)?
    })
}
