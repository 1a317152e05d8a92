//! Aligns what a displaced alignment had taken from its true partner.
//!
//! The aligner may pair a stretch with a closer copy elsewhere, and leave the copy in its own place
//! unaligned. Once that alignment is set aside, the two sides of such a gap are free for each other.

use super::junctions::{equal_runs, scores};
use super::replacements::drop_chance_runs;
use super::runs::{EqualRun, Genomes, LONG, Path, is_long};
use crate::pairwise::column::Column;
use crate::pairwise::extension::fill::Filler;
use crate::pairwise::path::Sides;
use crate::pairwise::scoring::{MATCH, Scoring};
use crate::seq::ranges::{self, RangeList};

/// The longest side of a gap that is searched.
const MAX_GAP: usize = 200_000;
/// The score that a part needs to count as homologous.
const SIGNIFICANT: i64 = LONG as i64 * MATCH as i64;

/// Adds to a path what is homologous in those of its gaps that hold `freed` positions of either genome.
pub(super) fn refill(genomes: Genomes, path: &mut Path, freed: &[RangeList; 2]) {
    let (mut filler, mut found) = (None, Vec::new());
    for pair in path.runs.windows(2) {
        let (from, to) = (pair[0].end(), pair[1].start);
        let gap = path.forward(from, to);
        let is_freed = |side: usize| {
            ranges::within(&freed[side], gap[side].clone())
                .next()
                .is_some()
        };
        if !gap.iter().all(|side| (LONG..MAX_GAP).contains(&side.len())) || !(0..2).any(is_freed) {
            continue;
        }
        let [a, b] = &path.codes(genomes, from, to).map(Column::of_codes);
        let (sides, filler) = (
            Sides { a, b },
            filler.get_or_insert_with(|| Filler::new(Scoring::STRICT)),
        );
        let mut runs = vec![pair[0]];
        runs.extend(equal_runs(sides, &filler.through(sides, &[]), from).chain([pair[1]]));
        drop_chance_runs(&mut runs);
        let parts = runs[1..runs.len() - 1].chunk_by(|last, next| !is_long(last.gap(*next)));
        let is_homologous = |part: &&[EqualRun]| scores(part).last() >= Some(&SIGNIFICANT);
        found.extend(parts.filter(is_homologous).flatten());
    }
    if !found.is_empty() {
        found.append(&mut path.runs);
        found.sort_by_key(|run: &EqualRun| run.start);
        found.into_iter().for_each(|run| path.push(run));
    }
}
