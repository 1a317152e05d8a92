//! `mumph node`: the steps of `mumph align` as commands over files.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use super::align::{guide, merge_all, pack, within_memory};
use super::console::Console;
use super::files::{Content, Files};
use super::genomes::GenomeArgs;
use super::memory;
use super::msa_outputs::OutputArgs;
use super::sizes::parse_size;
use super::streams::{deliver, deliver_with};
use crate::distance::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::input::{self, GenomeBy, GenomeFile, Source};
use crate::formats::msa::anchors::{read_anchors, write_representative};
use crate::msa::results::AlignedGenome;
use crate::msa::{self, JobPlan, Leaf, Node};
use crate::seq::shown;

/// The steps of `mumph align`, one at a time, for workflow engines and for adding genomes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph align old/*.fa -o old.node                   keep an alignment,
  mumph node leaf new.fa -o new.node
  mumph node merge old.node new.node -o all.node     add a genome to it,
  mumph node export all.node -o all.maf              and write it out")]
pub(super) struct Args {
    #[command(subcommand)]
    step: NodeStep,
}

#[derive(clap::Subcommand)]
enum NodeStep {
    Leaf(LeafArgs),
    Fasta(FastaArgs),
    Merge(MergeArgs),
    Join(JoinArgs),
    Plan(PlanArgs),
    Export(Box<ExportArgs>),
}

/// Make the node of one genome
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph node leaf new.fa -o new.node")]
struct LeafArgs {
    /// A FASTA or FASTQ file, plain or compressed; - is standard input
    genome: PathBuf,
    /// The genome's name [default: the file's, less its folder and suffixes]
    #[arg(long, allow_hyphen_values = true)]
    name: Option<OsString>,
    /// The node file to write
    #[arg(short, long, value_name = "NODE", default_value = "-")]
    output: PathBuf,
}

/// Write a node's representative sequence, which has a base for each column
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph node fasta all.node -o representative.fa")]
struct FastaArgs {
    /// The node file
    node: PathBuf,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Align two nodes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph node merge old.node new.node -o all.node")]
struct MergeArgs {
    /// The node of the left child
    first: PathBuf,
    /// The node of the right child
    second: PathBuf,
    /// The output of `mumph -x FIRST.fa SECOND.fa` for their representatives [default: find it here]
    #[arg(long, value_name = "TSV")]
    anchors: Option<PathBuf>,
    /// The node file to write
    #[arg(short, long, value_name = "NODE", default_value = "-")]
    output: PathBuf,
}

/// Do all merges of a tree whose leaves are genomes or nodes
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  mumph node join --tree job.nwk --node left=left.node c.fa d.fa -o job.node"
)]
struct JoinArgs {
    /// The tree's file
    #[arg(long, value_name = "NEWICK")]
    tree: PathBuf,
    /// A leaf that stands for a node file; may repeat
    #[arg(long, value_name = "NAME=NODE")]
    node: Vec<OsString>,
    /// The node file to write
    #[arg(short, long, value_name = "NODE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    genomes: Option<GenomeArgs>,
}

/// Cut a guide tree into jobs, as JSON
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph node plan tree.nwk --samples samples.csv -o plan.json")]
struct PlanArgs {
    /// The guide tree, in Newick
    tree: PathBuf,
    /// A subtree with less sequence is no job of its own; may end in K, M or G
    #[arg(long, value_name = "BYTES", default_value = "20M", value_parser = parse_size)]
    min_job_size: u64,
    /// Write to FILE [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    genomes: GenomeArgs,
}

/// Write a node with the outputs of `mumph align`, its genomes in the order given or else in its own
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph node export all.node -o all.maf")]
struct ExportArgs {
    /// The node file
    node: PathBuf,
    #[command(flatten)]
    genomes: Option<GenomeArgs>,
    #[command(flatten)]
    outputs: OutputArgs,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    match args.step {
        NodeStep::Leaf(args) => leaf(args, console),
        NodeStep::Fasta(args) => fasta(args, console),
        NodeStep::Merge(args) => merge(args, console),
        NodeStep::Join(args) => join(args, console),
        NodeStep::Plan(args) => plan(args, console),
        NodeStep::Export(args) => export(*args, console),
    }
}

/// Reads genomes, unless their files are too large for the memory. A step sees only some genomes of a
/// set, so it has no warning about them.
fn load(files: &[GenomeFile], by: GenomeBy, console: &Console) -> Result<Vec<AlignedGenome>> {
    let sizes = files.iter().map(|file| sequence_size(&file.source));
    let size = sizes.sum::<Result<u64>>()?;
    let read = || pack(input::load_genomes(files, by, &mut drop)?, files, by);
    memory::guard(
        (size / 2, size * 5 / 4),
        |message| console.warn(message),
        read,
    )
}

fn leaf(args: LeafArgs, console: &Console) -> Result<()> {
    let inputs = [Source::new(&args.genome)];
    let name = (args.name).map_or_else(|| inputs[0].genome_name(), OsString::into_vec);
    if name.is_empty() || name.iter().any(u8::is_ascii_control) {
        return Err(Error::Usage(
            "the genome's name is empty or holds a control character: give another with --name"
                .into(),
        ));
    }
    let out = Files::new(&inputs, console)?.create(Some(&args.output), Content::Node)?;
    let [source] = inputs;
    let genome = load(&[GenomeFile { name, source }], GenomeBy::File, console)?.remove(0);
    let size = genome.len() as u64;
    let write = || deliver_with(out, |out| Node::leaf(genome).write(out));
    memory::guard((2 * size, 3 * size), |message| console.warn(message), write)
}

fn fasta(args: FastaArgs, console: &Console) -> Result<()> {
    let inputs = [Source::new(&args.node)];
    let out = Files::new(&inputs, console)?.create(args.output.as_deref(), Content::Sequences)?;
    let node = Node::read(&inputs[0])?;
    deliver_with(out, |out| write_representative(&node.representative, out))
}

fn merge(args: MergeArgs, console: &Console) -> Result<()> {
    let paths = [&args.first, &args.second].into_iter().chain(&args.anchors);
    let inputs: Vec<_> = paths.map(Source::new).collect();
    let out = Files::new(&inputs, console)?.create(Some(&args.output), Content::Node)?;
    let (first, second) = (Node::read(&inputs[0])?, Node::read(&inputs[1])?);
    if let Some(name) = msa::repeated(first.names().chain(second.names())) {
        let cause = format!("the genome '{}' is in {} too", shown(name), inputs[0]);
        return Err(Error::input(&inputs[1], None, cause));
    }
    let anchors = inputs
        .get(2)
        .map(|source| read_anchors(source, &first.representative, &second.representative));
    within_memory(&[first.size(), second.size()], console, || {
        let node = msa::merge(first, second, anchors.transpose()?)?;
        deliver_with(out, |out| node.write(out))
    })
}

/// The genomes' files, what makes a genome, and every file read.
fn files_of(genomes: Option<&GenomeArgs>) -> Result<(Vec<GenomeFile>, GenomeBy, Vec<Source>)> {
    genomes.map_or(Ok(Default::default()), |genomes| {
        let (files, inputs) = genomes.files()?;
        Ok((files, genomes.genome_by, inputs))
    })
}

fn join(args: JoinArgs, console: &Console) -> Result<()> {
    let (mut names, mut sources) = (Vec::new(), Vec::new());
    for argument in &args.node {
        let bytes = argument.as_bytes();
        let at = memchr::memchr(b'=', bytes).ok_or_else(|| {
            Error::Usage(format!("--node {}: write NAME=NODE", argument.display()))
        })?;
        names.push(bytes[..at].to_vec());
        sources.push(Source::new(OsStr::from_bytes(&bytes[at + 1..])));
    }
    let (files, by, mut inputs) = files_of(args.genomes.as_ref())?;
    let tree_source = Source::new(&args.tree);
    inputs.extend(sources.iter().chain([&tree_source]).cloned());
    let out = Files::new(&inputs, console)?.create(Some(&args.output), Content::Node)?;
    let (tree, genomes) = (Tree::read(&tree_source)?, load(&files, by, console)?);
    names.extend(genomes.iter().map(|genome| genome.name.clone()));
    let nodes: Vec<Node> = sources.iter().map(Node::read).collect::<Result<_>>()?;
    let node_sizes: Vec<_> = nodes.iter().map(|node| node.members.len()).collect();
    let guide = guide(&tree, &tree_source, &names, &node_sizes)?;
    let held = nodes.iter().flat_map(Node::names);
    if let Some(name) = msa::repeated(held.chain(genomes.iter().map(|genome| &genome.name[..]))) {
        let cause = format!("two leaves hold the genome '{}'", shown(name));
        return Err(Error::input(&tree_source, None, cause));
    }
    let leaves = (nodes.into_iter().map(Leaf::Node)).chain(genomes.into_iter().map(Leaf::Genome));
    let leaves: Vec<Leaf> = leaves.collect();
    within_memory(
        &Vec::from_iter(leaves.iter().map(Leaf::size)),
        console,
        || {
            let node = merge_all(&guide, leaves, console)?;
            deliver_with(out, |out| node.write(out))
        },
    )
}

fn plan(args: PlanArgs, console: &Console) -> Result<()> {
    if args.genomes.genome_by != GenomeBy::File {
        return Err(Error::Usage(
            "a plan hands files to its jobs, so each genome must be a file".into(),
        ));
    }
    let (files, mut inputs) = args.genomes.files()?;
    let source = Source::new(&args.tree);
    inputs.push(source.clone());
    let out = Files::new(&inputs, console)?.create(args.output.as_deref(), Content::Text)?;
    let names: Vec<_> = files.iter().map(|file| file.name.clone()).collect();
    let guide = guide(&Tree::read(&source)?, &source, &names, &[])?;
    let samples = files.into_iter().map(|GenomeFile { name, source }| {
        let name = String::from_utf8(name).map_err(|_| {
            Error::input(
                &source,
                None,
                "the genome's name is not UTF-8, as JSON needs",
            )
        })?;
        Ok((name, sequence_size(&source)?))
    });
    let plan = JobPlan::new(
        &guide,
        &samples.collect::<Result<Vec<_>>>()?,
        args.min_job_size,
    );
    deliver(out, format!("{:#}\n", serde_json::json!(plan)).as_bytes())
}

/// About the bytes of sequence in a file, without reading it through; 0 for a pipe.
fn sequence_size(source: &Source) -> Result<u64> {
    /// How much one genome shrinks under any compressor.
    const COMPRESSION: f64 = 3.4;
    let failed = |error| Error::io(source, error);
    let metadata = source.metadata().map_err(failed)?;
    let (Source::Path(path), true) = (source, metadata.is_file()) else {
        return Ok(0);
    };
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    read.map_err(failed)?;
    let is_text = (start.iter()).all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    Ok(if is_text {
        metadata.len()
    } else {
        (metadata.len() as f64 * COMPRESSION) as u64
    })
}

fn export(args: ExportArgs, console: &Console) -> Result<()> {
    let (files, by, mut inputs) = files_of(args.genomes.as_ref())?;
    let source = Source::new(&args.node);
    inputs.extend([source.clone()].into_iter().chain(args.outputs.input()));
    let outputs = args.outputs.create(&mut Files::new(&inputs, console)?)?;
    let mut node = Node::read(&source)?;
    if !files.is_empty() {
        let names: Vec<_> = match by {
            GenomeBy::File => files.iter().map(|file| file.name.clone()).collect(),
            _ => (load(&files, by, console)?
                .into_iter()
                .map(|genome| genome.name))
            .collect(),
        };
        (node.reorder(&names)).map_err(|cause| Error::input(&source, None, cause.to_string()))?;
    }
    let outputs = outputs.check(&node.members, (&files, by), console)?;
    within_memory(&[node.size()], console, || outputs.write(node, console))
}
