//! Inversions, relocations and translocations.
//!
//! A breakpoint is a pair of blocks that are neighbours in the query and not in the reference. One
//! event makes two or three of them, so events are found by undoing them: a block that fits its
//! place once it is turned is turned, and otherwise the lightest block at a breakpoint is taken out.
//! Its neighbours then join, which may show an event that holds the first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::blocks::{CollinearBlock, CollinearBlocks, Event, Way};
use crate::pairwise::differences::findings::RearrangementKind;
use crate::seq::{Side, Strand};

/// Takes n log n time for n blocks.
pub(super) fn find(mut blocks: CollinearBlocks) -> Vec<Event> {
    let (mut found, mut queue) = (Vec::new(), BinaryHeap::new());
    let rank = |blocks: &CollinearBlocks, number: usize| {
        Reverse((
            !is_plain_inversion(blocks, number),
            blocks[number].weight,
            number,
        ))
    };
    let mut changed: Vec<usize> = blocks.numbers().collect();
    loop {
        for number in changed.drain(..) {
            if blocks.has(number) {
                blocks.grow(number);
                let around = neighbours(&blocks[number]).chain([number]);
                queue.extend(around.map(|number| rank(&blocks, number)));
            }
        }
        let Some(first @ Reverse((_, _, number))) = queue.pop() else {
            return found;
        };
        if !blocks.has(number) || first != rank(&blocks, number) {
            continue;
        }
        if Way::BOTH
            .into_iter()
            .any(|way| fits_if_turned(&blocks, number, way))
        {
            found.push(blocks[number].as_event(RearrangementKind::Inversion));
            blocks.set_strand(number, turned(blocks[number].strand));
            changed.push(number);
        } else {
            let moved = intruder(&blocks, number).unwrap_or(number);
            let block = &blocks[moved];
            found.extend(kind_of_move(&blocks, block).map(|kind| block.as_event(kind)));
            changed.extend(neighbours(&blocks.remove(moved)));
        }
    }
}

/// The neighbour that keeps a light block from its place, if taking out the light one would mend nothing.
fn intruder(blocks: &CollinearBlocks, number: usize) -> Option<usize> {
    let ways = || {
        Side::BOTH
            .into_iter()
            .flat_map(|side| Way::BOTH.map(|way| (side, way)))
    };
    let mends = |(side, way): (Side, Way)| {
        let next = blocks[number].on(side).neighbour(way);
        next.is_some_and(|next| in_the_way(blocks, next, side, way.opposite()).is_some())
    };
    let others = ways().filter_map(|(side, way)| in_the_way(blocks, number, side, way));
    let moved = others.filter(|&other| kind_of_move(blocks, &blocks[other]).is_some());
    moved
        .min_by_key(|&other| (blocks[other].weight, other))
        .filter(|_| !ways().any(mends))
}

/// A block's neighbour on `side`, if without it the block would be collinear with the one beyond.
fn in_the_way(blocks: &CollinearBlocks, number: usize, side: Side, way: Way) -> Option<usize> {
    let block = &blocks[number];
    let next = block.on(side).neighbour(way)?;
    let beyond = blocks[next].on(side).neighbour(way)?;
    let other = block.on(side.other()).neighbour(way.across(block.strand));
    (other == Some(beyond) && blocks[beyond].strand == block.strand).then_some(next)
}

fn neighbours(block: &CollinearBlock) -> impl Iterator<Item = usize> {
    let on = |side| Way::BOTH.map(|way| block.on(side).neighbour(way));
    Side::BOTH.into_iter().flat_map(on).flatten()
}

fn turned(strand: Strand) -> Strand {
    Strand::reverse_if(strand == Strand::Forward)
}

fn fits_if_turned(blocks: &CollinearBlocks, number: usize, way: Way) -> bool {
    let next = blocks.collinear_on(number, Side::Query, way, turned(blocks[number].strand));
    next.is_some() && !blocks[number].is_backbone()
}

/// Whether turning a block mends all its breakpoints. Then it is an inversion, also between lighter ones.
fn is_plain_inversion(blocks: &CollinearBlocks, number: usize) -> bool {
    let fits = |way| fits_if_turned(blocks, number, way);
    let is_mended = |way| fits(way) || across_breakpoint(blocks, &blocks[number], way).is_none();
    Way::BOTH.into_iter().any(fits) && Way::BOTH.into_iter().all(is_mended)
}

/// The next block in the query, unless the query only goes from the end of a reference record to the
/// start of one: from contig to contig of a draft, or round a circle.
fn across_breakpoint<'a>(
    blocks: &'a CollinearBlocks,
    block: &CollinearBlock,
    way: Way,
) -> Option<&'a CollinearBlock> {
    let next = &blocks[block.on(Side::Query).neighbour(way)?];
    let [own, other] = [block, next].map(|block| block.on(Side::Reference));
    let joins_ends = own.is_outermost(way.across(block.strand))
        && other.is_outermost(way.opposite().across(next.strand))
        && (own.record != other.record || block.strand == next.strand);
    (!joins_ends).then_some(next)
}

/// `None` for a block at no breakpoint.
fn kind_of_move(blocks: &CollinearBlocks, block: &CollinearBlock) -> Option<RearrangementKind> {
    let is_at_home = |other: &CollinearBlock| {
        other.on(Side::Reference).record == block.on(Side::Reference).record
    };
    match Way::BOTH.map(|way| across_breakpoint(blocks, block, way)) {
        [None, None] => None,
        // The other end of the inversion lies in another contig, or past the start of a circle.
        [Some(only), None] | [None, Some(only)]
            if is_at_home(only) && only.strand != block.strand =>
        {
            Some(RearrangementKind::Inversion)
        }
        others if others.into_iter().flatten().any(is_at_home) => {
            Some(RearrangementKind::Relocation)
        }
        _ => Some(RearrangementKind::Translocation),
    }
}
