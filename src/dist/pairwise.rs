//! All maximal matches of two genomes, in time that follows their differences.
//!
//! Every match that counts holds a K-mer that starts on a grid over the query, and is reported from
//! the first such. Inside a match, a K-mer needs no look-up unless the reference repeats it, and
//! after a substitution the same diagonal usually goes on. So the table is asked only about the
//! K-mers that span a difference, and its filter turns nearly all of them away.

use std::ops::Range;

use super::mumi::{MIN_LENGTH, Match};
use super::packed::PackedGenome;
use super::seeds::{K, Seed, Seeds};
use crate::cpu;
use crate::dna::{self, Bases, WORD_BASES};

/// The distance between two points of the grid.
const STEP: usize = MIN_LENGTH - K + 1;

/// The steps allowed besides one for each base of the query. Past that, an r-index is faster.
const SPARE_STEPS: usize = 1 << 16;

/// The maximal matches on both strands, or `None` if repeats make them too many.
pub(super) fn matches(seeds: &Seeds, query: &PackedGenome) -> Option<Vec<Match>> {
    let mut scan = Scan {
        seeds,
        strands: seeds.strands(),
        query: query.dna.bases(),
        stretch: 0..0,
        budget: query.dna.len() + SPARE_STEPS,
        found: Vec::with_capacity(128),
    };
    cpu::vectorised(
        #[inline(always)]
        || {
            for stretch in &query.stretches {
                scan.stretch = stretch.clone();
                scan.run()?;
            }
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
    found: Vec<Match>,
}

impl Scan<'_> {
    #[inline(always)]
    fn run(&mut self) -> Option<()> {
        let (mut at, mut guide) = (
            self.stretch.start.next_multiple_of(STEP),
            Diagonal::default(),
        );
        while at + K <= self.stretch.end {
            let bases = self.query.word(at);
            let end = if self.only_continues(&guide, at, bases) {
                self.extend(&guide, at, true)
            } else if self.seeds.may_have(Seed::new(bases)) {
                let (diagonal, end) = self.look_up(at, true)?;
                guide = diagonal.unwrap_or(guide);
                end
            } else {
                0
            };
            at += STEP;
            if at + K <= end {
                self.look_up_repeats(&guide, at..end + 1 - K)?;
                at = (end + 1 - K).next_multiple_of(STEP);
            }
        }
        Some(())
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

    /// Whether the K-mer at `at` occurs on this diagonal, and nowhere else.
    #[inline(always)]
    fn only_continues(&self, diagonal: &Diagonal, at: usize, bases: u64) -> bool {
        let facing = diagonal.facing(at);
        facing + K <= diagonal.end
            && (self.strands[usize::from(diagonal.reverse)].word(facing) ^ bases) & dna::mask(K)
                == 0
            && !(self.seeds).is_repeated(self.mirror(diagonal.reverse, facing, K))
    }

    /// Looks up those of the grid's K-mers in `starts` that the reference repeats. All match on `diagonal`.
    #[inline(always)]
    fn look_up_repeats(&mut self, diagonal: &Diagonal, starts: Range<usize>) -> Option<()> {
        let reverse = diagonal.reverse;
        let first = self.mirror(reverse, diagonal.facing(starts.start), starts.len() - 1 + K);
        let mut rest = first..first + starts.len();
        while let Some(repeated) = self.seeds.first_repeated(rest.clone()) {
            let at = (self.mirror(reverse, repeated, K)).wrapping_add_signed(-diagonal.shift);
            if at.is_multiple_of(STEP) {
                self.look_up(at, false)?;
            }
            rest.start = repeated + 1;
        }
        Some(())
    }

    /// Extends each occurrence of the K-mer at `at`. Returns the one that reaches furthest, of those
    /// that start here and, if one is `needed`, the first.
    #[inline(always)]
    fn look_up(&mut self, at: usize, mut needed: bool) -> Option<(Option<Diagonal>, usize)> {
        let (seeds, bases, mut best) = (self.seeds, self.query.word(at), (None, 0));
        let stretches = &seeds.genome.stretches;
        for position in seeds.occurrences(Seed::new(bases)) {
            let reverse = (self.strands[0].word(position) ^ bases) & dna::mask(K) != 0;
            let stretch = &stretches[stretches.partition_point(|stretch| stretch.end <= position)];
            let start = self.mirror(reverse, stretch.start, stretch.len());
            let diagonal = Diagonal {
                reverse,
                shift: self.mirror(reverse, position, K) as isize - at as isize,
                start,
                end: start + stretch.len(),
            };
            let end = self.extend(&diagonal, at, std::mem::take(&mut needed));
            self.budget = (self.budget).checked_sub(1 + end.saturating_sub(at) / WORD_BASES)?;
            if end > best.1 {
                best = (Some(diagonal), end);
            }
        }
        Some(best)
    }

    /// Reports the match around the K-mer at `at`, if that is its first on the grid.
    /// Returns its end in the query, or 0 if it was reported before and the end is not `needed`.
    #[inline(always)]
    fn extend(&mut self, diagonal: &Diagonal, at: usize, needed: bool) -> usize {
        let (text, facing) = (
            self.strands[usize::from(diagonal.reverse)],
            diagonal.facing(at),
        );
        let room = STEP
            .min(at - self.stretch.start)
            .min(facing - diagonal.start);
        let differing = (text.word(facing - room) ^ self.query.word(at - room)) & dna::mask(room);
        let left = room - (64 - differing.leading_zeros() as usize).div_ceil(2);
        if left == STEP && !needed {
            return 0;
        }
        let (limit, mut right) = ((self.stretch.end - at).min(diagonal.end - facing), K);
        while right < limit {
            let differing = text.word(facing + right) ^ self.query.word(at + right);
            if differing & dna::mask(WORD_BASES) != 0 {
                right += differing.trailing_zeros() as usize / 2;
                break;
            }
            right += WORD_BASES;
        }
        let len = left + right.min(limit);
        if left < STEP && len >= MIN_LENGTH {
            let start = self.mirror(diagonal.reverse, facing - left, len);
            self.found.push(Match {
                start: [start as u64, (at - left) as u64],
                len: len as u32,
                reverse: diagonal.reverse,
            });
        }
        at - left + len
    }
}
