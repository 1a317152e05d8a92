//! What `mumph info` says of an index.

use std::fmt;

use serde::Serialize;

use super::file::{Contents, Stored, VERSION};
use super::handle::{Index, Layout};

#[derive(Serialize)]
pub(crate) struct Info {
    format_version: u32,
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
    parts: [(&'static str, u64); 7],
}

fn as_map<S: serde::Serializer>(parts: &[(&str, u64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().copied())
}

impl Index {
    pub(crate) fn info(&self) -> Info {
        let Layout::Runs(runs) = &self.layout;
        let samples = runs.bwt.ends.stored_size();
        Info {
            format_version: VERSION,
            genomes: self.catalog.genome_names.len(),
            records: self.catalog.records.len(),
            bases: self.catalog.bases,
            n: self.n,
            r: runs.bwt.runs(),
            n_over_r: self.n as f64 / runs.bwt.runs() as f64,
            filter_k: self.kmers.k(),
            start_k: runs.starts.k(),
            grammar_levels: self.text.levels.len(),
            bytes: self.contents().file_size(),
            parts: [
                ("move_table", runs.bwt.stored_size() - samples),
                ("samples", samples),
                ("grammar", self.text.stored_size()),
                ("kmer_filter", self.kmers.stored_size()),
                ("start_table", runs.starts.stored_size()),
                ("uniques", runs.uniques.stored_size()),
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
        for (name, bytes) in self.parts.into_iter().chain([("file", self.bytes)]) {
            let (name, share) = (name.replace('_', " "), bytes as f64 / self.r as f64);
            writeln!(out, "{name:<16}{bytes:>14} bytes {share:>8.2} a run")?;
        }
        Ok(())
    }
}
