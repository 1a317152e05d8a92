//! `mumph map`: gapped alignments, as a filter.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::choices::choices;
use super::console::Console;
use super::pipeline::{BATCH_WEIGHT, Emit};
use super::queries::Stream;
use super::summary::SummaryArg;
use super::{files, index};
use crate::api::map::{self, Keep, MapOptions, SHORTEST_ANCHOR};
use crate::error::{Error, Result};
use crate::formats::alignments::{AlignmentFormat, AlignmentWriter, CigarStyle};
use crate::formats::input::{GenomeBy, Source};

use crate::search::Batch;

/// Align queries base by base, as PAF, SAM, delta or chain
#[derive(clap::Args)]
#[command(after_help = "Examples:
  zcat query.fa.gz | mumph map -x ref.idx > aln.paf
  mumph map -x ref.fa query.fa --keep one-to-one -o aln.sam")]
pub(super) struct Args {
    /// An index, or a sequence file to index in memory
    #[arg(short = 'x', long, value_name = "INDEX", help_heading = "Input")]
    index: PathBuf,
    /// FASTA or FASTQ files, plain or compressed [default: standard input]
    #[arg(value_name = "QUERY", help_heading = "Input")]
    queries: Vec<PathBuf>,
    /// What makes a genome, if INDEX is a sequence file [default: file]
    #[arg(long, value_enum, value_name = "UNIT", help_heading = "Input")]
    genome_by: Option<GenomeBy>,

    /// Which alignments to report where several overlap
    #[arg(long, value_enum, value_name = "WHICH", default_value_t = Keep::Best, help_heading = "Aligning")]
    keep: Keep,
    /// The shortest exact match from which an alignment starts [default: 20, or the least that INDEX finds]
    #[arg(short = 'l', long, value_name = "N", value_parser = clap::value_parser!(u32).range(SHORTEST_ANCHOR as i64..), help_heading = "Aligning")]
    min_length: Option<u32>,
    /// Align with each reference genome as if it were the only one in the index
    #[arg(long, help_heading = "Aligning")]
    per_genome: bool,
    /// Align only with these genomes
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        help_heading = "Aligning"
    )]
    genomes: Option<Vec<OsString>>,
    /// With --keep all, start from no match that is in the reference more than N times [default: 1000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Aligning")]
    max_occurrences: Option<u64>,

    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The format of the output [default: that of its name, or paf]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<AlignmentFormat>,
    /// How a CIGAR spells a pair of bases
    #[arg(long, value_enum, value_name = "STYLE", default_value_t = CigarStyle::Exact, help_heading = "Output")]
    cigar: CigarStyle,
    #[command(flatten)]
    summary: SummaryArg,
}

choices!(Keep {
    Best = "best" "The best alignment of each stretch of the query",
    OneToOne = "one-to-one" "Each stretch of the reference, and of each query file, at most once",
    All = "all" "The other copies of a repeat too, as secondary alignments",
});

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if args.max_occurrences.is_some() && args.keep != Keep::All {
        return Err(Error::Usage("--max-occurrences needs --keep all".into()));
    }
    let bytes = |name: &OsString| name.as_encoded_bytes().into();
    let options = MapOptions {
        keep: args.keep,
        min_length: args.min_length.map(|length| length as usize),
        per_genome: args.per_genome,
        genomes: (args.genomes.as_ref()).map(|names| names.iter().map(bytes).collect()),
        max_occurrences: args.max_occurrences,
    };
    let output = args.output.as_deref();
    let format = files::format(args.format, output, AlignmentFormat::Paf, console);
    let mut stream = Stream::new(&args.index, &args.queries, output, console)?;
    let mut summary = args.summary.create(&mut stream.files)?;
    let index = index::reference(&args.index, args.genome_by, console, &mut summary)?;
    let aligner = options.aligner(&index)?;
    let first_query = args.queries.first().map_or(Source::Stdin, Source::new);
    let writer = AlignmentWriter::new(
        format,
        args.cigar,
        &index,
        [&Source::new(&args.index), &first_query],
    )?;
    stream.batch_weight = aligner.batch_weight(BATCH_WEIGHT);
    stream.numbers_chains = format == AlignmentFormat::Chain;

    let (count, aligned) = (AtomicU64::new(0), AtomicU64::new(0));
    let work = |batch: &Batch, emit: &mut Emit| {
        let (alignments, mut text) = (aligner.align(batch)?, Vec::new());
        aligned.fetch_add(map::aligned_bases(&alignments), Relaxed);
        count.fetch_add(alignments.len() as u64, Relaxed);
        writer.write(batch, &alignments, &mut text)?;
        emit(text)
    };
    let totals = stream.run(writer.header(), &work, None, console)?;

    let (count, aligned, bases) = (count.into_inner(), aligned.into_inner(), totals.bases);
    if let Some(warning) = map::warning(aligned, bases) {
        console.warn(warning);
    }
    console.close(format_args!("{count} alignments of {bases} bases"));
    summary.stage("read", totals.read, false);
    summary.stage("align", totals.work, true);
    summary.stage("write", totals.write, false);
    let records = totals.records;
    let counts = serde_json::json!({ "records": records, "bases": bases, "alignments": count, "aligned": aligned });
    summary.finish(counts, console)
}
