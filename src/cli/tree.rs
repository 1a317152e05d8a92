//! `mumph tree`.

use std::path::PathBuf;

use super::console::Console;
use super::files::{Content, Files};
use super::streams::{deliver, refuse_terminal};
use crate::distance::Matrix;
use crate::distance::tree::Tree;
use crate::error::Result;
use crate::formats::input::Source;

/// A Newick tree from distances, by neighbour joining, rooted at its midpoint
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  mumph dist genomes/*.fa.gz | mumph tree > tree.nwk")]
pub(super) struct Args {
    /// A square matrix, TSV or PHYLIP; - is standard input
    #[arg(default_value = "-")]
    distances: PathBuf,
    /// Write to FILE; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let inputs = [Source::new(&args.distances)];
    refuse_terminal(&inputs, "mumph dist *.fa | mumph tree")?;
    let out = Files::new(&inputs, console)?.create(args.output.as_deref(), Content::Text)?;
    let tree = Tree::neighbour_joining(&Matrix::read(&inputs[0])?);
    deliver(out, &tree.to_newick())
}
