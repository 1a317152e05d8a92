//! Tells the contigs of one genome from raw reads, and from the records of many haplotypes.
//!
//! An assembly has most of its sequence in one record only, however short its contigs are. Reads
//! have it in several records each, but in a small share of them all. Haplotypes have it in most.

use std::fmt;

use crate::seq::{PackedGenome, dna};

const K: usize = 22;

/// The places of the genome that are looked for in its other records.
const PLACES: usize = 128;

/// A place gives at least this many K-mers in a row, so that the search may take steps of this length.
const STEP: usize = 16;

/// The K-mers of a place in what may be a long read. Errors spoil most of them.
const NOISY_PLACE: usize = 10 * STEP;

/// The search ends once half of the places have been found in so many other records.
const ENOUGH_COPIES: usize = 64;

/// Fewer records are not taken for reads, nor are those of a greater mean length.
const FEWEST_READS: usize = 100;
const LONGEST_MEAN_READ: usize = 50_000;

/// The longest read of a short-read sequencer. No assembly consists of such contigs alone.
const LONGEST_SHORT_READ: usize = 301;

/// The depth that marks long records as reads, since an assembly of a mixture has two or three.
const LONG_READ_DEPTH: usize = 4;
const LONG_READ: usize = 1000;

/// What the records of one file seem to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Genome,
    Haplotypes,
    Reads(Reads),
}

/// The evidence for reads. It prints as the rest of a sentence that starts with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reads {
    records: usize,
    mean_len: usize,
    overlap: bool,
    are_alike: bool,
}

impl fmt::Display for Reads {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (records, len) = (self.records, self.mean_len);
        let overlap =
            ["", ", which hold the same sequence several times over"][usize::from(self.overlap)];
        let or_else =
            ["", ", or give --genome-by record if each is a genome"][usize::from(self.are_alike)];
        write!(
            out,
            "looks like reads, not an assembly: it has {records} records of about {len} bases{overlap}; assemble them first{or_else}"
        )
    }
}

impl Shape {
    pub(crate) fn of(genome: &PackedGenome) -> Self {
        let records = genome.records();
        if records < 2 {
            return Self::Genome;
        }
        let mean_len = genome.dna.len() / records;
        if records >= FEWEST_READS && mean_len <= LONGEST_MEAN_READ {
            let is_long = mean_len >= LONG_READ;
            let place = (mean_len / 4).clamp(STEP, NOISY_PLACE);
            let (copies, searched) = typical_copies(genome, place);
            let depth = if is_long { LONG_READ_DEPTH } else { 2 };
            // Short records that all have the same sequence are the reads of an amplicon, or else
            // alleles. Neither is a genome.
            let are_alike = 4 * copies >= searched;
            let overlap = copies + 1 >= depth && !(is_long && are_alike);
            if overlap || (0..records).all(|at| genome.range(at).len() <= LONGEST_SHORT_READ) {
                return Self::Reads(Reads {
                    records,
                    mean_len,
                    overlap,
                    are_alike,
                });
            } else if copies == 0 {
                return Self::Genome;
            }
        }
        match typical_copies(genome, STEP) {
            (0, _) => Self::Genome,
            _ => Self::Haplotypes,
        }
    }
}

/// The median number of other records that share a K-mer with a place of `kmers` K-mers, on either
/// strand, and the number of records that were searched.
fn typical_copies(genome: &PackedGenome, kmers: usize) -> (usize, usize) {
    /// A bit for each of so many hashes spares most searches among the wanted K-mers.
    const HASH_BITS: u32 = 18;
    let hash = |kmer: u64| (kmer.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS)) as usize;
    let canonical_at = |at| {
        let kmer = genome.dna.bases().word(at) & dna::mask(K);
        kmer.min(dna::reverse(!kmer, K))
    };
    // The record of each place, and each K-mer with its place.
    let (mut homes, mut wanted) = (Vec::new(), Vec::new());
    for place in 0..PLACES {
        let at = genome.dna.len() * (2 * place + 1) / (2 * PLACES);
        if let [(stretch, record)] = genome.stretches_in(&(at..at + 1))
            && stretch.len() >= K + STEP
        {
            let end = (at + kmers).min(stretch.end - K);
            let starts = end.saturating_sub(kmers).max(stretch.start)..end;
            wanted.extend(starts.map(|start| (canonical_at(start), homes.len())));
            homes.push(*record);
        }
    }
    wanted.sort_unstable();
    wanted.dedup();
    let mut hashes = vec![0u64; 1 << (HASH_BITS - 6)];
    (wanted.iter()).for_each(|&(kmer, _)| hashes[hash(kmer) / 64] |= 1 << (hash(kmer) % 64));

    let (mut copies, mut last_holders) = (vec![0; homes.len()], homes.clone());
    let (mut searched, mut saturated) = (0, 0);
    for &(ref stretch, record) in genome.stretches() {
        if 2 * saturated > homes.len() {
            break;
        }
        searched = record as usize + 1;
        let starts = (stretch.start..(stretch.end + 1).saturating_sub(K)).step_by(STEP);
        let may_be_wanted = |&kmer: &u64| hashes[hash(kmer) / 64] >> (hash(kmer) % 64) & 1 == 1;
        for kmer in starts.map(canonical_at).filter(may_be_wanted) {
            let first = wanted.partition_point(|&(other, _)| other < kmer);
            for &(_, place) in wanted[first..].iter().take_while(|found| found.0 == kmer) {
                if record != homes[place] && record != last_holders[place] {
                    last_holders[place] = record;
                    copies[place] += 1;
                    saturated += usize::from(copies[place] == ENOUGH_COPIES);
                }
            }
        }
    }
    copies.sort_unstable();
    let median = copies.get(copies.len().saturating_sub(1) / 2);
    (median.copied().unwrap_or(0), searched)
}
