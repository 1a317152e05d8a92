//! An index as a whole: its parts, and how it is opened.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use super::catalog::Catalog;
use super::file::{self, Contents, Fault, Stored};
use super::grammar::Grammar;
use super::kmers::KmerFilter;
use super::links::{LEAST_K, LinkIndex};
use super::part::{Checked, Damaged};
use super::phi::{self, Phi, PhiCache};
use super::runs::RunIndex;
use super::suffix_array::SuffixArray;
use crate::error::{Error, Result};

/// An index of one or more genomes. Threads can share one.
///
/// That of a collection is an r-index. That of a genome with few repeats is a suffix array, which is
/// then the smaller. A link index, which [`IndexBuilder::min_length`](crate::IndexBuilder::min_length) asks
/// for, is smaller than either.
pub struct Index {
    /// What errors call it.
    pub(crate) name: String,
    /// The format version of the file that it came from.
    pub(crate) version: u32,
    /// The length of the text.
    pub(crate) n: u64,
    pub(crate) catalog: Catalog,
    /// Empty in a link index, which has a text of its own; the filter then passes every K-mer.
    pub(crate) text: Grammar,
    pub(crate) kmers: KmerFilter,
    pub(crate) layout: Layout,
    pub(crate) phi: PhiCache,
}

/// How the matches of the text are found: by its sorted suffixes in one of two forms, or by links.
#[expect(clippy::large_enum_variant, reason = "a process holds few indexes")]
pub(crate) enum Layout {
    Runs(RunIndex),
    Suffixes(SuffixArray),
    Links(LinkIndex),
}

impl Layout {
    /// The oldest format version that has it.
    fn version(&self) -> u32 {
        match self {
            Self::Runs(_) | Self::Suffixes(_) => file::SORTED_VERSION,
            Self::Links(_) => file::VERSION,
        }
    }
}

impl std::fmt::Debug for Index {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Index")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

impl Index {
    /// An index that has just been built.
    pub(super) fn assemble(
        n: u64,
        catalog: Catalog,
        text: Grammar,
        kmers: KmerFilter,
        layout: Layout,
    ) -> Self {
        Self {
            name: "<index in memory>".into(),
            version: layout.version(),
            n,
            catalog,
            text,
            kmers,
            layout,
            phi: PhiCache::default(),
        }
    }

    pub(super) fn of_links(n: u64, catalog: Catalog, links: LinkIndex) -> Self {
        let (text, kmers) = (Grammar::empty(), KmerFilter::passing_all());
        Self::assemble(n, catalog, text, kmers, Layout::Links(links))
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        let mut contents = Contents::default();
        contents.number(self.n);
        self.catalog.save(&mut contents);
        self.text.save(&mut contents);
        self.kmers.save(&mut contents);
        match &self.layout {
            Layout::Runs(runs) => {
                contents.number(0);
                runs.save(&mut contents);
            }
            Layout::Suffixes(array) => {
                contents.number(1);
                array.save(&mut contents);
            }
            Layout::Links(links) => {
                contents.number(2);
                links.save(&mut contents);
            }
        }
        contents
    }

    /// Writes its file, checksums and all, to `out`, which errors call `out_name`.
    pub(crate) fn write(&self, out: &mut dyn Write, out_name: &str) -> Result<()> {
        Self::write_image(
            self.contents().image(self.layout.version()),
            &self.name,
            out,
            out_name,
        )
    }

    /// Like [`write`](Self::write), but its temporary files shrink as the new file grows.
    pub(crate) fn write_once(self, out: &mut dyn Write, out_name: &str) -> Result<()> {
        let (image, name) = (
            self.contents().image(self.layout.version()),
            self.name.clone(),
        );
        drop(self);
        Self::write_image(image, &name, out, out_name)
    }

    fn write_image(
        image: file::Image,
        name: &str,
        out: &mut dyn Write,
        out_name: &str,
    ) -> Result<()> {
        image.write(
            |Damaged| Fault::Damaged.of(name),
            |bytes| {
                out.write_all(bytes)
                    .map_err(|source| Error::io(out_name, source))
            },
        )
    }

    /// Checks every byte against its checksum.
    pub(crate) fn verify(&self) -> Result<()> {
        self.checked(self.contents().check_until(|| false))
    }

    /// Pages in and checks a small index ahead of need, until `stop` says so.
    pub(crate) fn warm(&self, stop: impl Fn() -> bool) {
        // Of a larger one, a small query from a slow pipe must not pull in the whole.
        const SMALL: u64 = 128 << 20;
        let contents = self.contents();
        if contents.file_size() <= SMALL {
            // A damaged block stays unchecked, and fails the search that needs it.
            let _ = contents.check_until(stop);
        }
    }

    /// Whether `path` is a regular file that starts as an index does, or did before one byte changed.
    pub(crate) fn is_at(path: &Path) -> bool {
        let mut start = Vec::new();
        let read = |opened: File| {
            opened
                .take(file::MAGIC.len() as u64)
                .read_to_end(&mut start)
        };
        if !path.is_file() || File::open(path).and_then(read).is_err() {
            return false;
        }
        let same = start
            .iter()
            .zip(file::MAGIC)
            .filter(|(a, b)| a == b)
            .count();
        same >= file::MAGIC.len() - 1
            || start.first() == Some(&file::MAGIC[0]) && same == start.len()
    }

    /// Names this index in the error of a failed read.
    pub(crate) fn checked<T>(&self, result: Checked<T>) -> Result<T> {
        result.map_err(|Damaged| Fault::Damaged.of(&self.name))
    }

    /// φ, for the neighbours that share `min_length` bases.
    pub(crate) fn phi(&self, min_length: usize) -> Checked<Arc<Phi>> {
        self.phi.get(min_length, |threshold| match &self.layout {
            Layout::Runs(runs) => phi::from_runs(&runs.bwt, &self.catalog, threshold),
            Layout::Suffixes(array) => {
                phi::from_suffixes(array, &self.text, &self.catalog, threshold)
            }
            Layout::Links(_) => unreachable!("a link index lists occurrences by its links"),
        })
    }

    pub(crate) fn genomes(&self) -> usize {
        self.catalog.genome_names.len() as usize
    }

    /// The paper's r: the number of runs in the BWT.
    pub(super) fn runs(&self) -> Option<u64> {
        match &self.layout {
            Layout::Runs(runs) => Some(runs.bwt.runs()),
            Layout::Suffixes(array) => Some(array.runs),
            Layout::Links(_) => None,
        }
    }

    /// Whether most of the text repeats another part, as in a collection, whatever the number of its genomes.
    pub(crate) fn is_repetitive(&self) -> bool {
        let new_bases = || Some(self.links()?.finder.text.pool_len());
        self.n > 2 * self.runs().or_else(new_bases).unwrap_or(0)
    }

    /// The shortest match that it can find.
    pub(crate) fn shortest_match(&self) -> usize {
        self.links().map_or(1, |links| links.finder.shape.k)
    }

    pub(crate) fn links(&self) -> Option<&LinkIndex> {
        match &self.layout {
            Layout::Links(links) => Some(links),
            Layout::Runs(_) | Layout::Suffixes(_) => None,
        }
    }

    /// Fails unless it finds every match of `len` bases.
    pub(crate) fn require_length(&self, len: usize) -> Result<()> {
        match self.shortest_match() {
            k if len < k => Err(self.refusal(
                &format!("finds matches of {k} bases or more, and this run needs those of {len}"),
                if len < LEAST_K { 1 } else { len },
            )),
            _ => Ok(()),
        }
    }

    /// Says what this index `does`, and how to get one with a `min_length` that can answer.
    pub(crate) fn refusal(&self, does: &str, min_length: usize) -> Error {
        let name = &self.name;
        Error::Usage(format!(
            "{name}: this index {does}; `mumph index {name} --min-length {min_length} -o NEW` builds one that can answer"
        ))
    }

    /// Whether some position of the reference is not a base.
    pub(crate) fn has_others(&self) -> bool {
        self.catalog.bases + self.catalog.stretches.len() + 1 > self.n
    }

    /// The letters that a search reads from a table before its first step.
    pub(crate) fn start_k(&self) -> usize {
        match &self.layout {
            Layout::Runs(runs) => runs.starts.k(),
            Layout::Suffixes(array) => array.prefix_len(),
            Layout::Links(_) => 0,
        }
    }
}
