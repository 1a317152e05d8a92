//! Exact matches from an index, as anchors in their frames.

use std::ops::Range;

use super::frame::{Frame, Readable};
use super::path::DiagonalRun;
use crate::error::Result;
use crate::index::Index;
use crate::seq::ranges::RangeSet;
use crate::seq::{GenomeId, Match, PackedGenome, Side};

/// Columns that are read at once.
const CHUNK: usize = 1 << 16;

/// An exact match in its frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Anchor {
    pub(crate) frame: Frame,
    pub(crate) diagonal: DiagonalRun,
}

/// A stretch of a record.
#[derive(Clone, Debug)]
pub(crate) struct RecordStretch {
    pub(crate) record: u64,
    pub(crate) record_len: usize,
    pub(crate) range: Range<usize>,
}

impl RecordStretch {
    pub(crate) fn whole(record: u64, record_len: usize) -> Self {
        let range = 0..record_len;
        Self {
            record,
            record_len,
            range,
        }
    }

    /// Its parts that are not in `ranges`, in order.
    pub(crate) fn outside(&self, ranges: &RangeSet<u64>) -> Vec<Self> {
        let parts = ranges.outside(self.record, self.range.clone()).into_iter();
        parts.map(|range| Self { range, ..*self }).collect()
    }

    /// Its part of `len` positions from its own position `start`.
    pub(crate) fn part(&self, start: usize, len: usize) -> Self {
        let range = self.range.start + start..self.range.start + start + len;
        Self { range, ..*self }
    }
}

/// The `stretches` as records of their own, to be searched or indexed.
pub(crate) fn excerpt(records: &dyn Readable, stretches: &[RecordStretch]) -> Result<PackedGenome> {
    let mut packed = PackedGenome::default();
    for RecordStretch { record, range, .. } in stretches {
        packed.begin(b"");
        for start in range.clone().step_by(CHUNK) {
            let columns = records.columns(*record, start..range.end.min(start + CHUNK))?;
            packed.extend_codes(&Vec::from_iter(columns.iter().map(|column| column.code())));
        }
        packed.end();
    }
    Ok(packed)
}

impl Anchor {
    /// The match of two equally long stretches.
    pub(crate) fn new(
        reference: RecordStretch,
        query: RecordStretch,
        strand: crate::seq::Strand,
    ) -> Self {
        let frame = Frame {
            query: query.record as u32,
            reference: reference.record,
            strand,
            end: (reference.record_len, query.record_len),
        };
        let start = (
            reference.range.start,
            frame.turn(Side::Query, query.range).start,
        );
        let diagonal = DiagonalRun::at(start, reference.range.len());
        Self { frame, diagonal }
    }
}

/// Where a match lies in the index.
pub(crate) fn in_index(index: &Index, found: &Match) -> Result<(GenomeId, RecordStretch)> {
    let place = index.checked(index.catalog.place(found.reference))?;
    let (start, len) = (place.offset as usize, found.len as usize);
    if place.offset + len as u64 > place.record_len {
        return index.checked(Err(crate::index::Damaged));
    }
    let record = RecordStretch::whole(place.record, place.record_len as usize);
    Ok((place.genome, record.part(start, len)))
}

/// Where a match lies in the query, if the records searched were these `stretches` of it.
pub(crate) fn in_query(stretches: &[RecordStretch], found: &Match) -> RecordStretch {
    stretches[found.record as usize].part(found.query as usize, found.len as usize)
}
