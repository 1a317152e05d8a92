//! Opens an index file of any format version.

use std::fs::File;
use std::path::Path;

use super::catalog::Catalog;
use super::construction::IndexBuilder;
use super::file::{Contents, Fault, Loader, SORTED_VERSION, Stored};
use super::grammar::Grammar;
use super::handle::{Index, Layout};
use super::kmers::KmerFilter;
use super::links::LinkIndex;
use super::part::{self, Checked, Damaged, Part};
use super::runs::RunIndex;
use super::suffix_array::SuffixArray;
use super::table::{Packed, Table};
use super::tiling::Tiling;
use crate::error::{Error, Result};

impl Index {
    /// Maps an index file into memory. The file must not be rewritten in place while it is open.
    ///
    /// Only the header is read here. Every other block is checked against its checksum when a
    /// search first needs it, so a damaged file gives an error or the right answer.
    ///
    /// A file of format version 1 is indexed again in memory, which takes as long as a build.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("idx");
    /// use mumph::{Index, IndexBuilder, Options};
    ///
    /// IndexBuilder::new().add_record("genome", "chr1", "GATTACA").build()?.save(&path)?;
    /// let index = Index::open(&path)?;
    /// assert_eq!(index.find_matches("CTTAC", &Options::default().min_length(4))?[0].query, 1..5);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let stored = Self::open_for_extraction(path.as_ref())?;
        if !stored.is_outdated() {
            return Ok(stored);
        }
        // Nothing reads the file after this.
        stored.verify()?;
        let mut builder = IndexBuilder::new();
        builder.add_index(&stored)?;
        Ok(Self {
            name: stored.name,
            version: stored.version,
            ..builder.build()?
        })
    }

    /// Whether its file has a format version that cannot be searched as it is.
    pub(crate) fn is_outdated(&self) -> bool {
        self.version < SORTED_VERSION
    }

    /// An index that gives back its genomes. If it has an older format version, it cannot be searched.
    pub(crate) fn open_for_extraction(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let failed = |source| Error::io(&name, source);
        if !path.metadata().map_err(failed)?.is_file() {
            return Err(Fault::NotAFile.of(&name));
        }
        let map = File::open(path)
            .and_then(|file| part::map(&file))
            .map_err(failed)?;
        let mut loader = Loader::new(map).map_err(|fault| fault.of(&name))?;
        let loaded = match loader.version {
            SORTED_VERSION.. => load(&mut loader),
            _ => load_version_1(&mut loader, IndexBuilder::new().build()?),
        };
        let index = loaded.map_err(|Damaged| Fault::Damaged.of(&name))?;
        Ok(Self {
            name,
            version: loader.version,
            ..index
        })
    }
}

fn load(loader: &mut Loader) -> Checked<Index> {
    let n = loader.number()?;
    let catalog = Catalog::load(loader, n)?;
    let (text, kmers) = (Grammar::load(loader)?, KmerFilter::load(loader)?);
    let layout = match loader.number_to(2)? {
        2 => Layout::Links(LinkIndex::load(loader)?),
        0 => Layout::Runs(RunIndex::load(loader)?),
        _ if text.levels.is_empty() => Layout::Suffixes(SuffixArray::load(loader)?),
        _ => return Err(Damaged),
    };
    Ok(Index::assemble(n, catalog, text, kmers, layout))
}

/// Takes the catalog and the text from the file, and the rest from an `empty` index. The file's
/// other parts are only checked.
fn load_version_1(loader: &mut Loader, empty: Index) -> Checked<Index> {
    fn pass<T: Stored>(loader: &mut Loader) -> Checked<()> {
        let (unused, mut contents) = (T::load(loader)?, Contents::default());
        unused.save(&mut contents);
        contents.check_until(|| false)?;
        contents.release();
        Ok(())
    }
    let n = loader.number()?;
    let catalog = Catalog::load(loader, n)?;
    // The move table, the samples and the run directory.
    pass::<Table<6>>(loader)?;
    pass::<Table<2>>(loader)?;
    pass::<Part>(loader)?;
    pass::<Packed<4>>(loader)?;
    pass::<Packed<4>>(loader)?;
    let text = Grammar::load(loader)?;
    pass::<KmerFilter>(loader)?;
    // The start table after its k, and the unique substrings after their two lengths.
    loader.number()?;
    pass::<Table<6>>(loader)?;
    loader.number()?;
    loader.number()?;
    pass::<Tiling<2>>(loader)?;
    pass::<Part>(loader)?;
    Ok(Index {
        n,
        catalog,
        text,
        ..empty
    })
}
