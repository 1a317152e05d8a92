//! K-mer filters of single genomes, which tell where one of them has no match.
//!
//! φ shows that a genome lacks a K-mer only by passing all of its occurrences in the others. Once a genome
//! has cost about as much in that way as it takes to read it, it gets a K-mer filter of its own.

use std::ops::Range;

use crate::index::kmers::{KmerFilter, MAX_K};
use crate::index::{Checked, Index};
use crate::seq::GenomeId;
use crate::seq::dna::Bases;

/// More than the index has, since each K-mer that passes wrongly has all of its occurrences listed.
const BITS_PER_KMER: u64 = 24;

/// The K-mer filters hold at most so many bases together.
const CAPACITY: u64 = 1 << 26;

#[derive(Default)]
pub(super) struct Absences {
    /// The records of each genome, and its bases that steps in vain have not paid for. Empty until the first such step.
    genomes: Vec<(Vec<u64>, u64)>,
    pub(super) filters: Vec<(GenomeId, KmerFilter)>,
    bases: u64,
}

impl Absences {
    /// Notes that a walk took steps in vain for a `genome` that had no match of `min_length`. In their
    /// time, so many `bases` could have gone into a K-mer filter.
    pub(super) fn charge(
        &mut self,
        index: &Index,
        genome: GenomeId,
        bases: u64,
        min_length: usize,
    ) -> Checked<()> {
        let len_of = |records: &[u64]| -> Checked<u64> {
            let lens = records
                .iter()
                .map(|&record| Ok(index.catalog.records.get(record)?[0]));
            lens.sum()
        };
        if self.genomes.is_empty() {
            let priced = |records: Vec<u64>| len_of(&records).map(|len| (records, len));
            self.genomes = index
                .records_by_genome()?
                .into_iter()
                .map(priced)
                .collect::<Checked<_>>()?;
        }
        let (records, unpaid) = &mut self.genomes[genome.index()];
        *unpaid = unpaid.saturating_sub(bases);
        if *unpaid > 0 {
            return Ok(());
        }
        *unpaid = u64::MAX;
        let len = len_of(records)?;
        if self.bases + len <= CAPACITY {
            self.bases += len;
            let packed = index.extract_genome(genome, records)?;
            let filter = KmerFilter::of_text(
                min_length.min(MAX_K),
                BITS_PER_KMER * len,
                len as usize,
                |range, codes| packed.append_codes(range, codes),
            );
            self.filters.push((genome, filter));
        }
        Ok(())
    }
}

/// The end of `starts`, less the last ones at which a genome's `filter` rules out a match.
pub(super) fn possible_before(
    filter: &KmerFilter,
    query: Bases,
    mut starts: Range<usize>,
) -> Checked<usize> {
    while !starts.is_empty() && !filter.passes(filter.probe(query.word(starts.end - 1)))? {
        starts.end -= 1;
    }
    Ok(starts.end)
}
