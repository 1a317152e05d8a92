//! Shares out the searches that list occurrences: each genome's longest matches, or all maximal ones.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::census::Census;
use super::collectors::{Collector, Every, Longest};
use super::genome_map::GenomeMap;
use super::seeds::{self, ListingSeeds, SeedSegment};
use super::walk::{self, ListingWalk};
use crate::error::Result;
use crate::index::Checked;
use crate::index::phi::Phi;
use crate::search::bands::{Banding, Bands};
use crate::search::found::Found;
use crate::search::options::{Mode, Options, Order};
use crate::search::pattern::Query;
use crate::search::scope::Scope;
use crate::search::spill::Spill;
use crate::seq::Match;

/// What a search needs to list occurrences, beside its index.
pub(in crate::search) struct Listing<'a> {
    /// The options of the plain search that finds the seeds.
    pub(in crate::search) seeding: Options,
    phi: Arc<Phi>,
    genomes: GenomeMap<'a>,
    /// Those that no task is using. They last for the whole search, and no match depends on them.
    censuses: Mutex<Vec<Census>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Listing<'a> {
    pub(in crate::search) fn new(scope: &Scope<'a>) -> Checked<Self> {
        let Options {
            min_length, tuning, ..
        } = *scope.options;
        Ok(Self {
            seeding: Options {
                min_length,
                tuning,
                mode: Mode::Mem,
                ..Options::default()
            },
            phi: scope.index.phi(min_length)?,
            genomes: GenomeMap::new(scope.index, scope.per_genome)?,
            censuses: Mutex::default(),
        })
    }

    fn walk<C: Collector>(
        &self,
        scope: &Scope,
        (tasks, query): (&[Vec<SeedSegment>], &Query),
        collector: impl Fn() -> C,
        report: impl FnMut(Match),
    ) -> Checked<()> {
        let mut census = locked(&self.censuses).pop().unwrap_or_default();
        let walks = tasks.iter().map(|task| {
            let query = query.strand(task[0].pattern.strand);
            ListingWalk::new(
                scope,
                (&self.phi, &self.genomes),
                (task, query),
                collector(),
            )
        });
        walk::take_turns(walks, &mut census, report)?;
        locked(&self.censuses).push(census);
        Ok(())
    }

    /// Each genome's longest matches.
    pub(in crate::search) fn longest(
        &self,
        scope: &Scope,
        seeds: &ListingSeeds,
        query: &Query,
    ) -> Checked<Bands> {
        let segments = seeds.segments(scope.options.min_length).collect();
        let banding = Banding::new(scope);
        let share = |tasks: &[Vec<SeedSegment>]| {
            let mut bands = Vec::from_iter((0..banding.count).map(|_| Found::default()));
            let report = |hit: Match| bands[banding.of(hit.genome)].push(hit, scope.options);
            let collector = || Longest::new(scope.genomes_judged());
            self.walk(scope, (tasks, query), collector, report)?;
            Ok(Bands(bands.into_iter().map(|found| vec![found]).collect()))
        };
        let tasks = seeds::tasks(segments, scope.options.tuning.cell);
        let found = shares(&tasks).map(share);
        found.try_reduce(Bands::default, |earlier, later| Ok(earlier.joined(later)))
    }

    /// Every maximal match. They can be quadratically many, so they leave in waves, each sorted on its own.
    pub(in crate::search) fn all(
        &self,
        scope: &Scope,
        seeds: &ListingSeeds,
        query: &Query,
        emit: &mut dyn FnMut(&mut Vec<Match>) -> Result<()>,
    ) -> Result<()> {
        let min_length = scope.options.min_length;
        let mut segments: Vec<_> = seeds.segments(min_length).collect();
        let extent = |SeedSegment {
                          pattern, starts, ..
                      }: &SeedSegment| {
            let range = starts.start..starts.end - 1 + min_length;
            let start = pattern.forward_start(range.clone());
            [start, start + range.len() as u32].map(|at| (pattern.record, at))
        };
        segments.sort_by_key(extent);
        let by_position = scope.options.order == Order::Query && !scope.per_genome;
        let (mut first, mut load, mut reach) = (0, 0, (0, 0));
        for (at, segment) in segments.iter().enumerate() {
            load += segment.starts.len() + min_length;
            reach = reach.max(extent(segment)[1]);
            let apart =
                |[start, _]: [(u32, u32); 2]| start.0 > reach.0 || (by_position && start >= reach);
            let full = load >= scope.options.tuning.task / 2;
            if segments
                .get(at + 1)
                .is_none_or(|next| full && apart(extent(next)))
            {
                self.list_wave(scope, &segments[first..=at], query)?
                    .finish(emit)?;
                (first, load) = (at + 1, 0);
            }
        }
        Ok(())
    }

    fn list_wave(&self, scope: &Scope, segments: &[SeedSegment], query: &Query) -> Result<Spill> {
        let limit = scope.options.tuning.spill;
        let spill = Mutex::new(Spill::new(scope.sorting(), limit));
        let store = |hits: &mut Vec<Match>| locked(&spill).append(hits);
        let share = |tasks: &[Vec<SeedSegment>]| {
            let (mut hits, mut stored) = (Vec::new(), Ok(()));
            let report = |hit| {
                if stored.is_ok() {
                    hits.push(hit);
                    if hits.len() > limit / 64 {
                        stored = store(&mut hits);
                    }
                }
            };
            let collector = || Every::new(scope.genomes_judged(), scope.options.max_occurrences);
            (scope.index).checked(self.walk(scope, (tasks, query), collector, report))?;
            stored.and_then(|()| store(&mut hits))
        };
        shares(&seeds::tasks(segments.to_vec(), scope.options.tuning.cell)).try_for_each(share)?;
        Ok(spill.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A few shares for each thread. The tasks of a share take turns.
fn shares<T: Sync>(tasks: &[T]) -> impl ParallelIterator<Item = &[T]> {
    let count = match rayon::current_num_threads() {
        1 => 1,
        threads => 4 * threads,
    };
    tasks.par_chunks(tasks.len().div_ceil(count).max(1))
}
