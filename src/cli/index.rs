//! `mumph index` and `mumph info`, and the reference of the commands that search.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::GenomeArgs;
use super::indexing::{Purpose, build};
use super::sizes::parse_size;
use super::streams::deliver;
use super::summary::{Summary, SummaryArg};
use crate::error::{Error, Result};
use crate::formats::input::{self, FileKind, GenomeBy, GenomeSet, Source};
use crate::formats::table;
use crate::index::Index;
use crate::index::links::LEAST_K;
use crate::msa::Node;

/// Index genomes, for any number of later queries
///
/// An index among the genomes stands for the genomes in it. So genomes can be added to an index or
/// removed from it, and one of an earlier format upgraded, without its FASTA files.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph index genomes/*.fa.gz -o idx
  xzcat haplotypes.fa.xz | mumph index - --genome-by pansn -o idx
  mumph index haplotypes/*.fa.gz --min-length 32 -o idx
  mumph index idx new.fa.gz -o idx --max-memory 8G
  mumph index idx --exclude contaminated -o idx")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// The index file to write [default: standard output]
    #[arg(short, long, value_name = "INDEX", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Build a link index, of the matches of K bases or more: far smaller and faster for a collection.
    /// K is at least 20, and 32 suits most; 1 asks for the default kind [default: that of an index among the genomes]
    #[arg(long, value_name = "K", value_parser = parse_min_length, help_heading = "Output")]
    min_length: Option<usize>,
    /// Keep resident memory under SIZE, such as 250M or 8G, with temporary files in TMPDIR. It
    /// changes no byte of the index [default: what the control group or the machine allows]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Resources")]
    max_memory: Option<u64>,
    #[command(flatten)]
    summary: SummaryArg,
}

/// Describe an index or a node: its genomes, its records and its size
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mumph info idx --verify\n  mumph info all.node --records")]
pub(super) struct InfoArgs {
    /// An index file or a node file
    #[arg(value_name = "FILE")]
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
    /// List the records instead, as a table of genome, record and length
    #[arg(long, conflicts_with_all = ["json", "genomes"])]
    records: bool,
    /// FILE is a sample sheet: check it and list its rows as sample, fasta and line, with no path
    /// resolved and no genome opened
    #[arg(long, conflicts_with_all = ["json", "genomes", "records", "verify"])]
    sheet: bool,
    /// Write to FILE [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn parse_min_length(text: &str) -> Result<usize, String> {
    match text.parse::<u32>().map_err(|error| error.to_string())? as usize {
        len @ (1 | LEAST_K..) => Ok(len),
        _ => Err(format!(
            "it must be at least {LEAST_K}, or 1 for the default index, which finds matches of any length"
        )),
    }
}

/// The shortest match that some index among the genomes finds.
fn inherited_min_length(genomes: &GenomeSet) -> Result<usize> {
    let mut lengths = Vec::new();
    for file in &genomes.files {
        if let FileKind::Index(path) = file.source.kind() {
            lengths.push(Index::open_for_extraction(path)?.shortest_match());
        }
    }
    Ok(lengths.into_iter().min().unwrap_or(1))
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let genomes = args.genomes.set()?;
    let mut run_files = Files::new(&genomes.inputs(), console)?;
    let mut out = run_files.create(args.output.as_deref(), Content::Index)?;
    let mut summary = args.summary.create(&mut run_files)?;
    let min_length = args
        .min_length
        .map_or_else(|| inherited_min_length(&genomes), Ok)?;
    let index = build(
        &genomes,
        Purpose::Matches(min_length),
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
    let source = Source::new(&args.index);
    let out = Files::new(std::slice::from_ref(&source), console)?
        .create(args.output.as_deref(), Content::Text)?;
    let suffix = args.output.as_deref().and_then(files::suffix);
    let is_json = args.json || suffix.is_some_and(|suffix| suffix == "json");
    let text = match source.kind() {
        _ if args.sheet => {
            let rows = input::sheet_rows(&source)?.into_iter();
            let rows = rows.map(|row| format!("{}\t{}\t{}\n", row.sample, row.fasta, row.line));
            format!("sample\tfasta\tline\n{}", String::from_iter(rows)).into()
        }
        FileKind::Node => describe_node(&Node::read(&source)?, &args, is_json),
        _ => describe_index(&args, is_json)?,
    };
    deliver(out, &text)
}

fn describe_index(args: &InfoArgs, is_json: bool) -> Result<Vec<u8>> {
    let index = match args.genomes || args.records {
        true => Index::open_for_extraction(&args.index)?,
        false => Index::open(&args.index)?,
    };
    if args.verify {
        index.verify()?;
    }
    Ok(if args.genomes {
        lines(index.checked(index.catalog.genome_names.iter().collect())?)
    } else if args.records {
        let records = (0..index.catalog.records.len()).map(|record| index.describe_record(record));
        record_table(records.collect::<Result<_>>()?)
    } else if is_json {
        format!("{:#}\n", serde_json::json!(index.info())).into()
    } else {
        index.info().to_string().into()
    })
}

/// Reading a node has checked all of it.
fn describe_node(node: &Node, args: &InfoArgs, is_json: bool) -> Vec<u8> {
    let records = node.members.iter().flat_map(|genome| {
        (genome.records.iter()).map(|record| {
            (
                &genome.name[..],
                &record.name[..],
                record.letters.len() as u64,
            )
        })
    });
    let (columns, bases) = node.size();
    let counts = [
        ("genomes", node.members.len()),
        ("records", records.clone().count()),
        ("bases", bases),
        ("columns", columns),
    ];
    if args.genomes {
        lines(node.names().collect())
    } else if args.records {
        record_table(records.collect())
    } else if is_json {
        let mut object = serde_json::Value::from_iter(counts);
        object["layout"] = "node".into();
        format!("{object:#}\n").into()
    } else {
        let rows = counts.map(|(name, count)| format!("{name:<16}{count:>14}\n"));
        format!("{}{:<16}{:>14}\n", rows.concat(), "layout", "node").into()
    }
}

fn lines(names: Vec<&[u8]>) -> Vec<u8> {
    names
        .iter()
        .flat_map(|name| [*name, b"\n"].concat())
        .collect()
}

fn record_table(records: Vec<(&[u8], &[u8], u64)>) -> Vec<u8> {
    let mut text = b"genome\trecord\tlength\n".to_vec();
    for (genome, record, len) in records {
        text.extend([table::cell(genome), table::cell(record)].join(&b'\t'));
        text.extend(format!("\t{len}\n").bytes());
    }
    text
}

/// Opens an index file, or indexes a sequence file or a node in memory.
pub(super) fn reference(
    path: &Path,
    by: Option<GenomeBy>,
    console: &Console,
    summary: &mut Summary,
) -> Result<Index> {
    reference_for(Purpose::Matches(1), path, by, console, summary)
}

pub(super) fn reference_for(
    purpose: Purpose,
    path: &Path,
    by: Option<GenomeBy>,
    console: &Console,
    summary: &mut Summary,
) -> Result<Index> {
    let source = Source::new(path);
    if let FileKind::Index(_) = source.kind() {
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
    let genomes = GenomeSet::of_file(source, by.unwrap_or_default());
    let index = build(&genomes, purpose, None, console, summary)?;
    if index.links().is_some() {
        let k = index.shortest_match();
        console.note(format_args!("{name} is large, so alignments start from matches of {k} bases; for a distant query, build its index with `mumph index`"));
    }
    Ok(Index { name, ..index })
}
