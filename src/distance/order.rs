//! An order of genomes in which no name plays a part.

use std::cmp::Ordering;

use crate::seq::PackedGenome;

/// By length first. Genomes are equal if they have the same bases in the same places.
pub(super) fn by_sequence(first: &PackedGenome, second: &PackedGenome) -> Ordering {
    fn bounds(genome: &PackedGenome) -> impl Iterator<Item = (usize, usize, u32)> {
        let stretches = genome.stretches().iter();
        stretches.map(|(stretch, record)| (stretch.start, stretch.end, *record))
    }
    (first.dna.len().cmp(&second.dna.len()))
        .then_with(|| first.dna.bytes().cmp(second.dna.bytes()))
        .then_with(|| bounds(first).cmp(bounds(second)))
}
