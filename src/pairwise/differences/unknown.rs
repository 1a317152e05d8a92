//! Where letters that are no bases hide what a genome has.

use std::ops::Range;

use super::runs::{Genomes, LONG};
use crate::seq::ranges;

/// How far from a run of N an alignment may end, because a few bases match by chance.
const NEAR: usize = 12;

/// Whether N leaves it open what a gap between two aligned flanks holds.
///
/// The length of a run of N is a guess, and the contigs on its two sides may overlap. So a gap that
/// starts or ends at one says nothing. An indel whose flanks adjoin is real, whatever lies deep in it.
pub(super) fn is_unknown(genomes: Genomes, records: [usize; 2], gap: &[Range<usize>; 2]) -> bool {
    let shorter = gap[0].len().min(gap[1].len());
    (0..2).any(|side| {
        let (gap, record) = (&gap[side], genomes[side].range(records[side]));
        let around =
            gap.start.saturating_sub(NEAR).max(record.start)..record.end.min(gap.end + NEAR);
        let bases = genomes[side].stretches_in(&around).iter();
        let bases = Vec::from_iter(bases.map(|(bases, _)| bases.clone()));
        ranges::outside(&bases, around).iter().any(|hidden| {
            let margin = if hidden.len() > 1 { NEAR } else { 0 };
            let is_near =
                |edge: usize| hidden.start <= edge + margin && edge <= hidden.end + margin;
            let is_inside = gap.start < hidden.end && hidden.start < gap.end;
            let hides_other_side = match hidden.len() {
                1 => gap.len() == shorter && shorter < LONG,
                _ => gap.len() == shorter || shorter >= LONG,
            };
            is_near(gap.start) || is_near(gap.end) || (is_inside && hides_other_side)
        })
    })
}
