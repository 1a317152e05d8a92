//! A gapped alignment of a stretch of a query with a stretch of a reference.

use std::ops::Range;

use super::cigar::Cigar;
use crate::seq::{GenomeId, Side, Strand};

/// A local alignment. It starts and ends with a pair of letters, never with a gap.
///
/// Both ranges are 0-based, half-open, within their records and on the forward strand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alignment {
    /// The reference's genome.
    pub(crate) genome: GenomeId,
    /// The number of the reference's record among all records of the index.
    pub(crate) reference_record: u64,
    pub(crate) reference: Range<u64>,
    /// The number of the query's record among those that were aligned together.
    pub(crate) query_record: u32,
    pub(crate) query: Range<u64>,
    /// On the reverse strand, the CIGAR reads the reverse complement of the query's range.
    pub(crate) strand: Strand,
    pub(crate) cigar: Cigar,
    /// About 10 for each equal base, less what mismatches and gaps cost.
    pub(crate) score: i64,
    /// From 0, where another place of the reference fits as well, to 60, where none comes near.
    pub(crate) mapping_quality: u8,
    /// Whether it is the best alignment of its stretch of the query, and not another copy's.
    pub(crate) is_primary: bool,
}

impl Alignment {
    pub(crate) fn record(&self, side: Side) -> u64 {
        match side {
            Side::Reference => self.reference_record,
            Side::Query => self.query_record.into(),
        }
    }

    pub(crate) fn range(&self, side: Side) -> Range<u64> {
        match side {
            Side::Reference => self.reference.clone(),
            Side::Query => self.query.clone(),
        }
    }
}
