//! One step of the right-to-left walk that computes extended matching statistics.

use foldhash::HashMap;

use super::bwt::{Bwt, BwtRow, MoveRow, Neighbour, RunId, RunSample};
use crate::index::grammar::{Descent, Grammar};
use crate::index::part::Checked;
use crate::seq::dna::Bases;

/// The walk's state at a query position: a row whose suffix has the longest match with the query there.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    pub(crate) row: BwtRow,
    /// `SA[row]`.
    pub(crate) pos: u64,
    pub(crate) len: u32,
    /// `min(len, LCP[row])`.
    pub(crate) up: u32,
    /// `min(len, LCP[row + 1])`.
    pub(crate) down: u32,
}

impl Cursor {
    /// The cursor after a match of `len` letters at the `first` row of `run`, which has this `number`.
    #[inline(always)]
    pub(super) fn after_first_row(
        number: RunId,
        run: &MoveRow,
        first: RunSample,
        len: u32,
    ) -> Self {
        let mut cursor = Self {
            row: BwtRow {
                run: number,
                offset: 0,
            },
            pos: first.pos,
            len,
            up: 0,
            down: first.lcp.min(len),
        };
        cursor.ms_match(run);
        cursor
    }

    /// The longest match at any other place.
    #[inline(always)]
    pub(crate) fn slen(&self) -> u32 {
        self.up.max(self.down)
    }

    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.slen() < self.len
    }

    /// Extends the match by the letter of `run`, which holds the cursor's row.
    #[inline(always)]
    pub(crate) fn ms_match(&mut self, run: &MoveRow) {
        use std::hint::select_unpredictable as select;
        let offset = self.row.offset;
        self.len += 1;
        self.pos -= 1;
        self.up = select(offset == 0, run.lcp_above.min(self.len), self.up + 1);
        self.down = select(
            offset + 1 == run.len,
            run.lcp_below.min(self.len),
            self.down + 1,
        );
        self.row = run.lf(offset);
    }
}

/// Whether the rows of `neighbours` lie next to `row`, in a run of `run_len` rows, above and below.
#[inline(always)]
pub(crate) fn adjacent(row: BwtRow, run_len: u64, neighbours: [Option<Neighbour>; 2]) -> [bool; 2] {
    let [above, below] = neighbours.map(|neighbour| neighbour.map(|neighbour| neighbour.run));
    [
        (row.offset == 0) & (above == Some(row.run.wrapping_sub(1))),
        (row.offset + 1 == run_len) & (below == Some(row.run + 1)),
    ]
}

/// What is known of a landing before the text is read; each pair is of the neighbours above and below.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidates {
    pub(crate) ends: [RunSample; 2],
    /// Whether a neighbour's match has to be found by comparison.
    pub(crate) open: [bool; 2],
    /// The length of its match, or a bound on it if that is open.
    lens: [u32; 2],
    /// Where the matches tie. The longer run is the likelier to go on with the query.
    prefers_upper: bool,
}

/// Comparisons longer than this are remembered.
const LONG: u32 = if cfg!(test) { 4 } else { 512 };

/// Steps cursors through one index.
pub(crate) struct Walk<'a> {
    pub(crate) bwt: &'a Bwt,
    pub(crate) text: &'a Grammar,
    /// Lower bounds on the common prefix of two text positions. Without them a long tandem
    /// repeat would cost a long comparison for every copy.
    known: HashMap<(u64, u64), u32>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(bwt: &'a Bwt, text: &'a Grammar) -> Self {
        Self {
            bwt,
            text,
            known: HashMap::default(),
        }
    }

    /// The cursor of the empty match.
    pub(crate) fn empty(&self) -> Checked<Cursor> {
        let pos = self.bwt.end(0)?.pos;
        Ok(Cursor {
            pos,
            ..Cursor::default()
        })
    }

    /// Takes the cursor from query position `at` to `at - 1`.
    #[inline(always)]
    pub(crate) fn step(&mut self, cursor: &mut Cursor, query: Bases, at: usize) -> Checked<()> {
        let (run, base) = (self.bwt.fast_forward(&mut cursor.row)?, query.get(at - 1));
        if run.letter == base {
            self.ms_match(cursor, &run)?;
        } else {
            let neighbours = self.bwt.neighbours(cursor.row.run, base)?;
            let exact = adjacent(cursor.row, run.len, neighbours);
            let candidates = self.candidates(cursor, exact, neighbours)?;
            let descents = [
                self.text.descend(candidates.ends[0].pos)?,
                self.text.descend(candidates.ends[1].pos)?,
            ];
            *cursor = match self.ms_mismatch_by_word(
                neighbours,
                &candidates,
                descents,
                query.word(at),
            )? {
                Some(next) => next,
                None => self.ms_mismatch(cursor, exact, neighbours, query, at)?,
            };
        }
        Ok(())
    }

    /// The former name of [`ms_mismatch`](Self::ms_mismatch), until its last user has changed.
    pub(crate) fn land(
        &mut self,
        from: &Cursor,
        exact: [bool; 2],
        neighbours: [Option<Neighbour>; 2],
        query: Bases,
        at: usize,
    ) -> Checked<Cursor> {
        self.ms_mismatch(from, exact, neighbours, query, at)
    }

    /// MSMatch: extends the match by the letter of `run`, which holds the cursor's row.
    #[inline(always)]
    pub(crate) fn ms_match(&self, cursor: &mut Cursor, run: &MoveRow) -> Checked<()> {
        cursor.ms_match(run);
        Ok(())
    }

    /// The step for a cursor whose run has the wrong letter: by way of the better of the `neighbours`
    /// with the right one. `exact` says whether `up` and `down` are their matches, and not only bounds.
    #[inline(never)]
    pub(crate) fn ms_mismatch(
        &mut self,
        from: &Cursor,
        exact: [bool; 2],
        [above, below]: [Option<Neighbour>; 2],
        query: Bases,
        at: usize,
    ) -> Checked<Cursor> {
        let mut best = None;
        // The worse neighbour matches as far as the two match each other.
        let mut worse = 0;
        if let Some(Neighbour { run: above, end }) = above {
            let (run, end) = (self.bwt.run(above)?, self.bwt.end(end)?);
            worse = run.lcp_below.saturating_sub(1).min(from.len);
            let len = if exact[0] {
                from.up
            } else {
                self.common(from.pos, end.pos, query, at, worse, from.up)?
            };
            let mut cursor = Cursor {
                row: BwtRow {
                    run: above,
                    offset: run.len - 1,
                },
                pos: end.pos,
                len,
                up: end.lcp.min(len),
                down: 0,
            };
            cursor.ms_match(&run);
            if len > worse {
                return Ok(cursor);
            }
            best = Some(cursor);
        }
        if let Some(Neighbour { run: below, end }) = below {
            let end = self.bwt.end(end)?;
            let len = if exact[1] {
                from.down
            } else {
                self.common(from.pos, end.pos, query, at, worse, from.down)?
            };
            if len > worse || best.is_none() {
                return Ok(Cursor::after_first_row(
                    below,
                    &self.bwt.run(below)?,
                    end,
                    len,
                ));
            }
        }
        best.map_or_else(|| self.empty(), Ok)
    }

    /// Prepares [`ms_mismatch_by_word`](Self::ms_mismatch_by_word). Any values stand for a neighbour that does not exist.
    #[inline(always)]
    pub(crate) fn candidates(
        &self,
        from: &Cursor,
        exact: [bool; 2],
        neighbours: [Option<Neighbour>; 2],
    ) -> Checked<Candidates> {
        use std::hint::select_unpredictable as select;
        let [above, below] = neighbours.map(Option::unwrap_or_default);
        let mut candidates = Candidates {
            ends: [self.bwt.end(above.end)?, self.bwt.end(below.end)?],
            open: [true; 2],
            lens: [from.up, from.down],
            prefers_upper: true,
        };
        // Plain bases cost less to compare than to spare.
        if self.text.levels.is_empty() {
            return Ok(candidates);
        }
        let (upper, lower) = (self.bwt.run(above.run)?, self.bwt.run(below.run)?);
        candidates.prefers_upper = upper.len >= lower.len;
        // Both neighbours match as far as they match each other, and one no further.
        let worse = upper.lcp_below.saturating_sub(1);
        let may_win = candidates.lens.map(|bound| bound > worse);
        for side in 0..2 {
            let loses = exact[1 - side] & may_win[1 - side];
            candidates.lens[side] = select(loses, worse, candidates.lens[side]);
            candidates.open[side] = may_win[side] & !exact[side] & !loses;
        }
        Ok(candidates)
    }

    /// [`ms_mismatch`](Self::ms_mismatch), if one word of the text at each open one of the resolved `descents` settles it, as it does for
    /// chance matches. Which neighbour wins cannot be predicted, so both are compared and no branch depends on it.
    #[inline(always)]
    pub(crate) fn ms_mismatch_by_word(
        &self,
        neighbours: [Option<Neighbour>; 2],
        candidates: &Candidates,
        descents: [Descent; 2],
        query: u64,
    ) -> Checked<Option<Cursor>> {
        use std::hint::select_unpredictable as select;
        // Not a loop, which the compiler would keep, with its values on the stack.
        let (up, up_is_sure) = self
            .text
            .match_word(descents[0], query, candidates.lens[0])?;
        let (down, down_is_sure) = self
            .text
            .match_word(descents[1], query, candidates.lens[1])?;
        let lens = [
            select(candidates.open[0], up, candidates.lens[0]),
            select(candidates.open[1], down, candidates.lens[1]),
        ];
        let tells = (up_is_sure | !candidates.open[0]) & (down_is_sure | !candidates.open[1]);
        let ([Some(above), Some(below)], true) = (neighbours, tells) else {
            return Ok(None);
        };
        let ([upper, lower], len) = (candidates.ends, lens[0].max(lens[1]));
        let go_up = select(
            lens[0] == lens[1],
            candidates.prefers_upper,
            lens[0] > lens[1],
        );
        let number = select(go_up, above.run, below.run);
        let run = self.bwt.run(number)?;
        // `ms_match` replaces the value that points out of the run.
        let inner = select(go_up, upper.lcp, lower.lcp).min(len);
        let mut cursor = Cursor {
            row: BwtRow {
                run: number,
                offset: select(go_up, run.len - 1, 0),
            },
            pos: select(go_up, upper.pos, lower.pos),
            len,
            up: inner,
            down: inner,
        };
        cursor.ms_match(&run);
        Ok(Some(cursor))
    }

    /// The match of the text at `other` with the query at `at`, known to be from `least` to `most`.
    /// The text at `pos` matches at least `most`.
    #[inline(always)]
    pub(super) fn common(
        &mut self,
        pos: u64,
        other: u64,
        query: Bases,
        at: usize,
        least: u32,
        most: u32,
    ) -> Checked<u32> {
        if most <= least {
            return Ok(least);
        }
        let long = least.saturating_add(LONG);
        let len = extend(self.text, other, query, at, least, most.min(long))?;
        if len < long {
            return Ok(len);
        }
        self.common_long(pos, other, query, at, len, most)
    }

    #[inline(never)]
    fn common_long(
        &mut self,
        pos: u64,
        other: u64,
        query: Bases,
        at: usize,
        least: u32,
        most: u32,
    ) -> Checked<u32> {
        if self.known.len() > 1 << 16 {
            self.known.clear();
        }
        let known = self.known.entry((pos, other)).or_default();
        let len = extend(
            self.text,
            other,
            query,
            at,
            (*known).clamp(least, most),
            most,
        )?;
        *known = len.max(*known);
        Ok(len)
    }
}

#[inline(always)]
fn extend(
    text: &Grammar,
    pos: u64,
    query: Bases,
    at: usize,
    least: u32,
    most: u32,
) -> Checked<u32> {
    let (pos, at) = (pos + u64::from(least), at + least as usize);
    Ok(least + text.match_right(pos, query, at, (most - least) as usize)? as u32)
}
