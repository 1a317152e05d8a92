//! `mumph dist`.

use std::io::Write;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::console::Console;
use super::genomes::GenomeArgs;
use super::index;
use super::streams::deliver;
use super::summary::Summary;
use crate::distance::{self, Collection, Format, Matrix, Method, PackedGenome, Packer, Part};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{self, GenomeFile, Source};

/// MUMi distances between genomes: 0 for identical ones, 1 for unrelated ones
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph dist genomes/*.fa.gz > distances.tsv         all against all
  mumph dist --method sketch genomes/*.fa.gz         a quick estimate for thousands
  mumph dist -x idx isolate.fa                       which genome of the index is this?
  mumph dist --samples s.csv --part 2/8 -o 2.part    one of eight jobs,
  mumph dist --gather *.part -o distances.tsv        and their matrix")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// Give each GENOME's distance to every genome of this index, or to this FASTA file
    #[arg(short = 'x', long, value_name = "INDEX", help_heading = "Genomes")]
    index: Option<PathBuf>,
    /// What to measure
    #[arg(long, value_enum, default_value_t, conflicts_with_all = ["index", "gather"], help_heading = "Genomes")]
    method: Method,
    /// Compute only the Ith of N about equal parts of the matrix
    #[arg(long, value_name = "I/N", conflicts_with_all = ["index", "format"], help_heading = "On a cluster")]
    part: Option<Part>,
    /// Join all parts into the matrix
    #[arg(long, value_name = "PART", num_args = 1.., conflicts_with_all = ["GenomeArgs", "index", "part"], help_heading = "On a cluster")]
    gather: Vec<PathBuf>,
    /// The matrix's format
    #[arg(short, long, value_enum, default_value_t, help_heading = "Output")]
    format: Format,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if !args.gather.is_empty() {
        let parts: Vec<_> = args.gather.iter().map(Source::new).collect();
        let out = Destination::create(args.output.as_deref(), &parts)?;
        return write(&distance::gather(&parts)?, args.format, out);
    }
    if let Some(index) = &args.index {
        return against_index(index, &args, console);
    }
    let (files, taken) = args.genomes.files()?;
    let out = Destination::create(args.output.as_deref(), &taken)?;
    let genomes = read(&files, &args, console)?;
    let pairs = match args.part {
        Some(part) => part.rows(genomes.len()).into_iter().sum(),
        None => (0..genomes.len()).sum(),
    };
    let bar = pairs_bar(console, pairs);
    let progress = |pairs| bar.inc(pairs);
    if let Some(part) = args.part {
        let text = part.compute(&genomes, args.method, &progress)?;
        drop(bar);
        deliver(out, &text)?;
    } else {
        let matrix = distance::matrix_of_packed(&genomes, args.method, &progress)?;
        drop(bar);
        write(&matrix, args.format, out)?;
    }
    console.close(format_args!("compared {pairs} pairs"));
    Ok(())
}

fn against_index(path: &Path, args: &Args, console: &Console) -> Result<()> {
    if args.format != Format::Tsv {
        let cause =
            "PHYLIP holds only a square matrix, and -x gives a row for each query: write TSV";
        return Err(Error::Usage(cause.into()));
    }
    let (files, mut taken) = args.genomes.files()?;
    let source = Source::new(path);
    if source == Source::Stdin && taken.contains(&source) {
        return Err(Error::Usage(
            "standard input ('-') can be read only once".into(),
        ));
    }
    taken.push(source);
    let mut out = Destination::create(args.output.as_deref(), &taken)?;
    let index = index::reference(path, None, console, &mut Summary::default())?;
    let (collection, queries) = (Collection::new(&index)?, read(&files, args, console)?);
    let names: Vec<_> = index.checked(index.catalog.genome_names.iter().collect())?;
    let bar = pairs_bar(console, queries.len() * names.len());
    let mut text = Vec::new();
    distance::push_header(&mut text, &names);
    // Each query in flight holds its MUMs against every genome, so they are few.
    for queries in queries.chunks(rayon::current_num_threads()) {
        let rows = queries.par_iter().map(|query| collection.distances(query));
        for (query, row) in queries.iter().zip(rows.collect::<Result<Vec<_>>>()?) {
            distance::push_row(&mut text, Format::Tsv, &query.name, row);
        }
        let written = bar.suspend(|| out.write_all(&text));
        written.map_err(|source| Error::io(out.name(), source))?;
        text.clear();
        bar.inc((queries.len() * names.len()) as u64);
    }
    drop(bar);
    out.finish()
}

fn read(files: &[GenomeFile], args: &Args, console: &Console) -> Result<Vec<PackedGenome>> {
    let mut packer = Packer::default();
    let warn = &mut |message| console.warn(message);
    input::read_genomes(files, args.genomes.genome_by, &mut packer, warn)?;
    (packer.genomes.iter()).try_for_each(|genome| args.format.check(&genome.name))?;
    Ok(packer.genomes)
}

fn pairs_bar(console: &Console, pairs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos} of {len} pairs, {elapsed}");
    let bar = console.progress("comparing", Some(pairs as u64));
    bar.with_style(style.expect("the template is sound").progress_chars("=> "))
}

fn write(matrix: &Matrix, format: Format, mut out: Destination) -> Result<()> {
    (matrix.names.iter()).try_for_each(|name| format.check(name))?;
    (matrix.write(format, &mut out)).map_err(|source| Error::io(out.name(), source))?;
    out.finish()
}
