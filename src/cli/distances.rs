//! `mumph dist`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::choices::choices;
use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::{GenomeArgs, load_packed};
use super::streams::{deliver, deliver_with};
use super::summary::Summary;
use super::{index, memory};
use crate::distance::{self, Comparison, Matrix, MatrixPart, Method};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::distances::{
    MatrixFormat, NEAREST_HEADER, gather, push_header, push_nearest, push_row,
};
use crate::formats::input::Source;
use crate::seq::PackedGenome;

choices!(Method {
    Mumi = "mumi" "The share of the genomes that their MUMs do not cover",
    Sketch = "sketch" "An estimate of the share of their 19-mers that the other lacks; far faster",
    Ani = "ani" "One less the identity of their one-to-one alignments, as in `mumph diff`",
    Auto = "auto" "As `mumph align` does: MUMi for a few genomes, sketches for many",
});

choices!(MatrixFormat {
    Tsv = "tsv" "A header of `genome` and the names, then a row for each genome",
    Phylip = "phylip" "The number of genomes, then a row for each, with its whole name",
});

/// Distances between genomes: 0 for identical ones, 1 for unrelated ones
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph dist genomes/*.fa.gz > distances.tsv         all against all
  mumph dist --method sketch genomes/*.fa.gz         a quick estimate for thousands
  mumph dist --method ani genomes/*.fa.gz            one less the identity of their alignments
  mumph dist -x idx --top 3 isolate.fa               which genome of the index is this?
  mumph dist --samples s.csv --part 2/8 -o 2.part    one of eight jobs,
  mumph dist --gather *.part -o distances.tsv        and their matrix")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// Give each GENOME's distance to every genome of this index, or to this FASTA file
    #[arg(short = 'x', long, value_name = "INDEX", help_heading = "Genomes")]
    index: Option<PathBuf>,
    /// What to measure
    #[arg(
        long,
        value_enum,
        default_value_t,
        conflicts_with = "gather",
        help_heading = "Genomes"
    )]
    method: Method,
    /// With -x, list each GENOME's N nearest genomes of the index, nearest first
    #[arg(long, value_name = "N", requires = "index", help_heading = "Genomes")]
    top: Option<NonZeroUsize>,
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
    let output = args.output.as_deref();
    let format = files::format(args.format, output, MatrixFormat::Tsv, console);
    if !args.gather.is_empty() {
        let parts: Vec<_> = args.gather.iter().map(Source::new).collect();
        let out = Files::new(&parts, console)?.create(output, Content::Text)?;
        return write(&gather(&parts)?, format, out);
    }
    if let Some(index) = &args.index {
        return against_index(index, &args, format, console);
    }
    let set = args.genomes.set()?;
    let out = Files::new(&set.inputs(), console)?.create(output, Content::Text)?;
    let (genomes, _) = load_packed(&set, 0, console)?;
    (genomes.iter()).try_for_each(|genome| format.check(&genome.name))?;
    let numbers = args.part.unwrap_or(MatrixPart::WHOLE).rows(genomes.len());
    let pairs = numbers.iter().sum();
    let rows = memory::guard(
        args.method.memory(&genomes, pairs),
        |message| console.warn(message),
        || {
            let bar = pairs_bar(console, pairs);
            distance::rows(&genomes, &numbers, args.method, &|pairs| bar.inc(pairs))
        },
    )?;
    rows.warning.inspect(|message| console.warn(message));
    match args.part {
        Some(part) => deliver(out, &part.text(&genomes, args.method, rows.distances))?,
        None => write(&Matrix::of(&genomes, rows.distances), format, out)?,
    }
    console.close(format_args!("compared {pairs} pairs"));
    Ok(())
}

fn against_index(path: &Path, args: &Args, format: MatrixFormat, console: &Console) -> Result<()> {
    if format != MatrixFormat::Tsv {
        let cause =
            "PHYLIP holds only a square matrix, and -x gives rows for each query: write TSV";
        return Err(Error::Usage(cause.into()));
    } else if !matches!(args.method, Method::Mumi | Method::Ani) {
        let cause = "sketches cannot be used with -x: give --method mumi or --method ani";
        return Err(Error::Usage(cause.into()));
    }
    let set = args.genomes.set_with_excluded()?;
    let mut inputs = set.inputs();
    inputs.push(Source::new(path));
    let mut out = Files::new(&inputs, console)?.create(args.output.as_deref(), Content::Text)?;
    let index = index::reference(path, None, console, &mut Summary::default())?;
    let all: Vec<_> = index.checked(index.catalog.genome_names.iter().collect())?;
    // A query that has the name of an excluded genome of the index stays, to be compared with the others.
    let (wanted, of_queries) = args.genomes.exclusions().apply(&all)?;
    let (queries, _) = load_packed(&set.without(of_queries)?, 1, console)?;
    let names = Vec::from_iter(wanted.iter().map(|genome| all[genome.index()]));
    let pairs = queries.len() * names.len();
    let (bar, mut text) = (pairs_bar(console, pairs), Vec::new());
    match args.top {
        Some(_) => text.extend(NEAREST_HEADER),
        None => push_header(&mut text, &names),
    }
    let mut take = |query: &PackedGenome, row: &[Comparison]| {
        match args.top {
            Some(top) => (distance::nearest(row).into_iter().take(top.get())).for_each(|genome| {
                push_nearest(&mut text, &query.name, names[genome], row[genome])
            }),
            None => push_row(
                &mut text,
                format,
                &query.name,
                row.iter().map(|pair| pair.distance),
            ),
        }
        let written = bar.suspend(|| out.write_all(text.drain(..).as_slice()));
        written.map_err(|source| Error::io(out.name(), source))
    };
    // MUMi searches the index that is there, and only ANI builds more.
    let need = args
        .method
        .memory(&queries, if args.method == Method::Ani { pairs } else { 0 });
    let warning = memory::guard(
        need,
        |message| console.warn(message),
        || {
            distance::against_index(
                (&index, &wanted),
                &queries,
                args.method,
                &|pairs| bar.inc(pairs),
                &mut take,
            )
        },
    )?;
    drop(bar);
    warning.inspect(|message| console.warn(message));
    out.finish()
}

fn pairs_bar(console: &Console, pairs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos} of {len} pairs, {elapsed}");
    let bar = console.progress("comparing", Some(pairs as u64));
    bar.with_style(style.expect("the template is sound").progress_chars("=> "))
}

fn write(matrix: &Matrix, format: MatrixFormat, out: Destination) -> Result<()> {
    (matrix.names.iter()).try_for_each(|name| format.check(name))?;
    deliver_with(out, |out| matrix.write(format, out))
}
