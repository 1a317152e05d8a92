//! The three questions to a link index: the longest matches, each genome's longest, and all.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::cells::Cell;
use super::filters::{Filter, Frequent, Nested};
use super::spread::Spread;
use crate::error::Result;
use crate::index::links::{LinkIndex, LinkWalk, Placed};
use crate::index::{Checked, Damaged};
use crate::search::bands::{Banding, Bands};
use crate::search::found::Found;
use crate::search::options::{Mode, Order};
use crate::search::scope::Scope;
use crate::search::spill::Spill;
use crate::seq::{Match, PackedGenome, cpu};

/// Each cell of a stretch may have to follow one match to the stretch's end, so they must be few.
const MOST_CELLS: usize = 32;
/// Matches between the prefetching of their links and the test of their uniqueness.
const AHEAD: usize = 8;

#[derive(Clone, Copy)]
pub(in crate::search) struct LinkSearch<'a> {
    pub(in crate::search) scope: &'a Scope<'a>,
    pub(in crate::search) layout: &'a LinkIndex,
    /// What [`genome_ends`] gives.
    pub(in crate::search) genome_ends: &'a [u64],
    pub(in crate::search) batch: &'a PackedGenome,
}

/// For each genome, where the text of it and of all before it ends. It is empty unless a link index's genomes are judged apart.
pub(in crate::search) fn genome_ends(scope: &Scope) -> Checked<Vec<u64>> {
    if !scope.per_genome || scope.index.links().is_none() {
        return Ok(Vec::new());
    }
    let (catalog, mut ends) = (&scope.index.catalog, vec![0; scope.index.genomes()]);
    for stretch in catalog.stretches_from(0, 0)? {
        let stretch = stretch?;
        let [_, genome] = catalog.records.get(stretch.record)?;
        *ends.get_mut(genome as usize).ok_or(Damaged)? = stretch.text.0 + stretch.len;
    }
    (1..ends.len()).for_each(|genome| ends[genome] = ends[genome].max(ends[genome - 1]));
    Ok(ends)
}

impl LinkSearch<'_> {
    /// The matches that no longer stretch of the query holds; under `per_genome`, those of each genome.
    pub(in crate::search) fn maximal(self) -> Checked<Bands> {
        let (scope, options) = (self.scope, self.scope.options);
        // The walk gives one place of a match, which need not lie on the strand that is asked for.
        if !scope.per_genome && (options.mode != Mode::Mem || options.strand.is_none()) {
            return Ok(Bands(vec![self.walk(|found| self.judged(found))?]));
        }
        let (longest, banding) = (self.longest()?, Banding::new(scope));
        let list = |cells: &[Cell]| {
            let mut bands = Vec::from_iter((0..banding.count).map(|_| Found::default()));
            let report = |hit: Match| bands[banding.of(hit.genome)].push(hit, options);
            self.spread(cells, &longest, Nested::new(scope), report)?;
            Ok(Bands(bands.into_iter().map(|found| vec![found]).collect()))
        };
        let cells = Cell::all(self.batch, options.min_length, |_| options.tuning.cell);
        let tasks = self.tasks(&cells).into_par_iter().map(list);
        tasks.try_reduce(Bands::default, |earlier, later| Ok(earlier.joined(later)))
    }

    /// Every maximal match. They can be quadratically many, so they leave in waves, each sorted on its own.
    pub(in crate::search) fn all(
        self,
        emit: &mut dyn FnMut(&mut Vec<Match>) -> Result<()>,
    ) -> Result<()> {
        let (scope, options) = (self.scope, self.scope.options);
        let (longest, limit) = (scope.index.checked(self.longest())?, options.tuning.spill);
        let cells = Cell::all(self.batch, options.min_length, |_| options.tuning.cell);
        let by_position = options.order == Order::Query && !scope.per_genome;
        let size = options.tuning.task * rayon::current_num_threads();
        for wave in Cell::grouped(&cells, size, |last, next| {
            by_position || last.record != next.record
        }) {
            let spill = Mutex::new(Spill::new(scope.sorting(), limit));
            let store = |hits: &mut Vec<Match>| {
                spill
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .append(hits)
            };
            self.tasks(wave).into_par_iter().try_for_each(|cells| {
                let (mut hits, mut stored) = (Vec::new(), Ok(()));
                let report = |hit| {
                    if stored.is_ok() {
                        hits.push(hit);
                        if hits.len() > limit / 64 {
                            stored = store(&mut hits);
                        }
                    }
                };
                (scope.index).checked(self.spread(
                    cells,
                    &longest,
                    Frequent::new(scope),
                    report,
                ))?;
                stored.and_then(|()| store(&mut hits))
            })?;
            spill
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner)
                .finish(emit)?;
        }
        Ok(())
    }

    /// A few tasks for each thread.
    fn tasks<'c>(self, cells: &'c [Cell<'c>]) -> Vec<&'c [Cell<'c>]> {
        let positions: usize = cells.iter().map(|cell| cell.starts.len()).sum();
        let size = match rayon::current_num_threads() {
            1 => positions,
            threads => (positions / (8 * threads)).max(self.scope.options.tuning.cell),
        };
        Cell::grouped(cells, size, |_, _| true)
    }

    /// What `take` makes of each task's longest matches, in order.
    fn walk<T: Send>(
        self,
        take: impl Fn(Vec<(&Cell, Placed)>) -> Checked<T> + Sync,
    ) -> Checked<Vec<T>> {
        let (min_length, tuning) = (self.scope.options.min_length, self.scope.options.tuning);
        let cells = Cell::all(self.batch, min_length, |len| {
            tuning.task.max(len / MOST_CELLS)
        });
        let task = |cells: &[Cell]| {
            let (mut walk, mut found) = (
                LinkWalk::new(&self.layout.finder, tuning.cell / 32),
                Vec::new(),
            );
            for cell in cells {
                let report = |placed: Placed| {
                    found.extend((placed.len() >= min_length).then_some((cell, placed)))
                };
                walk.run(&cell.stretch, cell.starts.clone(), report)?;
            }
            take(found)
        };
        Cell::grouped(&cells, tuning.task / 4, |_, _| true)
            .into_par_iter()
            .map(task)
            .collect()
    }

    /// The longest matches, whose starts and ends both rise.
    fn longest(self) -> Checked<Vec<Placed>> {
        let parts =
            self.walk(|found| Ok(Vec::from_iter(found.into_iter().map(|(_, placed)| placed))))?;
        Ok(parts.concat())
    }

    /// Tells the unique matches from the repeated ones.
    fn judged(self, longest: Vec<(&Cell, Placed)>) -> Checked<Found> {
        let (links, mut found) = (&self.layout.links, Found::default());
        for (at, &(cell, placed)) in longest.iter().enumerate() {
            if let Some((_, later)) = longest.get(at + 2 * AHEAD) {
                links.prefetch_block(later.locus());
            }
            if let Some((_, next)) = longest.get(at + AHEAD) {
                links.prefetch_rows(next.locus())?;
            }
            let is_unique = !links.is_repeated(placed.locus(), placed.len())?;
            found.push(
                cell.matched(placed).with_uniqueness(is_unique),
                self.scope.options,
            );
        }
        Ok(found)
    }

    fn spread(
        self,
        cells: &[Cell],
        longest: &[Placed],
        filter: impl Filter,
        mut report: impl FnMut(Match),
    ) -> Checked<()> {
        let mut spread = Spread::new(self.scope, &self.layout.links, self.genome_ends, filter);
        cpu::bitwise(
            #[inline(always)]
            || (cells.iter()).try_for_each(|cell| spread.run(cell, longest, &mut report)),
        )
    }
}
