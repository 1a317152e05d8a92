//! Finding the matches of a batch of query records.

mod ahead;
mod batch;
pub(crate) mod ems;
mod hint;
mod hit;
mod interval;
mod lanes;
mod levels;
mod listing;
mod options;
mod pieces;
mod ranking;
mod spill;
mod unique;

use std::borrow::Cow;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use foldhash::HashMap;
use rayon::prelude::*;

pub(crate) use self::ahead::Ahead;
pub(crate) use self::batch::Batch;
use self::hint::Tally;
pub(crate) use self::hit::Hit;
use self::hit::Sorting;
use self::lanes::Lanes;
pub(crate) use self::options::Order;
#[cfg(test)]
pub(crate) use self::options::Tuning;
pub use self::options::{Mode, Options, Strand};
use self::pieces::{Grid, Piece, Slice};
pub(crate) use self::ranking::TASK as FEW_HITS;
use crate::cpu;
use crate::dna::{Bases, PackedDna};
use crate::error::{Error, Result};
use crate::index::phi::Phi;
use crate::index::{Checked, Index};
use crate::pipeline::BATCH_WEIGHT;

/// Short pieces that a lane takes at once.
const NEIGHBOURS: usize = 32;

/// Positions of a batch that no match crosses the ends of, and the tasks of the filter on them.
struct Part<'a> {
    forward: Cow<'a, PackedDna>,
    tasks: Vec<Vec<Slice>>,
}

/// Both strands of a part.
struct Query<'a> {
    forward: &'a PackedDna,
    reverse: PackedDna,
}

impl Query<'_> {
    fn strand(&self, strand: Strand) -> Bases<'_> {
        match strand {
            Strand::Forward => self.forward.bases(),
            Strand::Reverse => self.reverse.bases(),
        }
    }
}

/// The maximal matches that the mode may report.
#[derive(Default)]
struct Found {
    hits: Vec<Hit>,
    repeated: u64,
}

impl Found {
    fn joined(all: Vec<Self>) -> Self {
        let count: usize = all.iter().map(|found| found.hits.len()).sum();
        let join = |mut whole: Self, next: Self| {
            whole.hits.reserve_exact(count - whole.hits.len());
            whole.hits.extend(next.hits);
            whole.repeated += next.repeated;
            whole
        };
        all.into_iter().reduce(join).unwrap_or_default()
    }

    #[inline(always)]
    fn push(&mut self, hit: Hit, options: &Options) {
        self.repeated += u64::from(!hit.is_unique());
        if hit.is_unique() || !options.mode.is_unique() || options.across_strands {
            if self.hits.len() == self.hits.capacity() {
                cpu::grow_huge(&mut self.hits);
            }
            self.hits.push(hit);
        }
    }
}

/// One question put to one index. Threads can share it.
pub(crate) struct Search<'a> {
    pub(crate) index: &'a Index,
    pub(crate) options: &'a Options,
    pub(crate) tally: Tally,
    grid: Grid<'a>,
    /// With one genome, `per_genome` only changes which place a repeated [`Mode::Mem`] match gets.
    per_genome: bool,
    /// For each genome, whether it is reported.
    wanted: Option<Vec<bool>>,
    /// Present if occurrences have to be listed.
    phi: Option<&'a Phi>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(index: &'a Index, options: &'a Options) -> Result<Self> {
        let per_genome = options.per_genome && (index.genomes() > 1 || options.mode == Mode::Mem);
        let lists = per_genome || options.mode == Mode::MaxMatch;
        Ok(Self {
            index,
            options,
            tally: Tally::default(),
            grid: Grid::new(index, options),
            per_genome,
            wanted: options
                .genomes
                .as_deref()
                .map(|names| wanted(index, names))
                .transpose()?,
            phi: lists.then(|| index.checked(index.phi())).transpose()?,
        })
    }

    fn wants(&self, genome: u32) -> bool {
        self.wanted
            .as_ref()
            .is_none_or(|wanted| wanted.get(genome as usize) == Some(&true))
    }

    /// The weight at which a batch of queries should close; `None` if it must be a whole file.
    pub(crate) fn batch_weight(&self) -> Option<usize> {
        // Against each of many genomes, a query has many times the hits.
        let genomes = if self.per_genome {
            self.index.genomes()
        } else {
            1
        };
        (!self.options.whole_query).then(|| BATCH_WEIGHT / genomes.div_ceil(8).max(1))
    }

    /// All hits of `batch`, in the order of output.
    pub(crate) fn collect(&self, batch: &Batch) -> Result<Vec<Hit>> {
        let mut all = Vec::new();
        self.run(batch, &mut |hits| {
            all.extend_from_slice(hits);
            Ok(())
        })?;
        Ok(all)
    }

    /// Hands the hits of `batch` to `emit`, in the order of output, on the calling thread.
    pub(crate) fn run(
        &self,
        batch: &Batch,
        emit: &mut dyn FnMut(&[Hit]) -> Result<()>,
    ) -> Result<()> {
        let mut emit = |hits: &mut Vec<Hit>| {
            self.index.checked(self.keep_wanted(hits))?;
            self.tally.reported.fetch_add(hits.len() as u64, Relaxed);
            emit(hits)
        };
        let rest = self.part(
            batch,
            batch.lead.rest..batch.dna.len(),
            rayon::current_num_threads(),
        );
        if let (Some(phi), Mode::MaxMatch) = (self.phi, self.options.mode) {
            let (query, pieces) = self.index.checked(self.filter(&rest))?;
            return self.list_all(phi, self.segments(pieces), &query, &mut emit);
        }
        let found = batch.lead.finish(self, &rest)?;
        emit(&mut on_pool(found.hits.len() > FEW_HITS, || {
            self.judge(found)
        }))
    }

    /// The strands that are searched.
    fn strands(&self) -> Vec<Strand> {
        match self.options.across_strands {
            true => Strand::BOTH.into(),
            false => self.options.strands(),
        }
    }

    /// The part has a task for each of `threads`, if it has the cells.
    fn part<'b>(&self, batch: &'b Batch, range: Range<usize>, threads: usize) -> Part<'b> {
        let (options, strands) = (self.options, self.strands());
        let patterns = batch.patterns(range.clone(), options.min_length, &strands);
        let share = (strands.len() * range.len())
            .div_ceil(threads)
            .max(self.grid.cell());
        Part {
            tasks: self.grid.tasks(patterns, options.tuning.task.min(share)),
            forward: match range.len() == batch.dna.len() {
                true => Cow::Borrowed(&batch.dna),
                false => Cow::Owned(batch.dna.part(range)),
            },
        }
    }

    /// The pieces of each task.
    fn filter<'b>(&self, part: &'b Part) -> Checked<(Query<'b>, Vec<Vec<Piece>>)> {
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
    fn maximal(&self, part: &Part) -> Checked<Found> {
        on_pool(part.tasks.len() > 1, || {
            let (query, pieces) = self.filter(part)?;
            Ok(Found::joined(match self.phi {
                None => self.walk(pieces, &query)?,
                Some(phi) => self.list_longest(phi, &self.segments(pieces), &query)?,
            }))
        })
    }

    fn pieces(&self, task: &[Slice], query: &Query) -> Checked<Vec<Piece>> {
        cpu::bitwise(
            #[inline(always)]
            || self.grid.cut(task, query),
        )
    }

    /// All threads feed their lanes from one queue, with the long pieces first, so that few lanes idle at the end.
    fn walk(&self, pieces: Vec<Vec<Piece>>, query: &Query) -> Checked<Vec<Found>> {
        let (mut long, short): (Vec<&Piece>, Vec<&Piece>) =
            (pieces.iter().flatten()).partition(|piece| piece.len() > self.grid.cell() / 16);
        long.sort_by_key(|piece| Reverse(piece.len()));
        let queue: Vec<&[&Piece]> = long.chunks(1).chain(short.chunks(NEIGHBOURS)).collect();
        let next = AtomicUsize::new(0);
        let lanes = |_| {
            let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Relaxed))).fuse();
            Lanes::run(self.index, self.options, self.grid, query, taken.copied())
        };
        (0..pieces.len().min(rayon::current_num_threads()))
            .into_par_iter()
            .map(lanes)
            .collect()
    }

    /// Applies the mode to all of a batch's maximal matches, and sorts those that remain.
    fn judge(&self, Found { mut hits, repeated }: Found) -> Vec<Hit> {
        self.tally.repeated.fetch_add(repeated, Relaxed);
        if self.options.mode.is_unique() {
            let candidates =
                hits.len() - repeated as usize * usize::from(self.options.across_strands);
            unique::keep_unique(&mut hits, self.options);
            self.tally
                .dropped
                .fetch_add((candidates - hits.len()) as u64, Relaxed);
        }
        self.sorting().sort(&mut hits);
        hits
    }

    fn sorting(&self) -> Sorting {
        match (self.options.order, self.options.mode) {
            (Order::Query, _) => Sorting::ByQuery,
            (Order::Mummer, Mode::Mum) => Sorting::ByStrandAndText,
            (Order::Mummer, _) => Sorting::AlongEachStrand,
        }
    }

    /// Under `per_genome` the other genomes' matches were never reported.
    fn keep_wanted(&self, hits: &mut Vec<Hit>) -> Checked<()> {
        let mut outcome = Ok(());
        if self.wanted.is_some() && !self.per_genome {
            hits.retain(|hit| {
                let place = self.index.catalog.place(hit.text);
                place
                    .inspect_err(|&damaged| outcome = Err(damaged))
                    .is_ok_and(|place| self.wants(place.genome))
            });
        }
        outcome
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

fn wanted(index: &Index, names: &[Vec<u8>]) -> Result<Vec<bool>> {
    let all: Vec<&[u8]> = index.checked(index.catalog.genome_names.iter().collect())?;
    let mut found: HashMap<&[u8], bool> = names.iter().map(|name| (&name[..], false)).collect();
    let wanted = all
        .iter()
        .map(|name| found.get_mut(name).map(|found| *found = true).is_some())
        .collect();
    let Some(missing) = names.iter().find(|name| !found[&name[..]]) else {
        return Ok(wanted);
    };
    let some: Vec<_> = all
        .iter()
        .take(3)
        .map(|name| String::from_utf8_lossy(name))
        .collect();
    let cause = format!(
        "the index has no genome '{}'; it has '{}'{}",
        String::from_utf8_lossy(missing),
        some.join("', '"),
        if all.len() > some.len() {
            format!(" and {} more", all.len() - some.len())
        } else {
            String::new()
        },
    );
    Err(Error::input(&index.name, None, cause))
}
