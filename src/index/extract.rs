//! Gives back any part of the reference, so that nothing needs its FASTA files.

use std::ops::Range;

use foldhash::HashMap;

use super::handle::Index;
use super::part::{Checked, Damaged};
use crate::error::{Error, Result};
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

    /// For each genome, whether it has one of these names. An unknown name is an error.
    pub(crate) fn choose_genomes(&self, names: &[Vec<u8>]) -> Result<Vec<bool>> {
        let all: Vec<&[u8]> = self.checked(self.catalog.genome_names.iter().collect())?;
        let mut found: HashMap<&[u8], bool> = names.iter().map(|name| (&name[..], false)).collect();
        let wanted = all
            .iter()
            .map(|name| found.get_mut(name).map(|found| *found = true).is_some())
            .collect();
        let Some(missing) = names.iter().find(|name| !found[&name[..]]) else {
            return Ok(wanted);
        };
        let some: Vec<_> = all
            .iter()
            .take(3)
            .map(|name| String::from_utf8_lossy(name))
            .collect();
        let cause = format!(
            "the index has no genome '{}'; it has '{}'{}",
            String::from_utf8_lossy(missing),
            some.join("', '"),
            if all.len() > some.len() {
                format!(" and {} more", all.len() - some.len())
            } else {
                String::new()
            },
        );
        Err(Error::input(&self.name, None, cause))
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
