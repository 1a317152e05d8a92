//! One step of the paper's Algorithm 1, which computes the extended matching statistics (eMS) from
//! right to left. `search/plain.rs` has the algorithm as it is printed; this is its tuned form.

use std::hint::select_unpredictable as select;
use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::bwt::{Bwt, BwtRow, MoveRow, RunEnd};
use crate::index::grammar::{Descent, Grammar};
use crate::index::part::Checked;
use crate::seq::TextPos;
use crate::seq::dna::Bases;

/// The eMS entry of a query position, with a row whose suffix has that longest match.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    pub(crate) row: BwtRow,
    /// `SA[row]`.
    pub(crate) pos: TextPos,
    pub(crate) len: u32,
    /// `min(len, LCP[row])`: the paper's lcp_p.
    pub(crate) up: u32,
    /// `min(len, LCP[row + 1])`: the paper's lcp_s.
    pub(crate) down: u32,
}

impl Cursor {
    /// The longest match at any other place, which lies in a row next to this one (Lemma 11).
    #[inline(always)]
    pub(crate) fn slen(&self) -> u32 {
        self.up.max(self.down)
    }

    /// Whether the match occurs once in the text (Lemma 5).
    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.slen() < self.len
    }
}

/// The rows that MSMismatch chooses between: the nearest above and below that have the query's letter.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbours {
    pub(crate) ends: [Option<RunEnd>; 2],
    /// Whether the cursor's `up` and `down` are their matches with the query, and not only bounds.
    pub(super) exact: [bool; 2],
}

/// What is known of the [`Neighbours`] before the text is read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidates {
    /// Their SA samples.
    pub(crate) positions: [TextPos; 2],
    /// Whether a neighbour's match has to be found by comparison.
    pub(crate) open: [bool; 2],
    /// The length of its match, or a bound on it if that is open.
    lens: [u32; 2],
    /// Where the matches tie. The longer run is the likelier to go on with the query.
    prefers_upper: bool,
}

/// The text at `pos` equals `len` letters of the query from `at` on.
#[derive(Clone, Copy)]
pub(crate) struct KnownMatch<'q> {
    pub(crate) query: Bases<'q>,
    pub(crate) at: usize,
    pub(crate) pos: TextPos,
    pub(crate) len: u32,
}

/// Steps cursors through one index.
pub(crate) struct Walk<'a> {
    pub(crate) bwt: &'a Bwt,
    pub(crate) text: &'a Grammar,
    /// Comparisons longer than this are remembered.
    long: u32,
    /// Lower bounds on the common prefix of two text positions. Without them a long tandem
    /// repeat would cost a long comparison for every copy.
    known: HashMap<(TextPos, TextPos), u32>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(bwt: &'a Bwt, text: &'a Grammar, long: u32) -> Self {
        Self {
            bwt,
            text,
            long,
            known: HashMap::default(),
        }
    }

    /// The cursor of the empty match.
    pub(crate) fn empty(&self) -> Checked<Cursor> {
        Ok(Cursor {
            pos: self.bwt.first_suffix()?,
            ..Cursor::default()
        })
    }

    /// Takes the cursor from query position `at` to `at - 1`.
    #[inline(always)]
    pub(crate) fn step(&mut self, cursor: &mut Cursor, query: Bases, at: usize) -> Checked<()> {
        let (run, base) = (self.bwt.fast_forward(&mut cursor.row)?, query.get(at - 1));
        if run.letter == base {
            return self.ms_match(cursor, &run);
        }
        let neighbours = self.neighbours(cursor.row, run.len, base)?;
        let candidates = self.candidates(cursor, &neighbours)?;
        let [upper, lower] = candidates.positions;
        let descents = [self.text.descend(upper)?, self.text.descend(lower)?];
        *cursor =
            match self.ms_mismatch_by_word(&neighbours, &candidates, descents, query.word(at))? {
                Some(next) => next,
                None => self.ms_mismatch(cursor, &neighbours, query, at)?,
            };
        Ok(())
    }

    /// MSMatch (Algorithm 2): extends the match by the letter of `run`, which holds the cursor's row.
    ///
    /// Inside a run both LCP values grow by one (Lemma 12). At its ends the paper asks the grammar
    /// for them, where this reads them from the run.
    #[inline(always)]
    pub(crate) fn ms_match(&self, cursor: &mut Cursor, run: &MoveRow) -> Checked<()> {
        let (offset, pos, len) = (cursor.row.offset, TextPos(cursor.pos.0 - 1), cursor.len + 1);
        let (is_first, is_last) = (offset == 0, offset + 1 == run.len);
        // Where a value is not needed, a limit of 0 keeps it from being looked up.
        let above = self.bwt.lcp_above(run, pos, select(is_first, len, 0))?;
        let below = self.bwt.lcp_below(run, pos, select(is_last, len, 0))?;
        let (up, down) = (
            select(is_first, above, cursor.up + 1),
            select(is_last, below, cursor.down + 1),
        );
        *cursor = Cursor {
            row: run.lf(offset),
            pos,
            len,
            up,
            down,
        };
        Ok(())
    }

    /// MSMatch from an `end` of a run, whose suffix starts at `pos` and has a match of `len` letters.
    #[inline(always)]
    pub(super) fn ms_match_from(
        &self,
        end: RunEnd,
        is_last: bool,
        pos: TextPos,
        len: u32,
    ) -> Checked<Cursor> {
        let run = self.bwt.run(end.run)?;
        let row = BwtRow {
            run: end.run,
            offset: select(is_last, run.len - 1, 0),
        };
        // `ms_match` replaces each value that points out of the run.
        let inner = self
            .bwt
            .inner_lcp(end, is_last, pos, select(run.len > 1, len, 0))?;
        let mut cursor = Cursor {
            row,
            pos,
            len,
            up: inner,
            down: inner,
        };
        self.ms_match(&mut cursor, &run)?;
        Ok(cursor)
    }

    /// The neighbours with `base` of a `row`, whose run has `run_len` rows and another letter.
    #[inline(always)]
    pub(crate) fn neighbours(&self, row: BwtRow, run_len: u64, base: u8) -> Checked<Neighbours> {
        let ends = self.bwt.neighbours(row.run, base)?;
        let [above, below] = ends.map(|end| end.map(|end| end.run));
        let exact = [
            (row.offset == 0) & (above == Some(row.run.wrapping_sub(1))),
            (row.offset + 1 == run_len) & (below == Some(row.run + 1)),
        ];
        Ok(Neighbours { ends, exact })
    }

    /// How far the two neighbours match each other, up to `limit`. One of them matches the query no further.
    #[inline(always)]
    fn between(&self, upper: &MoveRow, upper_pos: TextPos, limit: u32) -> Checked<u32> {
        let (after_lf, limit) = (
            TextPos(upper_pos.0.saturating_sub(1)),
            limit.saturating_add(1),
        );
        Ok(self
            .bwt
            .lcp_below(upper, after_lf, limit)?
            .saturating_sub(1))
    }

    /// MSMismatch (Algorithm 3): the step for a cursor whose run has the wrong letter, by way of
    /// the neighbour that matches the query further.
    #[inline(never)]
    pub(crate) fn ms_mismatch(
        &mut self,
        from: &Cursor,
        neighbours: &Neighbours,
        query: Bases,
        at: usize,
    ) -> Checked<Cursor> {
        let known = KnownMatch {
            query,
            at,
            pos: from.pos,
            len: from.len,
        };
        let (mut best, mut worse) = (None, 0);
        for (side, bound) in [from.up, from.down].into_iter().enumerate() {
            let Some(end) = neighbours.ends[side] else {
                continue;
            };
            let (pos, is_upper) = (self.bwt.sample(end)?, side == 0);
            if is_upper {
                worse = self.between(&self.bwt.run(end.run)?, pos, from.len)?;
            }
            let len = match neighbours.exact[side] {
                true => bound,
                false => self.common(&known, pos, worse..=bound)?,
            };
            if len > worse || best.is_none() {
                best = Some((end, is_upper, pos, len));
            }
            if len > worse {
                break;
            }
        }
        match best {
            Some((end, is_last, pos, len)) => self.ms_match_from(end, is_last, pos, len),
            None => self.empty(),
        }
    }

    /// Prepares [`ms_mismatch_by_word`](Self::ms_mismatch_by_word). Any values stand for a neighbour that does not exist.
    #[inline(always)]
    pub(crate) fn candidates(&self, from: &Cursor, neighbours: &Neighbours) -> Checked<Candidates> {
        let ([above, below], exact) = (
            neighbours.ends.map(Option::unwrap_or_default),
            neighbours.exact,
        );
        let mut candidates = Candidates {
            positions: [self.bwt.sample(above)?, self.bwt.sample(below)?],
            open: [true; 2],
            lens: [from.up, from.down],
            prefers_upper: true,
        };
        // Without grammar levels, comparing both neighbours is cheaper than reading LCPs to skip one.
        if self.text.levels.is_empty() {
            return Ok(candidates);
        }
        let (upper, lower) = (self.bwt.run(above.run)?, self.bwt.run(below.run)?);
        candidates.prefers_upper = upper.len >= lower.len;
        let worse = self.between(&upper, candidates.positions[0], from.slen())?;
        let may_win = candidates.lens.map(|bound| bound > worse);
        for side in 0..2 {
            let loses = exact[1 - side] & may_win[1 - side];
            candidates.lens[side] = select(loses, worse, candidates.lens[side]);
            candidates.open[side] = may_win[side] & !exact[side] & !loses;
        }
        Ok(candidates)
    }

    /// MSMismatch, if one word of the text at each open candidate settles it, as it does for chance
    /// matches. Which neighbour wins cannot be predicted, so both are compared and no branch depends on it.
    #[inline(always)]
    pub(crate) fn ms_mismatch_by_word(
        &self,
        neighbours: &Neighbours,
        candidates: &Candidates,
        descents: [Descent; 2],
        query: u64,
    ) -> Checked<Option<Cursor>> {
        // Not a loop, which the compiler would keep, with its values on the stack.
        let (up, up_is_sure) = (self.text).match_word(descents[0], query, candidates.lens[0])?;
        let (down, down_is_sure) =
            (self.text).match_word(descents[1], query, candidates.lens[1])?;
        let up = select(candidates.open[0], up, candidates.lens[0]);
        let down = select(candidates.open[1], down, candidates.lens[1]);
        let tells = (up_is_sure | !candidates.open[0]) & (down_is_sure | !candidates.open[1]);
        let ([Some(above), Some(below)], true) = (&neighbours.ends, tells) else {
            return Ok(None);
        };
        let go_up = select(up == down, candidates.prefers_upper, up > down);
        let pos = select(go_up, candidates.positions[0], candidates.positions[1]);
        self.ms_match_from(*select(go_up, above, below), go_up, pos, up.max(down))
            .map(Some)
    }

    /// The paper's LCE query: how far the text at `other` equals a `known` match. The answer is known to lie in `bounds`.
    #[inline(always)]
    pub(super) fn common(
        &mut self,
        known: &KnownMatch,
        other: TextPos,
        bounds: RangeInclusive<u32>,
    ) -> Checked<u32> {
        let (least, most) = bounds.into_inner();
        if most <= least {
            return Ok(least);
        }
        let long = least.saturating_add(self.long);
        let len = extend(self.text, known, other, least..=most.min(long))?;
        if len < long {
            return Ok(len);
        }
        self.common_long(known, other, len..=most)
    }

    #[inline(never)]
    fn common_long(
        &mut self,
        known: &KnownMatch,
        other: TextPos,
        bounds: RangeInclusive<u32>,
    ) -> Checked<u32> {
        if self.known.len() > 1 << 16 {
            self.known.clear();
        }
        let (least, most) = bounds.into_inner();
        let remembered = self.known.entry((known.pos, other)).or_default();
        let len = extend(
            self.text,
            known,
            other,
            (*remembered).clamp(least, most)..=most,
        )?;
        *remembered = len.max(*remembered);
        Ok(len)
    }
}

#[inline(always)]
fn extend(
    text: &Grammar,
    known: &KnownMatch,
    other: TextPos,
    bounds: RangeInclusive<u32>,
) -> Checked<u32> {
    let (least, most) = bounds.into_inner();
    let (position, at) = (other + u64::from(least), known.at + least as usize);
    Ok(least + text.match_right(position, known.query, at, (most - least) as usize)? as u32)
}
