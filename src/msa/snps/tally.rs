//! What some genomes have at each site.

use std::ops::Range;

use super::row::SparseRow;
use crate::seq::ranges;

pub(super) struct Tally {
    /// How many have a base.
    pub(super) counts: Vec<u32>,
    /// A bit for each base that one has.
    pub(super) bases: Vec<u8>,
}

impl Tally {
    pub(super) fn new<'a>(rows: impl Iterator<Item = &'a SparseRow>, consensus: &[u8]) -> Self {
        let rows: Vec<&SparseRow> = rows.collect();
        let missing = rows.iter().flat_map(|row| row.missing());
        let mut counts = ranges::depths(missing.map(|(sites, _)| sites), consensus.len());
        (counts.iter_mut()).for_each(|count| *count = rows.len() as u32 - *count);
        let substitutions = || rows.iter().flat_map(|row| &row.substitutions);
        // For the moment, only the genomes that have the consensus are counted.
        substitutions().for_each(|&(site, _)| counts[site as usize] -= 1);
        let usual = counts.iter().zip(consensus);
        let mut bases: Vec<u8> = usual
            .map(|(&count, code)| u8::from(count > 0) << code)
            .collect();
        for &(site, code) in substitutions() {
            counts[site as usize] += 1;
            bases[site as usize] |= 1 << code;
        }
        Self { counts, bases }
    }

    /// The sites with two or more different bases.
    pub(super) fn variable(&self) -> Vec<u32> {
        let sites = (0..).zip(&self.bases);
        let variable = sites.filter(|&(_, &bases)| bases & bases.wrapping_sub(1) != 0);
        variable.map(|(site, _)| site).collect()
    }
}

/// Those of some rising `sites` that lie in a set.
pub(super) fn among(sites: &[u32], set: &[Range<usize>]) -> impl Iterator<Item = u32> {
    let rank = |site: usize| sites.partition_point(|&own| (own as usize) < site);
    (set.iter()).flat_map(move |range| sites[rank(range.start)..rank(range.end)].iter().copied())
}
