//! Stage 3: aligns base by base along each chain and on from its ends, and keeps what is homologous.
//!
//! `candidates` decides which chains are worth it, and `clusters` does so by nucmer's rules. Both have
//! `follow` read the sequences, `fill` find the way through each gap, and `banded` compute the matrices.

mod banded;
mod candidates;
mod clusters;
mod complexity;
pub(super) mod fill;
mod follow;
mod lanes;
mod seed;
#[cfg(test)]
mod tests;
mod traced;

pub(super) use self::candidates::Candidates;
pub(super) use self::clusters::align_clusters;
pub(super) use self::follow::{Comparison, Follower};
pub(super) use self::traced::Traced;
use super::cigar::Cigar;
use super::column::Column;
use super::path::Sides;
use super::scoring::Scoring;
use super::segment;

/// The best alignment of a start of `reference` with a start of `query`, by the scores of blastn. Both
/// are [codes](crate::seq::dna::encode).
pub(crate) fn extend(reference: &[u8], query: &[u8]) -> Cigar {
    let [a, b] = &[reference, query].map(|codes| Column::of_codes(codes.to_vec()));
    let (sides, mut steps) = (Sides { a, b }, Vec::new());
    let path = fill::Filler::new(Scoring::BLASTN).extend(sides);
    segment::push_steps(&mut steps, sides, &path, Scoring::BLASTN);
    segment::cigar(&steps)
}
