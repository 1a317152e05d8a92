//! Turns the alignments of two genomes into paths.

use std::ops::Range;

use rayon::prelude::*;

use super::junctions;
use super::refill::refill;
use super::replacements::drop_chance_runs;
use super::runs::{Genomes, Path, in_genome};
use super::synteny::{Outline, synteny_blocks};
use super::unknown::is_unknown;
use crate::pairwise::alignment::Alignment;
use crate::pairwise::cigar::Cigar;
use crate::pairwise::repeats::Repeats;
use crate::seq::{Side, ranges};

/// A displaced stretch that is so much more diverged than the two genomes is another copy of an old
/// repeat, and has not moved. Such copies share too few K-mers to be known as repeats.
const OTHER_COPY: f64 = 0.05;

/// The share of the columns that are not equal.
fn divergence(alignments: &[&Alignment]) -> f64 {
    let sum = |of: fn(&Cigar) -> u64| alignments.iter().map(|one| of(&one.cigar)).sum::<u64>();
    sum(Cigar::edits) as f64 / sum(Cigar::columns) as f64
}

/// How the query lies along the reference.
pub(super) struct Layout<'a> {
    /// In the reference's order, and without overlap there.
    pub(super) paths: Vec<Path>,
    /// The parts between the long gaps of those paths that are surely the same copy in both genomes.
    pub(super) placed: Vec<Outline>,
    /// The alignments of unique sequence that lie in such gaps.
    pub(super) displaced: Vec<Outline>,
    /// The alignments that are not displaced, those of further copies too, in the query's order.
    pub(super) sources: Vec<&'a Alignment>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        genomes: Genomes,
        repeats: [&Repeats; 2],
        alignments: &'a [Alignment],
    ) -> Self {
        let (one_to_one, mut sources): (Vec<_>, Vec<_>) =
            alignments.iter().partition(|one| one.is_primary);
        let outline = |records, ranges: [Range<usize>; 2], strand| {
            let unique = |side: usize| {
                let repeated = ranges::within(repeats[side].ranges(), ranges[side].clone());
                ranges[side].len() - ranges::size(repeated)
            };
            let unique = unique(0).min(unique(1));
            Outline {
                records,
                ranges,
                strand,
                unique,
            }
        };
        let outlines = Vec::from_iter(one_to_one.iter().map(|one| {
            let records = Side::BOTH.map(|side| one.record(side) as usize);
            outline(
                records,
                Side::BOTH.map(|side| in_genome(genomes, one, side)),
                one.strand,
            )
        }));
        let usual = divergence(&one_to_one);
        let (mut paths, mut displaced) = (Vec::new(), Vec::new());
        for block in synteny_blocks(&outlines, |records, gap| is_unknown(genomes, records, gap)) {
            let members = Vec::from_iter(block.members.iter().map(|&at| one_to_one[at]));
            if !block.is_displaced {
                paths.push(Path::along(genomes, &members, block.is_placed));
                sources.extend(members);
            } else if block.is_placed && divergence(&members) <= usual + OTHER_COPY {
                displaced.extend(block.members.iter().map(|&at| outlines[at].clone()));
            }
        }
        sources.sort_unstable_by_key(|one| (one.query_record, one.query.start));
        paths.par_iter_mut().for_each(|path| refill(genomes, path));
        junctions::recut(genomes, &mut paths);
        paths
            .par_iter_mut()
            .for_each(|path| drop_chance_runs(&mut path.runs));
        // A displaced alignment has not moved if its sequence has turned out to be in its place.
        let aligned = [0, 1].map(|side| {
            let parts = paths
                .iter()
                .flat_map(|path| path.parts().map(|ranges| ranges[side].clone()));
            ranges::union(parts)
        });
        displaced.retain(|one: &Outline| {
            let taken = |side: usize| {
                ranges::size(ranges::within(&aligned[side], one.ranges[side].clone()))
            };
            (0..2).all(|side| 2 * taken(side) < one.ranges[side].len())
        });
        let placed = paths.iter().filter(|path| path.is_placed).flat_map(|path| {
            path.parts()
                .map(|ranges| outline(path.records, ranges, path.strands[1]))
        });
        Self {
            placed: placed.collect(),
            paths,
            displaced,
            sources,
        }
    }
}
