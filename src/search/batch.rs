//! Query records, packed for searching.

use std::ops::Range;

use super::Strand;
use super::ahead::Lead;
use crate::dna::{self, PackedDna};
use crate::index::catalog::NameList;

/// Records end to end, at two bits a position. The last may still be open.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) dna: PackedDna,
    names: NameList,
    /// Where each complete record ends in `dna`.
    ends: Vec<usize>,
    /// The maximal stretches of bases, each with its record. No match leaves one.
    stretches: Vec<(Range<usize>, u32)>,
    pub(super) lead: Lead,
    open_name: Vec<u8>,
    codes: Vec<u8>,
}

/// A stretch of bases on one strand, in the positions of that strand of the part searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pattern {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) record: u32,
    pub(super) strand: Strand,
    /// Where position 0 of the record's forward strand is. It wraps if that is before the part.
    origin: usize,
}

impl Pattern {
    /// Where a range of this pattern starts on the record's forward strand.
    #[inline(always)]
    pub(super) fn forward_start(&self, range: Range<usize>) -> u32 {
        match self.strand {
            Strand::Forward => range.start.wrapping_sub(self.origin) as u32,
            Strand::Reverse => (self.origin - range.end) as u32,
        }
    }
}

impl Batch {
    /// Adds a record of at most [`MAX_RECORD_LEN`](crate::input::MAX_RECORD_LEN) letters.
    pub(crate) fn push(&mut self, name: &[u8], letters: &[u8]) {
        self.begin(name);
        letters
            .chunks(1 << 16)
            .for_each(|letters| self.extend(letters));
        self.end();
    }

    pub(crate) fn begin(&mut self, name: &[u8]) {
        name.clone_into(&mut self.open_name);
    }

    pub(crate) fn extend(&mut self, letters: &[u8]) {
        let (offset, record) = (self.dna.len(), self.ends.len() as u32);
        let mut add = |stretch: Range<usize>| {
            let stretch = offset + stretch.start..offset + stretch.end;
            match self.stretches.last_mut() {
                Some((last, owner)) if *owner == record && last.end == stretch.start => {
                    last.end = stretch.end
                }
                _ => self.stretches.push((stretch, record)),
            }
        };
        if !self.dna.extend_letters(letters) {
            dna::encode(letters, &mut self.codes);
            dna::stretches(&self.codes).for_each(add);
        } else if !letters.is_empty() {
            add(0..letters.len());
        }
    }

    pub(crate) fn end(&mut self) {
        self.names.push(&self.open_name);
        self.ends.push(self.dna.len());
    }

    /// Where a record starts in `dna`, the open one too.
    fn start(&self, record: usize) -> usize {
        record.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// The positions of the open record so far.
    pub(super) fn open_len(&self) -> usize {
        self.dna.len() - self.start(self.records())
    }

    /// Takes the complete records, and leaves the open one, no part of which may have gone ahead.
    pub(crate) fn take_complete(&mut self) -> Self {
        let cut = self.start(self.records());
        assert!(self.lead.rest <= cut, "the open record's search has begun");
        let complete = self
            .stretches
            .partition_point(|(stretch, _)| stretch.start < cut);
        let shifted =
            |(stretch, _): (Range<usize>, u32)| (stretch.start - cut..stretch.end - cut, 0);
        let open = Self {
            dna: self.dna.split_off(cut),
            stretches: self.stretches.drain(complete..).map(shifted).collect(),
            open_name: std::mem::take(&mut self.open_name),
            codes: std::mem::take(&mut self.codes),
            ..Self::default()
        };
        std::mem::replace(self, open)
    }

    /// The number of complete records.
    pub(crate) fn records(&self) -> usize {
        self.ends.len()
    }

    /// About the bytes of input that it stands for.
    pub(crate) fn weight(&self) -> usize {
        self.dna.len() + self.names.size() + 16 * self.records()
    }

    /// Whether some position is not a base.
    pub(crate) fn has_others(&self) -> bool {
        self.stretches
            .iter()
            .map(|(stretch, _)| stretch.len())
            .sum::<usize>()
            < self.dna.len()
    }

    pub(crate) fn name(&self, record: usize) -> &[u8] {
        self.names.get(record)
    }

    /// A record's positions in `dna`.
    pub(crate) fn range(&self, record: usize) -> Range<usize> {
        self.start(record)..self.ends[record]
    }

    /// The stretches of bases that overlap `range`, each with its record.
    pub(super) fn stretches_in(&self, range: &Range<usize>) -> &[(Range<usize>, u32)] {
        let first = self
            .stretches
            .partition_point(|(stretch, _)| stretch.end <= range.start);
        let count =
            self.stretches[first..].partition_point(|(stretch, _)| stretch.start < range.end);
        &self.stretches[first..first + count]
    }

    /// Each stretch of at least `min_length` bases within `part`, on each of `strands`.
    pub(super) fn patterns(
        &self,
        part: Range<usize>,
        min_length: usize,
        strands: &[Strand],
    ) -> impl Iterator<Item = Pattern> {
        let Range {
            start: from,
            end: to,
        } = part;
        let inside = (self.stretches_in(&part).iter())
            .map(move |(stretch, record)| (stretch.start.max(from)..stretch.end.min(to), *record));
        let long = inside.filter(move |(stretch, _)| stretch.len() >= min_length);
        long.flat_map(move |(Range { start, end }, record)| {
            let origin = self.start(record as usize);
            strands.iter().map(move |&strand| {
                let (start, end, origin) = match strand {
                    Strand::Forward => (start - from, end - from, origin.wrapping_sub(from)),
                    Strand::Reverse => (to - end, to - start, to - origin),
                };
                Pattern {
                    start,
                    end,
                    record,
                    strand,
                    origin,
                }
            })
        })
    }
}
