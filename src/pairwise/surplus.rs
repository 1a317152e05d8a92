//! Finds the unpaired ends of contigs that only repeat paired columns.
//!
//! Assemblers let contigs overlap, and a one-to-one alignment pairs one copy of each overlap. If the
//! other stayed in its context, later merges would pair some genomes with one copy and some with
//! the other, and no column there would hold them all.

use std::collections::BTreeMap;
use std::ops::Range;

use super::anchors::{Anchor, Stretch};
use super::frame::{Frame, Genomes, side_of};
use super::path::Diagonal;
use super::ranges::Ranges;
use super::segment::{self, Segment};
use crate::error::Result;
use crate::seq::Side;

/// The longest end that is looked at, and the most diagonals that are tried for one.
const LONGEST: usize = 2000;
const TRIES: usize = 8;

/// The surplus ends of each side, in order. An end is compared without gaps, along the diagonal of
/// a segment that stops at it or of an anchor that reaches into it.
pub(super) fn find(
    genomes: Genomes,
    segments: &[Segment],
    anchors: Vec<Anchor>,
) -> Result<[Vec<Stretch>; 2]> {
    let held = Side::BOTH.map(|side| segment::held(segments, side));
    let tips = segments.iter().flat_map(|segment| {
        let frame = segment.frame;
        [segment.start, segment.end].map(|tip| Anchor {
            frame,
            diagonal: Diagonal::at(tip, 0),
        })
    });
    let mut surplus = [Vec::new(), Vec::new()];
    for side in Side::BOTH {
        // For each contig, its ends that are still in question, each with its number of tries.
        let mut open: BTreeMap<u64, Vec<(Stretch, usize)>> = BTreeMap::new();
        for Segment { frame, .. } in segments {
            let contig = Stretch::whole(frame.record(side), side_of(side, (0, 0), frame.end).len());
            open.entry(contig.record).or_insert_with(|| {
                let ends = contig
                    .outside(&held[side as usize])
                    .into_iter()
                    .filter(|free| {
                        free.range.len() <= LONGEST
                            && (free.range.start == 0 || free.range.end == free.record_len)
                    });
                ends.map(|end| (end, 0)).collect()
            });
        }
        open.retain(|_, ends| !ends.is_empty());
        for Anchor { frame, diagonal } in tips.clone().chain(anchors.iter().copied()) {
            let own = side_of(side, diagonal.start(), diagonal.end());
            for (end, tries) in open.get_mut(&frame.record(side)).into_iter().flatten() {
                let range = frame.turn(side, end.range.clone());
                if *tries < TRIES && own.start <= range.end && range.start <= own.end {
                    *tries += 1;
                    if repeats(
                        genomes,
                        &frame,
                        diagonal,
                        (side, range),
                        &held[side.other() as usize],
                    )? {
                        surplus[side as usize].push(end.clone());
                        *tries = TRIES;
                    }
                }
            }
        }
        surplus[side as usize].sort_by_key(|end| (end.record, end.range.start));
    }
    Ok(surplus)
}

/// Whether `range` of one side is much like the columns across `diagonal` from it, and those are `held`.
fn repeats(
    genomes: Genomes,
    frame: &Frame,
    diagonal: Diagonal,
    (side, range): (Side, Range<usize>),
    held: &Ranges<u64>,
) -> Result<bool> {
    let other = side.other();
    let [own, theirs] =
        [side, other].map(|side| side_of(side, diagonal.start(), diagonal.end()).start);
    let Some(start) = (range.start + theirs).checked_sub(own) else {
        return Ok(false);
    };
    let across = start..start + range.len();
    if across.end > side_of(other, (0, 0), frame.end).end
        || !held
            .outside(frame.record(other), frame.turn(other, across.clone()))
            .is_empty()
    {
        return Ok(false);
    }
    let (ours, theirs) = (
        genomes.columns(frame, side, range)?,
        genomes.columns(frame, other, across)?,
    );
    let differences = ours
        .iter()
        .zip(theirs)
        .filter(|&(ours, theirs)| !ours.matches(theirs));
    Ok(differences.count() <= ours.len() / 5)
}
