//! The genomes among which multi-MUMs are sought.

use std::borrow::Cow;

use super::mum::GenomeOutline;
use crate::error::Result;
use crate::index::{Checked, Index};
use crate::seq::{GenomeId, PackedGenome};

/// Genomes in memory, or in an index, from which each is extracted only while it is needed.
pub(crate) struct Genomes {
    pub(crate) outlines: Vec<GenomeOutline>,
    store: Store,
}

enum Store {
    Packed(Vec<PackedGenome>),
    Indexed {
        index: Box<Index>,
        /// For each genome, the numbers that it and its records have in the index.
        records: Vec<(GenomeId, Vec<u64>)>,
    },
}

impl Genomes {
    pub(crate) fn packed(genomes: Vec<PackedGenome>) -> Self {
        let outline = |genome: &PackedGenome| GenomeOutline {
            name: genome.name.clone(),
            records: (0..genome.records())
                .map(|at| {
                    (
                        genome.record_name(at).to_vec(),
                        genome.range(at).len() as u64,
                    )
                })
                .collect(),
        };
        Self {
            outlines: genomes.iter().map(outline).collect(),
            store: Store::Packed(genomes),
        }
    }

    pub(crate) fn indexed(index: Index, is_wanted: impl Fn(&[u8]) -> bool) -> Result<Self> {
        let (catalog, records) = (&index.catalog, index.checked(index.records_by_genome())?);
        let record = |&number: &u64| {
            let [len, _] = catalog.records.get(number)?;
            Ok((catalog.record_names.get(number)?.to_vec(), len))
        };
        let outlines = (catalog.genome_names.iter().zip(&records)).map(|(name, records)| {
            Ok(GenomeOutline {
                name: name?.to_vec(),
                records: records.iter().map(record).collect::<Checked<_>>()?,
            })
        });
        let outlines: Vec<_> = index.checked(outlines.collect())?;
        let numbered = outlines.into_iter().zip((0..).map(GenomeId).zip(records));
        let (outlines, records) = numbered
            .filter(|(genome, _)| is_wanted(&genome.name))
            .unzip();
        let index = Box::new(index);
        let store = Store::Indexed { index, records };
        Ok(Self { outlines, store })
    }

    pub(super) fn sequence(&self, genome: GenomeId) -> Result<Cow<'_, PackedGenome>> {
        match &self.store {
            Store::Packed(genomes) => Ok(Cow::Borrowed(&genomes[genome.index()])),
            Store::Indexed { index, records } => {
                let (genome, records) = &records[genome.index()];
                (index.checked(index.extract_genome(*genome, records))).map(Cow::Owned)
            }
        }
    }
}
