//! `mumph tree`.

use std::io::{IsTerminal, Read};
use std::path::PathBuf;

use super::choices::choices;
use super::console::Console;
use super::files::{self, Content, Files};
use super::streams::{deliver, refuse_terminal};
use crate::distance::Matrix;
use crate::distance::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::input::{self, Source};
use crate::picture::{PictureFormat, draw_tree};
use crate::seq::{plain_names, shown};

#[derive(Clone, Copy, PartialEq, Eq)]
enum TreeFormat {
    Newick,
    Svg,
    Png,
}

choices!(TreeFormat {
    Newick = "newick" "Text, for other programs",
    Svg = "svg" "A drawing that scales",
    Png = "png" "Pixels",
});

/// A tree from distances, by neighbour joining, as Newick text or as a picture
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph dist genomes/*.fa.gz | mumph tree > tree.nwk
  mumph tree distances.tsv -o tree.png")]
pub(super) struct Args {
    /// A square matrix, TSV or PHYLIP, or a Newick tree to draw; - is standard input
    #[arg(default_value = "-")]
    distances: PathBuf,
    /// Keep only letters, digits, - and _ in names, so that Newick needs no quotes
    #[arg(long)]
    plain_names: bool,
    /// Write to FILE; .svg or .png draws the tree; a .gz name compresses [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The output's format [default: by FILE's name, else newick]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<TreeFormat>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let inputs = [Source::new(&args.distances)];
    refuse_terminal(&inputs, "mumph dist *.fa | mumph tree")?;
    let output = args.output.as_deref().filter(|&path| path != "-");
    let format = files::format(args.format, output, TreeFormat::Newick, console);
    if format == TreeFormat::Png && output.is_none() && std::io::stdout().is_terminal() {
        return Err(Error::Usage(
            "name the picture's file, as in -o tree.png".into(),
        ));
    }
    let out = Files::new(&inputs, console)?.create(output, Content::Text)?;
    let mut tree = read(&inputs[0], format != TreeFormat::Newick)?;
    if args.plain_names {
        let leaves = tree
            .nodes
            .iter_mut()
            .filter(|node| node.children.is_empty());
        let names: Vec<_> = leaves.map(|leaf| &mut leaf.name).collect();
        let plain = plain_names(names.iter().map(|name| &name[..]))
            .map_err(|clash| Error::input(&inputs[0], None, clash.to_string()))?;
        (names.into_iter().zip(plain)).for_each(|(name, plain)| *name = plain);
    }
    let bytes = match format {
        TreeFormat::Svg => draw_tree(&tree).render(PictureFormat::Svg),
        TreeFormat::Png => draw_tree(&tree).render(PictureFormat::Png),
        TreeFormat::Newick if args.plain_names => tree.to_plain_newick(),
        TreeFormat::Newick => {
            if let Some(name) = tree.quoted_name() {
                console.warn(format_args!(
                    "Newick needs quotes around '{}', and FastTree and some other programs refuse them; --plain-names avoids them",
                    shown(name)
                ));
            }
            tree.to_newick()
        }
    };
    deliver(out, &bytes)
}

/// The tree of a matrix. With `takes_newick`, the input may be a tree already.
fn read(source: &Source, takes_newick: bool) -> Result<Tree> {
    let (file, mut text) = (source.to_string(), input::open_text(source)?);
    let start = text.fill_buf().map_err(|error| Error::io(source, error))?;
    if takes_newick && start.starts_with(b"(") {
        let mut newick = Vec::new();
        (text.read_to_end(&mut newick)).map_err(|error| Error::io(source, error))?;
        return Tree::parse(&file, &newick);
    }
    Ok(Tree::neighbour_joining(&Matrix::read_from(
        &file, &mut text,
    )?))
}
