//! `mumph align`, and the parts of it that `mumph node` shares.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::console::Console;
use super::genomes::GenomeArgs;
use super::streams::deliver;
use crate::distance::tree::Tree;
use crate::distance::{self, Method};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{self, Genome, GenomeBy, GenomeFile, Source};
use crate::formats::msa::{Blocks, Format};
use crate::msa::{Guide, Leaf, Node};
use crate::picture;

/// Align whole genomes base by base, across rearrangements, gains and losses
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph align *.fa.gz -o aln.maf
  mumph align *.fa.gz -o aln.xmfa -o aln.gfa --summary aln.tsv --picture aln.png
  mumph align viruses.fa --genome-by record --tree viruses.nwk -o aln.maf.gz")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// The guide tree, whose leaves are the genomes [default: that of `mumph dist --method auto | mumph tree`]
    #[arg(long, value_name = "NEWICK", help_heading = "Genomes")]
    tree: Option<PathBuf>,
    #[command(flatten)]
    outputs: OutputArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Write a .maf, .xmfa, .gfa or .node file; may repeat; .gz compresses [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The format of an output whose name does not say [default for standard output: maf]
    #[arg(short, long, value_enum)]
    format: Option<Format>,
    /// Write a table of each genome's aligned share, the core's size and the number of blocks
    #[arg(long, value_name = "TSV")]
    summary: Option<PathBuf>,
    /// Draw the blocks along each genome, as .svg or .png
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (files, mut inputs) = args.genomes.files()?;
    let tree_source = args.tree.as_ref().map(Source::new);
    inputs.extend(tree_source.clone());
    check_inputs(&inputs)?;
    let outputs = args.outputs.create(inputs)?;
    let tree = tree_source.as_ref().map(Tree::read).transpose()?;
    let genomes = load(&files, args.genomes.genome_by)?;
    outputs.check_names(|| {
        genomes.iter().flat_map(|genome| {
            let records = genome.records.iter();
            records.map(|record| (&genome.name[..], &record.name[..]))
        })
    })?;
    let names: Vec<_> = genomes.iter().map(|genome| genome.name.clone()).collect();
    let guide = match tree.zip(tree_source) {
        Some((tree, source)) => guide(&tree, &source, &names)?,
        None => guide(&guide_tree(&genomes, console)?, "the guide tree", &names)?,
    };
    let mut node = merge_all(
        &guide,
        genomes.into_iter().map(Leaf::Genome).collect(),
        console,
    )?;
    node.reorder(&names).expect("the guide has every genome");
    outputs.write(&node, console)
}

pub(super) fn check_inputs(inputs: &[Source]) -> Result<()> {
    if inputs
        .iter()
        .filter(|&input| *input == Source::Stdin)
        .count()
        > 1
    {
        return Err(Error::Usage(
            "standard input ('-') can be read only once".into(),
        ));
    }
    super::streams::refuse_terminal(inputs, "zcat genome.fa.gz | mumph ... -")
}

/// Reads the genomes, and refuses those that cannot be aligned.
pub(super) fn load(files: &[GenomeFile], by: GenomeBy) -> Result<Vec<Genome>> {
    // The reader's only warning is of a repeated name, which is an error here.
    let genomes = input::load_genomes(files, by, &mut drop)?;
    for (number, genome) in genomes.iter().enumerate() {
        Node::check(genome).map_err(|cause| match (by, files) {
            (GenomeBy::File, _) => Error::input(&files[number].source, None, cause),
            (_, [file]) => Error::input(&file.source, None, cause),
            _ => Error::input("the genomes", None, cause),
        })?;
    }
    Ok(genomes)
}

pub(super) fn guide(tree: &Tree, file: impl ToString, names: &[Vec<u8>]) -> Result<Guide> {
    let names: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
    Guide::new(tree, &names).map_err(|cause| Error::input(file, None, cause))
}

fn guide_tree(genomes: &[Genome], console: &Console) -> Result<Tree> {
    let _bar = bar(
        console,
        "comparing the genomes",
        "{spinner} {msg}, {elapsed}",
        None,
    );
    let matrix = distance::matrix(genomes, Method::Auto)?;
    Ok(Tree::neighbour_joining(&matrix))
}

pub(super) fn merge_all(guide: &Guide, leaves: Vec<Leaf>, console: &Console) -> Result<Node> {
    let template = "{msg} [{bar:30}] {pos} of {len} merges, {elapsed}";
    let bar = bar(console, "aligning", template, Some(leaves.len() as u64 - 1));
    guide.run(leaves, &|| bar.inc(1))
}

fn bar(console: &Console, task: &'static str, template: &str, total: Option<u64>) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is sound");
    let bar = console.progress(task, total);
    bar.with_style(style.progress_chars("=> "))
}

/// Opens a node file for writing.
pub(super) fn create_node(path: &Path, inputs: &[Source]) -> Result<Destination> {
    if path == "-" && io::stdout().is_terminal() {
        return Err(Error::Usage(
            "a node is not text: name its file with -o".into(),
        ));
    }
    if path
        .extension()
        .is_some_and(|suffix| suffix.eq_ignore_ascii_case("gz"))
    {
        let path = path.display();
        return Err(Error::Usage(format!(
            "{path}: a node is compressed already, so leave out .gz"
        )));
    }
    Destination::create(Some(path), inputs)
}

/// Writes a whole output, and makes the file appear.
pub(super) fn deliver_with(
    mut out: Destination,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    write(&mut out).map_err(|source| Error::io(out.name(), source))?;
    out.finish()
}

/// Every output of a run, opened before its work.
pub(super) struct Outputs {
    alignments: Vec<(Format, Destination)>,
    summary: Option<Destination>,
    picture: Option<(picture::Format, Destination)>,
}

impl OutputArgs {
    /// No output may be one of `taken`.
    pub(super) fn create(&self, mut taken: Vec<Source>) -> Result<Outputs> {
        let mut paths: Vec<&Path> = self.output.iter().map(PathBuf::as_path).collect();
        if paths.is_empty() {
            paths.push("-".as_ref());
        }
        let all = paths.iter().copied().chain(self.summary.as_deref());
        if all.filter(|&path| path == "-").count() > 1 {
            return Err(Error::Usage(
                "two outputs would go to standard output: name a file for one".into(),
            ));
        }
        let mut open = |path: &Path, is_node: bool| {
            let out = match is_node {
                true => create_node(path, &taken),
                false => Destination::create(Some(path), &taken),
            };
            taken.extend((path != "-").then(|| Source::new(path)));
            out
        };
        let mut alignments = Vec::new();
        for path in paths {
            let format = Format::of(path).or(self.format);
            let format = format.or((path == "-").then_some(Format::Maf)).ok_or_else(|| {
                Error::Usage(format!(
                    "{}: the name does not say the format: end it in .maf, .xmfa, .gfa or .node, or give --format",
                    path.display()
                ))
            })?;
            alignments.push((format, open(path, format == Format::Node)?));
        }
        let summary = self.summary.as_deref().map(|path| open(path, false));
        let picture = self.picture.as_deref();
        let picture =
            picture.map(|path| Ok::<_, Error>((picture::Format::of(path)?, open(path, false)?)));
        Ok(Outputs {
            alignments,
            summary: summary.transpose()?,
            picture: picture.transpose()?,
        })
    }
}

impl Outputs {
    pub(super) fn check_names<'a, Records>(&self, records: impl Fn() -> Records) -> Result<()>
    where
        Records: Iterator<Item = (&'a [u8], &'a [u8])>,
    {
        (self.alignments.iter()).try_for_each(|(format, _)| format.check_names(records()))
    }

    pub(super) fn write(self, node: &Node, console: &Console) -> Result<()> {
        let blocks = Blocks::new(node);
        let mut results: Vec<_> = (self.alignments.into_par_iter())
            .map(|(format, out)| deliver_with(out, |out| blocks.write(format, out)))
            .collect();
        results
            .extend((self.summary).map(|out| deliver_with(out, |out| blocks.write_summary(out))));
        results.extend(
            (self.picture).map(|(format, out)| deliver(out, &blocks.picture().render(format))),
        );
        // A closed pipe ends the run quietly, so it must not hide the failure of a file.
        results.sort_by_key(|result| {
            matches!(result, Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe)
        });
        results.into_iter().collect::<Result<()>>()?;
        let genomes = node.names().count();
        console.close(format_args!(
            "wrote {} blocks of {genomes} genomes",
            blocks.len()
        ));
        Ok(())
    }
}
