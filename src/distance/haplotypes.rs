//! Tells the records of many haplotypes from the contigs or chromosomes of one genome.

use foldhash::HashMap;

use crate::seq::{PackedGenome, dna};

const K: usize = 24;

/// The places of the genome that are looked for in its other records.
const PLACES: usize = 128;

/// Each place gives this many K-mers in a row, so that the search may take steps of this length.
const STEP: usize = 16;

/// Whether most of a genome's sequence is also in another of its records, on either strand.
pub(crate) fn records_are_haplotypes(genome: &PackedGenome) -> bool {
    if genome.records() < 2 {
        return false;
    }
    let kmer_at = |at| genome.dna.bases().word(at) & dna::mask(K);
    // The record of each place, and the places of each K-mer.
    let (mut homes, mut wanted) = (Vec::new(), HashMap::<u64, Vec<usize>>::default());
    for place in 0..PLACES {
        let start = genome.dna.len() * (2 * place + 1) / (2 * PLACES);
        let span = start..start + K + STEP;
        if let [(stretch, record)] = genome.stretches_in(&span)
            && stretch.start <= span.start
            && span.end <= stretch.end
        {
            for kmer in (start..start + STEP).map(kmer_at) {
                for strand in [kmer, dna::reverse(!kmer, K)] {
                    wanted.entry(strand).or_default().push(homes.len());
                }
            }
            homes.push(*record);
        }
    }
    let mut is_elsewhere = vec![false; homes.len()];
    for (stretch, record) in genome.stretches() {
        for at in (stretch.start..(stretch.end + 1).saturating_sub(K)).step_by(STEP) {
            if let Some(places) = wanted.get_mut(&kmer_at(at)) {
                places.retain(|&place| {
                    is_elsewhere[place] |= homes[place] != *record;
                    !is_elsewhere[place]
                });
            }
        }
    }
    2 * is_elsewhere.into_iter().filter(|&found| found).count() > homes.len()
}
