//! What lies between one-to-one alignments: long insertions and deletions, and duplications.

use std::ops::Range;

use super::blocks::{CollinearBlocks, MIN_LEN, Way};
use super::findings::{Rearrangement, RearrangementKind, Variant};
use super::records::Records;
use crate::error::Result;
use crate::pairwise::alignment::Alignment;
use crate::seq::dna::OTHER;
use crate::seq::{Side, Strand};

/// The share of an insertion, in percent, that must align with the reference for it to be a duplication.
const COPIED_PERCENT: u64 = 80;

/// The unaligned stretch between two blocks that follow each other on one side.
struct Gap {
    side: Side,
    records: [u64; 2],
    /// On the other side, what lies between the same blocks or, if they are not collinear, the empty
    /// range at the edge of the heavier one.
    ranges: [Range<u64>; 2],
    strand: Strand,
    is_collinear: bool,
}

/// The gaps on one side for which the other side has a place. It has none if a contig ends there: the
/// stretch may then be missing only from the assembly.
fn gaps(blocks: &CollinearBlocks, side: Side) -> impl Iterator<Item = Gap> {
    blocks.numbers().filter_map(move |number| {
        let left = &blocks[number];
        let right = &blocks[left.on(side).neighbour(Way::Right)?];
        let flanks = [(left, Way::Right), (right, Way::Left)];
        let flanks = flanks.map(|(flank, way)| (flank.on(side.other()), way.across(flank.strand)));
        let edges = flanks.map(|(locus, way)| locus.edge(way));
        let heavier = usize::from(right.weight > left.weight);
        let is_collinear = blocks.collinear(number, side, Way::Right).is_some();
        let place = if is_collinear {
            edges[0].min(edges[1])..edges[0].max(edges[1])
        } else if flanks.iter().any(|(locus, way)| locus.is_outermost(*way)) {
            return None;
        } else {
            edges[heavier]..edges[heavier]
        };
        let mut ranges = [place.clone(), place];
        ranges[side as usize] = left.on(side).range.end..right.on(side).range.start;
        let flank = [left, right][heavier];
        Some(Gap {
            side,
            records: Side::BOTH.map(|side| flank.on(side).record),
            ranges,
            strand: flank.strand,
            is_collinear,
        })
    })
}

impl Gap {
    /// The codes of both sides, in the reference's direction.
    fn codes(&self, [reference, query]: [&dyn Records; 2]) -> Result<[Vec<u8>; 2]> {
        Ok([
            reference.codes(self.records[0], self.ranges[0].clone())?,
            query.strand_codes(self.records[1], self.ranges[1].clone(), self.strand)?,
        ])
    }

    /// Whether its own side has sequence that the other lacks. A run of N stands for any sequence of any
    /// length, so it may be what the other side has.
    fn is_event(&self, codes: &[Vec<u8>; 2]) -> bool {
        let (own, other) = (
            &codes[self.side as usize],
            &codes[self.side.other() as usize],
        );
        let bases = own.iter().filter(|&&code| code != OTHER).count();
        bases as u64 >= MIN_LEN
            && !other.contains(&OTHER)
            && (bases == own.len() || (other.len() as u64) < MIN_LEN)
    }

    fn as_rearrangement(&self) -> Rearrangement {
        let [mut reference, mut query] = self.ranges.clone();
        let (kind, place) = match self.side {
            Side::Reference => (RearrangementKind::Deletion, &mut query),
            Side::Query => (RearrangementKind::Insertion, &mut reference),
        };
        place.end = place.start;
        Rearrangement {
            kind,
            reference_record: self.records[0],
            reference,
            query_record: self.records[1] as u32,
            query,
            strand: self.strand,
        }
    }
}

/// The insertions and deletions between blocks, and the edits of those that are known to the base.
pub(super) fn find(
    blocks: &CollinearBlocks,
    genomes: [&dyn Records; 2],
) -> Result<(Vec<Rearrangement>, Vec<Variant>)> {
    let (mut found, mut edits) = (Vec::new(), Vec::new());
    for gap in Side::BOTH.into_iter().flat_map(|side| gaps(blocks, side)) {
        let codes = gap.codes(genomes)?;
        if gap.is_event(&codes) {
            found.push(gap.as_rearrangement());
        }
        let is_edit = gap.side == Side::Reference
            && gap.is_collinear
            && codes[0].len() != codes[1].len()
            && codes.iter().any(|codes| (codes.len() as u64) < MIN_LEN)
            && codes.iter().all(|codes| !codes.contains(&OTHER));
        if is_edit {
            let [reference, alternative] = codes;
            edits.push(Variant {
                record: gap.records[0],
                start: gap.ranges[0].start,
                reference,
                alternative,
            });
        }
    }
    Ok((found, edits))
}

/// Turns each insertion that is a copy of a stretch of the reference into a duplication of that stretch.
/// `copies` align what the one-to-one alignments left of the query, and are in its order.
pub(super) fn mark_duplications(found: &mut [Rearrangement], copies: &[Alignment]) {
    let len = |range: &Range<u64>| range.end - range.start;
    for event in found
        .iter_mut()
        .filter(|event| event.kind == RearrangementKind::Insertion)
    {
        let [first, end] = [event.query.start, event.query.end].map(|position| {
            copies.partition_point(|copy| {
                (copy.query_record, copy.query.start) < (event.query_record, position)
            })
        });
        let inside = &copies[first..end];
        let copied: u64 = inside.iter().map(|copy| len(&copy.query)).sum();
        if let Some(longest) = inside
            .iter()
            .max_by_key(|copy| (len(&copy.query), copy.reference.start))
            && 100 * copied >= COPIED_PERCENT * len(&event.query)
        {
            event.kind = RearrangementKind::Duplication;
            (event.reference_record, event.reference) =
                (longest.reference_record, longest.reference.clone());
            event.strand = longest.strand;
        }
    }
}
