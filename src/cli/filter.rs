//! The filter: `mumph -x INDEX`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap::ValueEnum;

use super::console::Console;
use super::pipeline::{BATCH_WEIGHT, Emit};
use super::queries::Stream;
use super::report::Report;
use super::summary::SummaryArg;
use super::{files, index};
use crate::error::{Error, Result};
use crate::formats::input::GenomeBy;
use crate::formats::matches::{MatchFormat, MummerStyle};
use crate::search::{Batch, Mode, Options, Search};
use crate::seq::Strand;

#[derive(clap::Args)]
pub(super) struct Args {
    /// An index, or a sequence file to index in memory
    #[arg(
        short = 'x',
        long,
        value_name = "INDEX",
        required = true,
        help_heading = "Input"
    )]
    index: Option<PathBuf>,
    /// Sequence files, plain or compressed [default: standard input]
    #[arg(value_name = "QUERY", help_heading = "Input")]
    queries: Vec<PathBuf>,
    /// What makes a genome, if INDEX is a sequence file [default: file]
    #[arg(long, value_enum, value_name = "UNIT", help_heading = "Input")]
    genome_by: Option<GenomeBy>,

    /// The shortest match to report [default: 20, or the index's --min-length]
    #[arg(short = 'l', long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Matching")]
    min_length: Option<u32>,
    /// Which maximal matches to report
    #[arg(short, long, value_enum, default_value_t = ModeArg::Mum, help_heading = "Matching")]
    mode: ModeArg,
    /// The query strands to search
    #[arg(long, value_enum, default_value_t = StrandArg::Both, help_heading = "Matching")]
    strand: StrandArg,
    /// Judge each reference genome as if it were the only one in the index
    #[arg(long, help_heading = "Matching")]
    per_genome: bool,
    /// Report only the matches in these genomes
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        help_heading = "Matching"
    )]
    genomes: Option<Vec<OsString>>,
    /// Count "once in the query" over all records of a file, as for a draft assembly
    #[arg(long, help_heading = "Matching")]
    whole_query: bool,
    /// Also drop a match whose reverse complement is in the reference or the query
    #[arg(long, help_heading = "Matching")]
    across_strands: bool,
    /// With -m maxmatch, leave out matches that are in the reference more than N times
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Matching")]
    max_occurrences: Option<u64>,

    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The format of the output [default: by FILE's name (.tsv, .paf, .mums), else tsv]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<FormatArg>,
    /// Leave out the header line of TSV
    #[arg(long, help_heading = "Output")]
    no_header: bool,
    #[command(flatten)]
    summary: SummaryArg,
}

#[derive(Clone, Copy, ValueEnum)]
enum ModeArg {
    /// Once in the reference, once in the query
    Mum,
    /// Once in the reference
    Mumref,
    /// In no longer match on the query; one position each
    Mem,
    /// Every pair of positions that extends neither left nor right
    Maxmatch,
}

#[derive(Clone, Copy, ValueEnum)]
enum StrandArg {
    Both,
    Forward,
    Reverse,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
    Tsv,
    Paf,
    Mummer,
}

impl Args {
    fn format(&self, console: &Console) -> MatchFormat {
        match files::format(self.format, self.output.as_deref(), FormatArg::Tsv, console) {
            FormatArg::Tsv => MatchFormat::Tsv {
                header: !self.no_header,
            },
            FormatArg::Paf => MatchFormat::Paf,
            FormatArg::Mummer => MatchFormat::Mummer(MummerStyle::default()),
        }
    }

    fn options(&self, format: MatchFormat) -> Result<Options> {
        let mode = match self.mode {
            ModeArg::Mum => Mode::Mum,
            ModeArg::Mumref => Mode::MumRef,
            ModeArg::Mem => Mode::Mem,
            ModeArg::Maxmatch => Mode::MaxMatch,
        };
        let conflicts = [
            // A repeated match has one of its places, which may lie in any genome.
            (
                self.genomes.is_some() && mode == Mode::Mem && !self.per_genome,
                "--genomes with -m mem needs --per-genome",
            ),
            (
                self.max_occurrences.is_some() && mode != Mode::MaxMatch,
                "--max-occurrences needs -m maxmatch",
            ),
            (
                self.across_strands && !mode.is_unique(),
                "--across-strands needs -m mum or -m mumref",
            ),
            (
                self.whole_query && mode != Mode::Mum && !self.across_strands,
                "--whole-query needs -m mum or --across-strands",
            ),
        ];
        if let Some((_, conflict)) = conflicts.into_iter().find(|&(applies, _)| applies) {
            return Err(Error::Usage(conflict.into()));
        }
        Ok(Options {
            mode,
            strand: match self.strand {
                StrandArg::Both => None,
                StrandArg::Forward => Some(Strand::Forward),
                StrandArg::Reverse => Some(Strand::Reverse),
            },
            per_genome: self.per_genome,
            whole_query: self.whole_query,
            across_strands: self.across_strands,
            genomes: (self.genomes.as_ref()).map(|names| {
                names
                    .iter()
                    .map(|name| name.as_encoded_bytes().into())
                    .collect()
            }),
            max_occurrences: self.max_occurrences,
            order: format.order(),
            ..Options::default()
        })
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let reference = args
        .index
        .as_deref()
        .ok_or_else(|| Error::Usage("name the reference with -x".into()))?;
    let format = args.format(console);
    let mut options = args.options(format)?;
    let mut stream = Stream::new(reference, &args.queries, args.output.as_deref(), console)?;
    let mut summary = args.summary.create(&mut stream.files)?;
    let index = index::reference(reference, args.genome_by, console, &mut summary)?;
    let usual = options.min_length.max(index.shortest_match());
    options.min_length = args.min_length.map_or(usual, |len| len as usize);
    let search = Search::new(&index, &options)?;
    let report = Report::new(&search, format)?;
    stream.batch_weight = search.batch_weight(BATCH_WEIGHT);
    let busy = AtomicBool::new(false);
    let work = |batch: &Batch, emit: &mut Emit| {
        busy.store(true, Relaxed);
        report.write(batch, emit)
    };
    // Until the first record is complete, the pool has little else to do.
    let totals = rayon::in_place_scope(|scope| {
        if rayon::current_num_threads() > 1 {
            scope.spawn(|_| index.warm(|| busy.load(Relaxed)));
        }
        let totals = stream.run(format.header(), &work, Some(&search), console);
        busy.store(true, Relaxed);
        totals
    })?;

    if let Some(hint) = search.hint().filter(|_| totals.bases > 0) {
        console.warn(hint);
    }
    let matches = search.tally.reported.load(Relaxed);
    console.close(format_args!("{matches} matches of {} bases", totals.bases));
    summary.stage("read", totals.read, false);
    for (name, time, parallel) in [
        ("decode", totals.decode, false),
        ("parse", totals.parse, true),
    ] {
        if !time.is_zero() {
            summary.stage(name, time, parallel);
        }
    }
    summary.stage("match", totals.work, true);
    summary.stage("write", totals.write, false);
    summary.finish(
        serde_json::json!({ "records": totals.records, "bases": totals.bases, "matches": matches }),
        console,
    )
}
