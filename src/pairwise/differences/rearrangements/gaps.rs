//! What lies between blocks: long insertions and deletions.

use super::blocks::{CollinearBlocks, Event, Way};
use crate::pairwise::differences::findings::RearrangementKind;
use crate::pairwise::differences::replacements::SURE_RUN;
use crate::pairwise::differences::runs::{Genomes, LONG, reverse_complement};
use crate::pairwise::differences::unknown::is_unknown;
use crate::seq::{Side, Strand};

/// The events in the gaps on one side.
pub(super) fn find(
    blocks: &CollinearBlocks,
    genomes: Genomes,
    side: Side,
) -> impl Iterator<Item = Event> {
    let gaps = blocks
        .numbers()
        .filter_map(move |number| gap_after(blocks, number, side));
    gaps.filter_map(move |mut gap| {
        if gap.ranges[side as usize].len() < LONG || is_unknown(genomes, gap.records, &gap.ranges) {
            return None;
        }
        if is_turned(genomes, &gap) {
            gap.kind = RearrangementKind::Inversion;
            gap.strand = Strand::reverse_if(gap.strand == Strand::Forward);
            return (side == Side::Reference).then_some(gap);
        }
        let place = &mut gap.ranges[side.other() as usize];
        place.end = place.start;
        Some(gap)
    })
}

/// The unaligned stretch between a block and the next on one side, as an insertion or a deletion.
///
/// Its range on the other side is what lies between the same blocks or, if they are not collinear,
/// the empty range at the edge of the heavier one. It has no place there if a contig ends: the stretch
/// may then be missing only from the assembly.
fn gap_after(blocks: &CollinearBlocks, number: usize, side: Side) -> Option<Event> {
    let left = &blocks[number];
    let right = &blocks[left.on(side).neighbour(Way::Right)?];
    let flanks = [(left, Way::Right), (right, Way::Left)];
    let flanks = flanks.map(|(flank, way)| (flank.on(side.other()), way.across(flank.strand)));
    let edges = flanks.map(|(locus, way)| locus.edge(way));
    let heavier = usize::from(right.weight > left.weight);
    let place = if blocks.collinear(number, side, Way::Right).is_some() {
        edges[0].min(edges[1])..edges[0].max(edges[1])
    } else if flanks.iter().any(|(locus, way)| locus.is_outermost(*way)) {
        return None;
    } else {
        edges[heavier]..edges[heavier]
    };
    let mut ranges = [place.clone(), place];
    ranges[side as usize] = left.on(side).range.end..right.on(side).range.start;
    let flank = [left, right][heavier];
    Some(Event {
        kind: [RearrangementKind::Deletion, RearrangementKind::Insertion][side as usize],
        records: Side::BOTH.map(|side| flank.on(side).record),
        ranges,
        strand: flank.strand,
    })
}

/// Whether a gap is an inversion that is too short for an alignment of its own.
fn is_turned(genomes: Genomes, gap: &Event) -> bool {
    gap.ranges[0].len() == gap.ranges[1].len() && {
        let [old, mut new] = [0, 1].map(|side| {
            let mut codes = Vec::new();
            genomes[side].append_codes(gap.ranges[side].clone(), &mut codes);
            codes
        });
        if gap.strand == Strand::Forward {
            reverse_complement(&mut new);
        }
        // A SNP near one end makes the gap a little longer there.
        let is_alike = |a: &[u8], b: &[u8]| {
            let equal = a.iter().zip(b).filter(|(a, b)| a == b).count();
            5 * equal >= 4 * old.len()
        };
        (0..=SURE_RUN as usize).any(|by| is_alike(&old[by..], &new) || is_alike(&old, &new[by..]))
    }
}
