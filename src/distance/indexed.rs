//! A genome's distance to every genome of an r-index, from one search.

use rayon::prelude::*;

use super::mumi::mumi;
use crate::error::Result;
use crate::index::{Damaged, Index};
use crate::search::seeded::MIN_LENGTH;
use crate::search::{Options, Search};
use crate::seq::{Match, PackedGenome};

/// The genomes of an index.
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
            *index.checked(lengths.get_mut(genome as usize).ok_or(Damaged))? += len;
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
    pub(crate) fn distances(&self, query: &PackedGenome) -> Result<Vec<f64>> {
        let mut mums = vec![Vec::new(); self.lengths.len()];
        for mut mum in Search::new(self.index, &self.options)?.collect(query)? {
            mum.query += query.start(std::mem::take(&mut mum.record) as usize) as u64;
            mums[mum.genome.index()].push(mum);
        }
        let distance = |(mums, &len): (Vec<Match>, _)| mumi(&mums, [len, query.dna.len() as u64]);
        Ok((mums.into_par_iter().zip(&self.lengths).map(distance)).collect())
    }
}
