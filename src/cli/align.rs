//! `mumph align`, and the parts of it that `mumph node` shares.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::console::Console;
use super::files::Files;
use super::genomes::{self, GenomeArgs};
use super::memory;
use super::msa_outputs::OutputArgs;
use crate::distance::tree::Tree;
use crate::distance::{self, Method};
use crate::error::{Error, Result};
use crate::formats::input::{GenomeBy, GenomeFile, Source};
use crate::msa::results::AlignedGenome;
use crate::msa::{self, Guide, Leaf, Node};
use crate::seq::Genome;

/// Align whole genomes base by base, across rearrangements, gains and losses
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph align *.fa.gz -o aln.maf
  mumph align *.fa.gz -o snps.vcf --snps snps.fa --snp-distances snps.tsv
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

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let ((files, mut inputs), by) = (args.genomes.files()?, args.genomes.genome_by);
    let tree_source = args.tree.as_ref().map(Source::new);
    inputs.extend(tree_source.iter().cloned().chain(args.outputs.input()));
    let outputs = args.outputs.create(&mut Files::new(&inputs, console)?)?;
    let tree = tree_source.as_ref().map(Tree::read).transpose()?;
    let genomes = pack(genomes::load_spelled(&files, by, console)?, &files, by)?;
    let outputs = outputs.check(&genomes, (&files, by), console)?;
    let names: Vec<_> = genomes.iter().map(|genome| genome.name.clone()).collect();
    let sizes: Vec<_> = genomes
        .iter()
        .map(|genome| (genome.len(), genome.len()))
        .collect();
    within_memory(&sizes, console, || {
        let guide = match tree.zip(tree_source) {
            Some((tree, source)) => guide(&tree, &source, &names, &[])?,
            None => guide(
                &guide_tree(&genomes, console)?,
                "the guide tree",
                &names,
                &[],
            )?,
        };
        let leaves = genomes.into_iter().map(Leaf::Genome).collect();
        let mut node = merge_all(&guide, leaves, console)?;
        node.reorder(&names).expect("the guide has every genome");
        outputs.write(node, console)
    })
}

/// Does the work on some leaves, unless it cannot fit. Each has so many columns and bases.
pub(super) fn within_memory(
    sizes: &[(usize, usize)],
    console: &Console,
    work: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let (columns, bases): (Vec<_>, Vec<_>) = sizes.iter().copied().unzip();
    let need = msa::memory_needed(&columns, bases.iter().sum());
    memory::guard(need, |message| console.warn(message), work)
}

/// Packs the genomes of some files, and refuses those that cannot be aligned.
pub(super) fn pack(
    genomes: Vec<Genome>,
    files: &[GenomeFile],
    by: GenomeBy,
) -> Result<Vec<AlignedGenome>> {
    let packed: Vec<_> = genomes.into_par_iter().map(AlignedGenome::new).collect();
    let named = packed.into_iter().enumerate().map(|(number, genome)| {
        genome.map_err(|cause| match (by, files) {
            (GenomeBy::File, _) => Error::input(&files[number].source, None, cause.to_string()),
            (_, [file]) => Error::input(&file.source, None, cause.to_string()),
            _ => Error::input("the genomes", None, cause.to_string()),
        })
    });
    named.collect()
}

/// The first of `names` are those of nodes, which hold `node_sizes` genomes each.
pub(super) fn guide(
    tree: &Tree,
    file: impl ToString,
    names: &[Vec<u8>],
    node_sizes: &[usize],
) -> Result<Guide> {
    let names: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
    Guide::new(tree, &names, node_sizes)
        .map_err(|cause| Error::input(file, None, cause.to_string()))
}

fn guide_tree(genomes: &[AlignedGenome], console: &Console) -> Result<Tree> {
    let _bar = bar(
        console,
        "comparing the genomes",
        "{spinner} {msg}, {elapsed}",
        None,
    );
    let packed: Vec<_> = genomes.par_iter().map(AlignedGenome::packed).collect();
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
