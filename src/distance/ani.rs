//! One less the identity of two genomes' one-to-one alignments, as `mumph diff` gives it.
//!
//! Alignments depend a little on which genome is the reference, so that follows from the sequences:
//! it is the longer. Each genome is indexed once, for all pairs of which it is the reference.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::matrix::{Comparison, DECIMALS, Progress};
use super::order::by_sequence;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::pairwise::differences::Comparer;
use crate::search::multi::Genomes;

/// Compares each pair of genomes, the first of which counts as the query.
pub(super) fn compare(
    genomes: &Genomes,
    pairs: &[[usize; 2]],
    progress: Progress,
) -> Result<Vec<Comparison>> {
    let lengths = Vec::from_iter(genomes.outlines.iter().map(|genome| genome.size()));
    let reference_of = |&[first, second]: &[usize; 2]| {
        let order = match lengths[first].cmp(&lengths[second]) {
            Ordering::Equal => by_sequence(&*genomes.sequence(first)?, &*genomes.sequence(second)?),
            unequal => unequal,
        };
        Ok(if order.is_lt() { second } else { first })
    };
    let references: Vec<_> = pairs.par_iter().map(reference_of).collect::<Result<_>>()?;
    let mut order: Vec<_> = (0..pairs.len()).collect();
    order.sort_by_key(|&at| references[at]);
    let mut groups: Vec<_> = order
        .chunk_by(|&a, &b| references[a] == references[b])
        .collect();
    // The largest first, so that the threads end together.
    groups.sort_by_key(|group| !group.len());
    let compare_group = |group: &[usize]| {
        let number = references[group[0]];
        let reference = genomes.sequence(number)?;
        let index = IndexBuilder::new().add_packed(&reference).build()?;
        let comparer = Comparer::new(&index)?;
        let compare = |&at: &usize| {
            let [first, second] = pairs[at];
            let other = genomes.sequence(if first == number { second } else { first })?;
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
                query_share: aligned as f64 / lengths[first].max(1) as f64,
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

/// Rounded as it is printed.
fn distance(identity: f64) -> f64 {
    let unit = 10u64.pow(DECIMALS) as f64;
    ((1.0 - identity) * unit).round() / unit
}
