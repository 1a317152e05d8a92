//! Takes genomes from one order of the columns to another.

use super::node::Ungapped;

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

    /// Every column must have been noted once.
    pub(super) fn finish(mut self) -> Moves {
        self.0.sort_by_key(|moved| moved.from);
        // Moves that go on from each other are one.
        self.0.dedup_by(|next, last| last.to.absorb(next.to));
        Moves(self.0)
    }
}

/// They tile the old columns, in order.
pub(super) struct Moves(Vec<Move>);

impl Moves {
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
