//! `mumph index` and `mumph info`, and the reference of the commands that search.

use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::ProgressBar;

use super::console::Console;
use super::files::{Content, Files};
use super::genomes::GenomeArgs;
use super::memory;
use super::streams::deliver;
use super::summary::{Summary, SummaryArg};
use crate::error::{Error, Result};
use crate::formats::input::{self, CodeSink, GenomeBy, GenomeFile, GenomeSink, Source};
use crate::index::Index;
use crate::index::construction::{Clock, IndexBuilder};

/// Index genomes, for any number of later queries
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph index genomes/*.fa.gz -o idx
  xzcat haplotypes.fa.xz | mumph index - --genome-by pansn -o idx")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// The index file to write [default: standard output]
    #[arg(short, long, value_name = "INDEX", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    summary: SummaryArg,
}

/// Describe an index: genomes, records, n, r and the size of each part
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph info idx --verify")]
pub(super) struct InfoArgs {
    /// The index file
    index: PathBuf,
    /// Print JSON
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
    let out = run_files.create(args.output.as_deref(), Content::Index)?;
    let mut summary = args.summary.create(&mut run_files)?;
    let index = build(&files, args.genomes.genome_by, console, &mut summary)?;
    let began = Instant::now();
    let image = index.image()?;
    summary.stage("checksums", began.elapsed(), true);
    let began = Instant::now();
    let is_parallel = out.deliver(&image.pieces())?;
    summary.stage("write", began.elapsed(), is_parallel);
    console.close(format_args!("indexed {} bases", index.catalog.bases));
    summary.finish(serde_json::json!(index.info()), console)
}

pub(super) fn info(args: InfoArgs, console: &Console) -> Result<()> {
    let index = Index::open(&args.index)?;
    let out = Files::new(&[Source::new(&args.index)], console)?
        .create(args.output.as_deref(), Content::Text)?;
    if args.verify {
        index.verify()?;
    }
    let mut text = Vec::new();
    if args.genomes {
        for name in index.catalog.genome_names.iter() {
            text.extend([index.checked(name)?, b"\n"].concat());
        }
    } else if args.json {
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
    if source != Source::Stdin && Index::is_at(path) {
        if by.is_some() {
            return Err(Error::Usage(format!(
                "{source} is an index: give --genome-by to `mumph index`"
            )));
        }
        return Index::open(path);
    }
    let name = source.to_string();
    let file = GenomeFile {
        name: source.genome_name(),
        source,
    };
    Ok(Index {
        name,
        ..build(&[file], by.unwrap_or_default(), console, summary)?
    })
}

fn build(
    files: &[GenomeFile],
    by: GenomeBy,
    console: &Console,
    summary: &mut Summary,
) -> Result<Index> {
    let bar = console.progress("", None);
    let shown = bar.clone();
    let clock = Clock::new(move |stage| shown.set_message(stage));
    let warn = |message| bar.suspend(|| console.warn(message));
    let mut counted = Counted {
        builder: IndexBuilder::timed(clock),
        bar: &bar,
    };
    input::read_genomes(files, by, &mut counted, &mut { warn })?;
    let (plan, mut clock) = counted.builder.plan();
    let index = memory::guard(plan.memory(), warn, || plan.build(&mut clock))?;
    for (stage, time) in clock.finish() {
        summary.stage(stage.name, time, stage.parallel);
    }
    Ok(index)
}

/// A builder that shows its progress.
struct Counted<'a> {
    builder: IndexBuilder,
    bar: &'a ProgressBar,
}

impl GenomeSink for Counted<'_> {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        self.builder.begin(genome, genome_name, record_name)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.bar.inc(letters.len() as u64);
        self.builder.letters(letters)
    }

    fn end(&mut self) -> Result<()> {
        self.builder.end()
    }

    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        self.builder.in_parallel(work);
    }

    fn as_coded(&mut self) -> Option<&mut dyn CodeSink> {
        Some(self)
    }
}

impl CodeSink for Counted<'_> {
    fn codes(&mut self, codes: &[u8]) {
        self.bar.inc(codes.len() as u64);
        self.builder.codes(codes);
    }
}
