//! `mumph align`, and the parts of it that `mumph node` shares.

use std::path::PathBuf;
use std::sync::Mutex;

use foldhash::{HashMap, HashSet};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::console::Console;
use super::files::Files;
use super::genomes::{self, GenomeArgs};
use super::memory;
use super::msa_outputs::OutputArgs;
use crate::api::align::{AlignOptions, MsaOutput, MultipleAlignment, Request};
use crate::distance::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{GenomeSet, Source};
use crate::msa::results::AlignedGenome;
use crate::msa::{self, Guide, Node, Progressive, Step};
use crate::seq::Genome;

/// Align whole genomes base by base, across rearrangements, gains and losses
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph align *.fa.gz -o aln.maf
  mumph align *.fa.gz -o snps.vcf --snps snps.fa --snp-distances snps.tsv
  mumph align old.node new/*.fa -o all.node --clusters clusters.tsv -o report.html
  mumph align *.fa.gz -o aln.xmfa -o aln.gfa --summary aln.tsv --picture aln.png
  mumph align viruses.fa --genome-by record --tree viruses.nwk -o aln.maf.gz")]
pub(super) struct Args {
    #[command(flatten)]
    genomes: GenomeArgs,
    /// The guide tree, whose leaves are the genomes that are in no node [default: that of `mumph dist --method auto | mumph tree`]
    #[arg(long, value_name = "NEWICK", help_heading = "Genomes")]
    tree: Option<PathBuf>,
    #[command(flatten)]
    outputs: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (set, tree_source) = (args.genomes.set()?, args.tree.as_ref().map(Source::new));
    let mut inputs = set.inputs();
    inputs.extend(tree_source.iter().cloned().chain(args.outputs.input()));
    let outputs = args.outputs.create(&mut Files::new(&inputs, console)?)?;
    let tree = tree_source.as_ref().map(Tree::read).transpose()?;
    let loaded = genomes::load_for_alignment(&set, console)?;
    let genomes = pack(loaded.genomes)?;
    let nodes: Vec<Node> = loaded.nodes.into_iter().map(|(node, _)| node).collect();
    if let Some((tree, source)) = tree.as_ref().zip(tree_source) {
        let held: HashSet<&[u8]> = nodes.iter().flat_map(Node::names).collect();
        let tree = msa::pruned(tree, |name| {
            !held.contains(name) && !set.exclusions.contains(name)
        });
        let names: Vec<_> = genomes.iter().map(|genome| genome.name.clone()).collect();
        guide(&tree, source, &names, &[])?;
    }
    let job = Job {
        nodes,
        genomes,
        names: loaded.names,
        reads: loaded.reads,
        tree,
    };
    job.run(&set, &args.outputs.options(), outputs, console)
}

/// What `align` and `node export` have read.
pub(super) struct Job {
    pub(super) nodes: Vec<Node>,
    pub(super) genomes: Vec<AlignedGenome>,
    /// The genomes to write, in order. The nodes may hold others.
    pub(super) names: Vec<Vec<u8>>,
    /// A message for each genome that looks like reads.
    pub(super) reads: Vec<String>,
    pub(super) tree: Option<Tree>,
}

impl Job {
    /// Aligns what is not yet aligned, and writes the outputs. `set` has the genomes' files, if any are known.
    pub(super) fn run(
        self,
        set: &GenomeSet,
        options: &AlignOptions,
        outputs: Vec<(MsaOutput, Destination)>,
        console: &Console,
    ) -> Result<()> {
        let all = (self.nodes.iter().flat_map(|node| &node.members)).chain(&self.genomes);
        let all: HashMap<_, _> = all.map(|genome| (&genome.name, genome)).collect();
        let own_files = set.files.iter().filter_map(|file| match &file.source {
            Source::Path(path) if path.is_file() && set.is_one_genome(&file.source) => {
                Some((&file.name, path))
            }
            _ => None,
        });
        let own_files: HashMap<_, _> = own_files.collect();
        let with_file = |name| (all[name], own_files.get(name).copied().cloned());
        let (genomes, files): (Vec<_>, Vec<_>) = self.names.iter().map(with_file).unzip();
        let wanted: Vec<MsaOutput> = outputs.iter().map(|(output, _)| *output).collect();
        let request = Request::new(&genomes, &files, self.reads, options, &wanted)?;
        request
            .warnings
            .iter()
            .for_each(|warning| console.warn(warning));

        let lone = self
            .genomes
            .iter()
            .map(|genome| (genome.len(), genome.len()));
        let sizes: Vec<_> = self.nodes.iter().map(Node::size).chain(lone).collect();
        within_memory(&sizes, console, || {
            let judged = with_progress(console, |progress| {
                let (tree, keep_flagged) = (self.tree.as_ref(), options.keep_flagged);
                Progressive {
                    tree,
                    keep_flagged,
                    progress,
                }
                .align(self.nodes, self.genomes, &self.names)
            })?;
            let told = request.warnings.len();
            let alignment = MultipleAlignment::new(judged, request);
            (alignment.warnings()[told..].iter()).for_each(|warning| console.warn(warning));
            alignment.note().inspect(|note| console.note(note));
            alignment.write_all(outputs)
        })?;
        console.close(format_args!(
            "wrote the alignment of {} genomes",
            self.names.len()
        ));
        Ok(())
    }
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

/// Packs genomes, each from its file, and refuses those that cannot be aligned.
pub(super) fn pack(genomes: Vec<(Genome, Source)>) -> Result<Vec<AlignedGenome>> {
    let packed = genomes.into_par_iter().map(|(genome, source)| {
        AlignedGenome::new(&genome).map_err(|cause| Error::input(source, None, cause.to_string()))
    });
    Vec::from_par_iter(packed).into_iter().collect()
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

/// Does work that reports its steps, and shows them.
pub(super) fn with_progress<T>(
    console: &Console,
    work: impl FnOnce(&(dyn Fn(Step) + Sync)) -> T,
) -> T {
    let shown = Mutex::new(ProgressBar::hidden());
    work(&|step| {
        let mut bar = shown.lock().expect("no holder panics");
        let (task, template, total) = match step {
            Step::Merged => return bar.inc(1),
            Step::Comparing => ("comparing the genomes", "{spinner} {msg}, {elapsed}", None),
            Step::Merging(total) => (
                "aligning",
                "{msg} [{bar:30}] {pos} of {len} merges, {elapsed}",
                Some(total as u64),
            ),
        };
        let style = ProgressStyle::with_template(template).expect("the template is sound");
        bar.finish_and_clear();
        *bar = (console.progress(task, total)).with_style(style.progress_chars("=> "));
    })
}
