//! The stretches that the query has turned, moved, copied, gained or lost.

mod blocks;
mod gaps;
mod moves;

use self::blocks::{CollinearBlocks, Event};
use super::findings::{Rearrangement, RearrangementKind};
use super::runs::{Genomes, in_record};
use super::synteny::Outline;
use crate::pairwise::alignment::Alignment;
use crate::seq::{Side, ranges};

/// The share of an insertion, in percent, that must align with the reference for it to be a duplication.
const COPIED_PERCENT: u64 = 80;

/// The rearrangements in the reference's order.
///
/// `placed` are the parts of the paths between their long gaps, and `displaced` the unique sequence
/// in those gaps. `sources` align the query with what it has of the reference, and are in its order.
pub(super) fn find(
    genomes: Genomes,
    [placed, displaced]: [&[Outline]; 2],
    sources: &[&Alignment],
) -> Vec<Rearrangement> {
    let mut events = moves::find(CollinearBlocks::new(placed.iter().chain(displaced)));
    // What is displaced and has not moved, such as an excised circle, leaves a gap.
    let moved = ranges::union(events.iter().map(|event| event.ranges[0].clone()));
    let has_moved = |one: &&Outline| {
        ranges::within(&moved, one.ranges[0].clone())
            .next()
            .is_some()
    };
    let blocks = CollinearBlocks::new(placed.iter().chain(displaced.iter().filter(has_moved)));
    events.extend(
        Side::BOTH
            .into_iter()
            .flat_map(|side| gaps::find(&blocks, genomes, side)),
    );
    let row = |Event {
                   kind,
                   records,
                   ranges,
                   strand,
               }| {
        let [reference, query] =
            [0, 1].map(|side| in_record(genomes[side], records[side], &ranges[side]));
        let row = Rearrangement {
            kind,
            reference_record: records[0] as u64,
            reference,
            query_record: records[1] as u32,
            query,
            strand,
        };
        as_duplication(&row, sources).unwrap_or(row)
    };
    let mut rows = Vec::from_iter(events.into_iter().map(row));
    rows.sort_by_key(|row| {
        (
            row.reference_record,
            row.reference.start,
            row.reference.end,
            row.kind,
        )
    });
    rows
}

/// An insertion as the duplication of a stretch of the reference, if it is one.
fn as_duplication(row: &Rearrangement, sources: &[&Alignment]) -> Option<Rearrangement> {
    let (record, inserted) = (row.query_record, &row.query);
    let first = sources
        .partition_point(|one| (one.query_record, one.query.end) <= (record, inserted.start));
    let end =
        sources.partition_point(|one| (one.query_record, one.query.start) < (record, inserted.end));
    let inside = sources
        .get(first..end)
        .filter(|_| row.kind == RearrangementKind::Insertion)?;
    let shared =
        |one: &Alignment| one.query.end.min(inserted.end) - one.query.start.max(inserted.start);
    let copied: u64 = inside.iter().map(|one| shared(one)).sum();
    let longest = inside
        .iter()
        .max_by_key(|one| (shared(one), one.reference.start))?;
    // An alignment that goes on outside the insertion loses as much of the reference there.
    let mut outside = [
        inserted.start.saturating_sub(longest.query.start),
        longest.query.end.saturating_sub(inserted.end),
    ];
    // One that runs through it has only paired a replacement with what it replaces.
    let is_copy =
        outside.contains(&0) && 100 * copied >= COPIED_PERCENT * (inserted.end - inserted.start);
    outside.swap(0, longest.strand as usize);
    let start = longest
        .reference
        .end
        .min(longest.reference.start + outside[0]);
    is_copy.then(|| Rearrangement {
        kind: RearrangementKind::Duplication,
        reference_record: longest.reference_record,
        reference: start..start.max(longest.reference.end.saturating_sub(outside[1])),
        strand: longest.strand,
        ..row.clone()
    })
}
