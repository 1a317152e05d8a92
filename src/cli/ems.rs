//! `mumph ems`.

use std::path::PathBuf;

use super::console::Console;
use super::index;
use super::queries::Stream;
use super::summary::Summary;
use crate::error::Result;
use crate::formats::matches::ems;

/// Print the extended matching statistics, a row for each query position
///
/// `len` is the longest match that starts at the position, on the forward strand; `ref` and
/// `ref_start` are one place where it is; `slen` is the longest at any other place.
#[derive(clap::Args)]
pub(super) struct Args {
    /// An index, or a sequence file to index in memory
    #[arg(short = 'x', long, value_name = "INDEX")]
    index: PathBuf,
    /// FASTA or FASTQ files, plain or compressed [default: standard input]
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
    let mut stream = Stream::new(&args.index, &args.queries, args.output.as_deref())?;
    // A position makes about 30 bytes of output.
    stream.batch_weight = stream.batch_weight.map(|weight| weight / 16);
    let index = index::reference(&args.index, None, console, &mut Summary::default())?;
    let header = if args.no_header { b"" } else { ems::HEADER };
    let totals = stream.run(
        header,
        &|batch, emit| ems::write(&index, batch, emit),
        None,
        console,
    )?;
    console.close(format_args!("{} positions", totals.bases));
    Ok(())
}
