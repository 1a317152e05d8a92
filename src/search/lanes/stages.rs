//! Finds the maximal matches of many pieces at once.
//!
//! Nearly every move of a walk waits for one cache miss. So each lane makes one move, prefetches
//! what its next needs, and gives way to the other lanes. docs/design.md proves the shortcuts.

use super::lane::{Jump, Lane, Purpose, Stage};
use crate::index::grammar::Descent;
use crate::index::kmers::Probe;
use crate::index::runs::RunIndex;
use crate::index::runs::walk::{Candidates, Cursor, Neighbours, Walk};
use crate::index::{Checked, Index};
use crate::search::found::Found;
use crate::search::options::Options;
use crate::search::pattern::Query;
use crate::search::pieces::{Grid, Piece};
use crate::seq::cpu::{self, members};
use crate::seq::dna::Bases;
use crate::seq::{GenomeId, TextPos};

const LANES: usize = u64::BITS as usize;

/// While more lanes than this can step, those that need the grammar wait for each other.
const HOLD: u32 = 24;

/// What all lanes of one thread share.
pub(in crate::search) struct Lanes<'a> {
    pub(super) index: &'a Index,
    pub(super) runs: &'a RunIndex,
    pub(super) options: &'a Options,
    pub(super) grid: Grid<'a>,
    pub(super) walk: Walk<'a>,
    pub(super) empty: Cursor,
    /// A shorter unique match is likely to be chance, and to end at once.
    pub(super) unique_len: u32,
    /// A repeated match that has grown so far without changing rows is likely to grow on.
    pub(super) streak: u32,
    pub(super) found: Found,
}

impl<'a> Lanes<'a> {
    /// The matches that no longer stretch of the query holds, and that `pieces` own.
    pub(in crate::search) fn run(
        index: &'a Index,
        runs: &'a RunIndex,
        options: &'a Options,
        grid: Grid<'a>,
        query: &Query,
        mut pieces: impl Iterator<Item = &'a Piece>,
    ) -> Checked<Found> {
        let walk = runs.walk(&index.text, options.tuning.repeats.long_comparison);
        let mut this = Self {
            index,
            runs,
            options,
            grid,
            empty: walk.empty()?,
            walk,
            unique_len: if options.tuning.fast {
                index.kmers.k() as u32
            } else {
                u32::MAX
            },
            streak: if options.tuning.fast {
                options.tuning.streak
            } else {
                u32::MAX
            },
            found: Found::default(),
        };
        let mut lanes = [Lane {
            cursor: this.empty,
            at: 0,
            query: Bases(&[]),
            watch: 0,
            unique_len: 0,
            repeated_len: 0,
            run_len: 0,
            neighbours: Neighbours::default(),
            candidates: Candidates::default(),
            descents: [0; 2],
            piece: Piece::default(),
            purpose: Purpose::Plain,
            jump: Jump::default(),
            probe: Probe::default(),
        }; LANES];
        // The lanes at each stage, a bit each. Going stage by stage keeps the branches predictable.
        let mut waiting = [0_u64; Stage::Idle as usize + 1];
        waiting[Stage::Idle as usize] = u64::MAX;
        let mut descents = [Descent::default(); 2 * LANES];
        macro_rules! each {
            ($lanes:expr, $lane:ident => $next:expr) => {
                let set: u64 = $lanes;
                if set != 0 {
                    cpu::bitwise(
                        #[inline(always)]
                        || {
                            let mut stepping = 0;
                            for number in members(set) {
                                let $lane = &mut lanes[number];
                                match $next {
                                    Stage::Step => stepping |= 1 << number,
                                    stage => waiting[stage as usize] |= 1 << number,
                                }
                            }
                            waiting[Stage::Step as usize] |= stepping;
                            Ok(())
                        },
                    )?;
                }
            };
        }
        loop {
            let [
                start,
                step,
                seek,
                mut mismatch,
                mut extend,
                check,
                locate,
                idle,
            ] = std::mem::take(&mut waiting);
            if start | step | seek | mismatch | extend | check | locate | idle == 0 {
                return Ok(this.found);
            }
            // The way down the grammar is a chain of cache misses, which only many lanes together can hide.
            if !index.text.levels.is_empty() && (start | step | seek).count_ones() > HOLD {
                waiting[Stage::Mismatch as usize] = std::mem::take(&mut mismatch);
                waiting[Stage::Extend as usize] = std::mem::take(&mut extend);
            }
            each!(start, lane => this.read_start(lane)?);
            each!(step, lane => this.step(lane)?);
            each!(seek, lane => this.seek(lane)?);
            cpu::bitwise(
                #[inline(always)]
                || this.candidates(&mut lanes, mismatch, &mut descents),
            )?;
            for number in members(extend) {
                let cursor = &lanes[number].cursor;
                index.text.prefetch(cursor.pos)?;
                if !cursor.is_unique() {
                    runs.bwt.prefetch_long_lcps(cursor.pos)?;
                }
            }
            each!(mismatch, lane => this.ms_mismatch(lane, &descents)?);
            each!(extend, lane => this.extend(lane)?);
            each!(check, lane => this.check(lane)?);
            each!(locate, lane => this.locate(lane)?);
            each!(idle, lane => match pieces.next() {
                Some(piece) => this.begin(lane, piece, query.strand(piece.pattern.strand)),
                None => break,
            });
        }
    }

    #[inline(always)]
    pub(super) fn begin<'q>(
        &mut self,
        lane: &mut Lane<'q>,
        piece: &Piece,
        query: Bases<'q>,
    ) -> Stage {
        (lane.piece, lane.query) = (*piece, query);
        let Grid { k, stride, .. } = self.grid;
        if piece.ends_cell {
            let limit = piece.last_end + 1 - k - self.grid.cell();
            return self.start(lane, piece.last_end + 1, Purpose::Open { limit });
        }
        // In a collection a K-mer is seldom unique, so a seed only serves to dismiss a lone false positive.
        if k == 0 || piece.len() > stride {
            return self.start_plain(lane);
        }
        let probe = piece.first_end - k + (piece.last_end - piece.first_end) / stride * stride;
        self.start(lane, probe + k, Purpose::Seed { probe })
    }

    /// Starts one past the last end owned, so that only a match that is not owned can be cut short.
    #[inline(always)]
    pub(super) fn start_plain(&mut self, lane: &mut Lane) -> Stage {
        self.start(
            lane,
            lane.piece.pattern.end.min(lane.piece.last_end + 1),
            Purpose::Plain,
        )
    }

    /// Starts a walk as if the query ended at `cut`.
    #[inline(always)]
    pub(super) fn start(&mut self, lane: &mut Lane, cut: usize, purpose: Purpose) -> Stage {
        self.assign(lane, purpose);
        let k = self.runs.starts.k();
        let skips_no_match =
            k <= self.options.min_length || matches!(purpose, Purpose::Retrace { .. });
        if self.options.tuning.fast && skips_no_match && cut >= lane.watch + k {
            lane.at = cut - k;
            self.runs.starts.prefetch(lane.query.word(lane.at));
            return Stage::Start;
        }
        self.start_empty(lane, cut)
    }

    #[inline(always)]
    fn start_empty(&self, lane: &mut Lane, cut: usize) -> Stage {
        (lane.cursor, lane.at) = (self.empty, cut);
        if cut == lane.piece.pattern.start {
            Stage::Idle
        } else {
            Stage::Step
        }
    }

    #[inline(always)]
    pub(super) fn assign(&self, lane: &mut Lane, purpose: Purpose) {
        lane.purpose = purpose;
        lane.repeated_len = u32::MAX;
        (lane.watch, lane.unique_len) = match purpose {
            Purpose::Plain => (lane.piece.pattern.start, self.unique_len),
            Purpose::Seed { probe } => (probe, 0),
            Purpose::Open { limit } => (limit, self.unique_len),
            Purpose::Retrace { .. } => (lane.jump.start, u32::MAX),
        };
    }

    #[inline(always)]
    pub(super) fn read_start(&mut self, lane: &mut Lane) -> Checked<Stage> {
        let Some(cursor) = self.runs.starts.get(lane.query.word(lane.at))? else {
            return Ok(self.start_empty(lane, lane.at + self.runs.starts.k()));
        };
        lane.cursor = cursor;
        Ok(self.decide(lane))
    }

    #[inline(always)]
    pub(super) fn step(&mut self, lane: &mut Lane) -> Checked<Stage> {
        let (bwt, mut cursor) = (&self.runs.bwt, lane.cursor);
        let run = bwt.fast_forward(&mut cursor.row)?;
        if run.letter != lane.query.get(lane.at - 1) {
            (lane.cursor.row, lane.run_len) = (cursor.row, run.len);
            bwt.prefetch_neighbours(cursor.row.run);
            return Ok(Stage::Seek);
        }
        self.walk.ms_match(&mut cursor, &run)?;
        (lane.cursor, lane.at) = (cursor, lane.at - 1);
        if (lane.at <= lane.watch) | lane.should_jump(&cursor) {
            return Ok(self.decide(lane));
        }
        bwt.prefetch(cursor.row);
        Ok(Stage::Step)
    }

    #[inline(always)]
    pub(super) fn seek(&mut self, lane: &mut Lane) -> Checked<Stage> {
        let base = lane.query.get(lane.at - 1);
        lane.neighbours = self.walk.neighbours(lane.cursor.row, lane.run_len, base)?;
        for end in lane.neighbours.ends.into_iter().flatten() {
            self.runs.bwt.prefetch_end(end);
        }
        Ok(Stage::Mismatch)
    }

    /// Finds the text that MSMismatch in a set of lanes will compare with, and prefetches it.
    #[inline(always)]
    pub(super) fn candidates(
        &self,
        lanes: &mut [Lane; LANES],
        set: u64,
        descents: &mut [Descent; 2 * LANES],
    ) -> Checked<()> {
        let mut count = 0;
        for number in members(set) {
            let lane = &mut lanes[number];
            lane.candidates = self.walk.candidates(&lane.cursor, &lane.neighbours)?;
            for side in 0..2 {
                descents[count] = Descent::new(lane.candidates.positions[side]);
                // A neighbour that is not open reads the first descent, to no effect.
                lane.descents[side] = count as u8 * u8::from(lane.candidates.open[side]);
                count += usize::from(lane.candidates.open[side]);
            }
        }
        self.index
            .text
            .resolve(&mut descents[..count.max(usize::from(set != 0))])
    }

    #[inline(always)]
    pub(super) fn ms_mismatch(
        &mut self,
        lane: &mut Lane,
        descents: &[Descent; 2 * LANES],
    ) -> Checked<Stage> {
        let (old, at, query) = (lane.cursor, lane.at, lane.query);
        let descents = lane
            .descents
            .map(|descent| descents[usize::from(descent) % descents.len()]);
        lane.cursor = match (self.walk).ms_mismatch_by_word(
            &lane.neighbours,
            &lane.candidates,
            descents,
            query.word(at),
        )? {
            Some(next) => next,
            None => (self.walk).ms_mismatch(&lane.cursor, &lane.neighbours, query, at)?,
        };
        (lane.at, lane.repeated_len) = (at - 1, u32::MAX);
        // Lemma 6: the match at `at` is maximal unless the next one is that match and a letter more.
        if lane.cursor.len <= old.len {
            self.report(lane, at, old.len as usize, old.pos, old.is_unique());
        }
        Ok(self.decide(lane))
    }

    /// Chooses the next move, after any move but a plain step.
    #[inline(always)]
    pub(super) fn decide(&mut self, lane: &mut Lane) -> Stage {
        let (cursor, at) = (lane.cursor, lane.at);
        let end = at + cursor.len as usize;
        match lane.purpose {
            Purpose::Plain => {}
            Purpose::Seed { probe } if end < probe + self.grid.k => {
                lane.piece.last_end = probe + self.grid.k - 1;
                self.assign(lane, Purpose::Plain);
            }
            Purpose::Seed { probe } if at == probe && !cursor.is_unique() => {
                if end < lane.piece.pattern.end {
                    return self.start_plain(lane);
                }
                self.assign(lane, Purpose::Plain);
            }
            Purpose::Seed { .. } => return self.advance(lane),
            Purpose::Open { .. } if end <= lane.piece.last_end => self.assign(lane, Purpose::Plain),
            Purpose::Open { limit } if at == limit => return Stage::Idle,
            Purpose::Open { .. } => {}
            Purpose::Retrace { .. } if at >= lane.jump.start => {
                lane.jump.near = cursor.row.run;
                return self.advance(lane);
            }
            Purpose::Retrace { cut } if end == cut => return self.look_further(lane),
            Purpose::Retrace { .. } => {
                self.close_undecided(lane);
                self.assign(lane, Purpose::Plain);
            }
        }
        if end < lane.piece.first_end {
            return Stage::Idle;
        }
        if at == lane.piece.pattern.start {
            self.report(
                lane,
                at,
                cursor.len as usize,
                cursor.pos,
                cursor.is_unique(),
            );
            return Stage::Idle;
        }
        lane.repeated_len = (lane.repeated_len).min(cursor.len.saturating_add(self.streak));
        self.advance(lane)
    }

    #[inline(always)]
    pub(super) fn advance(&self, lane: &Lane) -> Stage {
        if lane.should_jump(&lane.cursor) {
            return Stage::Extend;
        }
        self.runs.bwt.prefetch(lane.cursor.row);
        Stage::Step
    }

    /// Takes note of a match that extends no further left, if the lane owns it.
    #[inline(always)]
    pub(super) fn report(
        &mut self,
        lane: &mut Lane,
        start: usize,
        len: usize,
        text: TextPos,
        unique: bool,
    ) {
        let piece = &mut lane.piece;
        if !(piece.first_end..=piece.last_end).contains(&(start + len)) {
            return;
        }
        self.grid.take_over_cells(piece, start);
        if len >= self.options.min_length {
            self.found.push(
                piece
                    .pattern
                    .matched(start..start + len, text, GenomeId(0), unique),
                self.options,
            );
        }
    }
}
