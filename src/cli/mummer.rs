//! `mumph mummer`: MUMmer's command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::console::Console;
use super::queries::Stream;
use super::report::Report;
use super::summary::Summary;
use super::{files, index};
use crate::error::Result;
use crate::formats::matches::{MatchFormat, MummerStyle};
use crate::search::{Mode, Options, Search};
use crate::seq::Strand;

/// Stand in for MUMmer's `mummer`, with its options, defaults and output
///
/// Long options take one dash or two, and any abbreviation that fits only one. mumph does the same when it is called through a link named
/// `mummer`. Only A, C, G and T ever match, as under -n. U is read as T, and digits are skipped.
#[derive(clap::Args)]
#[command(
    args_override_self = true,
    infer_long_args = true,
    version,
    after_help = "Example:\n  mumph mummer -mum -b -c reference.fa query.fa > out.mums"
)]
pub(super) struct Args {
    /// A sequence file, or an index
    #[arg(value_name = "REF")]
    reference: PathBuf,
    /// Sequence files, plain or compressed; - is standard input
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// Matches that are unique in both sequences
    #[arg(long, group = "mode")]
    mum: bool,
    /// Matches that are unique in the reference (the default)
    #[arg(long, visible_alias = "mumcand", group = "mode")]
    mumreference: bool,
    /// All maximal matches
    #[arg(long, group = "mode")]
    maxmatch: bool,
    /// Match only A, C, G and T; silences the warning about other letters
    #[arg(short = 'n')]
    only_bases: bool,
    /// The shortest match to report
    #[arg(short = 'l', value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    min_length: u32,
    /// Search both strands
    #[arg(short = 'b', group = "reversed")]
    both: bool,
    /// Search only the reverse complement
    #[arg(short = 'r', group = "reversed")]
    reverse: bool,
    /// Show the matching bases
    #[arg(short = 's')]
    substrings: bool,
    /// Give a reverse match's query position on the forward strand
    #[arg(short = 'c', requires = "reversed")]
    forward_positions: bool,
    /// Name the reference record even if there is only one
    #[arg(short = 'F')]
    four_columns: bool,
    /// Show each query's length in its header
    #[arg(short = 'L')]
    query_lengths: bool,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The same as --threads
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    qthreads: Option<u16>,
    /// Ignored, as are --suflink, --child, --skip and --max-chunk: they tune MUMmer 4
    #[arg(short = 'k', long = "kmer", aliases = ["suflink", "child", "skip", "max-chunk"], value_name = "N")]
    _tuning: Vec<u64>,
}

impl Args {
    pub(super) fn threads(&self) -> Option<u16> {
        self.qthreads
    }
}

/// Gives each long option its second dash. MUMmer never joins short options, so `-word` is always a long one.
pub(super) fn respell_all(mut arguments: Vec<OsString>) -> Vec<OsString> {
    for argument in arguments
        .iter_mut()
        .take_while(|argument| *argument != "--")
    {
        let Some(option) = argument.to_str().and_then(|text| text.strip_prefix('-')) else {
            continue;
        };
        let word = option.split('=').next().unwrap_or(option);
        let is_word = !word.starts_with('-')
            && word
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || byte == b'-');
        if is_word && (word.len() > 1 || word == "v") {
            *argument = format!("--{option}").into();
        }
    }
    arguments
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let Args {
        forward_positions,
        four_columns,
        query_lengths,
        substrings,
        ..
    } = args;
    let format = MatchFormat::Mummer(MummerStyle {
        forward_positions,
        four_columns,
        query_lengths,
        substrings,
    });
    let options = Options {
        min_length: args.min_length as usize,
        mode: match (args.mum, args.maxmatch) {
            (true, _) => Mode::Mum,
            (_, true) => Mode::MaxMatch,
            _ => Mode::MumRef,
        },
        strand: (!args.both).then_some(if args.reverse {
            Strand::Reverse
        } else {
            Strand::Forward
        }),
        order: format.order(),
        ..Options::default()
    };
    files::warn_of_misleading_name(args.output.as_deref(), "mums", console);
    let stream = Stream::new(
        &args.reference,
        &args.queries,
        args.output.as_deref(),
        console,
    )?;
    let index = index::reference(&args.reference, None, console, &mut Summary::default())?;
    if options.mode.is_unique() && index.links().is_some() {
        return Err(index.refusal(
            "counts both strands together, and MUMmer each on its own",
            1,
        ));
    }
    let search = Search::new(&index, &options)?;
    let report = Report::new(&search, format)?;
    let query_has_others = AtomicBool::new(false);
    stream.run(
        format.header(),
        &|batch, emit| {
            query_has_others.fetch_or(batch.has_others(), Relaxed);
            report.write(batch, emit)
        },
        Some(&search),
        console,
    )?;
    if !args.only_bases && index.has_others() && query_has_others.into_inner() {
        console.warn(
            "reference and query both hold letters other than A, C, G and T: without -n MUMmer matches \
             N to N, and mumph never does; give -n to both for the same matches",
        );
    }
    Ok(())
}
