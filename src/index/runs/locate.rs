//! Gets a walk back onto a row after it has jumped, by binary search over the runs' samples.

use std::cmp::Ordering;

use super::bwt::RunId;
use super::walk::{Cursor, KnownMatch, Neighbours, Walk};
use crate::index::part::Checked;

impl Walk<'_> {
    /// The cursor one query position to the left of a `longest` match, which in the text follows
    /// another letter than the query's.
    ///
    /// The search gallops from the run `near`, so it is short if that shares a few words with the match.
    pub(crate) fn locate(&mut self, longest: &KnownMatch, near: RunId) -> Checked<Cursor> {
        let KnownMatch {
            query,
            at,
            pos,
            len,
        } = *longest;
        let (bwt, runs) = (self.bwt, self.bwt.runs());
        // The runs before `low` start above the match's rows, and those from `high` on below them.
        let (mut low, mut high) = (0, runs);
        // What the match shares with the first row of run `low - 1`, and of run `high`.
        let (mut up, mut down) = (0, 0);
        let (mut probe, mut stride) = (near.0.min(runs - 1), 1);
        let run = loop {
            let [first, _] = bwt.ends(RunId(probe))?;
            let sample = bwt.sample(first)?;
            let common = self.common(longest, sample, up.min(down)..=len)?;
            let order = if common == len {
                Ordering::Equal
            } else {
                let letter = self.text.letter(sample + u64::from(common))?;
                letter.cmp(&query.get(at + common as usize))
            };
            match order {
                Ordering::Less => (low, up) = (probe + 1, common),
                Ordering::Greater => (high, down) = (probe, common),
                Ordering::Equal if bwt.run(first.run)?.letter == query.get(at - 1) => {
                    return self.ms_match_from(first, false, sample, len);
                }
                Ordering::Equal => {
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
        let ends = bwt.neighbours(RunId(run), query.get(at - 1))?;
        // `up` and `down` are only bounds, unless the neighbour below is the run that starts at `high`.
        let is_next = low == high && ends[1].is_some_and(|below| below.run.0 == high);
        self.ms_mismatch(
            &from,
            &Neighbours {
                ends,
                exact: [false, is_next],
            },
            query,
            at,
        )
    }
}
