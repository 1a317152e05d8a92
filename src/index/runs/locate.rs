//! Gets a walk back onto a row after it has jumped, by binary search over the runs' samples.

use std::cmp::Ordering;

use super::bwt::RunId;
use super::walk::{Cursor, Walk};
use crate::index::part::Checked;
use crate::seq::dna::Bases;

impl Walk<'_> {
    /// The cursor at query position `at - 1`, where the longest match at `at` has `len` letters,
    /// and stands at `pos` after another letter than the query's.
    ///
    /// The search gallops from the run `near`, so it is short if that shares a few words with the match.
    pub(crate) fn locate(
        &mut self,
        (pos, len): (u64, u32),
        near: RunId,
        query: Bases,
        at: usize,
    ) -> Checked<Cursor> {
        let (bwt, runs) = (self.bwt, self.bwt.runs());
        // The runs before `low` start above the match's rows, and those from `high` on below them.
        let (mut low, mut high) = (0, runs);
        // What the match shares with the first row of run `low - 1`, and of run `high`.
        let (mut up, mut down) = (0, 0);
        let (mut probe, mut stride) = (near.0.min(runs - 1), 1);
        let run = loop {
            let first = bwt.end(bwt.ends_of(RunId(probe))?[0])?;
            let common = self.common(pos, first.pos, query, at, up.min(down), len)?;
            let order = if common == len {
                Ordering::Equal
            } else {
                let letter = self.text.letter(first.pos + u64::from(common))?;
                letter.cmp(&query.get(at + common as usize))
            };
            match order {
                Ordering::Less => (low, up) = (probe + 1, common),
                Ordering::Greater => (high, down) = (probe, common),
                Ordering::Equal => {
                    let run = bwt.run(probe)?;
                    if run.letter == query.get(at - 1) {
                        return Ok(Cursor::after_first_row(RunId(probe), &run, first, len));
                    }
                    (up, down) = (len, len);
                    break probe;
                }
            }
            probe = match (low, high) {
                // All rows of the match lie inside one run, which so has the other letter.
                _ if low == high => break low.saturating_sub(1),
                (0, _) => high.saturating_sub(stride),
                _ if high == runs => (low - 1 + stride).min(runs - 1),
                _ => low.midpoint(high),
            };
            stride *= 2;
        };
        let from = Cursor {
            pos,
            len,
            up,
            down,
            ..Cursor::default()
        };
        let neighbours = bwt.neighbours(RunId(run), query.get(at - 1))?;
        // `up` and `down` are only bounds, unless the neighbour below is the run that starts at `high`.
        let is_next = low == high && neighbours[1].is_some_and(|below| below.run.0 == high);
        self.ms_mismatch(&from, [false, is_next], neighbours, query, at)
    }
}
