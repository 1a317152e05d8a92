//! An exact match between a reference and a query.

use super::positions::{GenomeId, TextPos};
use super::strand::Strand;

/// One of the two sequences that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Reference,
    Query,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Reference, Self::Query];

    pub(crate) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// An exact match. Both starts are 0-based and on the forward strand, whichever strand matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Match {
    pub(crate) reference: TextPos,
    /// Its start in the query's `record`.
    pub(crate) query: u64,
    pub(crate) len: u32,
    /// The number of the query's record; 0 where all its records count as one, end to end.
    pub(crate) record: u32,
    /// The reference's genome, where each genome is judged alone; otherwise 0.
    pub(crate) genome: GenomeId,
    reverse: u16,
    repeated: u16,
}

impl Match {
    /// A match of record 0 with genome 0, which occurs once in the reference.
    #[inline(always)]
    pub(crate) fn new(reference: TextPos, query: u64, len: u32, strand: Strand) -> Self {
        Self {
            reference,
            query,
            len,
            record: 0,
            genome: GenomeId(0),
            reverse: strand as u16,
            repeated: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn with_uniqueness(self, is_unique: bool) -> Self {
        Self {
            repeated: (!is_unique).into(),
            ..self
        }
    }

    #[inline(always)]
    pub(crate) fn strand(&self) -> Strand {
        Strand::reverse_if(self.reverse != 0)
    }

    /// Whether it occurs once in the reference, or in its genome where each is judged alone.
    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.repeated == 0
    }

    #[inline(always)]
    pub(crate) fn start(&self, side: Side) -> u64 {
        match side {
            Side::Reference => self.reference.0,
            Side::Query => self.query,
        }
    }

    #[inline(always)]
    pub(crate) fn end(&self, side: Side) -> u64 {
        self.start(side) + u64::from(self.len)
    }

    #[inline(always)]
    pub(crate) fn query_end(&self) -> u64 {
        self.end(Side::Query)
    }
}
