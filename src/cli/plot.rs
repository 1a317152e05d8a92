//! `mumph plot`.

use std::ffi::OsString;
use std::io::{BufRead, IsTerminal, Read};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use super::choices::choices;
use super::console::Console;
use super::files::{self, Content, Files};
use super::streams::{deliver, refuse_terminal};
use crate::error::{Error, Result};
use crate::formats::anchors;
use crate::formats::input::{self, Source};
use crate::formats::multi::{mumemto_reader, tsv};
use crate::picture::{
    MAX_PANELS, MAX_TRACKS, NamedStretch, PictureFormat, Plot, PlotBuilder, PlotOptions,
    Provenance, Synteny, SyntenyBuilder,
};

#[derive(Clone, Copy)]
enum PlotFormat {
    Svg,
    Png,
    Html,
}

choices!(PlotFormat {
    Svg = "svg" "A drawing that scales",
    Png = "png" "Pixels",
    Html = "html" "A page on which a dot plot zooms and pans",
});

/// Draw matches or alignments as a dot plot, or multi-MUMs as synteny
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mumph -x reference.fa -f paf query.fa | mumph plot -o plot.html
  mumph -x idx --per-genome -f paf query.fa | mumph plot -o plot.png
  mumph multi genomes/*.fa.gz | mumph plot -o synteny.svg")]
pub(super) struct Args {
    /// Any PAF, the TSV of matches, or the output of `mumph multi`; - is standard input
    #[arg(default_value = "-")]
    anchors: PathBuf,
    /// Draw only these genomes, in this order
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    genomes: Vec<OsString>,
    /// Leave out anchors shorter than N
    #[arg(short = 'l', long, value_name = "N", default_value_t = 1)]
    min_length: u64,
    /// Put the query's records, such as a draft's contigs, in the reference's order; in synteny, turn round those that run backwards
    #[arg(long)]
    arrange: bool,
    /// A line of text above the picture
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Write to FILE, .svg, .png or .html [default: standard output]
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// The picture's format [default: by FILE's name, else svg]
    #[arg(short, long, value_enum, help_heading = "Output")]
    format: Option<PlotFormat>,
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    let output = args.output.as_deref().filter(|&path| path != "-");
    let format = match (args.format, output) {
        (_, None) if std::io::stdout().is_terminal() => {
            return Err(Error::Usage(
                "name the picture's file, as in -o plot.png".into(),
            ));
        }
        (None, Some(path)) => files::format_named(path).ok_or_else(|| {
            let name = Source::new(path);
            Error::Usage(format!(
                "{name}: a plot's name must end in .svg, .png or .html"
            ))
        })?,
        (format, _) => format.unwrap_or(PlotFormat::Svg),
    };
    let mut inputs = vec![Source::new(&args.anchors)];
    inputs.extend(lengths_beside(&args.anchors));
    refuse_terminal(
        &inputs,
        "mumph -x ref.fa -f paf query.fa | mumph plot -o plot.png",
    )?;
    let out = Files::new(&inputs, console)?.create(output, Content::Text)?;
    let options = PlotOptions {
        genomes: args.genomes.into_iter().map(OsString::into_vec).collect(),
        min_length: args.min_length,
        arrange: args.arrange,
    };

    // The first line tells what the input is. It is put back, since a pipe can be read only once.
    let (file, mut first) = (inputs[0].to_string(), Vec::new());
    let mut rest = input::open_text(&inputs[0])?;
    (rest.read_until(b'\n', &mut first)).map_err(|error| Error::io(&file, error))?;
    let text = &mut first.as_slice().chain(rest);
    let (title, lengths) = (args.title.as_deref(), inputs.get(1));
    let provenance = Provenance::of_this_run();
    let picture = if lengths.is_some() || tsv::is_line(&first) {
        let synteny = read_synteny(&file, text, lengths, options, console)?;
        match format {
            PlotFormat::Html => return deliver(out, &synteny.page(title, &provenance)),
            _ => synteny.draw(title),
        }
    } else {
        let plot = read_plot(&file, text, options, console)?;
        match format {
            PlotFormat::Html => return deliver(out, &plot.page(title, &provenance)),
            _ => plot.draw(title),
        }
    };
    match format {
        PlotFormat::Png => deliver(out, &picture.render(PictureFormat::Png)),
        _ => deliver(out, &picture.render(PictureFormat::Svg)),
    }
}

/// `NAME.lengths`, if `path` is `NAME.mums` or `NAME.mums.gz`.
fn lengths_beside(path: &Path) -> Option<Source> {
    let name = path.as_os_str().as_bytes();
    let stem = name
        .strip_suffix(b".gz")
        .unwrap_or(name)
        .strip_suffix(b".mums")?;
    let lengths = PathBuf::from(OsString::from_vec([stem, b".lengths"].concat()));
    lengths.exists().then(|| Source::new(lengths))
}

fn read_plot(
    file: &str,
    text: &mut dyn BufRead,
    options: PlotOptions,
    console: &Console,
) -> Result<Plot> {
    let mut builder = PlotBuilder::new(options);
    anchors::read_from(file, text, &mut |anchor| {
        let stretches = [anchor.reference, anchor.query].map(|span| NamedStretch {
            record: span.record,
            record_len: span.record_len,
            range: span.range,
        });
        builder.add(anchor.genome, stretches, anchor.strand);
        Ok(())
    })?;
    let plot = (builder.finish()).map_err(|fault| Error::input(file, None, fault.to_string()))?;
    match plot.genomes {
        0 => console.warn(format_args!("{file}: there are no anchors to draw")),
        1..=MAX_PANELS => {}
        all => console.warn(format_args!(
            "drawing the {MAX_PANELS} of {all} genomes with the most matched bases; choose with --genomes"
        )),
    }
    if plot.is_cut_short() {
        console.warn(format_args!(
            "{file}: TSV has no record lengths, so the axes end at the last match and not at the record's end; search with -f paf to draw whole records"
        ));
    }
    Ok(plot)
}

/// `text` is TSV, or Mumemto's format if it has `lengths` beside it.
fn read_synteny(
    file: &str,
    text: &mut dyn BufRead,
    lengths: Option<&Source>,
    options: PlotOptions,
    console: &Console,
) -> Result<Synteny> {
    let mut builder = SyntenyBuilder::new(options);
    if let Some(lengths) = lengths {
        let genomes =
            mumemto_reader::read_lengths(&lengths.to_string(), &mut input::open_text(lengths)?)?;
        for genome in &genomes {
            // A label is the path of the genome's file, where it had one.
            let path = PathBuf::from(OsString::from_vec(genome.name.clone()));
            builder.add_genome(&Source::new(path).genome_name(), &genome.records);
        }
        mumemto_reader::read_mums(file, text, &genomes, &mut |mum| builder.add_mum(&mum))?;
    } else {
        tsv::read(file, text, &mut |row| {
            let stretch = NamedStretch {
                record: row.record,
                record_len: None,
                range: row.range,
            };
            builder.add(row.mum, row.genome, stretch, row.strand);
            Ok(())
        })?;
    }
    let synteny =
        (builder.finish()).map_err(|fault| Error::input(file, None, fault.to_string()))?;
    match synteny.genomes {
        _ if synteny.is_empty() => {
            console.warn(format_args!("{file}: there are no multi-MUMs to draw"))
        }
        ..=MAX_TRACKS => {}
        all => console.warn(format_args!(
            "drawing the first {MAX_TRACKS} of {all} genomes; choose with --genomes"
        )),
    }
    if synteny.is_cut_short() {
        console.warn(format_args!(
            "{file}: TSV has no record lengths, so each record ends at its last multi-MUM; plot the file of `mumph multi -o NAME.mums` to draw whole records"
        ));
    }
    Ok(synteny)
}
