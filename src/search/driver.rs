//! Takes a batch of query records through the steps of a search.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_channel::Receiver;
use rayon::prelude::*;

use super::bands::{self, Bands};
use super::batch::{Batch, Lead};
use super::found::{Found, Tally};
use super::links::{self, LinkSearch};
use super::occurrences::{Listing, ListingSeeds};
use super::options::{Mode, Options, Order};
use super::pattern::{Pattern, Query};
use super::pieces::{Grid, Piece, Slice};
use super::ranking::TASK as FEW_HITS;
use super::scope::Scope;
use super::{longest, unique};
use crate::error::{Error, Result};
use crate::index::{Checked, Index};
use crate::seq::dna::PackedDna;
use crate::seq::{Match, PackedGenome, Strand, cpu};

/// Positions of a batch that no match crosses the ends of, and the tasks of the K-mer filter on them.
pub(super) struct BatchPart<'a> {
    pub(super) forward: Cow<'a, PackedDna>,
    pub(super) tasks: Vec<Vec<Slice>>,
}

/// One question put to one index. Threads can share it.
pub(crate) struct Search<'a> {
    pub(crate) scope: Scope<'a>,
    pub(crate) tally: Tally,
    pub(super) grid: Grid<'a>,
    /// Present if occurrences have to be listed by φ.
    listing: Option<Listing<'a>>,
    genome_ends: Vec<u64>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(index: &'a Index, options: &'a Options) -> Result<Self> {
        let scope = Scope::new(index, options)?;
        let lists = (scope.per_genome || options.mode == Mode::MaxMatch) && index.links().is_none();
        Ok(Self {
            listing: index.checked(lists.then(|| Listing::new(&scope)).transpose())?,
            genome_ends: index.checked(links::genome_ends(&scope))?,
            scope,
            tally: Tally::default(),
            grid: Grid::new(index, options),
        })
    }

    /// The share of a `usual` batch at which one should close; `None` if it must be a whole file.
    pub(crate) fn batch_weight(&self, usual: usize) -> Option<usize> {
        // Against each of many genomes, a query has many times the matches.
        let genomes = self.scope.genomes_judged();
        (!self.scope.options.whole_query).then(|| usual / genomes.div_ceil(8).max(1))
    }

    /// All matches of `query`, in the order of output.
    pub(crate) fn collect(&self, query: &PackedGenome) -> Result<Vec<Match>> {
        let mut all = Vec::new();
        self.run_after(&Lead::default(), query, &mut |hits| {
            all.extend_from_slice(hits);
            Ok(())
        })?;
        Ok(all)
    }

    /// Hands the matches of `batch` to `emit`, in the order of output, on the calling thread.
    pub(crate) fn run(
        &self,
        batch: &Batch,
        emit: &mut dyn FnMut(&[Match]) -> Result<()>,
    ) -> Result<()> {
        self.run_after(&batch.lead, batch, emit)
    }

    fn run_after(
        &self,
        lead: &Lead,
        query: &PackedGenome,
        emit: &mut dyn FnMut(&[Match]) -> Result<()>,
    ) -> Result<()> {
        let index = self.scope.index;
        let mut emit = |hits: &mut Vec<Match>| {
            index.checked(self.scope.keep_wanted(hits))?;
            self.tally.reported.fetch_add(hits.len() as u64, Relaxed);
            emit(hits)
        };
        let found = if let Some(layout) = index.links() {
            let search = LinkSearch {
                scope: &self.scope,
                layout,
                genome_ends: &self.genome_ends,
                batch: query,
            };
            if self.scope.options.mode == Mode::MaxMatch {
                return search.all(&mut emit);
            }
            let is_long = query.dna.len() > self.scope.options.tuning.cell;
            index.checked(on_pool(is_long, || search.maximal()))?
        } else {
            let rest = self.part(
                query,
                lead.rest..query.dna.len(),
                rayon::current_num_threads(),
            );
            if let (Some(listing), Mode::MaxMatch) = (&self.listing, self.scope.options.mode) {
                let (query, pieces) = index.checked(self.cut(&rest))?;
                let seeds = index.checked(self.seeds(listing, &rest, &pieces, &query))?;
                return listing.all(&self.scope, &seeds, &query, &mut emit);
            }
            self.finish(lead, &rest)?
        };
        let judge = |parts| self.judge(Found::joined(parts));
        let judged = match found.hits() > FEW_HITS {
            true => on_pool(true, || found.0.into_par_iter().map(judge).collect()),
            false => found.0.into_iter().map(judge).collect(),
        };
        bands::interleave(judged, &mut emit)
    }

    /// Searches the `rest` of a batch, and waits for the parts that went ahead.
    fn finish(&self, lead: &Lead, rest: &BatchPart) -> Result<Bands> {
        let index = self.scope.index;
        if lead.found.is_empty() {
            return index.checked(self.maximal(rest));
        }
        let last = self.in_order(rest);
        let mut parts = lead.found.iter().map(Receiver::recv).chain([Ok(last)]);
        parts.try_fold(Bands::default(), |all, part| {
            Ok(all.joined(index.checked(part.map_err(|_| Error::abandoned())?)?))
        })
    }

    /// A part's matches; sorted, if that leaves the whole sorted.
    pub(super) fn in_order(&self, part: &BatchPart) -> Checked<Bands> {
        let mut bands = self.maximal(part)?;
        if self.scope.options.order == Order::Query && !self.scope.per_genome {
            let mut found = Found::joined(bands.0.remove(0));
            self.scope.sorting().sort(&mut found.hits);
            bands.0.push(vec![found]);
        }
        Ok(bands)
    }

    /// The strands that are searched.
    fn strands(&self) -> Vec<Strand> {
        match self.scope.options.across_strands {
            true => Strand::BOTH.into(),
            false => self.scope.options.strands(),
        }
    }

    /// The part has a task for each of `threads`, if it has the cells.
    pub(super) fn part<'b>(
        &self,
        batch: &'b PackedGenome,
        range: Range<usize>,
        threads: usize,
    ) -> BatchPart<'b> {
        let (options, strands) = (self.scope.options, self.strands());
        let patterns = Pattern::all(batch, range.clone(), options.min_length, &strands);
        let share = (strands.len() * range.len())
            .div_ceil(threads)
            .max(self.grid.cell());
        BatchPart {
            tasks: self.grid.tasks(patterns, options.tuning.task.min(share)),
            forward: match range.len() == batch.dna.len() {
                true => Cow::Borrowed(&batch.dna),
                false => Cow::Owned(batch.dna.part(range)),
            },
        }
    }

    /// The pieces of each task.
    fn cut<'b>(&self, part: &'b BatchPart) -> Checked<(Query<'b>, Vec<Vec<Piece>>)> {
        let reverse =
            (self.strands().contains(&Strand::Reverse)).then(|| part.forward.reverse_complement());
        let query = Query {
            forward: &part.forward,
            reverse: reverse.unwrap_or_default(),
        };
        let pieces = part.tasks.par_iter().map(|task| self.pieces(task, &query));
        let pieces = pieces.collect::<Checked<_>>()?;
        Ok((query, pieces))
    }

    /// The matches that no longer stretch of the query holds; under `per_genome`, those of each genome.
    fn maximal(&self, part: &BatchPart) -> Checked<Bands> {
        on_pool(part.tasks.len() > 1, || {
            let (query, pieces) = self.cut(part)?;
            let Scope { index, options, .. } = self.scope;
            Ok(match &self.listing {
                Some(listing) => {
                    let seeds = self.seeds(listing, part, &pieces, &query)?;
                    listing.longest(&self.scope, &seeds, &query)?
                }
                None => Bands(vec![longest::search(
                    index, options, self.grid, &pieces, &query,
                )?]),
            })
        })
    }

    /// The longest matches, from which `listing` reaches all others.
    fn seeds(
        &self,
        listing: &Listing,
        part: &BatchPart,
        pieces: &[Vec<Piece>],
        query: &Query,
    ) -> Checked<ListingSeeds> {
        let found = longest::search(self.scope.index, &listing.seeding, self.grid, pieces, query)?;
        let patterns = part.tasks.iter().flatten().map(|slice| slice.pattern);
        Ok(ListingSeeds::new(found, patterns.collect()))
    }

    fn pieces(&self, task: &[Slice], query: &Query) -> Checked<Vec<Piece>> {
        cpu::bitwise(
            #[inline(always)]
            || self.grid.cut(task, query),
        )
    }

    /// Applies the mode to all of a batch's maximal matches, and sorts those that remain.
    fn judge(&self, Found { mut hits, repeated }: Found) -> Vec<Match> {
        self.tally.repeated.fetch_add(repeated, Relaxed);
        if self.scope.options.mode.is_unique() {
            let candidates =
                hits.len() - repeated as usize * usize::from(self.scope.options.across_strands);
            unique::keep_unique(&mut hits, self.scope.options, self.scope.across_strands());
            self.tally
                .dropped
                .fetch_add((candidates - hits.len()) as u64, Relaxed);
        }
        self.scope.sorting().sort(&mut hits);
        hits
    }
}

/// Moves to the thread pool once for all the parallel steps of `work`, if it `has_steps`. From outside,
/// each of them would have to wake a thread there, and then this one.
fn on_pool<T: Send>(has_steps: bool, work: impl FnOnce() -> T + Send) -> T {
    if has_steps {
        rayon::scope(|_| work())
    } else {
        work()
    }
}
