//! What `mumph info` says of an index.

use std::fmt;

use serde::Serialize;

use super::file::{Contents, Stored};
use super::handle::{Index, Layout};

#[derive(Serialize)]
pub(crate) struct Info {
    format_version: u32,
    layout: &'static str,
    genomes: u64,
    records: u64,
    bases: u64,
    n: u64,
    r: u64,
    n_over_r: f64,
    filter_k: usize,
    start_k: usize,
    grammar_levels: usize,
    bytes: u64,
    #[serde(serialize_with = "as_map")]
    parts: [(&'static str, u64); 9],
}

fn as_map<S: serde::Serializer>(parts: &[(&str, u64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().copied())
}

impl Index {
    pub(crate) fn info(&self) -> Info {
        // A part that the layout lacks has size 0.
        let (
            layout,
            [
                move_table,
                samples,
                start_table,
                uniques,
                suffix_array,
                prefix_table,
            ],
        ) = match &self.layout {
            Layout::Runs(runs) => {
                let samples = runs.bwt.samples.stored_size() + runs.bwt.inner_lcps.stored_size();
                let (starts, uniques) = (
                    runs.starts.stored_size(),
                    runs.bwt.long_above.stored_size() + runs.bwt.long_below.stored_size(),
                );
                (
                    "run-length",
                    [
                        runs.bwt.stored_size() - samples - uniques,
                        samples,
                        starts,
                        uniques,
                        0,
                        0,
                    ],
                )
            }
            Layout::Suffixes(array) => (
                "suffix-array",
                [
                    0,
                    0,
                    0,
                    0,
                    array.positions.stored_size(),
                    array.buckets.stored_size(),
                ],
            ),
        };
        Info {
            format_version: self.version,
            layout,
            genomes: self.catalog.genome_names.len(),
            records: self.catalog.records.len(),
            bases: self.catalog.bases,
            n: self.n,
            r: self.runs(),
            n_over_r: self.n as f64 / self.runs() as f64,
            filter_k: self.kmers.k(),
            start_k: self.start_k(),
            grammar_levels: self.text.levels.len(),
            bytes: self.contents().file_size(),
            parts: [
                ("move_table", move_table),
                ("samples", samples),
                ("suffix_array", suffix_array),
                ("prefix_table", prefix_table),
                ("grammar", self.text.stored_size()),
                ("kmer_filter", self.kmers.stored_size()),
                ("start_table", start_table),
                ("uniques", uniques),
                (
                    "catalog",
                    Contents::size_of(|contents| self.catalog.save(contents)),
                ),
            ],
        }
    }
}

impl fmt::Display for Info {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            ("format version", self.format_version.into()),
            ("genomes", self.genomes),
            ("records", self.records),
            ("bases", self.bases),
            ("n", self.n),
            ("r", self.r),
        ];
        for (name, count) in counts {
            writeln!(out, "{name:<16}{count:>14}")?;
        }
        writeln!(out, "{:<16}{:>14.2}", "n/r", self.n_over_r)?;
        writeln!(out, "{:<16}{:>14}", "layout", self.layout)?;
        let parts = self.parts.into_iter().filter(|&(_, bytes)| bytes > 0);
        for (name, bytes) in parts.chain([("file", self.bytes)]) {
            let name = name.replace('_', " ");
            let [of_run, of_base] =
                [self.r, self.bases.max(1)].map(|count| bytes as f64 / count as f64);
            writeln!(
                out,
                "{name:<16}{bytes:>14} bytes {of_run:>8.2} a run {of_base:>8.2} a base"
            )?;
        }
        Ok(())
    }
}
