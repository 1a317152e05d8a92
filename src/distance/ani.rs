//! One less the identity of two genomes' one-to-one alignments, as `mumph diff` gives it.
//!
//! Alignments depend a little on which genome is the reference, so that follows from the sequences:
//! it is the longer. Each genome is indexed once, for all pairs of which it is the reference.

use std::borrow::Cow;
use std::cmp::Ordering;

use rayon::prelude::*;

use super::matrix::{Comparison, DECIMALS, Progress};
use super::order::by_sequence;
use crate::error::Result;
use crate::index::Index;
use crate::index::construction::IndexBuilder;
use crate::pairwise::differences::Comparer;
use crate::seq::{GenomeId, PackedGenome};

/// Genomes in memory and, numbered after them, those of an index, which are extracted as they are needed.
pub(super) struct AniGenomes<'a> {
    held: &'a [PackedGenome],
    indexed: Option<(&'a Index, Vec<Vec<u64>>)>,
    lengths: Vec<u64>,
}

impl<'a> AniGenomes<'a> {
    pub(super) fn new(held: &'a [PackedGenome]) -> Self {
        let lengths = held.iter().map(|genome| genome.dna.len() as u64).collect();
        Self {
            held,
            indexed: None,
            lengths,
        }
    }

    pub(super) fn with_index(mut self, index: &'a Index) -> Result<Self> {
        let records = index.checked(index.records_by_genome())?;
        for own in &records {
            let lengths = own
                .iter()
                .map(|&record| Ok(index.catalog.records.get(record)?[0]));
            self.lengths.push(index.checked(lengths.sum())?);
        }
        Ok(Self {
            indexed: Some((index, records)),
            ..self
        })
    }

    fn get(&self, number: usize) -> Result<Cow<'a, PackedGenome>> {
        let (Some(at), Some((index, records))) =
            (number.checked_sub(self.held.len()), &self.indexed)
        else {
            return Ok(Cow::Borrowed(&self.held[number]));
        };
        index
            .checked(index.extract_genome(GenomeId(at as u32), &records[at]))
            .map(Cow::Owned)
    }

    fn reference_of(&self, [first, second]: [usize; 2]) -> Result<usize> {
        let order = match self.lengths[first].cmp(&self.lengths[second]) {
            Ordering::Equal => by_sequence(&*self.get(first)?, &*self.get(second)?),
            unequal => unequal,
        };
        Ok(if order.is_lt() { second } else { first })
    }

    /// Compares each pair of genomes, the first of which counts as the query.
    pub(super) fn compare(
        &self,
        pairs: &[[usize; 2]],
        progress: Progress,
    ) -> Result<Vec<Comparison>> {
        let references = pairs.par_iter().map(|&pair| self.reference_of(pair));
        let references: Vec<_> = references.collect::<Result<_>>()?;
        let mut order: Vec<_> = (0..pairs.len()).collect();
        order.sort_by_key(|&at| references[at]);
        let mut groups: Vec<_> = order
            .chunk_by(|&a, &b| references[a] == references[b])
            .collect();
        // The largest first, so that the threads end together.
        groups.sort_by_key(|group| !group.len());
        let compare_group = |group: &[usize]| {
            let number = references[group[0]];
            let reference = self.get(number)?;
            let index = IndexBuilder::new().add_packed(&reference).build()?;
            let comparer = Comparer::new(&index)?;
            let compare = |&at: &usize| {
                let [first, second] = pairs[at];
                let other = self.get(if first == number { second } else { first })?;
                let summary = comparer.summary(&other)?;
                let aligned = if first == number {
                    summary.ref_aligned
                } else {
                    summary.query_aligned
                };
                // A genome too short or too plain to align still equals its copy.
                let is_copy = || f64::from(by_sequence(&reference, &other).is_eq());
                let comparison = Comparison {
                    distance: distance(summary.identity().unwrap_or_else(is_copy)),
                    query_share: aligned as f64 / self.lengths[first].max(1) as f64,
                };
                progress(1);
                Ok((at, comparison))
            };
            group.par_iter().map(compare).collect::<Result<Vec<_>>>()
        };
        // The bridge gives a thread one group at a time, and so bounds the indexes in memory.
        let compared = groups.into_iter().par_bridge().map(compare_group);
        let mut comparisons = vec![Comparison::default(); pairs.len()];
        for (at, comparison) in compared.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            comparisons[at] = comparison;
        }
        Ok(comparisons)
    }
}

/// Rounded as it is printed.
fn distance(identity: f64) -> f64 {
    let unit = 10u64.pow(DECIMALS) as f64;
    ((1.0 - identity) * unit).round() / unit
}
