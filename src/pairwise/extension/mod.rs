//! Stage 3: aligns base by base along a chain, and on from its ends.

pub(super) mod banded;
mod evidence;
pub(super) mod fill;
pub(super) mod follow;
pub(super) mod known;
mod lanes;
mod seed;
#[cfg(test)]
mod tests;

use super::cigar::{Cigar, CigarRun};
use super::column::Column;
use super::path::Sides;
use super::scoring::Scoring;
use super::segment;

/// The best alignment of a start of `reference` with a start of `query`, by the scores of blastn. Both
/// are [codes](crate::seq::dna::encode).
pub(crate) fn extend(reference: &[u8], query: &[u8]) -> Cigar {
    const BLASTN: Scoring = Scoring {
        transition: -15,
        transversion: -15,
        gap_end: 12,
        gap_column: 10,
        drop: 600,
        ..Scoring::STRICT
    };
    let [a, b] = &[reference, query].map(|codes| Column::of_codes(codes.to_vec()));
    let (sides, mut steps) = (Sides { a, b }, Vec::new());
    let path = fill::Filler::new(BLASTN).extend(sides);
    segment::push_steps(&mut steps, sides, &path, BLASTN);
    let runs = steps.iter().map(|step| CigarRun {
        operation: step.operation,
        len: step.len,
    });
    runs.collect()
}
