//! Decide which of the maximal matches are reported, and which can lead to no more that are.
//!
//! They get the matches of one range of the query at a time, a *level*, by rising start and then from
//! the longest. So an earlier match holds a later one exactly if it ends no earlier.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::search::options::{Mode, Options};
use crate::search::scope::Scope;
use crate::seq::{GenomeId, Match, Strand};

pub(super) trait Filter {
    /// Matches that were offered before may come again, cut to start just before the cell.
    fn begin_cell(&mut self);

    /// No match is wanted that ends here or earlier.
    fn reach(&self) -> usize;

    /// The last genome that wants a match with this `end`, which must be past the reach.
    fn last_genome(&self, end: usize) -> usize;

    /// Takes a match of the open level, which has this `end` in the batch.
    fn offer(&mut self, hit: Match, end: usize);

    fn close(&mut self, end: usize, report: impl FnMut(Match));
}

/// For each class of matches, the end up to which it wants no more; and the least of those.
struct Reaches {
    /// A tournament tree, whose second half has the classes.
    tree: Vec<usize>,
}

impl Reaches {
    fn new(classes: usize, is_wanted: impl Fn(usize) -> bool) -> Self {
        let leaves = (0..classes.next_power_of_two()).map(|class| {
            if class < classes && is_wanted(class) {
                0
            } else {
                usize::MAX
            }
        });
        let mut tree = Vec::from_iter(leaves.clone().chain(leaves));
        for node in (1..tree.len() / 2).rev() {
            tree[node] = tree[2 * node].min(tree[2 * node + 1]);
        }
        Self { tree }
    }

    #[inline(always)]
    fn of(&self, class: usize) -> usize {
        self.tree
            .get(self.tree.len() / 2 + class)
            .copied()
            .unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn least(&self) -> usize {
        self.tree[1]
    }

    /// The last class whose reach is before `end`.
    #[inline(always)]
    fn last_before(&self, end: usize) -> usize {
        let mut node = 1;
        while node < self.tree.len() / 2 {
            node = 2 * node + usize::from(self.tree[2 * node + 1] < end);
        }
        node - self.tree.len() / 2
    }

    #[inline(always)]
    fn set(&mut self, class: usize, reach: usize) {
        let mut node = self.tree.len() / 2 + class;
        self.tree[node] = reach;
        while node > 1 {
            let least = self.tree[node].min(self.tree[node ^ 1]);
            node /= 2;
            if std::mem::replace(&mut self.tree[node], least) == least {
                break;
            }
        }
    }
}

/// Whether a class of matches is that of a genome that is reported.
fn wants(scope: &Scope, genome: usize) -> bool {
    !scope.per_genome || scope.wants(GenomeId(genome as u32))
}

/// Keeps each genome's matches that no other of that genome holds, each at its first place.
pub(super) struct Nested<'a> {
    options: &'a Options,
    reaches: Reaches,
    /// For each genome, its best match in the open level, which is unique if it is alone there.
    best: Vec<Option<Match>>,
    /// The genomes that have one.
    present: Vec<usize>,
}

impl<'a> Nested<'a> {
    pub(super) fn new(scope: &Scope<'a>) -> Self {
        Self {
            options: scope.options,
            reaches: Reaches::new(scope.genomes_judged(), |genome| wants(scope, genome)),
            best: vec![None; scope.genomes_judged()],
            present: Vec::new(),
        }
    }
}

impl Filter for Nested<'_> {
    /// The reaches stay true, and spare the search those matches that lead to no new one.
    fn begin_cell(&mut self) {}

    #[inline(always)]
    fn reach(&self) -> usize {
        self.reaches.least()
    }

    #[inline(always)]
    fn last_genome(&self, end: usize) -> usize {
        self.reaches.last_before(end)
    }

    #[inline(always)]
    fn offer(&mut self, hit: Match, end: usize) {
        let genome = hit.genome.index();
        if end <= self.reaches.of(genome) {
            return;
        }
        let order = |hit: &Match| {
            (
                !self.options.reports(hit.strand()),
                hit.reference,
                hit.strand(),
            )
        };
        self.best[genome] = Some(match self.best[genome] {
            Some(other) => std::cmp::min_by_key(other, hit, order).with_uniqueness(false),
            None => {
                self.present.push(genome);
                hit
            }
        });
    }

    #[inline(always)]
    fn close(&mut self, end: usize, mut report: impl FnMut(Match)) {
        for genome in self.present.drain(..) {
            self.reaches.set(genome, end);
            // A unique match on the other strand may still show that another is twice in the query.
            let is_needed =
                |hit: &Match| self.options.mode != Mode::Mem || self.options.reports(hit.strand());
            self.best[genome].take().filter(is_needed).map(&mut report);
        }
    }
}

/// Keeps every match whose string occurs at most `limit` times in its class: a strand of a genome.
pub(super) struct Frequent<'a> {
    options: &'a Options,
    limit: usize,
    reaches: Reaches,
    /// For each class, the `limit + 1` greatest ends. A match that ends no later than all of them occurs too often.
    ends: Vec<BinaryHeap<Reverse<usize>>>,
    /// The classes that have an end.
    present: Vec<usize>,
    level: Vec<Match>,
}

impl<'a> Frequent<'a> {
    pub(super) fn new(scope: &Scope<'a>) -> Self {
        let (options, classes) = (scope.options, 2 * scope.genomes_judged());
        let is_wanted = |class: usize| {
            let mut strands = options.strands().into_iter();
            wants(scope, class / 2)
                && strands.any(|strand| Self::side(options, strand) == class % 2)
        };
        Self {
            options,
            limit: options
                .max_occurrences
                .map_or(usize::MAX, |limit| limit as usize),
            reaches: Reaches::new(classes, is_wanted),
            ends: vec![BinaryHeap::new(); classes],
            present: Vec::new(),
            level: Vec::new(),
        }
    }

    /// Under `across_strands` the two strands of a genome are one class.
    #[inline(always)]
    fn side(options: &Options, strand: Strand) -> usize {
        strand as usize * usize::from(!options.across_strands)
    }

    #[inline(always)]
    fn class(&self, hit: &Match) -> usize {
        2 * hit.genome.index() + Self::side(self.options, hit.strand())
    }
}

impl Filter for Frequent<'_> {
    /// No match may count twice.
    fn begin_cell(&mut self) {
        for class in self.present.drain(..) {
            self.ends[class].clear();
            self.reaches.set(class, 0);
        }
    }

    #[inline(always)]
    fn reach(&self) -> usize {
        self.reaches.least()
    }

    #[inline(always)]
    fn last_genome(&self, end: usize) -> usize {
        self.reaches.last_before(end) / 2
    }

    #[inline(always)]
    fn offer(&mut self, hit: Match, end: usize) {
        let class = self.class(&hit);
        if end <= self.reaches.of(class) {
            return;
        }
        self.level.push(hit.with_uniqueness(false));
        if self.limit < usize::MAX {
            let ends = &mut self.ends[class];
            self.present.extend(ends.is_empty().then_some(class));
            if ends.len() > self.limit {
                ends.pop();
            }
            ends.push(Reverse(end));
            if let Some(&Reverse(reach)) = ends.peek().filter(|_| ends.len() > self.limit) {
                self.reaches.set(class, reach);
            }
        }
    }

    #[inline(always)]
    fn close(&mut self, end: usize, mut report: impl FnMut(Match)) {
        for hit in &self.level {
            if end > self.reaches.of(self.class(hit)) && self.options.reports(hit.strand()) {
                report(*hit);
            }
        }
        self.level.clear();
    }
}
