//! Tells a genome that is in the reads from a relative of what is: only the first has reads on its rarest K-mers.

use super::counts::ReadCounts;
use super::kmers::{self, K, KMERS_PER_SITE};
use crate::error::Result;
use crate::index::Index;
use crate::search::{Mode, Options, Search};
use crate::seq::{PackedGenome, ranges};

/// A genome's distinguishing sequence is the K-mers that the fewest genomes hold: at least so many positions,
/// as twenty SNPs make.
const DISTINGUISHING: usize = 20 * K;
/// A K-mer counts as seen if it has more than this share of the genome's depth. Errors give it less.
const SEEN: f64 = 0.2;

/// How much of a genome's distinguishing sequence reads were seen on.
pub(super) struct Covered {
    pub(super) share: f64,
    /// About the number of independent places that the share is taken over.
    pub(super) sites: f64,
}

pub(super) fn covered(
    index: &Index,
    genome: &PackedGenome,
    depth: f64,
    reads: &ReadCounts,
) -> Result<Covered> {
    let holders = holders(index, genome)?;
    let mut positions = vec![0; index.genomes() + 1];
    (holders.iter()).for_each(|&genomes| positions[genomes as usize] += 1);
    let mut total = 0;
    let most = (1..positions.len()).find(|&genomes| {
        total += positions[genomes];
        total >= DISTINGUISHING
    });
    let rare = 1..=most.unwrap_or(positions.len()) as u32;
    let (mut found, mut codes, mut places) = (Vec::new(), Vec::new(), 0.0);
    for starts in ranges::passing(&holders, |genomes| rare.contains(genomes)) {
        let before = found.len();
        codes.clear();
        genome.append_codes(starts.start..starts.end + K - 1, &mut codes);
        kmers::sample(&codes, &mut found);
        places += ((found.len() - before) as f64 / KMERS_PER_SITE).min(1.0);
    }
    let is_seen =
        |kmer: &&u64| (reads.kmers.get(kmer)).is_some_and(|&n| f64::from(n) > SEEN * depth);
    Ok(Covered {
        share: found.iter().filter(is_seen).count() as f64 / found.len().max(1) as f64,
        sites: places,
    })
}

/// For each position of a genome, the genomes of the index that hold the K-mer that starts there.
fn holders(index: &Index, genome: &PackedGenome) -> Result<Vec<u32>> {
    let options = Options::default().mode(Mode::Mem).per_genome(true);
    let options = options.min_length(K.max(index.shortest_match()));
    let matches = Search::new(index, &options)?.collect(genome)?;
    let of_one_genome = matches.chunk_by(|a, b| (a.record, a.genome) == (b.record, b.genome));
    let held = of_one_genome.flat_map(|matches| {
        let origin = genome.start(matches[0].record as usize);
        let starts =
            (matches.iter()).map(|one| one.query as usize..one.query_end() as usize + 1 - K);
        ranges::union(starts.map(|starts| origin + starts.start..origin + starts.end))
    });
    Ok(ranges::depths(held, genome.dna.len()))
}
