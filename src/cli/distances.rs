//! `mumph dist`.

use std::io::Write;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::choices::choices;
use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::{GenomeArgs, load_packed};
use super::index;
use super::streams::deliver;
use super::summary::Summary;
use crate::distance::{self, Collection, Matrix, MatrixPart, Method};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::distances::{MatrixFormat, gather, push_header, push_row};
use crate::formats::input::Source;

choices!(Method {
    Mumi = "mumi" "The share of the genomes that their MUMs do not cover",
    Sketch = "sketch" "An estimate of the share of their 19-mers that the other lacks; far faster",
    Auto = "auto" "As `mumph align` does: MUMi for a few genomes, sketches for many",
});

choices!(MatrixFormat {
    Tsv = "tsv" "A header of `genome` and the names, then a row for each genome",
    Phylip = "phylip" "The number of genomes, then a row for each, with its whole name",
});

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
    part: Option<MatrixPart>,
    /// Join all parts into the matrix
    #[arg(long, value_name = "PART", num_args = 1.., conflicts_with_all = ["GenomeArgs", "index", "part"], help_heading = "On a cluster")]
    gather: Vec<PathBuf>,
    /// The matrix's format [default: by FILE's name (.tsv, .phy), else tsv]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<MatrixFormat>,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let format = files::format(
        args.format,
        args.output.as_deref(),
        MatrixFormat::Tsv,
        console,
    );
    if !args.gather.is_empty() {
        let parts: Vec<_> = args.gather.iter().map(Source::new).collect();
        let out = Files::new(&parts, console)?.create(args.output.as_deref(), Content::Text)?;
        return write(&gather(&parts)?, format, out);
    }
    if let Some(index) = &args.index {
        return against_index(index, &args, format, console);
    }
    let (files, taken) = args.genomes.files()?;
    let out = Files::new(&taken, console)?.create(args.output.as_deref(), Content::Text)?;
    let genomes = load_packed(&files, args.genomes.genome_by, console)?;
    genomes
        .iter()
        .try_for_each(|genome| format.check(&genome.name))?;
    let pairs = match args.part {
        Some(part) => part.rows(genomes.len()).into_iter().sum(),
        None => (0..genomes.len()).sum(),
    };
    let bar = pairs_bar(console, pairs);
    let progress = |pairs| bar.inc(pairs);
    if let Some(part) = args.part {
        let rows = distance::rows(&genomes, &part.rows(genomes.len()), args.method, &progress)?;
        drop(bar);
        deliver(out, &part.text(&genomes, args.method, rows))?;
    } else {
        let matrix = distance::matrix(&genomes, args.method, &progress)?;
        drop(bar);
        write(&matrix, format, out)?;
    }
    console.close(format_args!("compared {pairs} pairs"));
    Ok(())
}

fn against_index(path: &Path, args: &Args, format: MatrixFormat, console: &Console) -> Result<()> {
    if format != MatrixFormat::Tsv {
        let cause =
            "PHYLIP holds only a square matrix, and -x gives a row for each query: write TSV";
        return Err(Error::Usage(cause.into()));
    }
    let (files, mut inputs) = args.genomes.files()?;
    inputs.push(Source::new(path));
    let mut out = Files::new(&inputs, console)?.create(args.output.as_deref(), Content::Text)?;
    let index = index::reference(path, None, console, &mut Summary::default())?;
    let (collection, queries) = (
        Collection::new(&index)?,
        load_packed(&files, args.genomes.genome_by, console)?,
    );
    let names: Vec<_> = index.checked(index.catalog.genome_names.iter().collect())?;
    let bar = pairs_bar(console, queries.len() * names.len());
    let mut text = Vec::new();
    push_header(&mut text, &names);
    // Each query in flight holds its MUMs against every genome, so they are few.
    for queries in queries.chunks(rayon::current_num_threads()) {
        let rows = queries.par_iter().map(|query| collection.distances(query));
        for (query, row) in queries.iter().zip(rows.collect::<Result<Vec<_>>>()?) {
            push_row(&mut text, MatrixFormat::Tsv, &query.name, row);
        }
        let written = bar.suspend(|| out.write_all(&text));
        written.map_err(|source| Error::io(out.name(), source))?;
        text.clear();
        bar.inc((queries.len() * names.len()) as u64);
    }
    drop(bar);
    out.finish()
}

fn pairs_bar(console: &Console, pairs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos} of {len} pairs, {elapsed}");
    let bar = console.progress("comparing", Some(pairs as u64));
    bar.with_style(style.expect("the template is sound").progress_chars("=> "))
}

fn write(matrix: &Matrix, format: MatrixFormat, mut out: Destination) -> Result<()> {
    (matrix.names.iter()).try_for_each(|name| format.check(name))?;
    (matrix.write(format, &mut out)).map_err(|source| Error::io(out.name(), source))?;
    out.finish()
}
