//! The comparison of a whole genome with a reference.

mod outputs;
mod rows;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use self::outputs::{DiffFormat, write_sample};
pub use self::rows::{DiffSummary, Rearrangement, Stretch, Variant};
use crate::distance::Shape;
use crate::error::{Error, Result};
use crate::formats::input::Source;
use crate::formats::msa::mask;
use crate::index::Index;
use crate::pairwise::differences::Comparer;
use crate::pairwise::results::Differences;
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

/// A reference that is ready to be compared with one query after another.
pub(crate) struct DiffReference<'a> {
    index: &'a Index,
    source: Source,
    comparer: Comparer<'a>,
    mask: Vec<(u64, Range<u64>)>,
}

impl<'a> DiffReference<'a> {
    /// A `mapping_quality` is of use only where the alignments are written.
    pub(crate) fn new(
        index: &'a Index,
        source: Source,
        mask: Option<&Source>,
        mapping_quality: bool,
    ) -> Result<Arc<Self>> {
        if index.genomes() > 1 {
            let cause = format!(
                "this index holds {} genomes, and diff compares with one; `mumph map --per-genome` and `mumph dist --method ani -x` take a collection",
                index.genomes()
            );
            return Err(Error::input(source, None, cause));
        }
        let comparer = Comparer::with_mapping_quality(index, mapping_quality)?;
        let genome = comparer.reference();
        let records =
            (0..genome.records()).map(|at| (genome.record_name(at), genome.range(at).len()));
        let records = Vec::from_iter(records);
        let rows = mask.map(|bed| mask::read_bed(bed, &genome.name, &records, ""));
        let rows = rows.transpose()?.into_iter().flatten();
        let mask = rows.map(|row| {
            (
                row.record as u64,
                row.bases.start as u64..row.bases.end as u64,
            )
        });
        let mask = mask.collect();
        Ok(Arc::new(Self {
            index,
            source,
            comparer,
            mask,
        }))
    }

    fn genome(&self) -> &PackedGenome {
        self.comparer.reference()
    }

    /// Why no comparison with it may mean what it seems to.
    pub(crate) fn warning(&self) -> Option<String> {
        self.index.is_repetitive().then(|| format!(
            "{}: most of it repeats another part, so it may hold several genomes or haplotypes; each stretch of a query is compared with one copy only",
            self.source
        ))
    }

    /// `source` is the query's file.
    pub(crate) fn compare(
        self: &Arc<Self>,
        query: PackedGenome,
        source: Source,
    ) -> Result<Diff<'a>> {
        let differences = self.comparer.differences(&query, &self.mask)?;
        Ok(Diff {
            warnings: Vec::from_iter(warning(&differences, &self.source, &source)),
            reference: Arc::clone(self),
            query,
            source,
            differences,
        })
    }
}

/// What [`diff`] has found.
pub struct Diff<'a> {
    reference: Arc<DiffReference<'a>>,
    query: PackedGenome,
    source: Source,
    differences: Differences,
    warnings: Vec<String>,
}

impl Diff<'_> {
    /// Why the results may not mean what they seem to, each as a sentence for the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl std::fmt::Debug for Diff<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = out.debug_struct("Diff");
        fields
            .field("summary", &self.summary())
            .finish_non_exhaustive()
    }
}

/// Why the numbers may not mean what they seem to.
fn warning(differences: &Differences, reference: &Source, query: &Source) -> Option<String> {
    let summary = &differences.summary;
    let share = (summary.ref_aligned as f64 / summary.ref_bases as f64)
        .max(summary.query_aligned as f64 / summary.query_bases as f64);
    Some(if summary.identity().is_none() {
        format!(
            "{query}: nothing aligns with {reference}, so there is no identity; the two may be unrelated"
        )
    } else if share < 0.5 {
        format!(
            "{query}: at most {:.1}% of it or of {reference} aligns, and the identity and the counts describe only that part",
            100.0 * share
        )
    } else if 2 * summary.query_aligned > 3 * summary.ref_aligned {
        format!(
            "{query}: it covers {reference} {:.1} times, so it may hold several genomes or haplotypes; each stretch of the reference is compared with one copy only",
            summary.query_aligned as f64 / summary.ref_aligned as f64
        )
    } else {
        return None;
    })
}
