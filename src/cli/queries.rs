//! What the commands that stream queries against a reference share.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::console::Console;
use super::files::{Content, Files};
use super::pipeline::{BATCH_WEIGHT, Pipeline, Totals, Work};
use super::streams::refuse_terminal;
use crate::error::{Error, Result};
use crate::formats::alignments::ChainIds;
use crate::formats::destination::Destination;
use crate::formats::input::Source;
use crate::search::Search;
use crate::seq::shown;

/// Queries and an output, checked before any work.
pub(super) struct Stream<'a> {
    queries: Vec<Source>,
    out: Destination,
    /// Rows that go to a terminal would tear a progress bar.
    shows_progress: bool,
    pub(super) files: Files<'a>,
    pub(super) batch_weight: Option<usize>,
    /// The output is chains, whose numbers run through all batches.
    pub(super) numbers_chains: bool,
}

impl<'a> Stream<'a> {
    /// No `queries` means standard input.
    pub(super) fn new(
        reference: &Path,
        queries: &[PathBuf],
        output: Option<&Path>,
        console: &'a Console,
    ) -> Result<Self> {
        let mut queries: Vec<_> = queries.iter().map(Source::new).collect();
        if queries.is_empty() {
            queries.push(Source::Stdin);
        }
        let inputs = [&[Source::new(reference)], &queries[..]].concat();
        refuse_terminal(&inputs, "zcat query.fa.gz | mumph -x INDEX > anchors.tsv")?;
        let mut files = Files::new(&inputs, console)?;
        let out = files.create(output, Content::Text)?;
        let file = output.filter(|&path| path != "-");
        let shows_progress = file.is_some() || !std::io::stdout().is_terminal();
        Ok(Self {
            queries,
            out,
            shows_progress,
            files,
            batch_weight: Some(BATCH_WEIGHT),
            numbers_chains: false,
        })
    }

    /// Writes `header`, then what `work` makes of each batch, by way of `search` if it has one.
    pub(super) fn run(
        mut self,
        header: &[u8],
        work: &Work,
        search: Option<&Search>,
        console: &Console,
    ) -> Result<Totals> {
        let name = self.out.name().to_owned();
        self.out
            .write_all(header)
            .map_err(|source| Error::io(&name, source))?;
        let bar = self
            .shows_progress
            .then(|| console.progress("matching", self.expected_bases()));
        let progress = |bases| bar.iter().for_each(|bar| bar.inc(bases));
        let pipeline = Pipeline {
            queries: &self.queries,
            batch_weight: self.batch_weight,
            work,
            search,
            progress: &progress,
        };
        let totals = match self.numbers_chains {
            true => pipeline.run(&mut Numbered(ChainIds::default(), &mut self.out), &name)?,
            false => pipeline.run(&mut self.out, &name)?,
        };
        drop(bar);
        self.out.finish()?;
        for query in &totals.empty {
            console.warn(format_args!("{query}: the query is empty"));
        }
        if let Some(repeated) = &totals.repeated_name {
            let place = match repeated.files.map(|file| &self.queries[file]) {
                [first, second] if first == second => first.to_string(),
                [first, second] => format!("{first} and {second}"),
            };
            console.warn(format_args!(
                "{place}: two query records are named '{}', so their rows cannot be told apart; rename the records, or search each in a run of its own",
                shown(&repeated.name)
            ));
        }
        Ok(totals)
    }

    /// Known beforehand only for plain FASTA files, where it is about their size.
    fn expected_bases(&self) -> Option<u64> {
        let size = |query: &Source| match query {
            Source::Path(path) if ["fa", "fasta", "fna"].contains(&path.extension()?.to_str()?) => {
                query
                    .metadata()
                    .ok()
                    .filter(|metadata| metadata.is_file())
                    .map(|metadata| metadata.len())
            }
            _ => None,
        };
        self.queries.iter().map(size).sum()
    }
}

/// Numbers the chains that pass through it.
struct Numbered<'a>(ChainIds, &'a mut Destination);

impl Write for Numbered<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        (self.1.write_all(&self.0.number(bytes))).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.1.flush()
    }
}
