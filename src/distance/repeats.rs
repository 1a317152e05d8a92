//! The sequence that two genomes share although their MUMs have not paired it.
//!
//! A repeat that is twice in both genomes holds no MUM, or holds MUMs that displace each other. So it
//! is left over in both. Sampled K-mers find such repeats among the leftovers, which are mostly
//! unrelated, and the words of [`MIN_LENGTH`] bases around them are then counted one by one.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt, HashSet};

use crate::search::seeded::MIN_LENGTH;
use crate::seq::dna::{self, PackedDna};
use crate::seq::ranges::{self, RangeList};

/// The bases of one leftover.
pub(super) type RepeatPiece = PackedDna;

/// The length of a sampled K-mer.
const K: usize = dna::WORD_BASES;

/// How far apart the samples lie in each genome. They have no common factor, so two samples meet
/// in every match of [`MIN_LEFTOVER`] bases.
const STEPS: [usize; 2] = [8, 9];

/// A shorter leftover is a difference between the genomes, unless it is a whole stretch.
const MIN_LEFTOVER: usize = STEPS[0] * STEPS[1] + K;

/// About the positions whose words are counted around a shared sample.
const NEIGHBOURHOOD: usize = 512;

/// The words that room is made for at once. A tandem array has many words, but few distinct ones.
const MAX_RESERVED: usize = 1 << 16;

/// The parts of `stretches` that lie outside the disjoint ranges that are `paired`, if they may hold a repeat.
pub(super) fn leftovers(
    stretches: &[(Range<usize>, u32)],
    paired: impl Iterator<Item = Range<usize>>,
) -> Vec<Range<usize>> {
    let paired = ranges::union(paired);
    let of_stretch = |(stretch, _): &(Range<usize>, u32)| {
        let mut gaps = ranges::outside(&paired, stretch.clone());
        gaps.retain(|gap| gap.len() >= MIN_LEFTOVER || gap == stretch);
        gaps
    };
    stretches.iter().flat_map(of_stretch).collect()
}

/// The number of positions that two genomes' leftovers share, each position at most once.
pub(super) fn shared(pieces: [&[RepeatPiece]; 2]) -> u64 {
    let samples = |side: usize| {
        pieces[side]
            .iter()
            .flat_map(move |piece| samples(piece, STEPS[side]))
    };
    let ours: HashSet<u64> = samples(0)
        .map(|(_, kmer)| kmer)
        .collect::<Vec<_>>()
        .into_iter()
        .collect();
    let common: HashSet<u64> = samples(1)
        .map(|(_, kmer)| kmer)
        .filter(|kmer| ours.contains(kmer))
        .collect();
    let suspects = [0, 1].map(|side| {
        let suspects = pieces[side].iter().flat_map(|piece| {
            suspects(piece, STEPS[side], &common)
                .into_iter()
                .map(move |range| (piece, range))
        });
        suspects.collect::<Vec<_>>()
    });
    let [ours, theirs] = covered(&suspects);
    ours.min(theirs)
}

/// The word of `len` bases at `at` or its reverse complement, whichever is less, with its length.
#[inline(always)]
fn canonical(piece: &RepeatPiece, at: usize, len: usize) -> u64 {
    let word = piece.bases().word(at) & dna::mask(len);
    word.min(dna::reverse(!word, len)) | 1 << (2 * len)
}

fn samples(piece: &RepeatPiece, step: usize) -> impl Iterator<Item = (usize, u64)> {
    let starts = (0..(piece.len() + 1).saturating_sub(K)).step_by(step);
    starts.map(|at| (at, canonical(piece, at, K)))
}

/// The parts of a piece that lie around a `common` sample; all of one that is too short to be sure of any.
fn suspects(piece: &RepeatPiece, step: usize, common: &HashSet<u64>) -> RangeList {
    if piece.len() < MIN_LEFTOVER {
        return ranges::union(std::iter::once(0..piece.len()));
    } else if common.is_empty() {
        return RangeList::new();
    }
    let shared = samples(piece, step).filter(|(_, kmer)| common.contains(kmer));
    ranges::union(shared.map(|(at, _)| {
        at.saturating_sub(NEIGHBOURHOOD / 2)..piece.len().min(at + NEIGHBOURHOOD / 2)
    }))
}

type Suspect<'a> = (&'a RepeatPiece, Range<usize>);

/// Each word of a suspect, with its positions. One that is shorter than a word is a word itself.
fn words<'a>((piece, range): &Suspect<'a>) -> impl Iterator<Item = (Range<usize>, u64)> + use<'a> {
    let (piece, len) = (*piece, MIN_LENGTH.min(range.len()));
    (range.start..range.end + 1 - len).map(move |at| (at..at + len, canonical(piece, at, len)))
}

/// For each genome, the positions that lie in a word of the other, where each of those serves once.
fn covered(suspects: &[Vec<Suspect>; 2]) -> [u64; 2] {
    // Each distinct word gets a number, so that it is hashed once.
    let room = suspects[0]
        .iter()
        .map(|(_, range)| range.len())
        .sum::<usize>()
        .min(MAX_RESERVED);
    let (mut numbers, mut counts) = (HashMap::with_capacity(room), Vec::with_capacity(room));
    let numbered = [0, 1].map(|side| {
        let number = |(_, word)| {
            let number = *numbers.entry(word).or_insert_with(|| {
                counts.push([0u32; 2]);
                counts.len() - 1
            });
            counts[number][side] += 1;
            number
        };
        suspects[side]
            .iter()
            .flat_map(words)
            .map(number)
            .collect::<Vec<_>>()
    });
    [0, 1].map(|side| {
        let (mut numbers, mut covered) = (numbered[side].iter(), 0);
        for suspect in &suspects[side] {
            let mut reach = 0;
            for ((positions, _), &number) in words(suspect).zip(&mut numbers) {
                let unused = &mut counts[number][1 - side];
                if *unused > 0 {
                    *unused -= 1;
                    covered += positions.end - positions.start.max(reach);
                    reach = positions.end;
                }
            }
        }
        covered as u64
    })
}
