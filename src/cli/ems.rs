//! `mumph ems`.

use std::path::PathBuf;

use super::console::Console;
use super::queries::Stream;
use super::summary::Summary;
use super::{files, index};
use crate::error::Result;
use crate::formats::matches::{Emit, emit_in_order, ems};
use crate::index::Index;
use crate::search::Batch;
use crate::search::ems::Section;

/// Positions that are formatted together.
const CHUNK: usize = 1 << 14;

/// Print the extended matching statistics, a row for each query position
///
/// `len` is the longest match that starts at the position, on the forward strand; `ref` and
/// `ref_start` are one place where it is; `slen` is the longest at any other place.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  mumph ems -x reference.fa query.fa > statistics.tsv")]
pub(super) struct Args {
    /// An index, or a sequence file to index in memory
    #[arg(short = 'x', long, value_name = "INDEX")]
    index: PathBuf,
    /// Sequence files, plain or compressed [default: standard input]
    #[arg(value_name = "QUERY")]
    queries: Vec<PathBuf>,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Leave out the header line
    #[arg(long)]
    no_header: bool,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let mut stream = Stream::new(&args.index, &args.queries, args.output.as_deref(), console)?;
    files::warn_of_misleading_name(args.output.as_deref(), "tsv", console);
    // A position makes about 30 bytes of output.
    stream.batch_weight = stream.batch_weight.map(|weight| weight / 16);
    let index = index::reference(&args.index, None, console, &mut Summary::default())?;
    index.require_length(1)?;
    let header = if args.no_header { b"" } else { ems::HEADER };
    let totals = stream.run(
        header,
        &|batch, emit| write(&index, batch, emit),
        None,
        console,
    )?;
    console.close(format_args!("{} positions", totals.bases));
    Ok(())
}

fn write(index: &Index, batch: &Batch, emit: &mut Emit) -> Result<()> {
    let sections = index.checked(Section::all(index, batch, CHUNK))?;
    // Reads are many short sections, which go together.
    let tasks: Vec<_> = sections
        .chunk_by(|a, b| a.range.start / CHUNK == b.range.start / CHUNK)
        .collect();
    let format = |task: usize| {
        let mut out = Vec::new();
        for section in tasks[task] {
            let first = section.range.start - batch.range(section.record).start;
            let statistics = section.statistics(index, batch)?.into_iter();
            let statistics = statistics.map(|entry| (entry.pos, entry.len, entry.slen));
            ems::write(
                index,
                batch.record_name(section.record),
                first,
                statistics,
                &mut out,
            )?;
        }
        Ok(out)
    };
    emit_in_order(index, tasks.len(), format, emit)
}
