//! `mumph nucmer`: the command line of MUMmer's aligner.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap::Args as _;
use foldhash::HashMap;

use super::alignments;
use super::console::Console;
use super::files::Content;
use super::index;
use super::pipeline::Emit;
use super::queries::Stream;
use super::streams::deliver_with;
use super::summary::Summary;
use crate::error::Result;
use crate::formats::alignments::delta::{self, DeltaFile};
use crate::formats::alignments::{AlignmentFormat, AlignmentWriter, CigarStyle};
use crate::formats::input::Source;
use crate::pairwise::results::Alignment;
use crate::pairwise::{Aligner, Clustering, Keep, Parameters};
use crate::search::{Batch, Mode};
use crate::seq::{Side, Strand};

/// The options of nucmer 3 and 4 that mumph cannot honour, each with the reason.
const REFUSED: [(&str, &str); 9] = [
    ("banded", "alignments are not held to a fixed band"),
    (
        "nooptimize",
        "an alignment always ends where its score is highest",
    ),
    (
        "nodelta",
        "there is no file of clusters to write in its place",
    ),
    ("depend", "it calls no other program"),
    ("save", "save an index with `mumph index`"),
    ("load", "give an index of `mumph index` as REF"),
    ("batch", "the reference is always indexed whole"),
    ("max-chunk", "threads share the work without it"),
    ("large", "the index has room for any reference without it"),
];

/// The parser of a refused option, which fails whatever it is given.
#[derive(Clone)]
struct Refusal {
    name: &'static str,
    reason: &'static str,
}

impl clap::builder::TypedValueParser for Refusal {
    type Value = bool;

    fn parse_ref(
        &self,
        _: &clap::Command,
        _: Option<&clap::Arg>,
        _: &OsStr,
    ) -> Result<bool, clap::Error> {
        let cause = format!(
            "mumph cannot honour nucmer's --{}: {}\n",
            self.name, self.reason
        );
        Err(clap::Error::raw(
            clap::error::ErrorKind::UnknownArgument,
            cause,
        ))
    }
}

/// Stand in for MUMmer's `nucmer`, with its options, defaults and delta file
///
/// Long options take one dash or two, and may be shortened. mumph does the same when it is called
/// through a link named `nucmer`. An option that it cannot honour is refused by name.
#[derive(clap::Args)]
#[command(
        // Pipelines take the first number for nucmer's.
    version = concat!("version 3.1, as mumph ", env!("CARGO_PKG_VERSION"), " stands in for it"),
    args_override_self = true,
    infer_long_args = true,
    args = REFUSED.map(|(name, reason)| {
        let option = clap::Arg::new(name).long(name).hide(true).value_parser(Refusal { name, reason });
        option.num_args(0..=1).require_equals(true).default_missing_value("")
    }),
    after_help = "\
Example:
  mumph nucmer --maxmatch -p out reference.fa query.fa && show-coords -r out.delta"
)]
pub(super) struct Args {
    /// A sequence file, or an index
    #[arg(value_name = "REF")]
    reference: PathBuf,
    /// FASTA or FASTQ files, plain or compressed; - is standard input
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,

    /// Anchor on matches that are unique in both sequences
    #[arg(long, overrides_with_all = ["mumreference", "maxmatch"], help_heading = "Aligning")]
    mum: bool,
    /// Anchor on matches that are unique in the reference (the default)
    #[arg(
        long,
        visible_alias = "mumcand",
        overrides_with = "maxmatch",
        help_heading = "Aligning"
    )]
    mumreference: bool,
    /// Anchor on repeated matches too
    #[arg(long, help_heading = "Aligning")]
    maxmatch: bool,
    /// The shortest anchor
    #[arg(short = 'l', long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..), help_heading = "Aligning")]
    minmatch: u32,
    /// The fewest bases in the anchors of a cluster
    #[arg(
        short = 'c',
        long,
        value_name = "N",
        default_value_t = 65,
        help_heading = "Aligning"
    )]
    mincluster: u32,
    /// The longest gap between two anchors of a cluster
    #[arg(
        short = 'g',
        long,
        value_name = "N",
        default_value_t = 90,
        help_heading = "Aligning"
    )]
    maxgap: u32,
    /// The most by which the diagonals of two anchors of a cluster differ
    #[arg(
        short = 'D',
        long,
        value_name = "N",
        default_value_t = 5,
        help_heading = "Aligning"
    )]
    diagdiff: u32,
    /// The same as a share of the gap between them; the larger of the two counts
    #[arg(short = 'd', long, value_name = "SHARE", default_value_t = 0.12, value_parser = share, help_heading = "Aligning")]
    diagfactor: f64,
    /// The most bases, of both sequences together, that an extension passes without gain
    #[arg(
        short = 'b',
        long,
        value_name = "N",
        default_value_t = 200,
        help_heading = "Aligning"
    )]
    breaklen: u32,
    /// The shortest alignment to write
    #[arg(
        short = 'L',
        long,
        value_name = "N",
        default_value_t = 0,
        help_heading = "Aligning"
    )]
    minalign: u64,
    /// Do not extend an alignment past the outermost anchors of its cluster
    #[arg(
        long,
        alias = "no-extend",
        overrides_with = "extend",
        help_heading = "Aligning"
    )]
    noextend: bool,
    /// Keep a cluster that an alignment spans in both sequences, as a genome's repeats against itself
    #[arg(
        long,
        alias = "no-simplify",
        overrides_with = "simplify",
        help_heading = "Aligning"
    )]
    nosimplify: bool,
    /// Align only the forward strand of the query
    #[arg(short, long, conflicts_with = "reverse", help_heading = "Aligning")]
    forward: bool,
    /// Align only the reverse complement of the query
    #[arg(short, long, help_heading = "Aligning")]
    reverse: bool,
    /// The options that ask for what is done anyway.
    #[arg(long = "extend", id = "extend", hide = true)]
    _extend: bool,
    #[arg(long = "simplify", id = "simplify", hide = true)]
    _simplify: bool,
    #[arg(long = "optimize", hide = true)]
    _optimize: bool,
    #[arg(long = "nobanded", hide = true)]
    _no_band: bool,
    /// It tells nucmer 4 how to use its threads.
    #[arg(short = 'G', long = "genome", hide = true)]
    _long_queries: bool,

    /// Write PREFIX.delta
    #[arg(
        short,
        long,
        value_name = "PREFIX",
        default_value = "out",
        help_heading = "Output"
    )]
    prefix: OsString,
    /// Write the delta to FILE instead
    #[arg(long, value_name = "FILE", group = "file", help_heading = "Output")]
    delta: Option<PathBuf>,
    /// Write SAM to FILE instead
    #[arg(
        long,
        visible_alias = "sam-short",
        value_name = "FILE",
        group = "file",
        help_heading = "Output"
    )]
    sam_long: Option<PathBuf>,
    /// Also write PREFIX.coords, the table of `show-coords -r`
    #[arg(short = 'o', long, conflicts_with = "file", help_heading = "Output")]
    coords: bool,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share: &f64| *share >= 0.0);
    share.ok_or("expected a number of at least 0")
}

/// nucmer 3 takes any option with one dash or two, and its `--delta` has no value.
pub(super) fn respell(arguments: Vec<OsString>) -> Vec<OsString> {
    let command = Args::augment_args(clap::Command::new("nucmer"));
    let options = || command.get_arguments();
    let longs = || {
        let aliases = options().flat_map(|option| option.get_all_aliases().unwrap_or_default());
        let own = options().filter_map(clap::Arg::get_long).chain(aliases);
        own.chain(["threads", "help", "version"])
    };
    let respelled = arguments.into_iter().map(|argument| {
        let Some(text) = argument.to_str().filter(|text| text.starts_with('-')) else {
            return argument;
        };
        let bare = text.trim_start_matches('-');
        match bare.split('=').next().unwrap_or(bare) {
            name if name.len() == 1 => format!("-{bare}").into(),
            name if name.len() > 1 && longs().any(|long| long.starts_with(name)) => {
                format!("--{bare}").into()
            }
            _ => argument,
        }
    });
    let mut respelled: Vec<OsString> = respelled.collect();
    // It is the switch, and not nucmer 4's `--delta FILE`, if the other arguments name only two files.
    if let Some(at) = respelled.iter().position(|argument| argument == "--delta") {
        let switch = respelled.remove(at);
        let threads = clap::Arg::new("threads").short('t').long("threads");
        let others = command
            .no_binary_name(true)
            .arg(threads)
            .try_get_matches_from(&respelled);
        if !others.is_ok_and(|others| {
            others
                .get_raw("queries")
                .is_some_and(|files| files.len() == 1)
        }) {
            respelled.insert(at, switch);
        }
    }
    respelled
}

impl Args {
    fn parameters(&self) -> Parameters {
        let clustering = Clustering {
            anchors: match (self.mum, self.maxmatch) {
                (true, _) => Mode::Mum,
                (_, true) => Mode::MaxMatch,
                _ => Mode::MumRef,
            },
            min_bases: self.mincluster as usize,
            max_gap: self.maxgap as usize,
            max_shift: self.diagdiff as usize,
            max_shift_share: self.diagfactor,
            break_length: self.breaklen as usize,
            extend: !self.noextend,
            simplify: !self.nosimplify,
        };
        Parameters {
            keep: Keep::Clusters(clustering),
            min_match: self.minmatch as usize,
            strand: (self.forward || self.reverse).then_some(Strand::reverse_if(self.reverse)),
            ..Parameters::default()
        }
    }

    /// Drops the alignments that `-L` rules out, and gives the others the qualities of nucmer 4.
    fn finish(&self, alignments: &mut Vec<Alignment>) {
        alignments.retain(|one| one.cigar.span(Side::Reference) >= self.minalign);
        let records = |one: &Alignment| Side::BOTH.map(|side| one.record(side));
        let mut counts: HashMap<_, usize> = HashMap::default();
        alignments
            .iter()
            .for_each(|one| *counts.entry(records(one)).or_default() += 1);
        for one in alignments {
            one.mapping_quality = if counts[&records(one)] == 1 { 30 } else { 10 };
        }
    }

    fn prefixed(&self, suffix: &str) -> PathBuf {
        let mut name = self.prefix.clone();
        name.push(suffix);
        name.into()
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let (format, path) = match (&args.sam_long, &args.delta) {
        (Some(path), _) => (AlignmentFormat::Sam, path.clone()),
        (_, Some(path)) => (AlignmentFormat::Delta, path.clone()),
        _ => (AlignmentFormat::Delta, args.prefixed(".delta")),
    };
    let mut stream = Stream::new(&args.reference, &args.queries, Some(&path), console)?;
    let coords = args.coords.then(|| {
        stream
            .files
            .create(Some(&args.prefixed(".coords")), Content::Text)
    });
    let coords = coords.transpose()?;
    let index = index::reference(&args.reference, None, console, &mut Summary::default())?;
    let files = [&args.reference, &args.queries[0]].map(Source::new);
    let writer = AlignmentWriter::new(format, CigarStyle::Match, &index, files.each_ref())?;
    if format == AlignmentFormat::Delta {
        alignments::warn_of_blanks(files.each_ref(), console);
    }
    index.require_length(args.minmatch as usize)?;
    let aligner = Aligner::new(&index, &args.parameters())?;

    // The delta file appears only with all other outputs, so the table is made from a copy.
    let (has_aligned, copy) = (AtomicBool::new(false), crossbeam_channel::unbounded());
    let work = |batch: &Batch, emit: &mut Emit| {
        let (mut alignments, mut text) = (aligner.align(batch)?, Vec::new());
        args.finish(&mut alignments);
        has_aligned.fetch_or(!alignments.is_empty(), Relaxed);
        writer.write(batch, &alignments, &mut text)?;
        if args.coords {
            copy.0.send(text.clone()).expect("the receiver is here");
        }
        emit(text)
    };
    let totals = stream.run(writer.header(), &work, None, console)?;
    if totals.bases > 0 && !has_aligned.into_inner() {
        console.warn(format_args!(
            "{}: nothing aligns with {}; the two may be unrelated, or need a smaller -l or -c",
            files[1], files[0]
        ));
    }
    if let Some(out) = coords {
        let texts: Vec<Vec<u8>> = copy.1.try_iter().collect();
        let text = delta::joined(writer.header(), &texts);
        let delta = DeltaFile::read(&path.to_string_lossy(), &mut &text[..])?;
        deliver_with(out, |out| super::show::write_plain_coords(&delta, out))?;
    }
    Ok(())
}
