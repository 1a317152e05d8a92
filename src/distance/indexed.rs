//! A genome's distance to every genome of an r-index, from one search.

use rayon::prelude::*;

use super::mumi::{MIN_LENGTH, Match, mumi};
use super::packed::PackedGenome;
use crate::error::Result;
use crate::index::{Damaged, Index};
use crate::search::{Batch, Options, Search};
use crate::seq::Strand;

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
        Ok(Self::with_lengths(index, lengths))
    }

    pub(crate) fn with_lengths(index: &'a Index, lengths: Vec<u64>) -> Self {
        let options = Options {
            whole_query: true,
            ..Options::default().min_length(MIN_LENGTH).per_genome(true)
        };
        Self {
            index,
            options,
            lengths,
        }
    }

    /// In the order of the index's genomes.
    pub(crate) fn distances(&self, query: &PackedGenome) -> Result<Vec<f64>> {
        let mut batch = Batch::default();
        (query.spelled()).for_each(|letters| batch.push(b"", &letters));
        let mut mums = vec![Vec::new(); self.lengths.len()];
        Search::new(self.index, &self.options)?.run(&batch, &mut |hits| {
            for hit in hits {
                let start = batch.range(hit.record as usize).start as u64 + hit.query;
                mums[hit.genome.index()].push(Match {
                    start: [hit.reference.0, start],
                    len: hit.len,
                    reverse: hit.strand() == Strand::Reverse,
                });
            }
            Ok(())
        })?;
        let distance = |(mums, &len): (Vec<Match>, _)| mumi(&mums, [len, query.len]);
        Ok((mums.into_par_iter().zip(&self.lengths).map(distance)).collect())
    }
}
