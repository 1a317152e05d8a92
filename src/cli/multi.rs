//! `mumph multi`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::{self, GenomeArgs};
use super::memory;
use super::streams::deliver_with;
use crate::error::{Error, Result};
use crate::formats::input::{FileKind, GenomeBy, GenomeSet, Source};
use crate::formats::multi::{mumemto, tsv};
use crate::index::Index;
use crate::search::multi::{Genomes, MultiSearch, SortedMums};
use crate::search::results::GenomeOutline;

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
    let set = match &args.index {
        Some(path) => GenomeSet::of_file(Source::new(path), args.genomes.genome_by)
            .without(args.genomes.exclusions())?,
        None => args.genomes.set()?,
    };
    let mut guard = Files::new(&set.inputs(), console)?;
    let output = args.output.as_deref().filter(|&path| path != "-");
    let format = files::format(args.format, output, MultiFormat::Tsv, console);
    let out = guard.create(output, Content::Text)?;
    let lengths = (output.filter(|_| format == MultiFormat::Mums))
        .and_then(lengths_path)
        .map(|path| guard.create(Some(&path), Content::Text))
        .transpose()?;

    let index = only_index(&set)?;
    let (held, sources) = match &index {
        Some(_) => Default::default(),
        None => genomes::load_packed(&set, 0, console)?,
    };
    let mut genomes = Genomes::new(&held);
    if let Some(index) = &index {
        let names: Vec<_> = index.checked(index.catalog.genome_names.iter().collect())?;
        set.exclusions.check(names.iter().copied())?;
        genomes = genomes.with_index(index, &set.exclusions.apply(&names)?.0)?;
    }
    let outlines = &genomes.outlines;
    let search = MultiSearch {
        genomes: &genomes,
        min_length: args.min_length,
        min_genomes: min_genomes(args.min_genomes, outlines.len(), &set.files[0].source)?,
        tuning: Default::default(),
    };
    let bar = console.progress("matching", Some(search.work()));
    let reserve =
        |need| memory::reserve_more(need, |message| bar.suspend(|| console.warn(message)));
    let mums = search.run(&|positions| bar.inc(positions), &reserve)?;
    drop(bar);
    warn_if_few(&mums, &search, console);

    deliver_with(out, |out| match format {
        MultiFormat::Tsv => tsv::write(mums.iter(), outlines, out),
        MultiFormat::Mums => mumemto::write_mums(mums.iter(), outlines, out),
    })?;
    if let Some(lengths) = lengths {
        // A genome goes by the path of its file, if it has one to itself.
        let path_of = |genome: usize| match sources.get(genome)? {
            source @ Source::Path(path) if path.is_file() && set.is_one_genome(source) => Some(
                path.canonicalize()
                    .ok()?
                    .into_os_string()
                    .into_encoded_bytes(),
            ),
            _ => None,
        };
        let label = |at| path_of(at).unwrap_or_else(|| outlines[at].name.clone());
        let labels = Vec::from_iter((0..outlines.len()).map(label));
        deliver_with(lengths, |out| {
            mumemto::write_lengths(outlines, &labels, out)
        })?;
    }
    console.close(format_args!("found {} multi-MUMs", mums.lengths().len()));
    Ok(())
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

/// The index, if it is the only file. Its genomes then need not be held in memory.
fn only_index(set: &GenomeSet) -> Result<Option<Index>> {
    let [only] = &set.files[..] else {
        return Ok(None);
    };
    match only.source.kind() {
        FileKind::Index(_) if set.by != GenomeBy::File => Err(Error::Usage(format!(
            "{} is an index: give --genome-by to `mumph index`",
            only.source
        ))),
        FileKind::Index(path) => Index::open_for_extraction(path).map(Some),
        FileKind::Sequences | FileKind::Node => Ok(None),
    }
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
fn warn_if_few(mums: &SortedMums, search: &MultiSearch, console: &Console) {
    let outlines = &search.genomes.outlines;
    let mut sizes: Vec<_> = outlines.iter().map(GenomeOutline::size).collect();
    let (_, &mut median, _) = sizes.select_nth_unstable(outlines.len() / 2);
    let bases: u64 = mums.lengths().map(u64::from).sum();
    if 100 * bases <= median {
        let remedy = match search.min_genomes {
            2 => "a lower -l finds shorter ones",
            _ => {
                "genomes that are partial, distant or doubled remove them for all, so try a lower --min-genomes or -l"
            }
        };
        console.warn(format_args!(
            "{} multi-MUMs, of {bases} bases in all, for genomes of about {median} bases; {remedy}",
            mums.lengths().len()
        ));
    }
}
