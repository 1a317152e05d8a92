//! The matches that decide two genomes' MUMi, in time that follows their differences.
//!
//! A match is *firm* if it holds a K-mer that the reference has once, counting both strands. After a
//! substitution the same diagonal usually goes on, so most firm matches need no look-up. What lies
//! inside one in the query never counts: either the firm match is a MUM and includes it, or the query
//! repeats both. So repeats cost nothing there, and the table is asked only about the K-mers between
//! firm matches, nearly all of which its Bloom filter turns away. Those look-ups wait in a queue, so that
//! their cache misses overlap.
//!
//! A match inside a firm one can still disqualify another, by covering it in the reference. That
//! takes an inverted repeat, and [`Scan::add_rivals`] finds those few afterwards.

use std::ops::Range;

use super::copies::{Copies, FLANK, Flanks, Front};
use super::extend::{Diagonal, Pair, stretch_at};
use super::seeds::{K, MIN_LENGTH, STEP, Seed, Seeds};
use crate::seq::dna::WORD_BASES;
use crate::seq::{Match, PackedGenome, Side, Strand, cpu};

/// The steps allowed for each base of the query, and besides. Past that, an r-index is faster.
const STEPS_PER_BASE: usize = 4;
const SPARE_STEPS: usize = 1 << 16;

/// K-mers in a row that may miss the diagonal before another is sought: a substitution's and more.
const PATIENCE: usize = K / STEP + 3;

const QUEUE_LEN: usize = 64;

/// The occurrences of a K-mer that are visited in turn. Any more are sifted by their flanks.
const FEW_COPIES: usize = 6;

/// The occurrences that are sifted in the time of one step.
const SIFTED_PER_STEP: usize = 16;

/// Maximal matches of the records in `range` that hold the outermost MUMs, or `None` if repeats make the search too long.
pub(crate) fn matches(
    seeds: &Seeds,
    copies: &mut Copies,
    query: &PackedGenome,
    range: Range<usize>,
) -> Option<Vec<Match>> {
    let mut scan = Scan {
        seeds,
        copies,
        query,
        budget: STEPS_PER_BASE * range.len() + SPARE_STEPS,
        queue: Vec::with_capacity(QUEUE_LEN),
        places: Vec::new(),
        firm: Vec::with_capacity(128),
        strays: Vec::new(),
    };
    cpu::vectorised(
        #[inline(always)]
        || {
            let stretches = query
                .stretches_in(&range)
                .iter()
                .map(|(stretch, _)| stretch);
            for stretch in stretches.filter(|stretch| stretch.len() >= MIN_LENGTH) {
                scan.run(&Pair::new(seeds, query, stretch))?;
            }
            Some(())
        },
    )?;
    scan.sort_strays();
    scan.add_rivals()?;
    scan.firm.append(&mut scan.strays);
    Some(scan.firm)
}

/// A K-mer of the query to look up.
#[derive(Clone, Copy)]
struct SeedProbe {
    at: usize,
    seed: Seed,
    /// A match that reaches this far left is an earlier probe's.
    back: usize,
    /// A match that ends before this lies in a firm one.
    min_end: usize,
}

impl SeedProbe {
    /// Where a match that reaches so far left must end, at least, to count.
    #[inline(always)]
    fn least_end(&self, left: usize) -> usize {
        self.min_end
            .max((self.at + MIN_LENGTH).saturating_sub(left))
    }
}

struct Scan<'a> {
    seeds: &'a Seeds<'a>,
    copies: &'a mut Copies,
    query: &'a PackedGenome,
    /// Occurrences and words that may still be looked at.
    budget: usize,
    queue: Vec<SeedProbe>,
    /// Probes being looked up, each with its next occurrence.
    places: Vec<(SeedProbe, usize)>,
    /// Not all firm matches need be here. In the query's order, which makes them quick to sort.
    firm: Vec<Match>,
    /// The matches that lie in none of those.
    strays: Vec<Match>,
}

impl Scan<'_> {
    #[inline(always)]
    fn run(&mut self, pair: &Pair) -> Option<()> {
        let (mut at, end) = (pair.stretch.start, pair.stretch.end);
        let (mut guide, mut misses) = (Diagonal::default(), PATIENCE - 1);
        // The first window of `MIN_LENGTH` bases that is in no firm match so far.
        let mut open = at;
        while at + K <= end {
            if !pair.lies_on(&guide, at, pair.query.word(at)) {
                misses += 1;
                let sought = (misses == PATIENCE).then(|| self.seek(pair, at));
                let Some(position) = sought.flatten() else {
                    (at, misses) = (at + STEP, misses % PATIENCE);
                    continue;
                };
                guide = pair.diagonal(position, at);
            }
            let found = pair.maximal(&guide, at);
            let [facing, start] = Side::BOTH.map(|side| found.start(side) as usize);
            let len = found.len as usize;
            if len >= MIN_LENGTH && self.seeds.has_single(facing..facing + len + 1 - K) {
                if start > pair.stretch.start {
                    self.probe_windows(pair, open, start - 1)?;
                }
                self.firm.push(found);
                open = start + len + 1 - MIN_LENGTH;
            }
            // Just past a substitution, the diagonal is likely to go on.
            (at, misses) = (start + len + 1, K / STEP);
        }
        if open + MIN_LENGTH <= end {
            self.probe_windows(pair, open, end - MIN_LENGTH)?;
        }
        self.drain(pair)
    }

    /// The occurrence of the K-mer at `at`, if it has just one.
    #[inline(always)]
    fn seek(&self, pair: &Pair, at: usize) -> Option<usize> {
        // Where one search fails, more are likely to follow.
        let later = (at + 2 * PATIENCE * STEP).min(pair.stretch.end);
        let [seed, later] = [at, later].map(|at| Seed::new(pair.query.word(at)));
        self.seeds.prefetch_bloom(later);
        let position = self.seeds.may_have(seed).then(|| self.seeds.last(seed))?;
        position.filter(|&position| !self.seeds.is_repeated(position))
    }

    /// Asks for every match that starts by `last` and ends no earlier than the window at `first`.
    #[inline(always)]
    fn probe_windows(&mut self, pair: &Pair, first: usize, last: usize) -> Option<()> {
        let (mut at, mut back) = (last.min(first + STEP - 1), usize::MAX);
        while back > 0 {
            let seed = Seed::new(pair.query.word(at));
            self.seeds.prefetch_bloom(seed);
            self.queue.push(SeedProbe {
                at,
                seed,
                back,
                min_end: first + MIN_LENGTH,
            });
            if self.queue.len() == QUEUE_LEN {
                self.drain(pair)?;
            }
            back = STEP.min(last - at);
            at += back;
        }
        Some(())
    }

    /// Reports each match whose first probe is in the queue.
    fn drain(&mut self, pair: &Pair) -> Option<()> {
        cpu::vectorised(
            #[inline(always)]
            || self.look_up_queue(pair),
        )
    }

    #[inline(always)]
    fn look_up_queue(&mut self, pair: &Pair) -> Option<()> {
        let Self {
            seeds,
            queue,
            places,
            strays,
            ..
        } = self;
        // With no branch on a word that may still be on its way.
        let mut kept = 0;
        for next in 0..queue.len() {
            let probe = queue[next];
            queue[kept] = probe;
            kept += usize::from(seeds.may_have(probe.seed));
        }
        queue.truncate(kept);
        (queue.iter()).for_each(|probe| seeds.prefetch_slot(probe.seed));
        places.extend(
            queue
                .drain(..)
                .filter_map(|probe| Some((probe, seeds.last(probe.seed)?))),
        );
        // One occurrence of each K-mer in a round.
        for _ in 0..FEW_COPIES {
            (places.iter()).for_each(|&(_, position)| seeds.prefetch_place(position));
            let (mut steps, mut kept) = (places.len(), 0);
            for next in 0..places.len() {
                let (probe, position) = places[next];
                let diagonal = pair.diagonal(position, probe.at);
                let left = pair.left(&diagonal, probe.at, probe.back);
                if left < probe.back {
                    let (start, end) =
                        (probe.at - left, probe.at + pair.right(&diagonal, probe.at));
                    steps += (end - start) / WORD_BASES;
                    if end >= probe.least_end(left) {
                        strays.push(pair.matched(&diagonal, start..end));
                    }
                }
                if let Some(before) = seeds.before(position) {
                    places[kept] = (probe, before);
                    kept += 1;
                }
            }
            places.truncate(kept);
            self.budget = self.budget.checked_sub(steps)?;
        }
        while let Some((probe, position)) = self.places.pop() {
            self.sift(pair, probe, position)?;
        }
        Some(())
    }

    /// Reports the probe's matches from the occurrence at `last` back, but for most of those that
    /// lie in another of their strand.
    #[inline(always)]
    fn sift(&mut self, pair: &Pair, probe: SeedProbe, last: usize) -> Option<()> {
        let SeedProbe { at, back, .. } = probe;
        let own = Flanks::new(pair.query, at);
        for list in self.copies.of(self.seeds, pair.query.word(at)) {
            let visited = list
                .iter()
                .take_while(|&&(_, position)| position as usize > last)
                .count();
            let mut front = Front::new(|left| probe.least_end(left).saturating_sub(at + K));
            let mut steps = 1 + list.len() / SIFTED_PER_STEP;
            for &(flanks, position) in &list[visited..] {
                let (left, right) = own.agreement(flanks);
                if right < FLANK && !front.is_news(left.min(back), right) {
                    continue;
                }
                // In a tandem array each copy may match for the length of the array.
                if steps > self.budget {
                    return None;
                }
                steps += 1;
                let diagonal = pair.diagonal(position as usize, at);
                let left = pair.left(&diagonal, at, back);
                if left == back && right == FLANK {
                    continue;
                }
                let right = pair.right(&diagonal, at) - K;
                steps += (left + right) / WORD_BASES;
                if front.is_news(left, right) {
                    front.add(left, right);
                    let span = at - left..at + K + right;
                    self.strays
                        .extend((left < back).then(|| pair.matched(&diagonal, span)));
                }
            }
            self.budget = self.budget.checked_sub(steps)?;
        }
        Some(())
    }

    /// Keeps the strays whose text the reference has once on their strand, and that lie in no firm
    /// match. They are firm themselves unless the other strand has their text too.
    fn sort_strays(&mut self) {
        let mut strays = std::mem::take(&mut self.strays);
        let span = |stray: &Match| (stray.start(Side::Query), !stray.len);
        strays.sort_unstable_by_key(|stray| (span(stray), stray.strand()));
        let (mut reach, mut firm_reach) = ([0; 2], 0);
        for alike in strays.chunk_by(|a, b| span(a) == span(b)) {
            let end = alike[0].end(Side::Query);
            for same in alike.chunk_by(|a, b| a.strand() == b.strand()) {
                let strand = same[0].strand() as usize;
                if same.len() == 1 && end > reach[strand].max(firm_reach) {
                    if alike.len() == 1 && end > reach[1 - strand] {
                        self.firm.push(same[0]);
                        firm_reach = end;
                    } else {
                        self.strays.push(same[0]);
                    }
                }
                reach[strand] = reach[strand].max(end);
            }
        }
    }

    /// Adds the matches that cover a stray in the reference. Where such a match lies in a
    /// firm one, that pairs the same text with one of its inverted copies.
    fn add_rivals(&mut self) -> Option<()> {
        if self.strays.is_empty() {
            return Some(());
        }
        let mut firm = self.firm.clone();
        firm.sort_by_key(|firm| firm.start(Side::Reference));
        let furthest = |reach: &mut u64, firm: &Match| {
            *reach = firm.end(Side::Reference).max(*reach);
            Some(*reach)
        };
        let reaches: Vec<_> = firm.iter().scan(0, furthest).collect();
        let (seeds, query) = (self.seeds, self.query);
        let pair_at = |at| Pair::new(seeds, query, stretch_at(query, at));
        for stray in &self.strays.clone() {
            let at = stray.start(Side::Query) as usize;
            let (pair, own) = (pair_at(at), across(stray, Side::Query, at));
            let (flanks, len) = (Flanks::new(pair.query, at), stray.len as usize);
            let inverted = &self.copies.of(seeds, pair.query.word(at))[1 - stray.strand() as usize];
            self.budget = self.budget.checked_sub(inverted.len() / SIFTED_PER_STEP)?;
            for &(around, copy) in inverted {
                let copy = copy as usize;
                if flanks.agreement(around).1 < FLANK.min(len - K) {
                    continue;
                }
                let from = reaches.partition_point(|&reach| reach < (copy + K) as u64);
                let begun = |firm: &&Match| firm.start(Side::Reference) <= copy as u64;
                for holder in firm[from..].iter().take_while(begun) {
                    self.budget = self.budget.checked_sub(1)?;
                    if holder.end(Side::Reference) >= (copy + K) as u64 {
                        let at = across(holder, Side::Reference, copy);
                        let pair = pair_at(at);
                        let rival = pair.maximal(&pair.diagonal(own, at), at);
                        if covers(&rival, stray, Side::Reference)
                            && covers(holder, &rival, Side::Query)
                            && rival != *holder
                        {
                            self.strays.push(rival);
                        }
                    }
                }
            }
        }
        self.strays.sort_unstable();
        self.strays.dedup();
        Some(())
    }
}

/// Where a match has, on its other side, the K-mer that is at `at` on `side`.
fn across(found: &Match, side: Side, at: usize) -> usize {
    let offset = match found.strand() {
        Strand::Forward => at - found.start(side) as usize,
        Strand::Reverse => found.end(side) as usize - K - at,
    };
    found.start(side.other()) as usize + offset
}

fn covers(outer: &Match, inner: &Match, side: Side) -> bool {
    outer.start(side) <= inner.start(side) && inner.end(side) <= outer.end(side)
}
