//! A genome's distance to every genome of an index, from one search.

use rayon::prelude::*;

use super::mumi::{MIN_LENGTH, Mum, mumi};
use crate::error::Result;
use crate::index::Index;
use crate::input::Genome;
use crate::search::{Batch, Hit, Options, Search, Strand};

pub(crate) struct Collection<'a> {
    index: &'a Index,
    options: Options,
    /// Each genome's positions.
    lengths: Vec<u64>,
}

impl<'a> Collection<'a> {
    pub(crate) fn new(index: &'a Index) -> Result<Self> {
        let mut lengths = vec![0; index.genomes()];
        for record in 0..index.catalog.records.len() {
            let [len, genome] = index.checked(index.catalog.records.get(record))?;
            lengths[genome as usize] += len;
        }
        let options = Options {
            whole_query: true,
            ..Options::default().min_length(MIN_LENGTH).per_genome(true)
        };
        Ok(Self {
            index,
            options,
            lengths,
        })
    }

    /// In the order of the index's genomes.
    pub(crate) fn distances(&self, query: &Genome) -> Result<Vec<f64>> {
        let mut batch = Batch::default();
        for record in &query.records {
            batch.push(&record.name, &record.letters);
        }
        let mut mums = vec![Vec::new(); self.lengths.len()];
        Search::new(self.index, &self.options)?.run(&batch, &mut |hits| {
            for hit @ &Hit { text, len, .. } in hits {
                let start = batch.range(hit.record as usize).start as u64 + u64::from(hit.start);
                mums[hit.genome as usize].push(Mum {
                    start: [text, start],
                    len,
                    reverse: hit.strand() == Strand::Reverse,
                });
            }
            Ok(())
        })?;
        let distance = |(mums, &len): (Vec<Mum>, _)| mumi(&mums, [len, batch.dna.len() as u64]);
        Ok((mums.into_par_iter().zip(&self.lengths).map(distance)).collect())
    }
}
