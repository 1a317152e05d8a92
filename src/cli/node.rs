//! `mumph node`: the steps of `mumph align` as commands over files.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use super::align::{Job, guide, pack, with_progress, within_memory};
use super::console::Console;
use super::files::{Content, Files};
use super::genomes::{self, GenomeArgs};
use super::memory;
use super::msa_outputs::OutputArgs;
use super::sizes::parse_size;
use super::streams::{deliver, deliver_with};
use crate::distance::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::input::{GenomeBy, GenomeFile, GenomeSet, Source};
use crate::formats::msa::anchors::{read_anchors, write_representative};
use crate::msa::results::AlignedGenome;
use crate::msa::{self, JobPlan, Leaf, Node, Step};
use crate::seq::shown;

/// The steps of `mumph align`, one at a time, for workflow engines
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph node leaf a.fa -o a.node
  mumph node leaf b.fa -o b.node
  mumph node merge a.node b.node -o ab.node
  mumph node export ab.node -o ab.maf")]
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
    genomes: GenomeArgs,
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
    genomes: GenomeArgs,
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

/// The genomes of a step, each on its own. Reads get a warning, since only `export` can be told to keep them.
fn load(set: &GenomeSet, console: &Console) -> Result<Vec<AlignedGenome>> {
    let loaded = genomes::load_for_step(set)?;
    loaded
        .reads
        .iter()
        .for_each(|message| console.warn(message));
    if let Some((_, source)) = loaded.nodes.first() {
        let cause = "this is a node file, which `node join` takes as --node NAME=NODE";
        return Err(Error::input(source, None, cause));
    }
    pack(loaded.genomes)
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
    let set = GenomeSet::of_files(vec![GenomeFile { name, source }], GenomeBy::File);
    let [genome] = <[_; 1]>::try_from(load(&set, console)?).map_err(|genomes| {
        let cause = format!("it holds {} genomes, and a leaf has one", genomes.len());
        Error::input(&set.files[0].source, None, cause)
    })?;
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

/// The genomes of a step that may have none.
fn set_of(genomes: &GenomeArgs) -> Result<GenomeSet> {
    match genomes.has_files() {
        true => genomes.set(),
        false => Ok(GenomeSet::default()),
    }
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
    let (set, tree_source) = (set_of(&args.genomes)?, Source::new(&args.tree));
    let mut inputs = set.inputs();
    inputs.extend(sources.iter().chain([&tree_source]).cloned());
    let out = Files::new(&inputs, console)?.create(Some(&args.output), Content::Node)?;
    let (tree, genomes) = (Tree::read(&tree_source)?, load(&set, console)?);
    if !args.genomes.has_files() {
        args.genomes.exclusions().check([])?;
    }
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
            let node = with_progress(console, |progress| {
                progress(Step::Merging(leaves.len() - 1));
                guide.run(leaves, &|| progress(Step::Merged))
            })?;
            deliver_with(out, |out| node.write(out))
        },
    )
}

fn plan(args: PlanArgs, console: &Console) -> Result<()> {
    let set = args.genomes.set()?;
    if !set.files.iter().all(|file| set.is_one_genome(&file.source)) {
        return Err(Error::Usage(
            "a plan hands files to its jobs, so each genome must be a file".into(),
        ));
    }
    let (mut inputs, mut files) = (set.inputs(), set.files);
    files.retain(|file| !set.exclusions.contains(&file.name));
    let source = Source::new(&args.tree);
    inputs.push(source.clone());
    let out = Files::new(&inputs, console)?.create(args.output.as_deref(), Content::Text)?;
    let names: Vec<_> = files.iter().map(|file| file.name.clone()).collect();
    if files.is_empty() {
        return Err(Error::Usage("no genome is left to align".into()));
    }
    let tree = msa::pruned(&Tree::read(&source)?, |name| !set.exclusions.contains(name));
    let guide = guide(&tree, &source, &names, &[])?;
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
    let (set, source) = (set_of(&args.genomes)?, Source::new(&args.node));
    let mut inputs = set.inputs();
    inputs.extend([source.clone()].into_iter().chain(args.outputs.input()));
    let outputs = args.outputs.create(&mut Files::new(&inputs, console)?)?;
    let (node, exclusions) = (Node::read(&source)?, args.genomes.exclusions());
    exclusions.check(node.names())?;
    let held: Vec<&[u8]> = node
        .names()
        .filter(|name| !exclusions.contains(name))
        .collect();
    let mut names = match args.genomes.has_files() {
        true => set.names()?,
        false => held.iter().copied().map(Vec::from).collect(),
    };
    names.retain(|name| !exclusions.contains(name));
    msa::places(
        &held,
        &Vec::from_iter(names.iter().map(Vec::as_slice)),
        "the node",
    )
    .map_err(|cause| Error::input(&source, None, cause.to_string()))?;
    let job = Job {
        nodes: vec![node],
        genomes: Vec::new(),
        names,
        reads: Vec::new(),
        tree: None,
    };
    job.run(&set, &args.outputs.options(), outputs, console)
}
