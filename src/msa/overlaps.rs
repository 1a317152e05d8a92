//! Settles the places where contigs overlap, after the columns of two nodes have been paired.
//!
//! Assemblers let contigs overlap, and a merge pairs one copy of each overlap. If the other stayed,
//! later merges would pair some genomes with one copy and some with the other. Then no column there
//! would hold them all, and the core would shrink with every draft. So would it where two drafts
//! break near each other, if the few columns between the breaks stayed apart.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;

use super::node::Representative;
use crate::pairwise::Pairing;
use crate::pairwise::column::Column;
use crate::seq::ranges::{self, RangeList};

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

/// A contig of either node.
struct Contig<'a> {
    /// 0 for the first node, and 1 for the second.
    node: usize,
    /// Its first column in the node.
    start: usize,
    columns: &'a [Column],
}

impl Contig<'_> {
    /// The node's columns that are so far from one of its ends.
    fn columns_at(&self, end: End, distances: Range<usize>) -> Range<usize> {
        let last = self.start + self.columns.len();
        match end % 2 {
            0 => self.start + distances.start..self.start + distances.end,
            _ => last - distances.end..last - distances.start,
        }
    }
}

/// Adds to `pairings` what is unpaired on both sides of an overlap between the two nodes. Returns
/// the surplus of each node: the unpaired ends without which its own contigs would just meet.
pub(super) fn settle(nodes: [&Representative; 2], pairings: &mut Vec<Pairing>) -> [RangeList; 2] {
    let contigs = (0..2).flat_map(|node| {
        nodes[node].contigs().map(move |columns| Contig {
            node,
            start: columns.start,
            columns: &nodes[node].columns[columns],
        })
    });
    let contigs: Vec<Contig> = contigs.collect();
    let mut tails = tails(&contigs, pairings);
    if tails.iter().all(|&tail| tail == 0) {
        return Default::default();
    }
    let (between, within): (Vec<_>, Vec<_>) = (overlaps(&contigs).into_iter())
        .partition(|(_, [a, b])| contigs[a / 2].node != contigs[b / 2].node);
    for (len, [a, b]) in between {
        let shared = len.saturating_sub(tails[b])..len.min(tails[a]);
        // Contigs that pair with nothing have been judged as unrelated.
        let is_placed = |end: End| tails[end] < contigs[end / 2].columns.len();
        if !shared.is_empty() && is_placed(a) && is_placed(b) {
            let across = len - shared.end..len - shared.start;
            (tails[a], tails[b]) = (shared.start, across.start);
            pairings.push(Pairing {
                len: shared.len(),
                first: contigs[a / 2].columns_at(a, shared).start,
                second: contigs[b / 2].columns_at(b, across).start,
                reverse: a % 2 == b % 2,
            });
        }
    }
    let mut cuts = vec![0; tails.len()];
    for (len, mut ends) in within {
        ends.sort_by_key(|&end| Reverse(tails[end]));
        for end in ends {
            let twice = len.saturating_sub(cuts[ends[0]] + cuts[ends[1]]);
            cuts[end] = tails[end].min(cuts[end] + twice);
        }
    }
    [0, 1].map(|node| {
        let own = (0..cuts.len()).filter(|end| contigs[end / 2].node == node);
        ranges::union(own.map(|end| contigs[end / 2].columns_at(end, 0..cuts[end])))
    })
}

/// The number of unpaired columns at each end.
fn tails(contigs: &[Contig], pairings: &[Pairing]) -> Vec<usize> {
    let paired = [0, 1].map(|node| {
        ranges::union(pairings.iter().map(|pairing| {
            let start = [pairing.first, pairing.second][node];
            start..start + pairing.len
        }))
    });
    let tails = contigs.iter().flat_map(|contig| {
        let (start, len) = (contig.start, contig.columns.len());
        let inside = || ranges::within(&paired[contig.node], start..start + len);
        [
            inside().next().map_or(len, |first| first.start - start),
            inside()
                .next_back()
                .map_or(len, |last| start + len - last.end),
        ]
    });
    tails.collect()
}

/// The length of each overlap and its two ends in order, the longest first.
fn overlaps(contigs: &[Contig]) -> Vec<(usize, [End; 2])> {
    let place = |kmer: u32| (kmer.wrapping_mul(0x9e37_79b1) >> (32 - SIEVE_BITS)) as usize;
    let mut sieve = vec![0_u64; 1 << (SIEVE_BITS - 6)];
    // For a K-mer, the ends that it is the last of, each with the side on which it would meet a contig.
    let mut seekers: HashMap<u32, Vec<(End, usize, u32)>> = HashMap::default();
    for end in 0..2 * contigs.len() {
        let last: Vec<Column> = inward(contigs, end, K).collect();
        if last.len() == K && last.iter().all(|column| column.is_known()) {
            let outward = last.iter().rev().map(|column| column.complement());
            for (kmer, side) in [(word(outward), 0), (word(last.iter().copied()), 1)] {
                sieve[place(kmer) / 64] |= 1 << (place(kmer) % 64);
                seekers.entry(kmer).or_default().push((end, side, TRIES));
            }
        }
    }
    let mut found = Vec::new();
    for (number, Contig { columns, .. }) in contigs.iter().enumerate() {
        let reach = LENGTHS[1].min(columns.len());
        for near in ranges::union([0..reach, columns.len() - reach..columns.len()]) {
            let mut kmer = 0;
            for (at, column) in near.clone().zip(&columns[near]) {
                kmer = kmer << 2 | u32::from(column.base());
                if sieve[place(kmer) / 64] >> (place(kmer) % 64) & 1 == 0 {
                    continue;
                }
                let Some(seekers) = seekers.get_mut(&kmer) else {
                    continue;
                };
                for (end, side, tries) in seekers.iter_mut() {
                    let len = [at + 1, columns.len() + K - 1 - at][*side];
                    let mut ends = [*end, 2 * number + *side];
                    ends.sort_unstable();
                    if len >= LENGTHS[0] && ends[0] != ends[1] {
                        *tries -= 1;
                        found.extend(is_overlap(contigs, ends, len).then_some((len, ends)));
                    }
                }
                seekers.retain(|&(.., tries)| tries > 0);
            }
        }
    }
    found.sort_unstable_by_key(|&(len, ends)| (Reverse(len), ends));
    found.dedup();
    found
}

fn word(columns: impl Iterator<Item = Column>) -> u32 {
    columns.fold(0, |word, column| word << 2 | u32::from(column.base()))
}

/// At most `len` of a contig's columns from one end on, on the strand that reads into it.
fn inward(contigs: &[Contig], end: End, len: usize) -> impl DoubleEndedIterator<Item = Column> {
    let columns = contigs[end / 2].columns;
    (0..len.min(columns.len())).map(move |at| match end % 2 {
        0 => columns[at],
        _ => columns[columns.len() - 1 - at].complement(),
    })
}

/// Whether two ends share `len` columns, but for an error in about one of 30.
fn is_overlap(contigs: &[Contig], ends: [End; 2], len: usize) -> bool {
    let [ours, theirs] = ends.map(|end| contigs[end / 2].columns.len());
    let room = if ends[0] / 2 == ends[1] / 2 {
        ours / 2
    } else {
        ours.min(theirs)
    };
    if len > room {
        return false;
    }
    let [ours, theirs] = ends.map(|end| inward(contigs, end, len));
    let mut errors = 0;
    ours.zip(theirs.rev())
        .enumerate()
        .all(|(at, (ours, theirs))| {
            errors += usize::from(!ours.matches(theirs.complement()));
            errors <= 2 + at / 30
        })
}
