//! Makes copies of the pieces that a query has in one genome.

use std::cmp::Reverse;
use std::ops::Range;

use super::pieces::Piece;
use crate::seq::Strand;
use crate::seq::ranges::{self, RangeSet};

/// What a copy must reach. Both run from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    pub(crate) identity: f64,
    /// Of the query.
    pub(crate) coverage: f64,
}

/// One copy of a query in one genome.
pub(crate) struct QueryCopy {
    /// In the order of the query. There are several if the copy is split by the ends of contigs.
    pub(crate) pieces: Vec<Piece>,
}

impl Thresholds {
    /// Whether pieces pass together, as one copy of a query of that length.
    pub(super) fn are_met_by(self, pieces: &[Piece], query_len: usize) -> bool {
        let sum = |count: fn(&Piece) -> usize| pieces.iter().map(count).sum::<usize>();
        let spans = pieces.iter().map(|piece| piece.forward_query(query_len));
        let covered = ranges::size(ranges::union(spans)).saturating_sub(sum(|one| one.unknown));
        sum(|one| one.equal) as f64 / sum(|one| one.columns) as f64 >= self.identity
            && covered as f64 / query_len as f64 >= self.coverage
    }
}

/// Joins the pieces of one record and strand across indels that are too long for an extension, as a
/// transposon in a plasmid is. The indel's columns count against the identity, and each side of it must
/// be the longer.
pub(super) fn join_across_indels(mut pieces: Vec<Piece>, min_identity: f64) -> Vec<Piece> {
    /// How many of the pieces before one are tried. Those between are repeats inside the indel.
    const LOOK_BACK: usize = 16;
    pieces.sort_by_key(|piece| piece.reference.start);
    let mut joined: Vec<Piece> = Vec::with_capacity(pieces.len());
    for piece in pieces {
        let mut earlier = joined.iter_mut().rev().take(LOOK_BACK);
        let found = earlier.find_map(|first| {
            let both = across_indel(first, &piece)?;
            (both.identity() >= min_identity).then_some((first, both))
        });
        match found {
            Some((first, both)) => *first = both,
            None => joined.push(piece),
        }
    }
    joined
}

fn across_indel(first: &Piece, second: &Piece) -> Option<Piece> {
    // The two overlap where the indel lies between two copies of a repeat.
    let overlap = (first.reference.end.saturating_sub(second.reference.start))
        .max(first.query.end.saturating_sub(second.query.start));
    let gap = (second.reference.start + overlap - first.reference.end)
        .max(second.query.start + overlap - first.query.end);
    let added = second.equal.checked_sub(overlap)?;
    (gap.max(overlap) < first.equal.min(added)).then(|| Piece {
        reference: first.reference.start..second.reference.end,
        query: first.query.start..second.query.end,
        equal: first.equal + added,
        columns: first.columns + gap + second.columns - overlap,
        unknown: first.unknown + second.unknown,
        ..*first
    })
}

/// The copies among the pieces of one genome, in the order of the index. `is_cut` says whether a piece's
/// contig ends with it, at its end in the reference (`true`) or at its start.
pub(super) fn copies<E>(
    mut pieces: Vec<Piece>,
    query_len: usize,
    thresholds: Thresholds,
    is_cut: impl Fn(&Piece, bool) -> Result<bool, E>,
) -> Result<Vec<QueryCopy>, E> {
    pieces.sort_by_key(|one| (Reverse(one.equal), one.record, one.reference.start));
    let (whole, partial): (Vec<_>, Vec<_>) = (pieces.into_iter())
        .partition(|piece| thresholds.are_met_by(std::slice::from_ref(piece), query_len));
    // A stretch of the reference belongs to its best piece, whatever else a repeat lets align there.
    let mut taken = RangeSet::default();
    let mut take = |piece: &Piece| {
        let shared = ranges::size(taken.inside(piece.record, piece.reference.clone()));
        let is_free = 2 * shared <= piece.reference.len();
        if is_free {
            taken.insert(piece.record, piece.reference.clone());
        }
        is_free
    };
    let whole = whole.into_iter().filter(&mut take);
    let mut copies = Vec::from_iter(whole.map(|one| QueryCopy { pieces: vec![one] }));
    let mut fragments = Vec::new();
    for piece in partial.into_iter().filter(take) {
        let mut cuts = [is_cut(&piece, false)?, is_cut(&piece, true)?];
        if piece.strand == Strand::Reverse {
            cuts.reverse();
        }
        if cuts != [false; 2] {
            fragments.push(Fragment {
                query: piece.forward_query(query_len),
                piece,
                cuts,
            });
        }
    }
    copies.extend(split_copies(fragments, query_len, thresholds));
    copies.sort_by_key(|copy| (copy.pieces[0].record, copy.pieces[0].reference.start));
    Ok(copies)
}

/// A piece that ends with its contig.
struct Fragment {
    piece: Piece,
    /// On the query's forward strand.
    query: Range<usize>,
    /// Whether the contig ends at the start of that range, and at its end.
    cuts: [bool; 2],
}

/// Puts fragments together, starting from the best. Each next one is the best that adds to the query,
/// and that faces its neighbours there with the end of a contig, as they face it.
fn split_copies(
    mut left: Vec<Fragment>,
    query_len: usize,
    thresholds: Thresholds,
) -> Vec<QueryCopy> {
    let mut copies = Vec::new();
    while left.len() > 1 {
        let mut chosen = vec![left.remove(0)];
        while let Some((at, place)) = (left.iter().enumerate())
            .find_map(|(at, fragment)| Some((at, place_among(&chosen, fragment)?)))
        {
            chosen.insert(place, left.remove(at));
        }
        let pieces = Vec::from_iter(chosen.into_iter().map(|fragment| fragment.piece));
        if thresholds.are_met_by(&pieces, query_len) {
            copies.push(QueryCopy { pieces });
        }
    }
    copies
}

/// Where a fragment fits among others that are in the order of the query.
fn place_among(chosen: &[Fragment], fragment: &Fragment) -> Option<usize> {
    let place = chosen.partition_point(|other| other.query.start < fragment.query.start);
    let follows = |first: &Fragment, second: &Fragment| {
        first.cuts[1]
            && second.cuts[0]
            && first.query.start < second.query.start
            && first.query.end < second.query.end
    };
    let (before, after) = (chosen[..place].last(), chosen.get(place));
    let fits = before.is_none_or(|before| follows(before, fragment))
        && after.is_none_or(|after| follows(fragment, after));
    let covered = ranges::union(before.into_iter().chain(after).map(|one| one.query.clone()));
    let added = ranges::size(ranges::outside(&covered, fragment.query.clone()));
    // Neighbouring contigs overlap a little. Two that mostly overlap are of different copies.
    (fits && 2 * added >= fragment.query.len()).then_some(place)
}
