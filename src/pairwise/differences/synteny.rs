//! Which alignments follow each other in both genomes.
//!
//! One-to-one alignments pair a transposon that the query has lost in one place with a copy that it
//! has gained in another. So the flanks decide: where two alignments follow each other in both
//! genomes, what lies between them is an indel or a replacement at that place, whatever else it
//! resembles. An alignment that lies in such a gap is *displaced*, and gives no variants.

use std::cmp::Reverse;
use std::ops::Range;

use super::runs::LONG;
use crate::seq::Strand;

/// The most aligned bases that one gap may displace. A longer stretch is better described by its own
/// variants and a rearrangement than by a deletion and an insertion.
const MAX_DISPLACED: usize = 100_000;
/// How many bases each of these needs to weigh as much as one base of unique flank: aligned repeat,
/// unique sequence that a gap displaces, and the gap itself.
const REPEATED_PER_UNIQUE: usize = 64;
const DISPLACED_PER_UNIQUE: usize = 10;
const GAP_PER_UNIQUE: usize = 1000;
/// How many earlier alignments of the same records and strand are tried as an alignment's predecessor.
const LOOK_BACK: usize = 64;

/// The box around an alignment.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub(crate) records: [usize; 2],
    /// On the forward strands, in positions that count through all records.
    pub(crate) ranges: [Range<usize>; 2],
    pub(crate) strand: Strand,
    /// Its bases outside repeats, in the genome where they are fewer.
    pub(crate) unique: usize,
}

impl Outline {
    fn len(&self) -> usize {
        self.ranges[0].len().min(self.ranges[1].len())
    }

    fn weight(&self) -> usize {
        self.unique + self.len() / REPEATED_PER_UNIQUE
    }

    /// What lies in each genome between it and an outline that is later in the reference, if that
    /// one follows it in the query too.
    fn gap(&self, next: &Self) -> Option<[Range<usize>; 2]> {
        let query = match self.strand {
            Strand::Forward => self.ranges[1].end..next.ranges[1].start,
            Strand::Reverse => next.ranges[1].end..self.ranges[1].start,
        };
        (query.start <= query.end).then(|| [self.ranges[0].end..next.ranges[0].start, query])
    }
}

/// Alignments that follow each other in both genomes, by their numbers, in the reference's order.
#[derive(Clone, Debug)]
pub(crate) struct SyntenyBlock {
    pub(crate) members: Vec<usize>,
    /// Whether it lies in a gap of another block.
    pub(crate) is_displaced: bool,
    /// Whether unique sequence, or flanks that it fills, show that its two sides are the same copy.
    pub(crate) is_placed: bool,
}

/// The outlines in the order of one genome.
struct Order {
    numbers: Vec<usize>,
    ranks: Vec<usize>,
    /// The lengths and the weights of all that come before each rank.
    sums: Vec<[usize; 2]>,
}

impl Order {
    fn new(outlines: &[Outline], side: usize) -> Self {
        let mut numbers = Vec::from_iter(0..outlines.len());
        numbers.sort_unstable_by_key(|&number| outlines[number].ranges[side].start);
        let (mut ranks, mut sums) = (vec![0; numbers.len()], vec![[0, 0]]);
        for (rank, &number) in numbers.iter().enumerate() {
            let ([len, weight], outline) = (sums[rank], &outlines[number]);
            ranks[number] = rank;
            sums.push([len + outline.len(), weight + outline.weight()]);
        }
        Self {
            numbers,
            ranks,
            sums,
        }
    }

    /// The ranks between two outlines.
    fn between(&self, one: usize, other: usize) -> Range<usize> {
        let (one, other) = (self.ranks[one], self.ranks[other]);
        one.min(other) + 1..one.max(other)
    }
}

/// Shares out outlines, which overlap in neither genome, among blocks.
///
/// `is_unknown` says whether a run of N hides what a gap in some records holds. Such a gap
/// displaces nothing.
pub(crate) fn synteny_blocks(
    outlines: &[Outline],
    is_unknown: impl Fn([usize; 2], &[Range<usize>; 2]) -> bool,
) -> Vec<SyntenyBlock> {
    let orders = [0, 1].map(|side| Order::new(outlines, side));
    let marks = || vec![false; outlines.len()];
    let (mut is_kept, mut is_displaced, mut fills_flanks) = (marks(), marks(), marks());
    let mut blocks = Vec::new();
    for chain in chains(outlines, &orders) {
        let (displaced, kept): (Vec<_>, Vec<_>) = chain.iter().partition(|&&at| is_displaced[at]);
        kept.iter().for_each(|&number| is_kept[number] = true);
        let mut joins = |last: usize, next: usize| {
            let inside = (orders.each_ref()).map(|order| &order.numbers[order.between(last, next)]);
            let all = || inside.into_iter().flatten();
            if all().any(|&number| is_kept[number]) {
                return false;
            }
            let in_both = inside[0].iter().copied().filter(|&number| {
                orders[1]
                    .between(last, next)
                    .contains(&orders[1].ranks[number])
                    && outlines[number].strand != outlines[last].strand
            });
            let turned = Vec::from_iter(in_both);
            let gap = outlines[last]
                .gap(&outlines[next])
                .expect("a chain is collinear");
            if is_inversion(outlines, &turned, &gap) {
                turned
                    .iter()
                    .for_each(|&number| fills_flanks[number] = true);
                return false;
            }
            let joins = all().next().is_none() || !is_unknown(outlines[last].records, &gap);
            all().for_each(|&number| is_displaced[number] |= joins);
            joins
        };
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for number in kept {
            match parts.last_mut() {
                Some(part) if joins(part[part.len() - 1], number) => part.push(number),
                _ => parts.push(vec![number]),
            }
        }
        blocks.extend(parts.into_iter().map(|members| (members, false)));
        blocks.extend((!displaced.is_empty()).then_some((displaced, true)));
    }
    let block = |(members, is_displaced): (Vec<usize>, bool)| SyntenyBlock {
        is_placed: is_unique(outlines, &members) || members.iter().any(|&at| fills_flanks[at]),
        members,
        is_displaced,
    };
    blocks.into_iter().map(block).collect()
}

/// Whether outlines hold more unique sequence than the gaps in the sampling of a repeat explain.
fn is_unique(outlines: &[Outline], numbers: &[usize]) -> bool {
    let sum = |of: fn(&Outline) -> usize| numbers.iter().map(|&at| of(&outlines[at])).sum();
    let (unique, len): (usize, usize) = (sum(|outline| outline.unique), sum(Outline::len));
    unique >= (len / 4).clamp(LONG, 1000)
}

/// Whether the alignments that lie `turned` in both sides of a gap are an inversion in that place:
/// they are unique and half of the gap, or they are all of it. A short one is a replacement.
fn is_inversion(outlines: &[Outline], turned: &[usize], gap: &[Range<usize>; 2]) -> bool {
    let len: usize = turned.iter().map(|&number| outlines[number].len()).sum();
    let [a, b] = [gap[0].len(), gap[1].len()];
    len >= LONG && (len + LONG > a.max(b) || (2 * len >= a.min(b) && is_unique(outlines, turned)))
}

/// The heaviest series of collinear outlines, then the heaviest of the rest, and so on.
fn chains(outlines: &[Outline], orders: &[Order; 2]) -> Vec<Vec<usize>> {
    let frame = |number: usize| (outlines[number].records, outlines[number].strand);
    let mut sorted = orders[0].numbers.clone();
    sorted.sort_by_key(|&number| frame(number));
    // The weight of the best series that ends with each outline, and the outline before it there.
    let mut best: Vec<(usize, Option<usize>)> = vec![(0, None); outlines.len()];
    for in_frame in sorted.chunk_by(|&a, &b| frame(a) == frame(b)) {
        for (at, &next) in in_frame.iter().enumerate() {
            let gain = |&last: &usize| {
                let gap = outlines[last].gap(&outlines[next])?;
                let mut cost = gap[0].len().max(gap[1].len()) / GAP_PER_UNIQUE;
                for order in orders {
                    let Range { start, end } = order.between(last, next);
                    let [len, weight] =
                        [0, 1].map(|of| order.sums[end][of] - order.sums[start][of]);
                    cost += (len <= MAX_DISPLACED).then_some(weight / DISPLACED_PER_UNIQUE)?;
                }
                Some((best[last].0.checked_sub(cost)?, Some(last)))
            };
            let earlier = in_frame[at.saturating_sub(LOOK_BACK)..at].iter();
            let before = earlier.filter_map(gain).max_by_key(|link| link.0);
            let (weight, last) = before.unwrap_or_default();
            best[next] = (weight + outlines[next].weight(), last);
        }
    }
    let mut ends = orders[0].numbers.clone();
    ends.sort_by_key(|&end| Reverse(best[end].0));
    let (mut is_used, mut chains) = (vec![false; outlines.len()], Vec::new());
    for end in ends {
        let series = std::iter::successors(Some(end), |&number| best[number].1);
        let unused = series.take_while(|&at| !std::mem::replace(&mut is_used[at], true));
        let mut chain = Vec::from_iter(unused);
        chain.reverse();
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    let weight = |chain: &Vec<usize>| chain.iter().map(|&at| outlines[at].weight()).sum::<usize>();
    chains.sort_by_cached_key(|chain| Reverse(weight(chain)));
    chains
}
