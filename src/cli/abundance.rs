//! `mumph abundance`: which genomes of an index are in a sample of reads.

use std::path::PathBuf;

use super::console::Console;
use super::files::{Content, Files};
use super::index;
use super::pipeline::{BATCH_WEIGHT, Pipeline};
use super::streams::deliver;
use super::summary::SummaryArg;
use crate::error::Result;
use crate::formats::input::{GenomeBy, Source};
use crate::formats::screen::abundance_table;
use crate::screen::{ReadCounter, abundances};
use crate::seq::shown;

/// Estimate the share of each genome of an index in a sample of reads
///
/// The table has a row for each genome that is present. `share` is of the cells. A low `covered` means
/// that the reads come from a relative of that genome, and `same_as` lists those that they cannot tell from it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  mumph abundance -x idx reads_1.fq.gz reads_2.fq.gz > strains.tsv
  samtools fastq reads.bam | mumph abundance -x idx -o strains.tsv")]
pub(super) struct Args {
    /// An index, or a sequence file to index in memory
    #[arg(short = 'x', long, value_name = "INDEX", help_heading = "Input")]
    index: PathBuf,
    /// The short or long reads of one sample, as FASTQ or FASTA, plain or compressed [default: standard input]
    #[arg(value_name = "READS", help_heading = "Input")]
    reads: Vec<PathBuf>,
    /// What makes a genome, if INDEX is a sequence file [default: file]
    #[arg(long, value_enum, value_name = "UNIT", help_heading = "Input")]
    genome_by: Option<GenomeBy>,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    summary: SummaryArg,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let mut reads = Vec::from_iter(args.reads.iter().map(Source::new));
    if reads.is_empty() {
        reads.push(Source::Stdin);
    }
    let mut files = Files::new(&[&[Source::new(&args.index)], &reads[..]].concat(), console)?;
    let out = files.create(args.output.as_deref(), Content::Only("tsv"))?;
    let mut summary = args.summary.create(&mut files)?;
    let index = &index::reference(&args.index, args.genome_by, console, &mut summary)?;

    let (counter, bar) = (ReadCounter::new(index), console.progress("matching", None));
    let pipeline = Pipeline {
        queries: &reads,
        batch_weight: Some(BATCH_WEIGHT),
        work: &|batch, _| counter.add(batch),
        search: None,
        progress: &|bases| bar.inc(bases),
    };
    let totals = pipeline.run(&mut std::io::sink(), out.name())?;
    bar.set_message("comparing the genomes with the reads");
    let (min_length, counts) = (counter.min_length(), counter.finish());
    let began = std::time::Instant::now();
    let rows = abundances(index, &counts)?;
    drop(bar);
    deliver(out, &index.checked(abundance_table(index, &rows))?)?;

    for file in &totals.empty {
        console.warn(format_args!("{file}: the file has no reads"));
    }
    let (all, matched) = (totals.records, counts.matched_reads);
    if totals.bases > 0 {
        console.note(format_args!(
            "{} of {all} reads ({:.2}%) match nothing in the index",
            all - matched,
            100.0 * (all - matched) as f64 / all as f64
        ));
        if matched == 0 {
            console.warn(format_args!(
                "no genome is present: no read shares {min_length} bases in a row with one, apart from simple repeats"
            ));
        } else if rows.is_empty() {
            console.warn("no genome is present: the reads that match are too few, or lie on too little of any genome");
        }
    }
    for row in &rows {
        if let Some(predicted) = row.missed_prediction {
            let name = index.checked(index.catalog.genome_names.get(row.genome.0.into()))?;
            console.warn(format_args!(
                "reads cover {:.0}% of the sequence that distinguishes '{}', where its depth predicts {:.0}%: they likely come from a relative that is not in the index",
                100.0 * row.covered,
                shown(name),
                100.0 * predicted
            ));
        }
    }
    console.close(format_args!("{} genomes in {all} reads", rows.len()));
    summary.stage("read", totals.read, false);
    summary.stage("match", totals.work, true);
    summary.stage("estimate", began.elapsed(), false);
    let counts = serde_json::json!({ "records": all, "bases": totals.bases, "matched": matched, "genomes": rows.len() });
    summary.finish(counts, console)
}
