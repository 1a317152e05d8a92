//! The rules for a run's files, which every command follows: what may be read, what may be
//! replaced, and which format a name asks for.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::console::Console;
use super::glob::is_first_of_glob;
use super::streams::refuse_terminal;
use super::watch;
use crate::error::{Error, Result};
use crate::formats::destination::{Destination, is_same_place};
use crate::formats::input::{Source, holds_sequences};
use crate::index::Index;

/// Suffixes that differ from the name of their format.
const OTHER_SUFFIXES: [(&str, &str); 5] = [
    ("nwk", "newick"),
    ("mums", "mummer"),
    ("phy", "phylip"),
    ("ph", "phylip"),
    ("htm", "html"),
];

/// Suffixes that promise a format, where `.txt` or `.out` promise none.
const TELLING_SUFFIXES: &[&str] = &[
    "bam", "bcf", "bed", "chain", "csv", "delta", "fa", "fasta", "fna", "gfa", "gff", "html",
    "json", "maf", "mums", "nwk", "paf", "pdf", "phy", "phylip", "png", "sam", "svg", "tsv", "vcf",
    "xlsx", "xmfa",
];

/// What an output holds, as far as the rules depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// A table, an alignment, a picture: anything but those below.
    Text,
    /// Text of the one format that has this suffix. A name that promises another gets a warning.
    Only(&'static str),
    /// FASTA, which may replace a file of sequences.
    Sequences,
    /// It may replace an index among the inputs, whose genomes it then holds.
    Index,
    Node,
}

/// The files that a run reads and writes. All are checked before its work starts.
pub(super) struct Files<'a> {
    inputs: Vec<Source>,
    outputs: Vec<PathBuf>,
    uses_stdout: bool,
    console: &'a Console,
}

impl<'a> Files<'a> {
    /// `inputs` are all files that the run reads.
    pub(super) fn new(inputs: &[Source], console: &'a Console) -> Result<Self> {
        if inputs
            .iter()
            .filter(|&input| *input == Source::Stdin)
            .count()
            > 1
        {
            let cause = "standard input can be read only once: name the other files";
            return Err(Error::Usage(cause.into()));
        }
        refuse_terminal(inputs, "zcat genome.fa.gz | mumph ... -")?;
        inputs.iter().try_for_each(Source::check)?;
        watch::start(inputs);
        Ok(Self {
            inputs: inputs.to_vec(),
            outputs: Vec::new(),
            uses_stdout: false,
            console,
        })
    }

    /// Opens an output. `None` or `-` is standard output.
    pub(super) fn create(&mut self, path: Option<&Path>, content: Content) -> Result<Destination> {
        let path = path.filter(|&path| path != "-");
        refuse_binary(path, content)?;
        if let Content::Only(format) = content {
            warn_of_misleading_name(path, format, self.console);
        }
        let out = match path.filter(|&path| path != "/dev/stdout") {
            Some(path) => self.create_named(path, content),
            None if std::mem::replace(&mut self.uses_stdout, true) => Err(Error::Usage(
                "two outputs would go to standard output: name a file for one".into(),
            )),
            None => Destination::create(None, &self.inputs),
        };
        Ok(out?.joining(&self.console.outputs, watch::check))
    }

    fn create_named(&mut self, path: &Path, content: Content) -> Result<Destination> {
        let name = Source::new(path);
        let is_device = path.exists() && !path.is_file();
        if !is_device && self.outputs.iter().any(|other| is_same_place(other, path)) {
            let cause = "two outputs have this name; choose another for one";
            return Err(Error::input(name, None, cause));
        }
        self.outputs.push(path.into());
        if self.console.force || content == Content::Index && Index::is_at(path) {
            return Destination::create(Some(path), &[]);
        }
        let out = Destination::create(Some(path), &self.inputs)?;
        let may_replace_sequences =
            || content == Content::Sequences && !is_first_of_glob(path, &self.inputs);
        if path.is_file() && holds_sequences(&name) && !may_replace_sequences() {
            let cause = "the output would replace this file of sequences; name another file for it, or give --force";
            return Err(Error::input(name, None, cause));
        }
        Ok(out)
    }
}

/// Keeps an index or a node off the terminal, and from being compressed.
fn refuse_binary(path: Option<&Path>, content: Content) -> Result<()> {
    let (what, why_plain) = match content {
        Content::Index => (
            "an index",
            "is mapped into memory, so it cannot be compressed",
        ),
        Content::Node => ("a node", "is compressed already, so leave out .gz"),
        Content::Text | Content::Only(_) | Content::Sequences => return Ok(()),
    };
    match path {
        None if io::stdout().is_terminal() => Err(Error::Usage(format!(
            "{what} is not text: name its file with -o"
        ))),
        Some(path)
            if path
                .extension()
                .is_some_and(|suffix| suffix.eq_ignore_ascii_case("gz")) =>
        {
            Err(Error::Usage(format!(
                "{}: {what} {why_plain}",
                path.display()
            )))
        }
        _ => Ok(()),
    }
}

/// A name's suffix before any `.gz`, in lower case.
pub(super) fn suffix(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let (_, suffix) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
    Some(suffix.into())
}

/// The format that a file's name asks for, if it is one of `F`.
pub(super) fn format_named<F: ValueEnum>(path: &Path) -> Option<F> {
    let suffix = suffix(path)?;
    let other = OTHER_SUFFIXES.iter().find(|(other, _)| *other == suffix);
    let named = |name: &str| F::from_str(name, false).ok();
    named(&suffix).or_else(|| named(other?.1))
}

/// An output's format: the one `given` with `-f`, or else that of its name, or else the `default`.
pub(super) fn format<F: ValueEnum>(
    given: Option<F>,
    path: Option<&Path>,
    default: F,
    console: &Console,
) -> F {
    given.or_else(|| format_named(path?)).unwrap_or_else(|| {
        if let Some(value) = default.to_possible_value() {
            warn_of_misleading_name(path, value.get_name(), console);
        }
        default
    })
}

/// Warns if an output's name promises another format than the one that is `written`.
pub(super) fn warn_of_misleading_name(path: Option<&Path>, written: &str, console: &Console) {
    if let Some(path) = path
        && let Some(suffix) = suffix(path)
        && suffix != written
        && TELLING_SUFFIXES.contains(&suffix.as_str())
    {
        console.warn_on_success(format!(
            "{}: this output cannot be .{suffix}, so the file holds {written}; --help lists the formats",
            Source::new(path)
        ));
    }
}
