//! All maximal matches of two genomes, in time that follows their differences.
//!
//! Every match that counts holds a K-mer that starts on a grid over the query, and is reported from
//! the first such. Inside a match, a K-mer needs no look-up unless a repeat of the reference begins
//! or ends there, and after a substitution the same diagonal usually goes on. So the table is mostly
//! asked about K-mers that span a difference, and its filter turns nearly all of them away. The
//! look-ups wait in a queue, so that their cache misses overlap.

use std::ops::Range;

use super::mumi::{MIN_LENGTH, Match};
use super::packed::PackedGenome;
use super::seeds::{K, STEP, Seed, Seeds};
use crate::cpu;
use crate::dna::{self, Bases, WORD_BASES};

/// The steps allowed besides one for each base of the query. Past that, an r-index is faster.
const SPARE_STEPS: usize = 1 << 16;

/// Grid points in a row that may miss the diagonal before another is sought: a substitution's and more.
const PATIENCE: usize = K / STEP + 3;

const QUEUE_LEN: usize = 64;

/// Bases compared at once in a long match.
const BLOCK_BASES: usize = 128;

/// The maximal matches on both strands, or `None` if repeats make them too many.
pub(super) fn matches(seeds: &Seeds, query: &PackedGenome) -> Option<Vec<Match>> {
    let mut scan = Scan {
        seeds,
        strands: seeds.strands(),
        query: query.dna.bases(),
        stretch: 0..0,
        budget: query.dna.len() + SPARE_STEPS,
        queue: Vec::with_capacity(QUEUE_LEN),
        places: Vec::new(),
        found: Vec::with_capacity(128),
        strays: Vec::new(),
    };
    cpu::vectorised(
        #[inline(always)]
        || {
            for stretch in &query.stretches {
                scan.stretch = stretch.clone();
                scan.run()?;
            }
            scan.found.append(&mut scan.strays);
            Some(scan.found)
        },
    )
}

/// The query laid against a stretch of one strand of the reference.
#[derive(Clone, Copy, Default)]
struct Diagonal {
    reverse: bool,
    /// The position on that strand, less the query's.
    shift: isize,
    /// The stretch, on that strand.
    start: usize,
    end: usize,
}

impl Diagonal {
    #[inline(always)]
    fn facing(&self, at: usize) -> usize {
        at.wrapping_add_signed(self.shift)
    }
}

struct Scan<'a> {
    seeds: &'a Seeds<'a>,
    strands: [Bases<'a>; 2],
    query: Bases<'a>,
    /// The query's present stretch.
    stretch: Range<usize>,
    /// Occurrences and words that may still be looked at.
    budget: usize,
    /// Grid points that wait for their look-up.
    queue: Vec<(usize, Seed)>,
    /// Grid points being looked up, each with its next occurrence.
    places: Vec<(usize, usize)>,
    /// In the query's order, which makes them quick to sort.
    found: Vec<Match>,
    /// What look-ups found.
    strays: Vec<Match>,
}

impl Scan<'_> {
    #[inline(always)]
    fn run(&mut self) -> Option<()> {
        let mut at = self.stretch.start.next_multiple_of(STEP);
        let (mut guide, mut misses) = (Diagonal::default(), PATIENCE - 1);
        while at + K <= self.stretch.end {
            let bases = self.query.word(at);
            if !self.lies_on(&guide, at, bases) {
                let seed = Seed::new(bases);
                misses += 1;
                let first = if misses < PATIENCE {
                    self.enqueue(at, seed)?;
                    None
                } else {
                    self.seek(at, seed)
                };
                let Some(position) = first else {
                    (at, misses) = (at + STEP, misses % PATIENCE);
                    continue;
                };
                guide = self.diagonal(position, at);
            }
            let (left, right) = (self.left(&guide, at), self.right(&guide, at));
            // If the K-mer repeats, its look-up reports this match with the others.
            if self
                .seeds
                .is_repeated(self.mirror(guide.reverse, guide.facing(at), K))
            {
                self.enqueue(at, Seed::new(bases))?;
            } else if left < STEP {
                self.found.extend(self.long_match(&guide, at, left, right));
            }
            let starts = at + 1..at + right + 1 - K;
            (at, misses) = (starts.end.next_multiple_of(STEP), 0);
            self.enqueue_forks(&guide, starts)?;
        }
        self.drain()
    }

    /// An occurrence of the K-mer at `at`, at once.
    #[inline(always)]
    fn seek(&self, at: usize, seed: Seed) -> Option<usize> {
        // Where one search fails, more are likely to follow.
        let later = (at + 2 * PATIENCE * STEP).min(self.stretch.end);
        self.seeds
            .prefetch_filter(Seed::new(self.query.word(later)));
        self.seeds.may_have(seed).then(|| self.seeds.last(seed))?
    }

    /// Where `len` bases from `at` on one strand start on the forward strand, and the other way.
    #[inline(always)]
    fn mirror(&self, reverse: bool, at: usize, len: usize) -> usize {
        if reverse {
            self.seeds.genome.dna.len() - at - len
        } else {
            at
        }
    }

    /// Whether the K-mer that `bases` start with, which is at `at`, matches on this diagonal.
    #[inline(always)]
    fn lies_on(&self, diagonal: &Diagonal, at: usize, bases: u64) -> bool {
        let facing = diagonal.facing(at);
        facing + K <= diagonal.end && (self.text(diagonal).word(facing) ^ bases) & dna::mask(K) == 0
    }

    #[inline(always)]
    fn text(&self, diagonal: &Diagonal) -> Bases<'_> {
        self.strands[usize::from(diagonal.reverse)]
    }

    /// The diagonal on which the K-mer at `at` meets its occurrence at `position`.
    #[inline(always)]
    fn diagonal(&self, position: usize, at: usize) -> Diagonal {
        let reverse = (self.strands[0].word(position) ^ self.query.word(at)) & dna::mask(K) != 0;
        let stretch = self.seeds.genome.stretch_at(position);
        let start = self.mirror(reverse, stretch.start, stretch.len());
        Diagonal {
            reverse,
            shift: self.mirror(reverse, position, K) as isize - at as isize,
            start,
            end: start + stretch.len(),
        }
    }

    /// Enqueues those of the grid's K-mers in `starts` where another match may begin. All match on `diagonal`.
    #[inline(always)]
    fn enqueue_forks(&mut self, diagonal: &Diagonal, starts: Range<usize>) -> Option<()> {
        let reverse = diagonal.reverse;
        let first = self.mirror(reverse, diagonal.facing(starts.start), starts.len() + K - 1);
        let mut rest = first..first + starts.len();
        while let Some(fork) = self.seeds.first_fork(rest.clone()) {
            let at = (self.mirror(reverse, fork, K)).wrapping_add_signed(-diagonal.shift);
            if at.is_multiple_of(STEP) {
                self.enqueue(at, Seed::new(self.query.word(at)))?;
            }
            rest.start = fork + 1;
        }
        Some(())
    }

    #[inline(always)]
    fn enqueue(&mut self, at: usize, seed: Seed) -> Option<()> {
        self.seeds.prefetch_filter(seed);
        self.queue.push((at, seed));
        if self.queue.len() == QUEUE_LEN {
            self.drain()?;
        }
        Some(())
    }

    /// Reports each match whose first K-mer on the grid is in the queue.
    fn drain(&mut self) -> Option<()> {
        cpu::vectorised(
            #[inline(always)]
            || self.look_up_queue(),
        )
    }

    #[inline(always)]
    fn look_up_queue(&mut self) -> Option<()> {
        let (seeds, mut queue) = (self.seeds, std::mem::take(&mut self.queue));
        // With no branch on a word that may still be on its way.
        let mut kept = 0;
        for next in 0..queue.len() {
            queue[kept] = queue[next];
            kept += usize::from(seeds.may_have(queue[next].1));
        }
        queue.truncate(kept);
        queue
            .iter()
            .for_each(|&(_, seed)| seeds.prefetch_slot(seed));
        let mut places = std::mem::take(&mut self.places);
        places.extend(
            queue
                .drain(..)
                .filter_map(|(at, seed)| Some((at, seeds.last(seed)?))),
        );
        // One occurrence of each K-mer in a round.
        while !places.is_empty() {
            places
                .iter()
                .for_each(|&(_, position)| seeds.prefetch_place(position));
            let mut steps = places.len();
            places.retain_mut(|(at, position)| {
                let diagonal = self.diagonal(*position, *at);
                let left = self.left(&diagonal, *at);
                if left < STEP {
                    let right = self.right(&diagonal, *at);
                    self.strays
                        .extend(self.long_match(&diagonal, *at, left, right));
                    steps += right / WORD_BASES;
                }
                seeds
                    .before(*position)
                    .map(|before| *position = before)
                    .is_some()
            });
            self.budget = self.budget.checked_sub(steps)?;
        }
        self.places = places;
        self.queue = queue;
        Some(())
    }

    /// How far the match around the K-mer at `at` reaches left of it, up to the previous grid point.
    #[inline(always)]
    fn left(&self, diagonal: &Diagonal, at: usize) -> usize {
        let facing = diagonal.facing(at);
        let room = STEP
            .min(at - self.stretch.start)
            .min(facing - diagonal.start);
        let differing = self.text(diagonal).word(facing - room) ^ self.query.word(at - room);
        room - (64 - (differing & dna::mask(room)).leading_zeros() as usize).div_ceil(2)
    }

    /// How far that match reaches from `at` on.
    #[inline(always)]
    fn right(&self, diagonal: &Diagonal, at: usize) -> usize {
        let (text, facing) = (self.text(diagonal), diagonal.facing(at));
        let (limit, mut right) = ((self.stretch.end - at).min(diagonal.end - facing), K);
        while right < limit {
            let differing = text.word(facing + right) ^ self.query.word(at + right);
            if differing & dna::mask(WORD_BASES) != 0 {
                right += differing.trailing_zeros() as usize / 2;
                break;
            }
            right += WORD_BASES;
            if right == K + 4 * WORD_BASES {
                // A match this long is likely to be much longer.
                right -= (at + right) % 4;
                while right + BLOCK_BASES <= limit
                    && same_block(text, facing + right, self.query, at + right)
                {
                    right += BLOCK_BASES;
                }
            }
        }
        right.min(limit)
    }

    #[inline(always)]
    fn long_match(
        &self,
        diagonal: &Diagonal,
        at: usize,
        left: usize,
        right: usize,
    ) -> Option<Match> {
        let (start, len) = (at - left, left + right);
        (len >= MIN_LENGTH).then(|| Match {
            start: [
                self.mirror(diagonal.reverse, diagonal.facing(start), len) as u64,
                start as u64,
            ],
            len: len as u32,
            reverse: diagonal.reverse,
        })
    }
}

/// Whether two blocks are equal. That of `query` starts with a byte.
#[inline(always)]
fn same_block(text: Bases, facing: usize, query: Bases, at: usize) -> bool {
    let words = |bases: Bases, byte: usize| -> [u64; BLOCK_BASES / 32] {
        bytemuck::pod_read_unaligned(&bases.0[byte..byte + BLOCK_BASES / 4])
    };
    let (low, high, shift) = (
        words(text, facing / 4),
        words(text, facing / 4 + 1),
        facing % 4 * 2,
    );
    let pairs = low.into_iter().zip(high).zip(words(query, at / 4));
    pairs.fold(0, |differing, ((low, high), word)| {
        differing | (low >> shift | high << (8 - shift)) ^ word
    }) == 0
}
