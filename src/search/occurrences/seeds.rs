//! The matches of the plain search, in the groups and tasks in which they are walked.

use std::ops::Range;

use super::interval::ListedOccurrence;
use crate::search::found::Found;
use crate::search::pattern::Pattern;
use crate::seq::Strand;

/// A stretch of one pattern, and seeds that hold all matches that start in it.
#[derive(Clone)]
pub(super) struct SeedSegment<'a> {
    pub(super) pattern: Pattern,
    /// By start, and so by end.
    pub(super) seeds: &'a [ListedOccurrence],
    pub(super) starts: Range<usize>,
}

/// The query's longest matches.
pub(in crate::search) struct ListingSeeds {
    /// For each strand, by start.
    strands: [(Vec<ListedOccurrence>, Vec<Pattern>); 2],
}

impl ListingSeeds {
    /// `patterns` are those that were searched. One may come many times.
    pub(in crate::search) fn new(found: Vec<Found>, mut patterns: Vec<Pattern>) -> Self {
        patterns.dedup();
        let strands = Strand::BOTH.map(|strand| {
            let mut patterns: Vec<_> = (patterns.iter().copied())
                .filter(|pattern| pattern.strand == strand)
                .collect();
            let hits = found.iter().flat_map(|found| &found.hits);
            // Any pattern of a record knows where that record lies.
            let mut seeds: Vec<_> = (hits.filter(|hit| hit.strand() == strand))
                .map(|hit| {
                    let first = patterns.partition_point(|pattern| pattern.record < hit.record);
                    let Range { start, end } = patterns[first].range_of(hit);
                    ListedOccurrence::new(hit.reference, start, start, end)
                })
                .collect();
            seeds.sort_unstable_by_key(|seed| seed.start);
            patterns.sort_by_key(|pattern| pattern.start);
            (seeds, patterns)
        });
        Self { strands }
    }

    /// A segment for each chain of seeds that overlap by `min_length`. No match lies in two.
    pub(super) fn segments(&self, min_length: usize) -> impl Iterator<Item = SeedSegment<'_>> {
        self.strands.iter().flat_map(move |(seeds, patterns)| {
            let mut rest = &patterns[..];
            let chains = seeds.chunk_by(move |left, right| right.start + min_length <= left.end);
            chains.map(move |seeds| {
                while rest[0].end <= seeds[0].start {
                    rest = &rest[1..];
                }
                SeedSegment {
                    pattern: rest[0],
                    seeds,
                    starts: seeds[0].start..seeds[seeds.len() - 1].end + 1 - min_length,
                }
            })
        })
    }
}

/// Shares out `segments` among tasks of at most `size` starts. A task goes along one strand.
pub(super) fn tasks<'a>(
    mut segments: Vec<SeedSegment<'a>>,
    size: usize,
) -> Vec<Vec<SeedSegment<'a>>> {
    segments.sort_by_key(|segment| (segment.pattern.strand, segment.starts.start));
    let mut tasks = Vec::new();
    for strand in segments.chunk_by(|a, b| a.pattern.strand == b.pattern.strand) {
        let (mut task, mut room) = (Vec::new(), size);
        for segment in strand {
            let mut rest = segment.starts.clone();
            while !rest.is_empty() {
                let starts = rest.start..rest.start + rest.len().min(room);
                (rest.start, room) = (starts.end, room - starts.len());
                task.push(SeedSegment { starts, ..*segment });
                if room == 0 {
                    tasks.push(std::mem::take(&mut task));
                    room = size;
                }
            }
        }
        tasks.extend(Some(task).filter(|task| !task.is_empty()));
    }
    tasks
}
