//! A reference that is ready for its queries, and what is found for one of them.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::formats::input::Source;
use crate::formats::msa::mask;
use crate::index::Index;
use crate::pairwise::differences::Comparer;
use crate::pairwise::results::Differences;
use crate::seq::PackedGenome;

/// A reference that is ready to be compared with one query after another.
pub(crate) struct DiffReference<'a> {
    pub(super) index: &'a Index,
    pub(super) source: Source,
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

    pub(super) fn genome(&self) -> &PackedGenome {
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

/// What [`diff`](crate::diff) has found.
pub struct Diff<'a> {
    pub(super) reference: Arc<DiffReference<'a>>,
    pub(super) query: PackedGenome,
    pub(super) source: Source,
    pub(super) differences: Differences,
    pub(super) warnings: Vec<String>,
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
            .field("summary", &self.differences.summary)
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
