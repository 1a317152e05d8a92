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
    min_length: usize,
    #[serde(flatten)]
    counts: Counts,
    bytes: u64,
    #[serde(serialize_with = "as_map")]
    parts: Vec<(&'static str, u64)>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Counts {
    Sorted {
        r: u64,
        n_over_r: f64,
        filter_k: usize,
        start_k: usize,
        grammar_levels: usize,
    },
    Linked {
        new_bases: u64,
        seeds: u64,
        samples: u64,
        links: u64,
    },
}

fn as_map<S: serde::Serializer>(parts: &[(&str, u64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parts.iter().copied())
}

impl Index {
    pub(crate) fn info(&self) -> Info {
        let (layout, (counts, mut parts)) = match &self.layout {
            Layout::Runs(runs) => {
                let samples = runs.bwt.samples.stored_size() + runs.bwt.inner_lcps.stored_size();
                let uniques = runs.bwt.long_above.stored_size() + runs.bwt.long_below.stored_size();
                let moves = runs.bwt.stored_size() - samples - uniques;
                let sizes = [moves, samples, runs.starts.stored_size(), uniques];
                ("run-length", self.sorted_parts(sizes, [0; 2]))
            }
            Layout::Suffixes(array) => {
                let sizes = [array.positions.stored_size(), array.buckets.stored_size()];
                ("suffix-array", self.sorted_parts([0; 4], sizes))
            }
            Layout::Links(layout) => {
                let ([seeds, samples, links], new_bases) =
                    (layout.counts(), layout.finder.text.pool_len());
                (
                    "links",
                    (
                        Counts::Linked {
                            new_bases,
                            seeds,
                            samples,
                            links,
                        },
                        layout.parts().into(),
                    ),
                )
            }
        };
        parts.push((
            "catalog",
            Contents::size_of(|contents| self.catalog.save(contents)),
        ));
        Info {
            format_version: self.version,
            layout,
            genomes: self.catalog.genome_names.len(),
            records: self.catalog.records.len(),
            bases: self.catalog.bases,
            n: self.n,
            min_length: self.shortest_match(),
            counts,
            bytes: self.contents().file_size(),
            parts,
        }
    }

    /// The two layouts that sort suffixes list the same parts. One that a layout lacks has size 0.
    fn sorted_parts(
        &self,
        [move_table, samples, start_table, uniques]: [u64; 4],
        [suffix_array, prefix_table]: [u64; 2],
    ) -> (Counts, Vec<(&'static str, u64)>) {
        let r = self.runs().unwrap_or(0);
        let counts = Counts::Sorted {
            r,
            n_over_r: self.n as f64 / r as f64,
            filter_k: self.kmers.k(),
            start_k: self.start_k(),
            grammar_levels: self.text.levels.len(),
        };
        let parts = vec![
            ("move_table", move_table),
            ("samples", samples),
            ("suffix_array", suffix_array),
            ("prefix_table", prefix_table),
            ("grammar", self.text.stored_size()),
            ("kmer_filter", self.kmers.stored_size()),
            ("start_table", start_table),
            ("uniques", uniques),
        ];
        (counts, parts)
    }
}

impl fmt::Display for Info {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut row = |name: &str, value: &dyn fmt::Display| writeln!(out, "{name:<16}{value:>14}");
        row("format version", &self.format_version)?;
        row("genomes", &self.genomes)?;
        row("records", &self.records)?;
        row("bases", &self.bases)?;
        row("n", &self.n)?;
        match self.counts {
            Counts::Sorted { r, n_over_r, .. } => {
                row("r", &r)?;
                row("n/r", &format!("{n_over_r:.2}"))?;
            }
            Counts::Linked {
                new_bases, links, ..
            } => {
                row("min length", &self.min_length)?;
                row("new bases", &new_bases)?;
                row("link count", &links)?;
            }
        }
        row("layout", &self.layout)?;
        let parts = self.parts.iter().copied().filter(|&(_, bytes)| bytes > 0);
        for (name, bytes) in parts.chain([("file", self.bytes)]) {
            write!(out, "{:<16}{bytes:>14} bytes", name.replace('_', " "))?;
            if let Counts::Sorted { r, .. } = self.counts {
                write!(out, " {:>8.2} a run", bytes as f64 / r as f64)?;
            }
            writeln!(
                out,
                " {:>8.2} a base",
                bytes as f64 / self.bases.max(1) as f64
            )?;
        }
        Ok(())
    }
}
