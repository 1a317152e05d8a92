//! Genomes, records and their names, and the way from a text position back to them.

use std::sync::Arc;

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Part};
use super::table::Packed;
use super::tiling::Tiling;

/// The text holds each stretch of A, C, G and T, followed by one separator, so a run of N costs one letter.
pub(crate) struct Catalog {
    /// Positions in all records, bases or not.
    pub(crate) bases: u64,
    /// Whether two genomes have a record of the same name.
    pub(crate) shares_names: bool,
    /// Start in the text, record, start in the record.
    pub(crate) stretches: Tiling<3>,
    /// Length, genome.
    pub(crate) records: Packed<2>,
    pub(crate) record_names: Arc<Names>,
    /// The same list as `record_names` where each record is a genome.
    pub(crate) genome_names: Arc<Names>,
}

/// Where a text position lies in the reference.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub(crate) genome: u32,
    pub(crate) record: u64,
    pub(crate) record_len: u64,
    /// 0-based.
    pub(crate) offset: u64,
    /// The text positions of its stretch: the first, and one past the last.
    pub(crate) stretch: [u64; 2],
}

impl Catalog {
    /// Prefetches the places and names of `positions`, a table at a time, if the records are many.
    pub(crate) fn prefetch(&self, mut positions: impl Iterator<Item = u64> + Clone) -> Checked<()> {
        if !self.stretches.is_large() {
            return Ok(());
        }
        (positions.clone()).try_for_each(|position| self.stretches.prefetch(position))?;
        let mut records = Vec::new();
        positions.try_for_each(|position| {
            let ([_, record, _], _) = self.stretches.find(position)?;
            self.records.prefetch(record, 1);
            self.record_names.bounds.prefetch(record, 2);
            records.push(record);
            Ok(())
        })?;
        for record in records {
            let [start] = self.record_names.bounds.get(record)?;
            self.record_names.bytes.prefetch(start as usize);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn place(&self, position: u64) -> Checked<Place> {
        let ([start, record, offset], end) = self.stretches.find(position)?;
        let [record_len, genome] = self.records.get(record)?;
        Ok(Place {
            genome: genome as u32,
            record,
            record_len,
            offset: offset + (position - start),
            stretch: [start, end],
        })
    }
}

impl Stored for Catalog {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.bases);
        contents.number(self.shares_names.into());
        self.stretches.save(contents);
        self.records.save(contents);
        self.record_names.save(contents);
        let same_names = Arc::ptr_eq(&self.record_names, &self.genome_names);
        contents.number(same_names.into());
        if !same_names {
            self.genome_names.save(contents);
        }
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (bases, shares_names) = (loader.number()?, loader.number_to(1)? == 1);
        let (stretches, records) = (Tiling::load(loader)?, Packed::load(loader)?);
        let record_names = Arc::new(Names::load(loader)?);
        let genome_names = match loader.number_to(1)? {
            1 => record_names.clone(),
            _ => Arc::new(Names::load(loader)?),
        };
        Ok(Self {
            bases,
            shares_names,
            stretches,
            records,
            record_names,
            genome_names,
        })
    }
}

/// A list of byte strings.
pub(crate) struct Names {
    /// Where each name starts, and where the last ends.
    bounds: Packed<1>,
    bytes: Part,
}

impl Names {
    pub(crate) fn new(list: &NameList) -> Self {
        let ends = list.ends.iter().map(|&end| [end as u64]);
        Self {
            bounds: Packed::new(&std::iter::once([0]).chain(ends).collect::<Vec<_>>()),
            bytes: Part::copy_of(&list.bytes),
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.bounds.len().saturating_sub(1)
    }

    #[inline]
    pub(crate) fn get(&self, at: u64) -> Checked<&[u8]> {
        let [[start], [end]] = self.bounds.pair(at)?;
        self.bytes.slice(start as usize..end as usize)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Checked<&[u8]>> {
        (0..self.len()).map(|at| self.get(at))
    }
}

impl Stored for Names {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.bounds.save(contents);
        self.bytes.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            bounds: Packed::load(loader)?,
            bytes: Part::load(loader)?,
        })
    }
}

/// A growing list of byte strings, in two allocations.
#[derive(Default, PartialEq)]
pub(crate) struct NameList {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl NameList {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The length of all names together.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn push(&mut self, name: &[u8]) {
        self.bytes.extend_from_slice(name);
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn get(&self, at: usize) -> &[u8] {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[at]]
    }
}
