//! Genomes that are compared one after another, wherever they are kept.

use std::borrow::Cow;

use super::mum::GenomeOutline;
use crate::error::Result;
use crate::index::Index;
use crate::seq::{GenomeId, PackedGenome};

/// Genomes in memory and, numbered after them, some of an index, each extracted only while it is needed.
pub(crate) struct Genomes<'a> {
    pub(crate) outlines: Vec<GenomeOutline>,
    held: &'a [PackedGenome],
    /// Each with the numbers that it and its records have in the index.
    indexed: Vec<(&'a Index, GenomeId, Vec<u64>)>,
}

impl<'a> Genomes<'a> {
    pub(crate) fn new(held: &'a [PackedGenome]) -> Self {
        let outline = |genome: &PackedGenome| {
            let record = |at| {
                (
                    genome.record_name(at).to_vec(),
                    genome.range(at).len() as u64,
                )
            };
            GenomeOutline {
                name: genome.name.clone(),
                records: (0..genome.records()).map(record).collect(),
            }
        };
        Self {
            outlines: held.iter().map(outline).collect(),
            held,
            indexed: Vec::new(),
        }
    }

    /// Adds the `wanted` genomes of an index.
    pub(crate) fn with_index(mut self, index: &'a Index, wanted: &[GenomeId]) -> Result<Self> {
        let mut records = index.checked(index.records_by_genome())?;
        let record = |&number: &u64| {
            (index.describe_record(number)).map(|(_, name, len)| (name.to_vec(), len))
        };
        for &genome in wanted {
            let records = std::mem::take(&mut records[genome.index()]);
            self.outlines.push(GenomeOutline {
                name: index
                    .checked(index.catalog.genome_names.get(genome.0.into()))?
                    .to_vec(),
                records: records.iter().map(record).collect::<Result<_>>()?,
            });
            self.indexed.push((index, genome, records));
        }
        Ok(self)
    }

    pub(crate) fn sequence(&self, genome: usize) -> Result<Cow<'a, PackedGenome>> {
        let Some(at) = genome.checked_sub(self.held.len()) else {
            return Ok(Cow::Borrowed(&self.held[genome]));
        };
        let (index, genome, records) = &self.indexed[at];
        (index.checked(index.extract_genome(*genome, records))).map(Cow::Owned)
    }
}
