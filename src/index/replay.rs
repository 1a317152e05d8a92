//! Reads an index's records from front to back, in little memory.

use super::handle::Index;
use crate::error::Result;

/// Positions that are unpacked at once.
const CHUNK: u64 = 1 << 16;
/// Positions after which what was read of the index's file leaves resident memory.
const RELEASE: u64 = 1 << 24;

pub(crate) struct Replay<'a> {
    index: &'a Index,
    codes: Vec<u8>,
    /// Positions since the last release.
    read: u64,
}

impl Index {
    pub(crate) fn replay(&self) -> Replay<'_> {
        Replay {
            index: self,
            codes: Vec::new(),
            read: 0,
        }
    }

    /// A record's genome, its name and its length.
    pub(crate) fn describe_record(&self, record: u64) -> Result<(&[u8], &[u8], u64)> {
        let [len, genome] = self.checked(self.catalog.records.get(record))?;
        let genome = self.checked(self.catalog.genome_names.get(genome))?;
        let name = self.checked(self.catalog.record_names.get(record))?;
        Ok((genome, name, len))
    }
}

impl Replay<'_> {
    /// Hands `take` the [codes](crate::seq::dna::encode) of a record, piece by piece.
    pub(crate) fn record(
        &mut self,
        record: u64,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let index = self.index;
        let [len, _] = index.checked(index.catalog.records.get(record))?;
        for start in (0..len).step_by(CHUNK as usize) {
            self.codes.clear();
            index.checked(index.extract(record, start..len.min(start + CHUNK), &mut self.codes))?;
            take(&self.codes)?;
            self.read += self.codes.len() as u64;
            if self.read > RELEASE {
                index.contents().release();
                self.read = 0;
            }
        }
        Ok(())
    }
}
