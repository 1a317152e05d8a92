//! `mumph multi`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::{self, GenomeArgs};
use super::memory;
use super::streams::deliver_with;
use crate::error::{Error, Result};
use crate::formats::input::{GenomeBy, GenomeFile, Source};
use crate::formats::multi::{mumemto, tsv};
use crate::index::Index;
use crate::search::multi::{Genomes, MultiSearch};
use crate::search::results::{GenomeOutline, MultiMum};

/// Multi-MUMs: the matches that all genomes share, or many, and none has twice
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph multi genomes/*.fa.gz > core.tsv                 in every genome
  mumph multi -x idx --min-genomes 45 > soft-core.tsv    in at least 45 genomes of an index
  mumph multi genomes/*.fa.gz -o core.mums               Mumemto's core.mums and core.lengths
  mumph multi genomes/*.fa.gz | mumph plot -o synteny.png")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// Take the genomes from this index, or from this FASTA file
    #[arg(short = 'x', long, value_name = "INDEX", conflicts_with_all = ["paths", "list", "samples"], help_heading = "Genomes")]
    index: Option<PathBuf>,
    /// The shortest multi-MUM to report
    #[arg(short = 'l', long, value_name = "BASES", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..), help_heading = "Matching")]
    min_length: u32,
    /// The fewest genomes that must have a multi-MUM [default: all]
    #[arg(short = 'k', long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..), help_heading = "Matching")]
    min_genomes: Option<u32>,
    /// The output's format [default: mums for a name that ends in .mums, otherwise tsv]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<MultiFormat>,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MultiFormat {
    /// A row for each occurrence: mum, genome, record, start, end, strand
    Tsv,
    /// Mumemto's: a line for each multi-MUM, and NAME.lengths beside NAME.mums
    Mums,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (files, inputs) = args.files()?;
    let mut guard = Files::new(&inputs, console)?;
    let output = args.output.as_deref().filter(|&path| path != "-");
    let format = files::format(args.format, output, MultiFormat::Tsv, console);
    let out = guard.create(output, Content::Text)?;
    let lengths = (output.filter(|_| format == MultiFormat::Mums))
        .and_then(lengths_path)
        .map(|path| guard.create(Some(&path), Content::Text))
        .transpose()?;

    let (genomes, labels) = load(&files, args.genomes.genome_by, console)?;
    let outlines = &genomes.outlines;
    let search = MultiSearch {
        genomes: &genomes,
        min_length: args.min_length,
        min_genomes: min_genomes(args.min_genomes, outlines.len(), &files[0].source)?,
    };
    let bar = console.progress("matching", Some(search.work()));
    let run = || search.run(&|positions| bar.inc(positions));
    let mums = memory::guard(search.memory(), |message| console.warn(message), run)?;
    drop(bar);
    warn_if_few(&mums, &search, console);

    deliver_with(out, |out| match format {
        MultiFormat::Tsv => tsv::write(&mums, outlines, out),
        MultiFormat::Mums => mumemto::write_mums(&mums, outlines, out),
    })?;
    if let Some(lengths) = lengths {
        deliver_with(lengths, |out| {
            mumemto::write_lengths(outlines, &labels, out)
        })?;
    }
    console.close(format_args!("found {} multi-MUMs", mums.len()));
    Ok(())
}

impl Args {
    /// The genomes' files, and every file read.
    fn files(&self) -> Result<(Vec<GenomeFile>, Vec<Source>)> {
        let Some(source) = self.index.as_ref().map(Source::new) else {
            return self.genomes.files();
        };
        let file = GenomeFile {
            name: source.genome_name(),
            source: source.clone(),
        };
        Ok((vec![file], vec![source]))
    }
}

/// `NAME.lengths` for `NAME.mums` or `NAME.mums.gz`. Nothing lies beside a pipe or a device.
fn lengths_path(mums: &Path) -> Option<PathBuf> {
    let is_file = mums != "/dev/stdout" && (mums.is_file() || !mums.exists());
    let plain = match mums.extension() {
        Some(suffix) if suffix.eq_ignore_ascii_case("gz") => mums.with_extension(""),
        _ => mums.into(),
    };
    is_file.then(|| plain.with_extension("lengths"))
}

/// The genomes, and for each the path of its file if it has one to itself, or else its name.
fn load(files: &[GenomeFile], by: GenomeBy, console: &Console) -> Result<(Genomes, Vec<Vec<u8>>)> {
    let path_of = |file: &GenomeFile| match &file.source {
        Source::Path(path) if path.is_file() => Some(path.clone()),
        _ => None,
    };
    let index = match files {
        [only] => path_of(only).filter(|path| Index::is_at(path)),
        _ => None,
    };
    let genomes = match &index {
        Some(path) if by != GenomeBy::File => {
            return Err(Error::Usage(format!(
                "{} is an index: give --genome-by to `mumph index`",
                path.display()
            )));
        }
        Some(path) => Genomes::indexed(Index::open(path)?)?,
        None => Genomes::packed(genomes::load_packed(files, by, 0, console)?),
    };
    let mut labels: Vec<_> = (genomes.outlines.iter().map(|genome| genome.name.clone())).collect();
    if index.is_none() && by == GenomeBy::File {
        for (label, file) in labels.iter_mut().zip(files) {
            if let Some(path) = path_of(file).and_then(|path| path.canonicalize().ok()) {
                *label = path.into_os_string().into_encoded_bytes();
            }
        }
    }
    Ok((genomes, labels))
}

/// Checks the option against the number of `genomes`. The first of them came from `source`.
fn min_genomes(asked: Option<u32>, genomes: usize, source: &Source) -> Result<usize> {
    match asked.map_or(genomes, |asked| asked as usize) {
        _ if genomes < 2 => Err(Error::Usage(format!(
            "{source} is one genome, and multi-MUMs need two or more: name more files, or split this one with --genome-by record or pansn"
        ))),
        asked if asked > genomes => Err(Error::Usage(format!(
            "--min-genomes is {asked}, but there are only {genomes} genomes"
        ))),
        asked => Ok(asked),
    }
}

/// Warns if the multi-MUMs together are shorter than a hundredth of the median genome.
fn warn_if_few(mums: &[MultiMum], search: &MultiSearch, console: &Console) {
    let outlines = &search.genomes.outlines;
    let mut sizes: Vec<_> = outlines.iter().map(GenomeOutline::size).collect();
    let (_, &mut median, _) = sizes.select_nth_unstable(outlines.len() / 2);
    let bases: u64 = mums.iter().map(|mum| u64::from(mum.len)).sum();
    if 100 * bases <= median {
        let remedy = match search.min_genomes {
            2 => "a lower -l finds shorter ones",
            _ => {
                "genomes that are partial, distant or doubled remove them for all, so try a lower --min-genomes or -l"
            }
        };
        console.warn(format_args!(
            "{} multi-MUMs, of {bases} bases in all, for genomes of about {median} bases; {remedy}",
            mums.len()
        ));
    }
}
