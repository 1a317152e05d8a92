//! Takes genomes from one order of the columns to another.

use rayon::prelude::*;

use super::node::{AlignedGenome, Node, Representative, Ungapped};
use crate::seq::ranges;

/// Where the columns from `from` on have gone.
#[derive(Clone, Copy)]
struct Move {
    from: u32,
    to: Ungapped,
}

/// Collects where each column goes.
#[derive(Default)]
pub(super) struct MoveList(Vec<Move>);

impl MoveList {
    /// Notes that `len` columns from `from` on go to those from `to` on.
    pub(super) fn push(&mut self, from: usize, to: usize, len: usize, reverse: bool) {
        let to = Ungapped {
            column: to as u32,
            len: len as u32,
            reverse,
        };
        let from = from as u32;
        self.0.extend((len > 0).then_some(Move { from, to }));
    }

    /// Every column that a genome has must have been noted once.
    pub(super) fn finish(mut self) -> Moves {
        self.0.sort_by_key(|moved| moved.from);
        // Moves that go on from each other are one.
        self.0
            .dedup_by(|next, last| last.from + last.to.len == next.from && last.to.absorb(next.to));
        Moves(self.0)
    }
}

/// In the order of the old columns.
pub(super) struct Moves(Vec<Move>);

impl Moves {
    /// Takes genomes to the new columns.
    pub(super) fn apply(&self, members: &mut [AlignedGenome]) {
        members.par_iter_mut().with_min_len(16).for_each(|member| {
            (member.records.iter_mut()).for_each(|record| record.runs = self.follow(&record.runs));
        });
    }

    /// The runs in the new columns, in the same order.
    pub(super) fn follow(&self, runs: &[Ungapped]) -> Vec<Ungapped> {
        let mut moved: Vec<Ungapped> = Vec::with_capacity(runs.len() + runs.len() / 2);
        let mut at = 0;
        for run in runs {
            let end = run.column + run.len;
            at = self.find(if run.reverse { end - 1 } else { run.column }, at);
            loop {
                let Move { from, to } = self.0[at];
                let (low, high) = (run.column.max(from), end.min(from + to.len));
                let skipped = if to.reverse {
                    from + to.len - high
                } else {
                    low - from
                };
                let part = Ungapped {
                    column: to.column + skipped,
                    len: high - low,
                    reverse: run.reverse != to.reverse,
                };
                if !moved.last_mut().is_some_and(|last| last.absorb(part)) {
                    moved.push(part);
                }
                match run.reverse {
                    false if high < end => at += 1,
                    true if low > run.column => at -= 1,
                    _ => break,
                }
            }
        }
        moved.shrink_to_fit();
        moved
    }

    /// The number of the move that holds `column`, which is usually near the move `hint`.
    fn find(&self, column: u32, mut hint: usize) -> usize {
        const NEAR: usize = 4;
        for _ in 0..NEAR {
            let Move { from, to } = self.0[hint];
            if column < from {
                hint -= 1;
            } else if column >= from + to.len {
                hint += 1;
            } else {
                return hint;
            }
        }
        self.0.partition_point(|moved| moved.from <= column) - 1
    }
}

impl Node {
    /// Drops the genomes that fail a test, and the columns that only they have.
    pub(crate) fn retain(&mut self, test: impl Fn(&AlignedGenome) -> bool) {
        if self.members.iter().all(&test) {
            return;
        }
        self.members.retain(test);
        let runs = self.members.iter().flat_map(AlignedGenome::runs);
        let held = ranges::union(runs.map(Ungapped::columns));
        let (mut kept, mut moves) = (Representative::default(), MoveList::default());
        for contig in self.representative.contigs() {
            for columns in ranges::within(&held, contig) {
                moves.push(columns.start, kept.columns.len(), columns.len(), false);
                (kept.columns).extend_from_slice(&self.representative.columns[columns]);
            }
            kept.end_contig();
        }
        moves.finish().apply(&mut self.members);
        self.representative = kept;
    }
}
