//! A genome, or any other list of records, at two bits a position.

use std::ops::Range;

use super::dna::{self, OTHER, PackedDna};
use super::names::NameList;
use super::spelled::Genome;

/// The most positions that one record may hold.
pub(crate) const MAX_RECORD_LEN: u64 = 4_000_000_000;

/// Letters or codes that are packed at once, so that they stay in the cache.
const CHUNK: usize = 1 << 16;

/// Records end to end. The last may still be open.
///
/// Every letter holds a position. What is not a base is stored as some base, and lies in no stretch.
///
/// Space: two bits a position, and 24 bytes a stretch.
#[derive(Clone, Default)]
pub(crate) struct PackedGenome {
    /// The genome's name; empty for a batch of queries.
    pub(crate) name: Vec<u8>,
    pub(crate) dna: PackedDna,
    record_names: NameList,
    /// Where each complete record ends in `dna`.
    ends: Vec<usize>,
    /// The maximal stretches of bases, each with its record. No match leaves one.
    stretches: Vec<(Range<usize>, u32)>,
    open_name: Vec<u8>,
}

impl From<&Genome> for PackedGenome {
    fn from(genome: &Genome) -> Self {
        let mut packed = Self::named(&genome.name);
        for record in &genome.records {
            packed.push(&record.name, &record.letters);
        }
        packed
    }
}

impl PackedGenome {
    pub(crate) fn named(name: &[u8]) -> Self {
        Self {
            name: name.to_vec(),
            ..Self::default()
        }
    }

    /// Adds a whole record of at most [`MAX_RECORD_LEN`] letters.
    pub(crate) fn push(&mut self, name: &[u8], letters: &[u8]) {
        self.begin(name);
        letters
            .chunks(CHUNK)
            .for_each(|letters| self.extend(letters));
        self.end();
    }

    /// Opens a record.
    pub(crate) fn begin(&mut self, name: &[u8]) {
        name.clone_into(&mut self.open_name);
    }

    /// Adds letters to the open record.
    pub(crate) fn extend(&mut self, letters: &[u8]) {
        let offset = self.dna.len();
        if !self.dna.extend_letters(letters) {
            let mut codes = Vec::new();
            dna::encode(letters, &mut codes);
            dna::stretches(&codes).for_each(|stretch| self.add_stretch(offset, stretch));
        } else if !letters.is_empty() {
            self.add_stretch(offset, 0..letters.len());
        }
    }

    /// Adds [codes](dna::encode) to the open record.
    pub(crate) fn extend_codes(&mut self, codes: &[u8]) {
        let offset = self.dna.len();
        self.dna.extend(codes);
        dna::stretches(codes).for_each(|stretch| self.add_stretch(offset, stretch));
    }

    fn add_stretch(&mut self, offset: usize, stretch: Range<usize>) {
        let (stretch, record) = (
            offset + stretch.start..offset + stretch.end,
            self.ends.len() as u32,
        );
        match self.stretches.last_mut() {
            Some((last, owner)) if *owner == record && last.end == stretch.start => {
                last.end = stretch.end
            }
            _ => self.stretches.push((stretch, record)),
        }
    }

    /// Completes the open record.
    pub(crate) fn end(&mut self) {
        self.record_names.push(&self.open_name);
        self.ends.push(self.dna.len());
    }

    /// Where a record starts in `dna`, the open one too.
    pub(crate) fn start(&self, record: usize) -> usize {
        record.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// Takes the complete records, and leaves the open one.
    pub(crate) fn take_complete(&mut self) -> Self {
        let cut = self.start(self.records());
        let complete = self
            .stretches
            .partition_point(|(stretch, _)| stretch.start < cut);
        let shifted =
            |(stretch, _): (Range<usize>, u32)| (stretch.start - cut..stretch.end - cut, 0);
        let open = Self {
            dna: self.dna.split_off(cut),
            stretches: self.stretches.drain(complete..).map(shifted).collect(),
            open_name: std::mem::take(&mut self.open_name),
            ..Self::named(&self.name)
        };
        std::mem::replace(self, open)
    }

    /// The number of complete records.
    pub(crate) fn records(&self) -> usize {
        self.ends.len()
    }

    /// About the bytes of input that it stands for.
    pub(crate) fn weight(&self) -> usize {
        self.dna.len() + self.record_names.size() + 16 * self.records()
    }

    /// Whether some position is not a base.
    pub(crate) fn has_others(&self) -> bool {
        let bases: usize = self
            .stretches
            .iter()
            .map(|(stretch, _)| stretch.len())
            .sum();
        bases < self.dna.len()
    }

    pub(crate) fn record_name(&self, record: usize) -> &[u8] {
        self.record_names.get(record)
    }

    /// A record's positions in `dna`.
    pub(crate) fn range(&self, record: usize) -> Range<usize> {
        self.start(record)..self.ends[record]
    }

    /// The maximal stretches of bases, in order, each with its record.
    pub(crate) fn stretches(&self) -> &[(Range<usize>, u32)] {
        &self.stretches
    }

    /// Those that overlap `range`.
    pub(crate) fn stretches_in(&self, range: &Range<usize>) -> &[(Range<usize>, u32)] {
        let first = self
            .stretches
            .partition_point(|(stretch, _)| stretch.end <= range.start);
        let count =
            self.stretches[first..].partition_point(|(stretch, _)| stretch.start < range.end);
        &self.stretches[first..first + count]
    }

    /// Appends the codes of the positions in `range` to `codes`.
    pub(crate) fn append_codes(&self, range: Range<usize>, codes: &mut Vec<u8>) {
        let first = codes.len();
        codes.resize(first + range.len(), OTHER);
        for (stretch, _) in self.stretches_in(&range) {
            let (start, end) = (stretch.start.max(range.start), stretch.end.min(range.end));
            let out = &mut codes[first + start - range.start..first + end - range.start];
            self.dna.bases().unpack(start, out);
        }
    }
}
