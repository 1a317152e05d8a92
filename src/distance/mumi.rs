//! MUMi (Deloger, El Karoui and Petit 2009), from the MUMs of two genomes.
//!
//! The published steps pair positions of the two genomes one to one, and count the rest as different.
//! Two things that no MUM can pair are no difference, and are taken off here: a repeat that is left
//! over in both genomes, and as many letters that are not bases as both genomes have.

use std::ops::Range;

use super::matrix::{Comparison, rounded};
use super::repeats::{self, RepeatPiece};
use crate::error::Result;
use crate::search::seeded::Selection;
use crate::seq::dna::PackedDna;
use crate::seq::{Match, PackedGenome, Side, Strand};

/// What MUMi needs of a genome, in the positions that its matches have.
pub(super) trait Compared {
    /// The number of its letters, bases or not.
    fn len(&self) -> u64;
    /// Its stretches of bases, in order, each with its record.
    fn stretches(&self) -> &[(Range<usize>, u32)];
    /// A part of one stretch.
    fn bases(&self, range: Range<usize>) -> Result<PackedDna>;
}

impl Compared for PackedGenome {
    fn len(&self) -> u64 {
        self.dna.len() as u64
    }

    fn stretches(&self) -> &[(Range<usize>, u32)] {
        self.stretches()
    }

    fn bases(&self, range: Range<usize>) -> Result<PackedDna> {
        Ok(self.dna.part(range))
    }
}

/// Compares a reference and a query. Swapping them does not change the distance.
///
/// `matches` are their MUMs, or maximal matches from which the rest can be told by nesting.
pub(super) fn mumi(matches: &[Match], genomes: [&dyn Compared; 2]) -> Result<Comparison> {
    let mums = Selection::outermost_mums(matches).without(mark_bridged);
    // Each genome is trimmed first once, so each shared position counts twice: once for each genome.
    let mut shared = 0;
    for first in Side::BOTH {
        let kept = trim(matches, &mums, first);
        shared += kept.iter().map(|kept| kept.len() as u64).sum::<u64>();
        let unpaired = |side: Side| {
            let paired = mums
                .along(side)
                .iter()
                .map(|&at| positions(&matches[at], &kept[at], side));
            repeats::leftovers(genomes[side as usize].stretches(), paired)
        };
        let leftovers = [first, first.other()].map(|side| (genomes[side as usize], unpaired(side)));
        if leftovers.iter().all(|(_, ranges)| !ranges.is_empty()) {
            let [ours, theirs] = leftovers.map(|(genome, ranges)| {
                ranges
                    .into_iter()
                    .map(|range| genome.bases(range))
                    .collect::<Result<Vec<RepeatPiece>>>()
            });
            shared += repeats::shared([&ours?, &theirs?]);
        }
    }
    let [reference_len, query_len] = genomes.map(Compared::len);
    let others = genomes.map(|genome| {
        let bases = genome
            .stretches()
            .iter()
            .map(|(stretch, _)| stretch.len() as u64);
        genome.len().saturating_sub(bases.sum())
    });
    let total = reference_len + query_len - 2 * others[0].min(others[1]);
    Ok(Comparison {
        distance: if total == 0 {
            0.0
        } else {
            rounded(total.saturating_sub(shared), total)
        },
        query_share: shared as f64 / (2 * query_len).max(1) as f64,
    })
}

/// Marks, from the right, those that their two neighbours cover; of two in a row, only one.
fn mark_bridged(mums: &[Match], order: &[usize], side: Side, dropped: &mut [bool]) {
    let mut spared = false;
    for three in order.windows(3).rev() {
        spared = !spared && mums[three[0]].end(side) >= mums[three[2]].start(side);
        dropped[three[1]] |= spared;
    }
}

/// For each match, the bases that it keeps, counted along the reference. Each MUM is cut off where the
/// next one starts on the `first` genome, and then loses what an earlier one holds on the other.
fn trim(matches: &[Match], mums: &Selection, first: Side) -> Vec<Range<u32>> {
    let mut kept = vec![0..0; matches.len()];
    let (order, second) = (mums.along(first), first.other());
    for (place, &at) in order.iter().enumerate() {
        let next = order
            .get(place + 1)
            .map_or(u64::MAX, |&next| matches[next].start(first));
        let mum = &matches[at];
        let len = mum.end(first).min(next) - mum.start(first);
        kept[at] = along(mum, 0..len as u32, first);
    }
    let start = |&at: &usize| (positions(&matches[at], &kept[at], second).start as u64, at);
    let mut starts: Vec<_> = mums.along(second).iter().map(start).collect();
    starts.sort_by_key(|&(start, _)| start);
    let mut reach = 0;
    for (start, at) in starts {
        let own = along(&matches[at], kept[at].clone(), second);
        let lost = u64::saturating_sub(reach, start).min(own.len() as u64) as u32;
        reach = reach.max(start + own.len() as u64);
        kept[at] = along(&matches[at], own.start + lost..own.end, second);
    }
    kept
}

/// Turns some of a match's bases, counted along the reference, into those along `side`, or back.
fn along(mum: &Match, bases: Range<u32>, side: Side) -> Range<u32> {
    match (side, mum.strand()) {
        (Side::Query, Strand::Reverse) => mum.len - bases.end..mum.len - bases.start,
        _ => bases,
    }
}

/// Where the `kept` bases of a match lie in one genome.
fn positions(mum: &Match, kept: &Range<u32>, side: Side) -> Range<usize> {
    let (start, bases) = (mum.start(side) as usize, along(mum, kept.clone(), side));
    start + bases.start as usize..start + bases.end as usize
}
