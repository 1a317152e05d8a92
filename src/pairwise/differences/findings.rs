//! What a comparison of two genomes finds.

use std::ops::Range;

use crate::pairwise::alignment::Alignment;
use crate::seq::Strand;

/// Everything that tells a query from a reference.
pub(crate) struct Differences {
    pub(crate) summary: DiffSummary,
    /// One to one, in the query's order.
    pub(crate) alignments: Vec<Alignment>,
    /// In the reference's order.
    pub(crate) variants: Vec<Variant>,
    /// In the reference's order.
    pub(crate) rearrangements: Vec<Rearrangement>,
}

/// The differences in numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DiffSummary {
    pub(crate) ref_bases: u64,
    pub(crate) query_bases: u64,
    /// Positions of the reference that lie in some alignment, each counted once.
    pub(crate) ref_aligned: u64,
    /// Positions of the query that lie in some alignment, each counted once.
    pub(crate) query_aligned: u64,
    /// The equal columns of the one-to-one alignments.
    pub(crate) equal_columns: u64,
    /// All their columns, gaps included, that hold no N.
    pub(crate) columns: u64,
    pub(crate) snps: u64,
    pub(crate) insertions: u64,
    pub(crate) deletions: u64,
    pub(crate) inversions: u64,
    pub(crate) relocations: u64,
    pub(crate) translocations: u64,
}

impl DiffSummary {
    /// From 0 to 1, or `None` where nothing aligns.
    pub(crate) fn identity(&self) -> Option<f64> {
        (self.columns > 0).then(|| self.equal_columns as f64 / self.columns as f64)
    }
}

/// A stretch of the reference, and what the query has in its place. Letters are codes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) record: u64,
    /// 0-based.
    pub(crate) start: u64,
    pub(crate) reference: Vec<u8>,
    pub(crate) alternative: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VariantKind {
    Snp,
    Insertion,
    Deletion,
    /// Several changes that touch each other.
    Complex,
}

impl Variant {
    pub(crate) fn end(&self) -> u64 {
        self.start + self.reference.len() as u64
    }

    pub(crate) fn kind(&self) -> VariantKind {
        let extends = |long: &[u8], short: &[u8]| long.starts_with(short) || long.ends_with(short);
        match (&self.reference[..], &self.alternative[..]) {
            ([_], [_]) => VariantKind::Snp,
            (old, new) if extends(new, old) => VariantKind::Insertion,
            (old, new) if extends(old, new) => VariantKind::Deletion,
            _ => VariantKind::Complex,
        }
    }
}

impl VariantKind {
    pub(crate) fn name(self) -> &'static str {
        ["SNP", "insertion", "deletion", "complex"][self as usize]
    }
}

/// A stretch that the query has turned, moved, copied, gained or lost.
///
/// Ranges are 0-based, half-open and on the forward strand. On the side that lacks the stretch, the
/// range is empty and gives the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rearrangement {
    pub(crate) kind: RearrangementKind,
    pub(crate) reference_record: u64,
    pub(crate) reference: Range<u64>,
    pub(crate) query_record: u32,
    pub(crate) query: Range<u64>,
    /// That of the stretch's alignment, or of the alignment beside an insertion or a deletion.
    pub(crate) strand: Strand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RearrangementKind {
    /// Turned in its place.
    Inversion,
    /// Moved within a record of the reference.
    Relocation,
    /// Moved among the sequence of another record.
    Translocation,
    /// A further copy of a stretch of the reference.
    Duplication,
    Insertion,
    Deletion,
}

impl RearrangementKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Inversion => "inversion",
            Self::Relocation => "relocation",
            Self::Translocation => "translocation",
            Self::Duplication => "duplication",
            Self::Insertion => "insertion",
            Self::Deletion => "deletion",
        }
    }
}
