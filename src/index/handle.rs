//! An index as a whole: its parts, and how it is opened.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::catalog::Catalog;
use super::file::{self, Contents, Image, Loader, Stored};
use super::grammar::Grammar;
use super::kmers::KmerFilter;
use super::part::{self, Checked, Damaged};
use super::runs::RunIndex;
use crate::error::{Error, Result};

/// An r-index of one or more genomes. Threads can share one.
pub struct Index {
    /// What errors call it.
    pub(crate) name: String,
    /// The length of the text.
    pub(crate) n: u64,
    pub(crate) catalog: Catalog,
    pub(crate) text: Grammar,
    pub(crate) kmers: KmerFilter,
    pub(crate) layout: Layout,
}

/// How the sorted suffixes of the text are stored.
pub(crate) enum Layout {
    Runs(RunIndex),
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
    /// Maps an index file into memory. The file must not be rewritten in place while it is open.
    ///
    /// Only the header is read here. Every other block is checked against its checksum when a
    /// search first needs it, so a damaged file gives an error or the right answer.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let failed = |source| Error::io(&name, source);
        let refused = |cause: &str| Error::Index {
            file: name.clone(),
            cause: cause.into(),
        };
        if !path.as_ref().metadata().map_err(failed)?.is_file() {
            return Err(refused(
                "an index must be a regular file, not a folder or a pipe",
            ));
        }
        let map = File::open(&path)
            .and_then(|file| part::map(&file))
            .map_err(failed)?;
        let mut loader = Loader::new(map).map_err(|cause| refused(&cause))?;
        Self::load(name.clone(), &mut loader).map_err(|Damaged| refused(file::DAMAGED))
    }

    fn load(name: String, loader: &mut Loader) -> Checked<Self> {
        let n = loader.number()?;
        let catalog = Catalog::load(loader, n)?;
        let (runs, text, kmers) = RunIndex::load_version_1(loader)?;
        Ok(Self {
            name,
            n,
            catalog,
            text,
            kmers,
            layout: Layout::Runs(runs),
        })
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        let mut contents = Contents::default();
        contents.number(self.n);
        self.catalog.save(&mut contents);
        let Layout::Runs(runs) = &self.layout;
        runs.bwt.save(&mut contents);
        self.text.save(&mut contents);
        self.kmers.save(&mut contents);
        runs.starts.save(&mut contents);
        runs.uniques.save(&mut contents);
        contents
    }

    /// The bytes of its file, checksums and all.
    pub(crate) fn image(&self) -> Result<Image<'_>> {
        self.checked(self.contents().image())
    }

    /// Checks every byte against its checksum.
    pub(crate) fn verify(&self) -> Result<()> {
        self.checked(self.contents().verified()).map(drop)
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
        result.map_err(|Damaged| Error::Index {
            file: self.name.clone(),
            cause: file::DAMAGED.into(),
        })
    }

    pub(crate) fn genomes(&self) -> usize {
        self.catalog.genome_names.len() as usize
    }

    pub(crate) fn is_collection(&self) -> bool {
        let Layout::Runs(runs) = &self.layout;
        runs.is_collection(self.n)
    }

    /// Whether some position of the reference is not a base.
    pub(crate) fn has_others(&self) -> bool {
        self.catalog.bases + self.catalog.stretches.len() + 1 > self.n
    }

    /// The letters that a search reads from a table before its first step.
    pub(crate) fn start_k(&self) -> usize {
        match &self.layout {
            Layout::Runs(runs) => runs.starts.k(),
        }
    }
}
