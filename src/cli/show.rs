//! `mumph show-coords` and `mumph show-snps`: the command lines of MUMmer's programs of those names.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::console::Console;
use super::files::{Content, Files};
use super::streams::{deliver_with, refuse_terminal};
use crate::error::{Error, Result};
use crate::formats::alignments::delta::DeltaFile;
use crate::formats::alignments::show::{self, CoordsColumns, Layout, Sequences, SnpsOptions};
use crate::formats::input::Source;
use crate::formats::lines::words;
use crate::pairwise::delta_filter::{self, Rule};
use crate::seq::Side;

/// The arguments of both commands.
#[derive(clap::Args)]
struct TableArgs {
    /// A delta file of nucmer, plain or compressed; - is standard input
    #[arg(value_name = "DELTA")]
    delta: PathBuf,
    /// Part the cells by tabs
    #[arg(short = 'T')]
    tabs: bool,
    /// Leave out the header
    #[arg(short = 'H')]
    no_header: bool,
    /// Sort by the reference's names and positions
    #[arg(short = 'r')]
    by_reference: bool,
    /// Sort by the query's names and positions, unless -r is given
    #[arg(short = 'q')]
    by_query: bool,
    /// Add the lengths of the two records
    #[arg(short = 'l')]
    lengths: bool,
    /// Print errors only
    // It takes the place of the option of all commands, whose -q means something else here.
    #[arg(id = "quiet", long = "quiet", help_heading = "Running")]
    _quiet: bool,
}

/// Stand in for MUMmer's `show-coords`, which lists the alignments of a delta file
///
/// The table goes to standard output. mumph does the same when it is called through a link named `show-coords`.
#[derive(clap::Args)]
#[command(
    version,
    args_override_self = true,
    after_help = "Example:\n  mumph show-coords -rclTH out.delta > out.coords"
)]
pub(super) struct CoordsArgs {
    #[command(flatten)]
    table: TableArgs,
    /// Add the percentage of each record that the alignment holds
    #[arg(short = 'c')]
    coverage: bool,
    /// Add the direction of each side
    #[arg(short = 'd')]
    directions: bool,
    /// Say where the two records overlap at their ends, or one holds the other
    #[arg(short = 'o')]
    overlaps: bool,
    /// List only what `delta-filter -g` keeps; implies -r unless -q is given
    #[arg(short = 'g')]
    collinear: bool,
    /// List only alignments of at least this identity
    #[arg(short = 'I', value_name = "PERCENT", default_value_t = 0.0)]
    min_identity: f32,
    /// List only alignments of at least N bases in both sequences
    #[arg(short = 'L', value_name = "N", default_value_t = 0.0)]
    min_length: f64,
}

/// Stand in for MUMmer's `show-snps`, which lists the SNPs and indels of a delta file
///
/// It reads the two sequence files that the delta file names, plain or compressed. The table goes to
/// standard output. mumph does the same when it is called through a link named `show-snps`.
#[derive(clap::Args)]
#[command(
    version,
    args_override_self = true,
    after_help = "Example:\n  mumph show-snps -ClrT out.delta > out.snps"
)]
pub(super) struct SnpsArgs {
    #[command(flatten)]
    table: TableArgs,
    /// Leave out the differences that another alignment overlaps, and the columns R and Q
    #[arg(short = 'C')]
    only_unique: bool,
    /// Leave out indels
    #[arg(short = 'I')]
    no_indels: bool,
    /// Add N letters on each side of a difference
    #[arg(short = 'x', value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=30_000))]
    context: u16,
    /// Use only the alignments whose rows of `show-coords -H` come on standard input
    #[arg(short = 'S')]
    selects: bool,
}

impl TableArgs {
    fn layout(&self) -> Layout {
        Layout {
            has_tabs: self.tabs,
            omits_header: self.no_header,
        }
    }

    fn sorted_by(&self) -> Option<Side> {
        (self.by_reference.then_some(Side::Reference)).or(self.by_query.then_some(Side::Query))
    }
}

fn read_delta(source: &Source) -> Result<DeltaFile> {
    let delta = DeltaFile::open(source)?;
    if delta.header.ends_with(b"PROMER\n") {
        let cause = "these are promer's alignments of proteins, which only MUMmer's programs show";
        return Err(Error::input(source, Some(2), cause));
    }
    Ok(delta)
}

pub(super) fn coords(args: CoordsArgs, console: &Console) -> Result<()> {
    let inputs = [Source::new(&args.table.delta)];
    let out = Files::new(&inputs, console)?.create(None, Content::Text)?;
    let delta = read_delta(&inputs[0])?;
    let rules = Vec::from_iter(args.collinear.then_some(Rule::Collinear));
    let mut kept = delta_filter::apply(&rules, &delta.alignments);
    kept.retain(|&number| {
        let alignment = &delta.alignments[number];
        show::percent_identity(alignment) >= args.min_identity
            && (Side::BOTH.iter()).all(|&side| alignment.len(side) >= args.min_length as u64)
    });
    let sorted_by = (args.table.sorted_by()).or(args.collinear.then_some(Side::Reference));
    let columns = CoordsColumns {
        lengths: args.table.lengths,
        coverage: args.coverage,
        directions: args.directions,
        overlaps: args.overlaps,
    };
    deliver_with(out, |out| {
        show::write_coords(&delta, kept, sorted_by, (args.table.layout(), columns), out)
    })
}

/// Writes the table of `show-coords -r`.
pub(super) fn write_plain_coords(delta: &DeltaFile, out: &mut dyn Write) -> io::Result<()> {
    let (all, plain) = (0..delta.alignments.len(), Default::default());
    show::write_coords(delta, all, Some(Side::Reference), plain, out)
}

pub(super) fn snps(args: SnpsArgs, console: &Console) -> Result<()> {
    let mut inputs = vec![Source::new(&args.table.delta)];
    inputs.extend(args.selects.then_some(Source::Stdin));
    refuse_terminal(
        &inputs[1..],
        "show-coords -H out.delta | show-snps -S out.delta",
    )?;
    let out = Files::new(&inputs, console)?.create(None, Content::Text)?;
    let delta = read_delta(&inputs[0])?;
    let numbers = match args.selects {
        true => show::read_selection(&Source::Stdin, &delta)?,
        false => (0..delta.alignments.len()).collect(),
    };
    let sequences = Sequences::read(&delta, &numbers, &sequence_files(&delta, &inputs[0])?)?;
    let options = SnpsOptions {
        sorted_by: args.table.sorted_by().unwrap_or(Side::Reference),
        only_unique: args.only_unique,
        omits_indels: args.no_indels,
        lengths: args.table.lengths,
        context: args.context.into(),
    };
    let table = (args.table.layout(), options);
    deliver_with(out, |out| {
        show::write_snps(&delta, &numbers, &sequences, table, out)
    })
}

/// The two files that the first line of a delta file names.
fn sequence_files(delta: &DeltaFile, source: &Source) -> Result<[Source; 2]> {
    let refuse = |cause| Error::input(source, Some(1), cause);
    let [reference, query, _program] = words(&delta.header).collect::<Vec<_>>()[..] else {
        return Err(refuse(
            "expected two paths without blanks; put links to the sequence files here".into(),
        ));
    };
    let files = [reference, query].map(|path| Source::Path(OsStr::from_bytes(path).into()));
    for file in &files {
        file.check().map_err(|error| {
            refuse(format!(
                "show-snps needs the sequence files that this line names: {error}"
            ))
        })?;
    }
    Ok(files)
}
