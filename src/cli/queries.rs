//! What the commands that stream queries against a reference share.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::console::Console;
use super::pipeline::{BATCH_WEIGHT, Pipeline, Totals, Work};
use super::streams::refuse_terminal;
use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::Source;
use crate::search::Search;

/// Queries and an output, checked before any work.
pub(super) struct Stream {
    queries: Vec<Source>,
    out: Destination,
    /// Rows that go to a terminal would tear a progress bar.
    shows_progress: bool,
    /// The files read and written.
    pub(super) taken: Vec<Source>,
    pub(super) batch_weight: Option<usize>,
}

impl Stream {
    /// No `queries` means standard input.
    pub(super) fn new(
        reference: &Path,
        queries: &[PathBuf],
        output: Option<&Path>,
    ) -> Result<Self> {
        let mut queries: Vec<_> = queries.iter().map(Source::new).collect();
        if queries.is_empty() {
            queries.push(Source::Stdin);
        }
        let mut taken = [&[Source::new(reference)], &queries[..]].concat();
        if taken
            .iter()
            .filter(|&source| *source == Source::Stdin)
            .count()
            > 1
        {
            return Err(Error::Usage(
                "standard input can be read only once: name the other files".into(),
            ));
        }
        refuse_terminal(&taken, "zcat query.fa.gz | mumph -x INDEX > anchors.tsv")?;
        taken.iter().try_for_each(Source::check)?;
        let out = Destination::create(output, &taken)?;
        let file = output.filter(|&path| path != "-");
        taken.extend(file.map(Source::new));
        let shows_progress = file.is_some() || !std::io::stdout().is_terminal();
        Ok(Self {
            queries,
            out,
            shows_progress,
            taken,
            batch_weight: Some(BATCH_WEIGHT),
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
        let totals = pipeline.run(&mut self.out, &name)?;
        drop(bar);
        self.out.finish()?;
        for query in &totals.empty {
            console.warn(format_args!("{query}: the query is empty"));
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
