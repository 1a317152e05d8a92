//! The search for maximal matches in the run-length layout.

mod jump;
mod stages;
mod supply;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use self::stages::Lanes;
use super::found::Found;
use super::pattern::Query;
use super::pieces::{Grid, Piece};
use super::scope::Scope;
use crate::index::Checked;
use crate::index::runs::RunIndex;

/// Short pieces that a lane takes at once.
const NEIGHBOURS: usize = 32;

/// All threads feed their lanes from one queue, with the long pieces first, so that few lanes idle at the end.
pub(super) fn search(
    scope: &Scope,
    runs: &RunIndex,
    grid: Grid,
    pieces: Vec<Vec<Piece>>,
    query: &Query,
) -> Checked<Vec<Found>> {
    let (mut long, short): (Vec<&Piece>, Vec<&Piece>) =
        (pieces.iter().flatten()).partition(|piece| piece.len() > grid.cell() / 16);
    long.sort_by_key(|piece| Reverse(piece.len()));
    let queue: Vec<&[&Piece]> = long.chunks(1).chain(short.chunks(NEIGHBOURS)).collect();
    let next = AtomicUsize::new(0);
    let lanes = |_| {
        let taken = std::iter::from_fn(|| queue.get(next.fetch_add(1, Relaxed))).fuse();
        Lanes::run(
            scope.index,
            runs,
            scope.options,
            grid,
            query,
            taken.copied(),
        )
    };
    (0..pieces.len().min(rayon::current_num_threads()))
        .into_par_iter()
        .map(lanes)
        .collect()
}
