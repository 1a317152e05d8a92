//! An exact match between two records, and a stretch of one.

use std::ops::Range;

use crate::error::Result;
use crate::pairwise::frame::Frame;
use crate::pairwise::path::DiagonalRun;
use crate::pairwise::records::Records;
use crate::seq::ranges::RangeSet;
use crate::seq::{PackedGenome, Side, Strand};

/// An exact match. Both starts are on the forward strand. A pair of mammals has tens of millions, hence
/// the 32 bits, which hold any position in a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub(crate) query_record: u32,
    pub(crate) reference_record: u32,
    pub(crate) strand: Strand,
    pub(crate) reference: u32,
    pub(crate) query: u32,
    pub(crate) len: u32,
    /// Whether it is known to occur once on this strand of the reference.
    pub(crate) is_unique: bool,
}

impl Anchor {
    /// The match of two stretches of one length.
    pub(crate) fn new(reference: Stretch, query: Stretch, strand: Strand) -> Self {
        Self {
            query_record: query.record as u32,
            reference_record: reference.record as u32,
            strand,
            reference: reference.start as u32,
            query: query.start as u32,
            len: query.len() as u32,
            is_unique: false,
        }
    }

    /// What the anchors of one [`Frame`] have in common.
    pub(crate) fn records_and_strand(&self) -> (u32, u64, Strand) {
        (self.query_record, self.reference_record.into(), self.strand)
    }

    pub(crate) fn in_query(&self) -> Stretch {
        let start = self.query as usize;
        Stretch::new(self.query_record.into(), start..start + self.len as usize)
    }

    pub(crate) fn diagonal(&self, frame: &Frame) -> DiagonalRun {
        let query = frame.turn(Side::Query, self.in_query().range());
        DiagonalRun::at((self.reference as usize, query.start), query.len())
    }
}

/// Positions that follow each other in a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stretch {
    pub(crate) record: u64,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Stretch {
    pub(crate) fn new(record: u64, Range { start, end }: Range<usize>) -> Self {
        Self { record, start, end }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    /// Its part of `len` positions from its own position `start`.
    pub(crate) fn part(self, start: usize, len: usize) -> Self {
        Self::new(self.record, self.start + start..self.start + start + len)
    }

    /// The `stretches` in order, with one in place of those that are at most `max_gap` apart.
    pub(crate) fn union(stretches: impl Iterator<Item = Self>, max_gap: usize) -> Vec<Self> {
        let mut sorted = Vec::from_iter(stretches);
        sorted.sort_unstable();
        sorted.dedup_by(|next, last| {
            let is_near = next.record == last.record && next.start <= last.end + max_gap;
            last.end = last.end.max(if is_near { next.end } else { 0 });
            is_near
        });
        sorted
    }

    /// Its parts that are not in `set`, in order.
    pub(crate) fn outside(self, set: &RangeSet<u64>) -> impl Iterator<Item = Self> + use<> {
        let parts = set.outside(self.record, self.range()).into_iter();
        parts.map(move |range| Self::new(self.record, range))
    }
}

/// The `stretches` as records of their own, to be searched or indexed.
pub(crate) fn excerpt(records: &dyn Records, stretches: &[Stretch]) -> Result<PackedGenome> {
    /// Positions that are unpacked at once.
    const CHUNK: usize = 1 << 16;
    let mut packed = PackedGenome::default();
    for stretch in stretches {
        packed.begin(b"");
        for start in stretch.range().step_by(CHUNK) {
            let range = start as u64..stretch.end.min(start + CHUNK) as u64;
            packed.extend_codes(&records.codes(stretch.record, range)?);
        }
        packed.end();
    }
    Ok(packed)
}
