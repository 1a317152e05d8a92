//! The state of one walk among the many that take turns.

use crate::index::kmers::Probe;
use crate::index::runs::bwt::RunId;
use crate::index::runs::walk::{Candidates, Cursor, Neighbours};
use crate::search::pieces::Piece;
use crate::seq::TextPos;
use crate::seq::dna::Bases;

/// A lane's next move, for which the memory has been prefetched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// Read the start table.
    Start,
    /// Find the run that holds the row; then follow LF, if that has the right letter.
    Step,
    /// Find the nearest runs that have it.
    Seek,
    /// Go on from the better of those.
    Mismatch,
    /// Extend a match by comparison.
    Extend,
    /// Ask the filter about the K-mer that starts with the mismatch.
    Check,
    /// Search the runs for the row after a jump.
    Locate,
    /// Take the next piece.
    Idle,
}

/// Why a walk started in mid-query, and what it must check before it reports.
#[derive(Clone, Copy, Default)]
pub(super) enum Purpose {
    #[default]
    Plain,
    /// It began at the end of the piece's last K-mer, which starts at `probe`. If that K-mer is
    /// unique or absent, the positions to its right need no walk.
    Seed { probe: usize },
    /// It began at a cut. If its first match reaches `limit`, it covers the cell, and the walk
    /// that comes from the right takes the cell over.
    Open { limit: usize },
    /// It began at `cut`, to get a row at the mismatch before a match that was extended. It is
    /// exact there unless its match still reaches `cut`.
    Retrace { cut: usize },
}

#[derive(Clone, Copy)]
pub(super) struct Lane<'a> {
    /// The state at query position `at`.
    pub(super) cursor: Cursor,
    pub(super) at: usize,
    pub(super) query: Bases<'a>,
    /// Plain steps go on until this position, or until the match has one of these lengths.
    pub(super) watch: usize,
    pub(super) unique_len: u32,
    pub(super) repeated_len: u32,
    pub(super) run_len: u64,
    pub(super) neighbours: Neighbours,
    pub(super) candidates: Candidates,
    /// Which of the resolved descents are its neighbours'.
    pub(super) descents: [u8; 2],
    /// Its range of ends shrinks from the right as matches are found, and grows by whole cells to the left.
    pub(super) piece: Piece,
    pub(super) purpose: Purpose,
    pub(super) jump: Jump,
    pub(super) probe: Probe,
}

impl Lane<'_> {
    #[inline(always)]
    pub(super) fn should_jump(&self, cursor: &Cursor) -> bool {
        (cursor.is_unique() & (cursor.len >= self.unique_len)) | (cursor.len >= self.repeated_len)
    }
}

/// A match that was extended by comparison, and the walk as it was before.
#[derive(Clone, Copy, Default)]
pub(super) struct Jump {
    /// Where the match starts, after a mismatch.
    pub(super) start: usize,
    pub(super) cursor: Cursor,
    pub(super) at: usize,
    pub(super) last_end: usize,
    pub(super) purpose: Purpose,
    /// How far right of `start` a walk starts again.
    pub(super) reach: usize,
    /// The match is repeated, and another copy may extend it.
    pub(super) undecided: bool,
    /// A run whose suffixes share `reach` letters with the match, or one near it.
    pub(super) near: RunId,
}

impl Jump {
    /// The match's position in the text, and its length.
    #[inline(always)]
    pub(super) fn place(&self) -> (TextPos, u32) {
        let gain = self.at - self.start;
        (
            TextPos(self.cursor.pos.0 - gain as u64),
            self.cursor.len + gain as u32,
        )
    }
}
