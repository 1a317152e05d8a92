//! Gives back any part of the reference, so that nothing needs its FASTA files.

use std::ops::Range;

use super::handle::Index;
use super::part::{Checked, Damaged};
use crate::seq::dna::OTHER;
use crate::seq::{GenomeId, PackedGenome};

/// Positions that are unpacked at once.
const CHUNK: u64 = 1 << 16;

impl Index {
    /// Appends the codes of `range` of a record to `codes`. What was not a base becomes [`OTHER`].
    pub(crate) fn extract(
        &self,
        record: u64,
        range: Range<u64>,
        codes: &mut Vec<u8>,
    ) -> Checked<()> {
        let first = codes.len();
        codes.resize(first + (range.end - range.start) as usize, OTHER);
        for stretch in self.catalog.stretches_from(record, range.start)? {
            let stretch = stretch?;
            if stretch.record != record || stretch.offset >= range.end {
                break;
            }
            let start = stretch.offset.max(range.start);
            let end = (stretch.offset + stretch.len).min(range.end);
            if start < end {
                let out = &mut codes[first..]
                    [(start - range.start) as usize..(end - range.start) as usize];
                let position = stretch.text + (start - stretch.offset);
                match self.links() {
                    Some(links) => links.extract(position, out)?,
                    None => self.text.extract(position, out)?,
                }
            }
        }
        Ok(())
    }

    /// The numbers of each genome's records.
    pub(crate) fn records_by_genome(&self) -> Checked<Vec<Vec<u64>>> {
        let mut records = vec![Vec::new(); self.genomes()];
        for record in 0..self.catalog.records.len() {
            let [_, genome] = self.catalog.records.get(record)?;
            records
                .get_mut(genome as usize)
                .ok_or(Damaged)?
                .push(record);
        }
        Ok(records)
    }

    /// A genome whole, given its [records](Self::records_by_genome).
    pub(crate) fn extract_genome(
        &self,
        genome: GenomeId,
        records: &[u64],
    ) -> Checked<PackedGenome> {
        let mut packed = PackedGenome::named(self.catalog.genome_names.get(genome.0.into())?);
        let mut codes = Vec::new();
        for &record in records {
            let [len, _] = self.catalog.records.get(record)?;
            packed.begin(self.catalog.record_names.get(record)?);
            for start in (0..len).step_by(CHUNK as usize) {
                codes.clear();
                self.extract(record, start..len.min(start + CHUNK), &mut codes)?;
                packed.extend_codes(&codes);
            }
            packed.end();
        }
        Ok(packed)
    }
}
