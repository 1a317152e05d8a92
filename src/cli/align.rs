//! `mumph align`, and the parts of it that `mumph node` shares.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::choices::choices;
use super::console::Console;
use super::files::{self, Content, Files};
use super::genomes::GenomeArgs;
use super::streams::{deliver, deliver_with};
use crate::distance::tree::Tree;
use crate::distance::{self, Method};
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{self, Genome, GenomeBy, GenomeFile, Source};
use crate::formats::msa::{MsaFormat, gfa, rows};
use crate::msa::results::Blocks;
use crate::msa::{Guide, Leaf, Node};
use crate::picture;

choices!(MsaFormat {
    Maf = "maf" "Blocks of rows named genome.record",
    Xmfa = "xmfa" "Blocks as Mauve writes them",
    Gfa = "gfa" "A graph with a path for each record",
    Node = "node" "For `mumph node`, which can add genomes to it",
});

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
    format: Option<MsaFormat>,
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
    let outputs = args.outputs.create(&mut Files::new(&inputs, console)?)?;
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

/// Reads the genomes, and refuses those that cannot be aligned.
pub(super) fn load(files: &[GenomeFile], by: GenomeBy) -> Result<Vec<Genome>> {
    // The reader's only warning is of a repeated name, which is an error here.
    let genomes = input::load_genomes(files, by, &mut drop)?;
    for (number, genome) in genomes.iter().enumerate() {
        Node::check(genome).map_err(|cause| match (by, files) {
            (GenomeBy::File, _) => Error::input(&files[number].source, None, cause.to_string()),
            (_, [file]) => Error::input(&file.source, None, cause.to_string()),
            _ => Error::input("the genomes", None, cause.to_string()),
        })?;
    }
    Ok(genomes)
}

pub(super) fn guide(tree: &Tree, file: impl ToString, names: &[Vec<u8>]) -> Result<Guide> {
    let names: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
    Guide::new(tree, &names).map_err(|cause| Error::input(file, None, cause.to_string()))
}

fn guide_tree(genomes: &[Genome], console: &Console) -> Result<Tree> {
    let _bar = bar(
        console,
        "comparing the genomes",
        "{spinner} {msg}, {elapsed}",
        None,
    );
    let packed: Vec<_> = genomes
        .par_iter()
        .map(crate::seq::PackedGenome::from)
        .collect();
    let matrix = distance::matrix(&packed, Method::Auto, &|_| {})?;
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

/// Every output of a run, opened before its work.
pub(super) struct Outputs {
    alignments: Vec<(MsaFormat, Destination)>,
    summary: Option<Destination>,
    picture: Option<(picture::Format, Destination)>,
}

impl OutputArgs {
    pub(super) fn create(&self, files: &mut Files) -> Result<Outputs> {
        let mut paths: Vec<&Path> = self.output.iter().map(PathBuf::as_path).collect();
        if paths.is_empty() {
            paths.push("-".as_ref());
        }
        let mut open = |path: &Path, is_node: bool| {
            files.create(
                Some(path),
                if is_node {
                    Content::Node
                } else {
                    Content::Text
                },
            )
        };
        let mut alignments = Vec::new();
        for path in paths {
            let format = MsaFormat::of(path).or(self.format);
            let format = format.or((path == "-").then_some(MsaFormat::Maf)).ok_or_else(|| {
                Error::Usage(format!(
                    "{}: the name does not say the format: end it in .maf, .xmfa, .gfa or .node, or give --format",
                    path.display()
                ))
            })?;
            alignments.push((format, open(path, format == MsaFormat::Node)?));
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
            .map(|(format, out)| {
                deliver_with(out, |out| match format {
                    MsaFormat::Maf => rows::write_maf(&blocks, out),
                    MsaFormat::Xmfa => rows::write_xmfa(&blocks, out),
                    MsaFormat::Gfa => gfa::write(&blocks, out),
                    MsaFormat::Node => node.write(out),
                })
            })
            .collect();
        results
            .extend((self.summary).map(|out| deliver_with(out, |out| blocks.write_summary(out))));
        results.extend(
            (self.picture).map(|(format, out)| deliver(out, &blocks.picture().render(format))),
        );
        files::first_failure(results)?;
        let genomes = node.names().count();
        console.close(format_args!(
            "wrote {} blocks of {genomes} genomes",
            blocks.len()
        ));
        Ok(())
    }
}
