//! Finds where the contigs of a representative overlap, and which copies can go.
//!
//! Assemblers let contigs overlap, and a merge pairs one copy of each overlap. If the other stayed,
//! later merges would pair some genomes with one copy and some with the other. Then no column there
//! would hold them all, and the core would shrink with every draft.

use std::ops::Range;

use foldhash::HashMap;

use super::node::Representative;
use super::ranges::{self, Ranges};
use crate::pairwise::column::Column;

/// An overlap is found by the last so many bases of either contig.
const K: usize = 16;
/// The shortest and the longest overlap.
const LENGTHS: [usize; 2] = [20, 200_000];
/// The places of its last K-mer that are tried for one end, which may lie in a tandem array.
const TRIES: u32 = 64;
/// A bit for each of so many hashes turns most K-mers away.
const SIEVE_BITS: u32 = 18;

/// Twice a contig's number for its start, and one more for its end.
type End = usize;

/// The unpaired ends of contigs without which they would just meet. `paired` is sorted.
pub(super) fn surplus(representative: &Representative, paired: &[Range<usize>]) -> Ranges {
    let tails = representative.contigs().flat_map(|contig| {
        let mut inside = ranges::within(paired, contig.clone());
        let first = inside.next();
        let last = inside.next_back().or(first.clone());
        let start = first.map_or(contig.end, |first| first.start);
        [
            start - contig.start,
            contig.end - last.map_or(contig.start, |last| last.end),
        ]
    });
    let tails: Vec<usize> = tails.collect();
    let mut cuts = vec![0; tails.len()];
    if tails.iter().any(|&tail| tail > 0) {
        for (len, mut ends) in overlaps(representative) {
            ends.sort_by_key(|&end| std::cmp::Reverse(tails[end]));
            for end in ends {
                let twice = len.saturating_sub(cuts[ends[0]] + cuts[ends[1]]);
                cuts[end] = tails[end].min(cuts[end] + twice);
            }
        }
    }
    let cut = representative.contigs().zip(cuts.chunks(2));
    ranges::union(
        cut.flat_map(|(Range { start, end }, cuts)| [start..start + cuts[0], end - cuts[1]..end]),
    )
}

/// The length of each overlap, and its two ends.
fn overlaps(representative: &Representative) -> Vec<(usize, [End; 2])> {
    let place = |kmer: u32| (kmer.wrapping_mul(0x9e37_79b1) >> (32 - SIEVE_BITS)) as usize;
    let mut sieve = vec![0_u64; 1 << (SIEVE_BITS - 6)];
    // For a K-mer, the ends that it is the last of, each with the side on which it would meet a contig.
    let mut seekers: HashMap<u32, Vec<(End, usize, u32)>> = HashMap::default();
    for end in 0..2 * representative.ends.len() {
        let last: Vec<Column> = inward(representative, end, K).collect();
        if last.len() == K && last.iter().all(|column| column.is_known()) {
            let outward = last.iter().rev().map(|column| column.complement());
            for (kmer, side) in [(word(outward), 0), (word(last.iter().copied()), 1)] {
                sieve[place(kmer) / 64] |= 1 << (place(kmer) % 64);
                seekers.entry(kmer).or_default().push((end, side, TRIES));
            }
        }
    }
    let mut found = Vec::new();
    for (number, contig) in representative.contigs().enumerate() {
        let reach = LENGTHS[1].min(contig.len());
        for near in ranges::union([
            contig.start..contig.start + reach,
            contig.end - reach..contig.end,
        ]) {
            let mut kmer = 0;
            for (at, column) in near.clone().zip(&representative.columns[near]) {
                kmer = kmer << 2 | u32::from(column.base());
                if sieve[place(kmer) / 64] >> (place(kmer) % 64) & 1 == 0 {
                    continue;
                }
                let Some(seekers) = seekers.get_mut(&kmer) else {
                    continue;
                };
                for (end, side, tries) in seekers.iter_mut() {
                    let len = [at + 1 - contig.start, contig.end + K - 1 - at][*side];
                    let ends = [*end, 2 * number + *side];
                    if len >= LENGTHS[0] && ends[0] != ends[1] {
                        *tries -= 1;
                        found.extend(is_overlap(representative, ends, len).then_some((len, ends)));
                    }
                }
                seekers.retain(|&(.., tries)| tries > 0);
            }
        }
    }
    found
}

fn word(columns: impl Iterator<Item = Column>) -> u32 {
    columns.fold(0, |word, column| word << 2 | u32::from(column.base()))
}

/// At most `len` of a contig's columns from one end on, on the strand that reads into it.
fn inward(
    representative: &Representative,
    end: End,
    len: usize,
) -> impl DoubleEndedIterator<Item = Column> {
    let columns = &representative.columns[representative.contig(end / 2)];
    (0..len.min(columns.len())).map(move |at| match end % 2 {
        0 => columns[at],
        _ => columns[columns.len() - 1 - at].complement(),
    })
}

/// Whether two ends share `len` columns, but for an error in about one of 30.
fn is_overlap(representative: &Representative, ends: [End; 2], len: usize) -> bool {
    let [ours, theirs] = ends.map(|end| representative.contig(end / 2).len());
    let room = if ends[0] / 2 == ends[1] / 2 {
        ours / 2
    } else {
        ours.min(theirs)
    };
    if len > room {
        return false;
    }
    let [ours, theirs] = ends.map(|end| inward(representative, end, len));
    let mut errors = 0;
    ours.zip(theirs.rev())
        .enumerate()
        .all(|(at, (ours, theirs))| {
            errors += usize::from(!ours.matches(theirs.complement()));
            errors <= 2 + at / 30
        })
}
