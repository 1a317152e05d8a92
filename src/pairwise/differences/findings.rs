//! What a comparison of two genomes finds.

use std::ops::{AddAssign, Deref, Range};

use super::runs::LONG;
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
    /// The reference's stretches in which no variant means no difference, each after its record, in
    /// order. With its variants applied, each is a stretch of the query.
    pub(crate) callable: Vec<(u64, Range<u64>)>,
    /// The rest of the reference, in order.
    pub(crate) uncallable: Vec<(u64, Range<u64>, Uncallable)>,
}

/// Why nothing is known of a stretch of the reference. The first that holds is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Uncallable {
    Masked,
    Unknown,
    Unaligned,
    Repeat,
}

impl Uncallable {
    pub(crate) const ALL: [Self; 4] = [Self::Masked, Self::Unknown, Self::Unaligned, Self::Repeat];

    pub(crate) fn name(self) -> &'static str {
        ["masked", "unknown", "unaligned", "repeat"][self as usize]
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Masked => "The mask holds it, or a part of its variant.",
            Self::Unknown => "One genome has N or another letter that is no base there.",
            Self::Unaligned => {
                "No alignment holds it, and no two flanks that follow each other enclose it."
            }
            Self::Repeat => "It is a repeat, and the two sides may be different copies.",
        }
    }
}

/// The differences in numbers. Variants count only if they pass.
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
    pub(crate) replacements: u64,
}

impl DiffSummary {
    /// From 0 to 1, or `None` where nothing aligns.
    pub(crate) fn identity(&self) -> Option<f64> {
        (self.columns > 0).then(|| self.equal_columns as f64 / self.columns as f64)
    }
}

/// The [codes](crate::seq::dna::encode) of an allele. Nearly all are short, and need no allocation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Allele {
    Short(u8, [u8; 22]),
    Long(Box<[u8]>),
}

impl From<&[u8]> for Allele {
    fn from(codes: &[u8]) -> Self {
        let mut short = [0; _];
        match short.get_mut(..codes.len()) {
            Some(start) => start.copy_from_slice(codes),
            None => return Self::Long(codes.into()),
        }
        Self::Short(codes.len() as u8, short)
    }
}

impl Deref for Allele {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(len, codes) => &codes[..usize::from(*len)],
            Self::Long(codes) => codes,
        }
    }
}

/// Whether a variant is believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Filter {
    Pass,
    /// The two sides may be different copies of a repeat.
    Repeat,
}

impl Filter {
    pub(crate) fn name(self) -> &'static str {
        ["PASS", "Repeat"][self as usize]
    }
}

/// A stretch of the reference, and what the query has in its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) record: u64,
    /// 0-based.
    pub(crate) start: u64,
    pub(crate) reference: Allele,
    pub(crate) alternative: Allele,
    pub(crate) filter: Filter,
}

/// What a variant does to the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariantKind {
    /// One base is another.
    Snp,
    /// Bases are added and none is lost, or the stretch grows by 50 bases or more.
    Insertion,
    /// Bases are lost and none is added, or the stretch shrinks by 50 bases or more.
    Deletion,
    /// A stretch is replaced by unrelated bases, or several changes touch each other.
    Complex,
}

impl Variant {
    pub(super) fn new(record: u64, start: u64, old: &[u8], new: &[u8]) -> Self {
        Self {
            record,
            start,
            reference: old.into(),
            alternative: new.into(),
            filter: Filter::Pass,
        }
    }

    pub(crate) fn end(&self) -> u64 {
        self.start + self.reference.len() as u64
    }

    pub(crate) fn passes(&self) -> bool {
        self.filter == Filter::Pass
    }

    pub(crate) fn kind(&self) -> VariantKind {
        let extends = |long: &[u8], short: &[u8]| {
            long.len() >= short.len() + LONG || long.starts_with(short) || long.ends_with(short)
        };
        match (&self.reference[..], &self.alternative[..]) {
            ([_], [_]) => VariantKind::Snp,
            (old, new) if extends(new, old) => VariantKind::Insertion,
            (old, new) if extends(old, new) => VariantKind::Deletion,
            _ => VariantKind::Complex,
        }
    }
}

/// A number of changes for each [`VariantKind`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts(pub(super) [u32; 4]);

impl Counts {
    /// The changes in what lies between two runs of equal columns. A SNP beside an indel counts as both.
    pub(super) fn of(edit: &Variant) -> Self {
        let (old, new, mut counts) = (edit.reference.len(), edit.alternative.len(), [0; 4]);
        let kind = match edit.kind() {
            VariantKind::Complex if old.min(new) == 1 => {
                counts[VariantKind::Snp as usize] = 1;
                [VariantKind::Deletion, VariantKind::Insertion][usize::from(new > old)]
            }
            kind => kind,
        };
        counts[kind as usize] = 1;
        Self(counts)
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        self.0
            .iter_mut()
            .zip(more.0)
            .for_each(|(count, more)| *count += more);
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

/// What has befallen a stretch of 50 bases or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RearrangementKind {
    /// Turned in its place.
    Inversion,
    /// Moved within a record of the reference.
    Relocation,
    /// Moved among the sequence of another record.
    Translocation,
    /// A further copy of a stretch of the reference.
    Duplication,
    /// In the query alone.
    Insertion,
    /// In the reference alone.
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
