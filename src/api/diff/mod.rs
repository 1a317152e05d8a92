//! The comparison of a whole genome with a reference.

mod comparison;
mod outputs;
mod rows;

use std::path::PathBuf;

pub use self::comparison::Diff;
pub(crate) use self::comparison::DiffReference;
pub(crate) use self::outputs::{DiffFormat, write_sample};
pub use self::rows::{DiffSummary, Rearrangement, Stretch, Variant};
use crate::distance::Shape;
use crate::error::{Error, Result};
use crate::formats::input::Source;
use crate::index::Index;
use crate::seq::{Genome, PackedGenome, shown};

/// How [`diff`] compares.
#[derive(Clone, Debug, Default)]
pub struct DiffOptions {
    mask: Option<PathBuf>,
}

impl DiffOptions {
    /// Reads from a BED file the stretches of the reference that give no variant and are not callable.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let bed = folder.path().join("mask.bed");
    /// # let letters = "ACGGTCATTGCAGGCTTAACCGTATGGCATCCGATAAGTCTTGACCAGTTAGCGGATACCTGAAGCTCATG";
    /// # let index = mumph::IndexBuilder::new().add_record("ref", "chr1", letters).build()?;
    /// # let query = mumph::Genome::new("query").with_record("contig", letters)?;
    /// std::fs::write(&bed, "chr1\t0\t10\n").unwrap();
    /// let found = mumph::diff(&index, &query, &mumph::DiffOptions::default().mask(&bed))?;
    /// assert_eq!(found.callable().next().unwrap().range.start, 10);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn mask(mut self, bed: impl Into<PathBuf>) -> Self {
        self.mask = Some(bed.into());
        self
    }
}

/// Finds what tells a query from the one genome of an index, as `mumph diff` does.
///
/// It fails if the index holds several genomes or is damaged, or if the mask does not fit it.
///
/// ```
/// use mumph::{DiffOptions, Genome, IndexBuilder};
///
/// let (left, right) = ("ACGGTCATTGCAGGCTTAACCGTATGGCATCCGAT", "AGTCTTGACCAGTTAGCGGATACCTGAAGCTCATG");
/// let index = IndexBuilder::new().add_record("ref", "chr1", format!("{left}A{right}")).build()?;
/// let query = Genome::new("query").with_record("contig", format!("{left}C{right}"))?;
///
/// let found = mumph::diff(&index, &query, &DiffOptions::default())?;
/// assert_eq!(found.summary().snps, 1);
/// let snp = found.variants().next().unwrap();
/// assert_eq!((snp.start, &*snp.reference, &*snp.alternative), (35, "A", "C"));
/// assert_eq!(found.rearrangements().len(), 0);
/// # Ok::<(), mumph::Error>(())
/// ```
pub fn diff<'a>(
    reference: &'a Index,
    query: &Genome,
    options: &DiffOptions,
) -> Result<Diff<'a>, Error> {
    let named = |name: &[u8]| Source::Path(shown(name).to_string().into());
    let name = reference.checked(reference.catalog.genome_names.get(0))?;
    let mask = options.mask.clone().map(Source::Path);
    let reference = DiffReference::new(reference, named(name), mask.as_ref(), true)?;
    let (source, query) = (named(query.name()), PackedGenome::from(query));
    let mut warnings = Vec::from_iter(reference.warning());
    if let Shape::Reads(reads) = Shape::of(&query) {
        warnings.push(format!("{source} {reads}"));
    }
    let mut found = reference.compare(query, source)?;
    found.warnings.splice(..0, warnings);
    Ok(found)
}
