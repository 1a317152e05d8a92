//! `mumph map`: gapped alignments, as a filter.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::console::Console;
use super::pipeline::{BATCH_WEIGHT, Emit};
use super::queries::Stream;
use super::summary::SummaryArg;
use super::{files, index};
use crate::error::{Error, Result};
use crate::formats::alignments::{AlignmentFormat, AlignmentWriter, CigarStyle};
use crate::formats::input::{GenomeBy, Source};
use crate::pairwise::{Aligner, Keep, Parameters};
use crate::search::Batch;

/// With less than this share of the query in alignments, the user is told.
const POOR_SHARE: f64 = 0.1;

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
    #[arg(long, value_enum, value_name = "WHICH", default_value_t = KeepArg::Best, help_heading = "Aligning")]
    keep: KeepArg,
    /// The shortest exact match from which an alignment starts
    #[arg(short = 'l', long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(8..), help_heading = "Aligning")]
    min_length: u32,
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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum KeepArg {
    /// The best alignment of each stretch of the query
    Best,
    /// Each stretch of the reference, and of each query file, at most once
    OneToOne,
    /// The other copies of a repeat too, as secondary alignments
    All,
}

impl Args {
    fn parameters(&self) -> Result<Parameters> {
        if self.max_occurrences.is_some() && self.keep != KeepArg::All {
            return Err(Error::Usage("--max-occurrences needs --keep all".into()));
        }
        let (usual, bytes) = (Parameters::default(), |name: &OsString| {
            name.as_encoded_bytes().into()
        });
        Ok(Parameters {
            keep: match self.keep {
                KeepArg::Best => Keep::Best,
                KeepArg::OneToOne => Keep::OneToOne,
                KeepArg::All => Keep::All,
            },
            min_match: self.min_length as usize,
            max_occurrences: self.max_occurrences.unwrap_or(usual.max_occurrences),
            per_genome: self.per_genome,
            genomes: (self.genomes.as_ref()).map(|names| names.iter().map(bytes).collect()),
            ..usual
        })
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let parameters = args.parameters()?;
    let output = args.output.as_deref();
    let format = files::format(args.format, output, AlignmentFormat::Paf, console);
    let mut stream = Stream::new(&args.index, &args.queries, output, console)?;
    let mut summary = args.summary.create(&mut stream.files)?;
    let index = index::reference(&args.index, args.genome_by, console, &mut summary)?;
    let aligner = Aligner::new(&index, &parameters)?;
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
        let primary = alignments.iter().filter(|alignment| alignment.is_primary);
        aligned.fetch_add(
            primary
                .map(|found| found.query.end - found.query.start)
                .sum(),
            Relaxed,
        );
        count.fetch_add(alignments.len() as u64, Relaxed);
        writer.write(batch, &alignments, &mut text)?;
        emit(text)
    };
    let totals = stream.run(writer.header(), &work, None, console)?;

    let (count, aligned, bases) = (count.into_inner(), aligned.into_inner(), totals.bases);
    if bases > 0 && count == 0 {
        console.warn("nothing aligns: the query is unrelated to the reference, under about 75% identical, or made of simple repeats");
    } else if (aligned as f64) < POOR_SHARE * bases as f64 {
        console.warn(format_args!(
            "only {aligned} of the query's {bases} bases align"
        ));
    }
    console.close(format_args!("{count} alignments of {bases} bases"));
    summary.stage("read", totals.read, false);
    summary.stage("align", totals.work, true);
    summary.stage("write", totals.write, false);
    let records = totals.records;
    let counts = serde_json::json!({ "records": records, "bases": bases, "alignments": count, "aligned": aligned });
    summary.finish(counts, console)
}
