//! Inversions, relocations and translocations.
//!
//! A breakpoint is a pair of segments that are neighbours in the query and not in the reference. One
//! event makes two or three of them, so events are found by undoing them: a segment that fits its
//! place once it is turned is turned, and otherwise the lightest segment at a breakpoint is taken out.
//! Its neighbours then join, which may show an event that holds the first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::findings::{Rearrangement, RearrangementKind};
use super::segments::{Direction, Segment, Segments};
use crate::seq::{Side, Strand};

/// Takes n log n time for n segments.
pub(super) fn find(mut segments: Segments) -> Vec<Rearrangement> {
    let (mut found, mut queue) = (Vec::new(), BinaryHeap::new());
    let rank = |segments: &Segments, number: usize| {
        Reverse((
            !is_plain_inversion(segments, number),
            segments[number].weight,
            number,
        ))
    };
    let mut changed: Vec<usize> = segments.numbers().collect();
    loop {
        for number in changed.drain(..) {
            if segments.has(number) {
                segments.grow(number);
                let around = neighbours(&segments[number]).chain([number]);
                queue.extend(around.map(|number| rank(&segments, number)));
            }
        }
        let Some(first @ Reverse((_, _, number))) = queue.pop() else {
            return found;
        };
        if !segments.has(number) || first != rank(&segments, number) {
            continue;
        }
        let segment = &segments[number];
        if Direction::BOTH
            .into_iter()
            .any(|way| fits_if_turned(&segments, number, way))
        {
            found.push(segment.as_rearrangement(RearrangementKind::Inversion));
            segments.set_strand(number, turned(segment.strand));
            changed.push(number);
        } else {
            found.extend(
                kind_of_move(&segments, segment).map(|kind| segment.as_rearrangement(kind)),
            );
            changed.extend(neighbours(&segments.remove(number)));
        }
    }
}

fn neighbours(segment: &Segment) -> impl Iterator<Item = usize> {
    let on = |side| Direction::BOTH.map(|way| segment.on(side).neighbour(way));
    Side::BOTH.into_iter().flat_map(on).flatten()
}

fn turned(strand: Strand) -> Strand {
    Strand::reverse_if(strand == Strand::Forward)
}

fn fits_if_turned(segments: &Segments, number: usize, way: Direction) -> bool {
    let strand = turned(segments[number].strand);
    segments
        .collinear_on(number, Side::Query, way, strand)
        .is_some()
}

/// Whether turning a segment mends all its breakpoints. Then it is an inversion, however heavy it is.
fn is_plain_inversion(segments: &Segments, number: usize) -> bool {
    let fits = |way| fits_if_turned(segments, number, way);
    let is_mended =
        |way| fits(way) || across_breakpoint(segments, &segments[number], way).is_none();
    Direction::BOTH.into_iter().any(fits) && Direction::BOTH.into_iter().all(is_mended)
}

/// The next segment in the query, unless the query only goes from the end of a reference record to the
/// start of one: from contig to contig of a draft, or round a circle.
fn across_breakpoint<'a>(
    segments: &'a Segments,
    segment: &Segment,
    way: Direction,
) -> Option<&'a Segment> {
    let next = &segments[segment.on(Side::Query).neighbour(way)?];
    let [own, other] = [segment, next].map(|segment| segment.on(Side::Reference));
    let joins_ends = own.is_outermost(way.across(segment.strand))
        && other.is_outermost(way.opposite().across(next.strand))
        && (own.record != other.record || segment.strand == next.strand);
    (!joins_ends).then_some(next)
}

/// `None` for a segment at no breakpoint.
fn kind_of_move(segments: &Segments, segment: &Segment) -> Option<RearrangementKind> {
    let is_at_home =
        |other: &Segment| other.on(Side::Reference).record == segment.on(Side::Reference).record;
    match Direction::BOTH.map(|way| across_breakpoint(segments, segment, way)) {
        [None, None] => None,
        // The other end of the inversion lies in another contig, or past the start of a circle.
        [Some(only), None] | [None, Some(only)]
            if is_at_home(only) && only.strand != segment.strand =>
        {
            Some(RearrangementKind::Inversion)
        }
        others if others.into_iter().flatten().any(is_at_home) => {
            Some(RearrangementKind::Relocation)
        }
        _ => Some(RearrangementKind::Translocation),
    }
}
