//! `mumph plot`.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use super::choices::choices;
use super::console::Console;
use super::files::{Content, Files};
use super::streams::{deliver, refuse_terminal};
use crate::error::{Error, Result};
use crate::formats::anchors;
use crate::formats::input::Source;
use crate::picture::Format;
use crate::picture::plot::{Choice, MAX_PANELS, PlotBuilder, Stretch};

choices!(Format {
    Svg = "svg" "A drawing that scales",
    Png = "png" "Pixels",
});

/// Draw anchors as a dot plot, with a panel for each reference genome
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph plot anchors.tsv -o plot.svg
  mumph -x idx --per-genome -f paf query.fa | mumph plot -o plot.png")]
pub(super) struct Args {
    /// The filter's TSV, or any PAF; - is standard input
    #[arg(default_value = "-")]
    anchors: PathBuf,
    /// Draw only these genomes, in this order
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    genomes: Vec<OsString>,
    /// Leave out anchors shorter than N
    #[arg(short = 'l', long, value_name = "N", default_value_t = 1)]
    min_length: u64,
    /// Put the query's records, such as a draft's contigs, in the reference's order
    #[arg(long)]
    arrange: bool,
    /// A line of text above the panels
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Write to FILE, .svg or .png [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The picture's format [default: by FILE's name, else svg]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<Format>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let output = args.output.as_deref().filter(|&path| path != "-");
    let format = match (args.format, output) {
        (_, None) if std::io::stdout().is_terminal() => {
            return Err(Error::Usage(
                "name the picture's file, as in -o plot.png".into(),
            ));
        }
        (None, Some(path)) => Format::of(path)?,
        (format, _) => format.unwrap_or(Format::Svg),
    };
    let inputs = [Source::new(&args.anchors)];
    refuse_terminal(&inputs, "mumph -x ref.fa query.fa | mumph plot -o plot.png")?;
    let out = Files::new(&inputs, console)?.create(output, Content::Text)?;
    let choice = Choice {
        genomes: args.genomes.into_iter().map(OsString::into_vec).collect(),
        min_length: args.min_length,
        arrange: args.arrange,
    };
    let mut builder = PlotBuilder::new(choice);
    anchors::read(&inputs[0], &mut |anchor| {
        let stretches = [anchor.reference, anchor.query].map(|span| Stretch {
            record: span.record,
            record_len: span.record_len,
            range: span.range,
        });
        builder.add(anchor.genome, stretches, anchor.strand);
        Ok(())
    })?;
    let plot = builder
        .finish()
        .map_err(|fault| Error::input(&inputs[0], None, fault.to_string()))?;
    match plot.genomes {
        0 => console.warn(format_args!("{}: there are no anchors to draw", inputs[0])),
        1..=MAX_PANELS => {}
        all => console.warn(format_args!(
            "drawing the {MAX_PANELS} of {all} genomes with the most matched bases; choose with --genomes"
        )),
    }
    deliver(out, &plot.draw(args.title.as_deref()).render(format))
}
