//! The results of a comparison, by name and position.

use std::ops::Range;

use super::comparison::Diff;
use crate::pairwise::results::{RearrangementKind, VariantKind, spell};
use crate::seq::{PackedGenome, Strand};

/// The differences in numbers: a row of the table of `mumph diff`. Variants count only if they pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiffSummary {
    /// The reference's length, N included.
    pub ref_bases: u64,
    /// The query's length, N included.
    pub query_bases: u64,
    /// The positions of the reference that lie in an alignment.
    pub ref_aligned: u64,
    /// The positions of the query that lie in an alignment.
    pub query_aligned: u64,
    /// The share of equal columns in the one-to-one alignments; `None` where nothing aligns.
    pub identity: Option<f64>,
    /// The bases that are others in the query.
    pub snps: u64,
    /// The insertions, whatever their length.
    pub insertions: u64,
    /// The deletions, whatever their length.
    pub deletions: u64,
    /// The stretches that are turned in their place.
    pub inversions: u64,
    /// The stretches that have moved within a record.
    pub relocations: u64,
    /// The stretches that have moved to another record.
    pub translocations: u64,
    /// The stretches that are replaced by about as many unrelated bases.
    pub replacements: u64,
}

/// A part of a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stretch<'a> {
    /// The name of the record.
    pub record: &'a [u8],
    /// 0-based, half-open and on the forward strand.
    pub range: Range<u64>,
}

/// A record of the VCF. As there, an insertion or a deletion starts with the base before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant<'a> {
    /// The name of the reference's record.
    pub record: &'a [u8],
    /// 0-based.
    pub start: u64,
    /// The reference's letters from there on.
    pub reference: String,
    /// What the query has in their place.
    pub alternative: String,
    /// What that amounts to.
    pub kind: VariantKind,
    /// False where the two sides may be different copies of a repeat.
    pub passes: bool,
}

/// A stretch of 50 bases or more that the query has turned, moved, copied, gained or lost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rearrangement<'a> {
    /// What has befallen it.
    pub kind: RearrangementKind,
    /// Where the reference has it. For an insertion the range is empty, and gives the place.
    pub reference: Stretch<'a>,
    /// Where the query has it. For a deletion the range is empty, and gives the place.
    pub query: Stretch<'a>,
    /// That of the stretch's alignment, or of the alignment beside an insertion or a deletion.
    pub strand: Strand,
}

fn stretch<'a>(genome: &'a PackedGenome, record: u64, range: &Range<u64>) -> Stretch<'a> {
    Stretch {
        record: genome.record_name(record as usize),
        range: range.clone(),
    }
}

impl Diff<'_> {
    /// The differences in numbers.
    pub fn summary(&self) -> DiffSummary {
        let own = &self.differences.summary;
        DiffSummary {
            ref_bases: own.ref_bases,
            query_bases: own.query_bases,
            ref_aligned: own.ref_aligned,
            query_aligned: own.query_aligned,
            identity: own.identity(),
            snps: own.snps,
            insertions: own.insertions,
            deletions: own.deletions,
            inversions: own.inversions,
            relocations: own.relocations,
            translocations: own.translocations,
            replacements: own.replacements,
        }
    }

    /// The variants in the reference's order, also those that do not pass. No two overlap.
    pub fn variants(&self) -> impl ExactSizeIterator<Item = Variant<'_>> {
        self.differences.variants.iter().map(|variant| Variant {
            record: self.reference.genome().record_name(variant.record as usize),
            start: variant.start,
            reference: spell(&variant.reference),
            alternative: spell(&variant.alternative),
            kind: variant.kind(),
            passes: variant.passes(),
        })
    }

    /// The rearrangements in the reference's order.
    pub fn rearrangements(&self) -> impl ExactSizeIterator<Item = Rearrangement<'_>> {
        self.differences
            .rearrangements
            .iter()
            .map(|row| Rearrangement {
                kind: row.kind,
                reference: stretch(
                    self.reference.genome(),
                    row.reference_record,
                    &row.reference,
                ),
                query: stretch(&self.query, row.query_record.into(), &row.query),
                strand: row.strand,
            })
    }

    /// The reference's stretches in which no variant means no difference, in order.
    pub fn callable(&self) -> impl ExactSizeIterator<Item = Stretch<'_>> {
        let callable = self.differences.callable.iter();
        callable.map(|(record, range)| stretch(self.reference.genome(), *record, range))
    }
}
