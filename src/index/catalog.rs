//! Genomes, records and their names, and the way from a text position back to them.

use std::sync::Arc;

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, Part};
use super::table::Packed;
use super::tiling::Tiling;
use crate::seq::{GenomeId, NameList, TextPos};

/// The text holds each stretch of A, C, G and T, followed by one separator, so a run of N costs one letter.
pub(crate) struct Catalog {
    /// Positions in all records, bases or not.
    pub(crate) bases: u64,
    /// The letters of all stretches and their separators: the text but for its last letter.
    pub(crate) text_len: u64,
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
    pub(crate) genome: GenomeId,
    pub(crate) record: u64,
    pub(crate) record_len: u64,
    /// 0-based.
    pub(crate) offset: u64,
    /// The text positions of its stretch: the first, and one past the last.
    pub(crate) stretch: [u64; 2],
}

/// A maximal stretch of bases.
pub(crate) struct Stretch {
    pub(crate) text: TextPos,
    pub(crate) record: u64,
    /// Its start in the record.
    pub(crate) offset: u64,
    pub(crate) len: u64,
}

impl Catalog {
    /// The stretches in order, from the last that starts no later than `offset` in `record`, or else
    /// from the record's first.
    pub(crate) fn stretches_from(
        &self,
        record: u64,
        offset: u64,
    ) -> Checked<impl Iterator<Item = Checked<Stretch>>> {
        // The tiles are found by text position, in whose order the records lie too.
        let (mut low, mut high) = (0, self.text_len);
        let mut first = None;
        while low < high {
            let ([start, owner, at], end) = self.stretches.find(low.midpoint(high))?;
            if start < low || end <= start || start >= high {
                return Err(Damaged);
            } else if (owner, at) <= (record, offset) {
                (low, first) = (end, Some(start).filter(|_| owner == record));
            } else {
                high = start;
            }
        }
        let mut next = first.unwrap_or(low);
        Ok(std::iter::from_fn(move || {
            let position =
                Some(std::mem::replace(&mut next, u64::MAX)).filter(|&at| at < self.text_len)?;
            Some(
                self.stretches
                    .find(position)
                    .and_then(|([start, record, offset], end)| {
                        next = end;
                        let len = end
                            .min(self.text_len)
                            .checked_sub(position + 1)
                            .ok_or(Damaged)?;
                        Ok(Stretch {
                            text: TextPos(start),
                            record,
                            offset,
                            len,
                        })
                    }),
            )
        }))
    }

    /// Prefetches the places and names of `positions`, a table at a time, if the records are many.
    pub(crate) fn prefetch(
        &self,
        mut positions: impl Iterator<Item = TextPos> + Clone,
    ) -> Checked<()> {
        if !self.stretches.is_large() {
            return Ok(());
        }
        (positions.clone()).try_for_each(|TextPos(position)| self.stretches.prefetch(position))?;
        let mut records = Vec::new();
        positions.try_for_each(|TextPos(position)| {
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

    /// The separator at `position`, or the first after it.
    #[inline]
    pub(crate) fn separator_from(&self, TextPos(position): TextPos) -> Checked<TextPos> {
        let (_, end) = self.stretches.find(position)?;
        let separator = end.min(self.text_len).checked_sub(1);
        separator
            .filter(|&at| at >= position)
            .map(TextPos)
            .ok_or(Damaged)
    }

    #[inline]
    pub(crate) fn place(&self, TextPos(position): TextPos) -> Checked<Place> {
        let ([start, record, offset], end) = self.stretches.find(position)?;
        let [record_len, genome] = self.records.get(record)?;
        Ok(Place {
            genome: GenomeId(genome as u32),
            record,
            record_len,
            offset: offset + (position - start),
            stretch: [start, end],
        })
    }
}

impl Catalog {
    pub(super) fn save<'a>(&'a self, contents: &mut Contents<'a>) {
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

    /// `n` is the length of the text.
    pub(super) fn load(loader: &mut Loader, n: u64) -> Checked<Self> {
        let (bases, shares_names) = (loader.number()?, loader.number_to(1)? == 1);
        let (stretches, records) = (Tiling::load(loader)?, Packed::load(loader)?);
        let record_names = Arc::new(Names::load(loader)?);
        let genome_names = match loader.number_to(1)? {
            1 => record_names.clone(),
            _ => Arc::new(Names::load(loader)?),
        };
        Ok(Self {
            bases,
            text_len: n.saturating_sub(1),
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
        let (bytes, ends) = list.joined();
        let ends = ends.iter().map(|&end| [end as u64]);
        Self {
            bounds: Packed::new(&std::iter::once([0]).chain(ends).collect::<Vec<_>>()),
            bytes: Part::copy_of(bytes),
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
