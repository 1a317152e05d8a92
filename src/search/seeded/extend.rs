//! From a K-mer that two genomes share to its maximal match.

use std::ops::Range;

use super::seeds::{K, Seeds};
use crate::seq::dna::{self, Bases, WORD_BASES};
use crate::seq::{Match, PackedGenome, Strand, TextPos};

/// Bases compared at once in a long match.
const BLOCK_BASES: usize = 128;

/// The query laid against a stretch of one strand of the reference.
#[derive(Clone, Copy, Default)]
pub(crate) struct Diagonal {
    pub(crate) reverse: bool,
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

/// The reference, and one stretch of the query.
pub(crate) struct Pair<'a> {
    reference: &'a PackedGenome,
    strands: [Bases<'a>; 2],
    pub(crate) query: Bases<'a>,
    pub(crate) stretch: Range<usize>,
}

impl<'a> Pair<'a> {
    pub(crate) fn new(seeds: &'a Seeds, query: &'a PackedGenome, stretch: &Range<usize>) -> Self {
        Self {
            reference: seeds.genome,
            strands: seeds.strands(),
            query: query.dna.bases(),
            stretch: stretch.clone(),
        }
    }

    /// Where `len` bases from `at` on one strand start on the forward strand, and the other way.
    #[inline(always)]
    fn mirror(&self, reverse: bool, at: usize, len: usize) -> usize {
        if reverse {
            self.reference.dna.len() - at - len
        } else {
            at
        }
    }

    /// Whether the K-mer that `bases` start with, which is at `at`, matches on this diagonal.
    #[inline(always)]
    pub(crate) fn lies_on(&self, diagonal: &Diagonal, at: usize, bases: u64) -> bool {
        let facing = diagonal.facing(at);
        facing + K <= diagonal.end && (self.text(diagonal).word(facing) ^ bases) & dna::mask(K) == 0
    }

    #[inline(always)]
    fn text(&self, diagonal: &Diagonal) -> Bases<'_> {
        self.strands[usize::from(diagonal.reverse)]
    }

    /// The diagonal on which the K-mer at `at` meets its occurrence at `position`.
    #[inline(always)]
    pub(crate) fn diagonal(&self, position: usize, at: usize) -> Diagonal {
        let reverse = (self.strands[0].word(position) ^ self.query.word(at)) & dna::mask(K) != 0;
        let stretch = stretch_at(self.reference, position);
        let start = self.mirror(reverse, stretch.start, stretch.len());
        Diagonal {
            reverse,
            shift: self.mirror(reverse, position, K) as isize - at as isize,
            start,
            end: start + stretch.len(),
        }
    }

    /// How far the match around the K-mer at `at` reaches left of it, up to `limit`.
    #[inline(always)]
    pub(crate) fn left(&self, diagonal: &Diagonal, at: usize, limit: usize) -> usize {
        let (text, facing) = (self.text(diagonal), diagonal.facing(at));
        let limit = limit
            .min(at - self.stretch.start)
            .min(facing - diagonal.start);
        let mut left = 0;
        loop {
            let room = WORD_BASES.min(limit - left);
            left += room;
            let differing =
                (text.word(facing - left) ^ self.query.word(at - left)) & dna::mask(room);
            if differing != 0 || left == limit {
                return left - (64 - differing.leading_zeros() as usize).div_ceil(2);
            }
        }
    }

    /// How far that match reaches from `at` on.
    #[inline(always)]
    pub(crate) fn right(&self, diagonal: &Diagonal, at: usize) -> usize {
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

    /// The match of these positions of the query.
    #[inline(always)]
    pub(crate) fn matched(&self, diagonal: &Diagonal, span: Range<usize>) -> Match {
        let facing = diagonal.facing(span.start);
        Match::new(
            TextPos(self.mirror(diagonal.reverse, facing, span.len()) as u64),
            span.start as u64,
            span.len() as u32,
            Strand::reverse_if(diagonal.reverse),
        )
    }

    /// The maximal match around the K-mer at `at`.
    #[inline(always)]
    pub(crate) fn maximal(&self, diagonal: &Diagonal, at: usize) -> Match {
        let start = at - self.left(diagonal, at, usize::MAX);
        self.matched(diagonal, start..at + self.right(diagonal, at))
    }
}

/// The stretch of bases that holds a position.
#[inline(always)]
pub(super) fn stretch_at(genome: &PackedGenome, at: usize) -> &Range<usize> {
    let stretches = genome.stretches();
    &stretches[stretches.partition_point(|(stretch, _)| stretch.end <= at)].0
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
