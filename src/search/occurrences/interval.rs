//! An interval of sorted suffixes that match the query, which φ widens.
//!
//! Each row is a maximal match, whose start is known from the moment that it joins. Rows keep their
//! order as the query position moves left, so nothing has to be done between two look-ups.

use std::collections::VecDeque;

use super::extension::Extender;
use crate::index::phi::{Direction, Phi, Repeat};
use crate::index::{Checked, Damaged};
use crate::seq::TextPos;

/// A maximal match, in the positions of one strand of the query.
#[derive(Clone, Copy)]
pub(super) struct ListedOccurrence {
    /// Text position less query position. It wraps.
    diagonal: u64,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl ListedOccurrence {
    /// The match that has query position `at` at `position` of the text.
    #[inline(always)]
    pub(super) fn new(position: TextPos, at: usize, start: usize, end: usize) -> Self {
        let diagonal = position.0.wrapping_sub(at as u64);
        Self {
            diagonal,
            start,
            end,
        }
    }

    /// The text position of query position `at`.
    #[inline(always)]
    pub(super) fn position(&self, at: usize) -> TextPos {
        TextPos(self.diagonal.wrapping_add(at as u64))
    }
}

/// The outermost row in one direction, and the repeat that leads on from it.
#[derive(Clone, Copy)]
struct Edge {
    row: ListedOccurrence,
    repeat: Repeat,
    /// Whether `repeat` has still to be looked up.
    is_awaited: bool,
    /// Where the next row's match ends, if that is long enough for φ to know; if not, somewhere before.
    next_end: usize,
}

pub(super) struct Interval<'a> {
    phi: &'a Phi,
    pub(super) extender: Extender<'a>,
    /// The query position.
    at: usize,
    /// From the top down: the rows that are outermost, or may be once others have left.
    rows: VecDeque<ListedOccurrence>,
    edges: [Edge; 2],
}

impl<'a> Interval<'a> {
    pub(super) fn new(phi: &'a Phi, extender: Extender<'a>) -> Self {
        let nowhere = Edge {
            row: ListedOccurrence::new(TextPos(1 << 63), 0, 0, 0),
            repeat: Repeat::default(),
            is_awaited: false,
            next_end: 0,
        };
        Self {
            phi,
            extender,
            at: 0,
            rows: VecDeque::new(),
            edges: [nowhere; 2],
        }
    }

    /// Moves left to query position `at`. If no row's match reaches there, begins again with `seed`, and says so.
    #[inline(always)]
    pub(super) fn move_to(&mut self, at: usize, seed: ListedOccurrence) -> bool {
        while self.rows.front().is_some_and(|row| row.start > at) {
            self.rows.pop_front();
        }
        while self.rows.back().is_some_and(|row| row.start > at) {
            self.rows.pop_back();
        }
        let is_new = self.rows.is_empty();
        if is_new {
            self.rows.push_back(seed);
        }
        self.at = at;
        let outermost = [self.rows[0], self.rows[self.rows.len() - 1]];
        for (direction, row) in Direction::BOTH.into_iter().zip(outermost) {
            let edge = &mut self.edges[direction as usize];
            if edge.row.diagonal == row.diagonal && edge.repeat.start() <= row.position(at) {
                edge.row = row;
            } else {
                self.ask_for_repeat(direction, row);
            }
        }
        is_new
    }

    #[inline(always)]
    fn ask_for_repeat(&mut self, direction: Direction, row: ListedOccurrence) {
        let edge = &mut self.edges[direction as usize];
        (edge.row, edge.is_awaited) = (row, true);
        self.phi.prefetch_bucket(row.position(self.at), direction);
    }

    /// Prefetches the repeats that [`look_up`](Self::look_up) reads.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        for (direction, edge) in Direction::BOTH.into_iter().zip(&self.edges) {
            if edge.is_awaited {
                self.phi
                    .prefetch_repeats(edge.row.position(self.at), direction);
            }
        }
    }

    /// Finds the repeats that lead on from the outermost rows. This must follow each move and each widening.
    #[inline(always)]
    pub(super) fn look_up(&mut self) {
        for (direction, edge) in Direction::BOTH.into_iter().zip(&mut self.edges) {
            let position = edge.row.position(self.at);
            if std::mem::take(&mut edge.is_awaited) {
                edge.repeat = self.phi.repeat_at(position, direction);
            }
            let end = (edge.repeat.end().0 + self.at as u64).saturating_sub(position.0);
            edge.next_end = edge.row.end.min(end as usize);
        }
    }

    /// Where the match of the next row in a direction ends. The row is real if that match is long enough.
    #[inline(always)]
    pub(super) fn next_end(&self, direction: Direction) -> usize {
        self.edges[direction as usize].next_end
    }

    /// Takes in the next row in a direction.
    #[inline(always)]
    pub(super) fn widen(&mut self, direction: Direction) -> Checked<ListedOccurrence> {
        let (edge, at) = (&self.edges[direction as usize], self.at);
        let (outer, repeat, end) = (edge.row, edge.repeat, edge.next_end);
        let shared = (outer.position(at).0.checked_sub(repeat.start().0)).ok_or(Damaged)?;
        // Left of `at`, the two rows agree for `shared` letters and then differ. So the new one parts from
        // the query with the outer one, or where they differ. Only if that is the same place can it go on.
        let mut start = outer.start.max(at.saturating_sub(shared as usize));
        if shared as usize == at - start && self.extender.follows(repeat.before_copy(), start) {
            start = self.extender.start_of(repeat.copy(), start)?;
        }
        let row = ListedOccurrence::new(TextPos(repeat.copy().0 + shared), at, start, end);
        self.push(direction, row);
        self.ask_for_repeat(direction, row);
        Ok(row)
    }

    /// A row that leaves no later than those on both sides of it is never outermost, and is forgotten.
    #[inline(always)]
    fn push(&mut self, direction: Direction, row: ListedOccurrence) {
        let rows = &mut self.rows;
        while rows.len() > 1 {
            let [outer, inner] = match direction {
                Direction::Up => [0, 1],
                Direction::Down => [rows.len() - 1, rows.len() - 2],
            };
            if rows[outer].start < row.start.max(rows[inner].start) {
                break;
            }
            match direction {
                Direction::Up => rows.pop_front(),
                Direction::Down => rows.pop_back(),
            };
        }
        match direction {
            Direction::Up => rows.push_front(row),
            Direction::Down => rows.push_back(row),
        }
    }

    /// Given that no row outside matches `min_length` bases now: none does at this query position or after.
    #[inline(always)]
    pub(super) fn complete_from(&self, min_length: usize) -> usize {
        let [up, down] = (self.edges)
            .map(|edge| (edge.row.start).max((edge.next_end + 1).saturating_sub(min_length)));
        up.max(down)
    }
}
