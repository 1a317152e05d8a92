//! Aligns the two sides of a long gap with each other.
//!
//! The aligner may have paired one side with a closer copy elsewhere, or have had no anchor in it.
//! Between two flanks of a path, both sides are free for each other and need little evidence.

use std::ops::Range;

use super::junctions::{equal_runs, scores};
use super::replacements::drop_chance_runs;
use super::runs::{EqualRun, Genomes, LONG, Path, is_long};
use super::unknown::is_unknown;
use crate::pairwise::column::Column;
use crate::pairwise::extension::fill::Filler;
use crate::pairwise::path::Sides;
use crate::pairwise::scoring::{MATCH, Scoring};

/// The longest side of a gap that is searched.
const MAX_GAP: usize = 200_000;
/// The score that a part needs to count as homologous.
const SIGNIFICANT: i64 = LONG as i64 * MATCH as i64;

/// Adds to a path what is homologous in its long gaps.
pub(super) fn refill(genomes: Genomes, path: &mut Path) {
    let (mut filler, mut found) = (None, Vec::new());
    for pair in path.runs.windows(2) {
        let (from, to) = (pair[0].end(), pair[1].start);
        let gap = path.forward(from, to);
        let is_searched = |side: &Range<usize>| (LONG..MAX_GAP).contains(&side.len());
        if !gap.iter().all(is_searched) || is_unknown(genomes, path.records, &gap) {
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
