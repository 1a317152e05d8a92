//! The names and letters behind an alignment's numbers.

use std::ops::Range;

use super::alignment::Alignment;
use super::cigar::{Cigar, Operation};
use super::column::Column;
use crate::error::Result;
use crate::index::Index;
use crate::seq::dna::OTHER;
use crate::seq::{PackedGenome, Side, Strand};

/// The records of a reference or a query, numbered from 0.
pub(crate) trait Records: Sync {
    fn count(&self) -> u64;
    fn name(&self, record: u64) -> Result<&[u8]>;
    fn length(&self, record: u64) -> Result<u64>;
    /// The [codes](crate::seq::dna::encode) of a stretch of a record.
    fn codes(&self, record: u64, range: Range<u64>) -> Result<Vec<u8>>;

    /// The same stretch as the aligner reads it.
    fn columns(&self, record: u64, range: Range<u64>) -> Result<Vec<Column>> {
        self.codes(record, range).map(Column::of_codes)
    }

    /// The codes of a stretch as `strand` reads them.
    fn strand_codes(&self, record: u64, range: Range<u64>, strand: Strand) -> Result<Vec<u8>> {
        let mut codes = self.codes(record, range)?;
        if strand == Strand::Reverse {
            codes.reverse();
            for code in &mut codes {
                *code = if *code < OTHER { 3 - *code } else { OTHER };
            }
        }
        Ok(codes)
    }
}

impl Records for Index {
    fn count(&self) -> u64 {
        self.catalog.records.len()
    }

    fn name(&self, record: u64) -> Result<&[u8]> {
        self.checked(self.catalog.record_names.get(record))
    }

    fn length(&self, record: u64) -> Result<u64> {
        let [length, _genome] = self.checked(self.catalog.records.get(record))?;
        Ok(length)
    }

    fn codes(&self, record: u64, range: Range<u64>) -> Result<Vec<u8>> {
        let mut codes = Vec::new();
        self.checked(self.extract(record, range, &mut codes))?;
        Ok(codes)
    }
}

impl Records for PackedGenome {
    fn count(&self) -> u64 {
        self.records() as u64
    }

    fn name(&self, record: u64) -> Result<&[u8]> {
        Ok(self.record_name(record as usize))
    }

    fn length(&self, record: u64) -> Result<u64> {
        Ok(self.range(record as usize).len() as u64)
    }

    fn codes(&self, record: u64, range: Range<u64>) -> Result<Vec<u8>> {
        let (start, mut codes) = (self.start(record as usize), Vec::new());
        let range = start + range.start as usize..start + range.end as usize;
        self.append_codes(range, &mut codes);
        Ok(codes)
    }
}

/// Codes as upper-case letters. Whatever was not a base is N.
pub(crate) fn spell(codes: &[u8]) -> String {
    let letter = |&code: &u8| char::from(b"ACGTN"[usize::from(code.min(OTHER))]);
    codes.iter().map(letter).collect()
}

/// The letters of an alignment, as codes in the reference's direction.
pub(crate) struct AlignedLetters<'a> {
    cigar: &'a Cigar,
    pub(crate) reference: Vec<u8>,
    pub(crate) query: Vec<u8>,
}

/// A run of a CIGAR, and its place in both lists of [`AlignedLetters`].
pub(crate) struct PlacedRun {
    pub(crate) operation: Operation,
    pub(crate) reference: Range<usize>,
    pub(crate) query: Range<usize>,
}

impl<'a> AlignedLetters<'a> {
    pub(crate) fn new(
        alignment: &'a Alignment,
        reference: &dyn Records,
        query: &dyn Records,
    ) -> Result<Self> {
        let (record, range) = (alignment.query_record.into(), alignment.query.clone());
        Ok(Self {
            cigar: &alignment.cigar,
            reference: reference.codes(alignment.reference_record, alignment.reference.clone())?,
            query: query.strand_codes(record, range, alignment.strand)?,
        })
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = PlacedRun> {
        let mut ends = [0, 0];
        self.cigar.runs().iter().map(move |run| {
            let [reference, query] = Side::BOTH.map(|side| {
                let start = ends[side as usize];
                if run.operation.consumes(side) {
                    ends[side as usize] += run.len as usize;
                }
                start..ends[side as usize]
            });
            PlacedRun {
                operation: run.operation,
                reference,
                query,
            }
        })
    }
}

/// The positions on the query's forward strand of `offsets`, which count from the first column.
pub(crate) fn query_range(alignment: &Alignment, offsets: Range<u64>) -> Range<u64> {
    let Range { start, end } = alignment.query;
    match alignment.strand {
        Strand::Forward => start + offsets.start..start + offsets.end,
        Strand::Reverse => end - offsets.end..end - offsets.start,
    }
}
