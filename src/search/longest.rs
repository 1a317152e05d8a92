//! The one way to the longest matches of a query, whatever the layout of the index.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::found::Found;
use super::lanes::Lanes;
use super::options::Options;
use super::pattern::Query;
use super::pieces::{Grid, Piece};
use super::suffixes::Lookups;
use crate::index::{Checked, Index, Layout};

/// Short pieces that a thread takes at once.
const NEIGHBOURS: usize = 32;

/// The matches that `pieces` own, and that no longer stretch of the query holds.
///
/// All threads feed their lanes from one queue, with the long pieces first, so that few lanes idle at the end.
pub(super) fn search(
    index: &Index,
    options: &Options,
    grid: Grid,
    pieces: &[Vec<Piece>],
    query: &Query,
) -> Checked<Vec<Found>> {
    let (mut long, short): (Vec<&Piece>, Vec<&Piece>) =
        (pieces.iter().flatten()).partition(|piece| piece.len() > grid.cell() / 16);
    long.sort_by_key(|piece| Reverse(piece.len()));
    let queue: Vec<&[&Piece]> = long.chunks(1).chain(short.chunks(NEIGHBOURS)).collect();
    let next = AtomicUsize::new(0);
    let lanes = |_| {
        let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Relaxed)))
            .fuse()
            .flat_map(|pieces| pieces.iter().copied());
        match &index.layout {
            Layout::Runs(runs) => Lanes::run(index, runs, options, grid, query, taken),
            Layout::Suffixes(array) => Lookups::run(index, array, options, grid, query, taken),
            Layout::Links(_) => unreachable!("a link index is searched on both strands at once"),
        }
    };
    (0..pieces.len().min(rayon::current_num_threads()))
        .into_par_iter()
        .map(lanes)
        .collect()
}
