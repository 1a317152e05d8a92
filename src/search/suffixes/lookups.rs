//! Finds the maximal matches of many pieces at once, by binary searches of the suffix array.
//!
//! A lookup gives the end of the longest match that starts at a position, and those ends never grow
//! from right to left. So a piece is searched from the right: each lookup finds the last end that is
//! left, its copies are extended to the left, and the next lookup starts as far left as a match of
//! the least length allows. Each lane makes one move, prefetches for its next, and gives way.

use std::ops::Range;

use super::periods::{LongestMatch, Overlapping};
use crate::index::bisection::{Bisection, Sought};
use crate::index::kmers::Probe;
use crate::index::suffix_array::{Rank, SuffixArray};
use crate::index::{Checked, Index};
use crate::search::found::Found;
use crate::search::options::Options;
use crate::search::pattern::Query;
use crate::search::pieces::{Grid, Piece};
use crate::seq::cpu::{self, members};
use crate::seq::dna::Bases;
use crate::seq::{GenomeId, TextPos};

const LANES: usize = 32;

/// A lane's next move, for which the memory has been prefetched.
#[derive(Clone, Copy, PartialEq)]
enum LookupStage {
    /// Read the prefix table.
    Bucket,
    /// Read the middle row of the bucket.
    Enter,
    /// Compare the query with the middle row's suffix.
    Bisect,
    /// See whether the next row outwards has a copy of the longest match.
    Widen,
    /// Ask the K-mer filter about the K-mer that starts just before a match.
    Check,
    /// Take the next piece.
    Idle,
}

/// A match with many copies. Its start is sought by lookups that gallop to the left.
#[derive(Clone, Copy)]
struct Gallop {
    /// The match as far as it is known to reach.
    known: LongestMatch,
    /// It starts no further left than this.
    lowest: usize,
    step: usize,
}

#[derive(Clone)]
struct LookupLane<'a> {
    bisection: Bisection,
    /// The lookup under way. The query counts as ending one past the piece's last end.
    sought: Sought<'a>,
    prefix: u64,
    /// The rows that are known to have the longest match, and whether more may lie above and below.
    copies: Range<u64>,
    open: [bool; 2],
    /// The position of the row that is compared next.
    next: TextPos,
    gallop: Option<Gallop>,
    /// The matches still to come start before the first of these, and end no later than the second.
    remaining: [usize; 2],
    probe: Probe,
    piece: Piece,
    overlapping: Overlapping,
}

pub(in crate::search) struct Lookups<'a> {
    index: &'a Index,
    array: &'a SuffixArray,
    options: &'a Options,
    grid: Grid<'a>,
    /// A shorter match is likely to be chance, and is not extended.
    telling_len: usize,
    found: Found,
}

impl<'a> Lookups<'a> {
    /// The matches that no longer stretch of the query holds, and that `pieces` own.
    pub(in crate::search) fn run(
        index: &'a Index,
        array: &'a SuffixArray,
        options: &'a Options,
        grid: Grid<'a>,
        query: &Query,
        mut pieces: impl Iterator<Item = &'a Piece>,
    ) -> Checked<Found> {
        let telling_len = options.min_length.min(index.kmers.k());
        let mut this = Self {
            index,
            array,
            options,
            grid,
            telling_len,
            found: Found::default(),
        };
        let mut lanes: [LookupLane; LANES] = std::array::from_fn(|_| LookupLane {
            bisection: Bisection::default(),
            sought: Sought {
                query: Bases(&[]),
                at: 0,
                len: 0,
            },
            prefix: 0,
            copies: 0..0,
            open: [false; 2],
            next: TextPos(0),
            gallop: None,
            remaining: [0; 2],
            probe: Probe::default(),
            piece: Piece::default(),
            overlapping: Overlapping::default(),
        });
        // The lanes at each stage, a bit each. Going stage by stage keeps the branches predictable.
        let mut waiting = [0_u64; LookupStage::Idle as usize + 1];
        waiting[LookupStage::Idle as usize] = u64::MAX >> (64 - LANES);
        cpu::bitwise(
            #[inline(always)]
            || {
                while waiting != [0; _] {
                    let [bucket, enter, bisect, widen, check, idle] = std::mem::take(&mut waiting);
                    let mut ended = 0;
                    for number in members(enter) {
                        let goes_on = lanes[number % LANES]
                            .bisection
                            .prepare(array, &index.text)?;
                        ended |= u64::from(!goes_on) << number;
                    }
                    for number in members(bisect) {
                        let LookupLane {
                            bisection, sought, ..
                        } = &mut lanes[number % LANES];
                        bisection.compare(&index.text, *sought, |_| 0)?;
                        ended |= u64::from(!bisection.prepare(array, &index.text)?) << number;
                    }
                    waiting[LookupStage::Bisect as usize] = (enter | bisect) & !ended;
                    macro_rules! each {
                        ($lanes:expr, $lane:ident => $next:expr) => {
                            for number in members($lanes) {
                                let $lane = &mut lanes[number % LANES];
                                waiting[$next as usize] |= 1 << number;
                            }
                        };
                    }
                    each!(bucket, lane => this.read_bucket(lane)?);
                    each!(ended, lane => this.weigh(lane)?);
                    each!(widen, lane => this.widen(lane)?);
                    each!(check, lane => this.check(lane)?);
                    each!(idle, lane => match pieces.next() {
                        Some(piece) => this.begin(lane, piece, query.strand(piece.pattern.strand)),
                        None => break,
                    });
                }
                Ok(())
            },
        )?;
        Ok(this.found)
    }

    #[inline(always)]
    fn begin<'q>(&self, lane: &mut LookupLane<'q>, piece: &Piece, query: Bases<'q>) -> LookupStage {
        (lane.piece, lane.sought.query, lane.gallop) = (*piece, query, None);
        lane.overlapping.clear();
        lane.remaining = [piece.last_end, piece.last_end];
        self.go_on(lane)
    }

    /// The last position at which one of the remaining matches can start.
    #[inline(always)]
    fn last_start(
        &self,
        LookupLane {
            piece, remaining, ..
        }: &LookupLane,
    ) -> Option<usize> {
        let ([start, end], min_length) = (*remaining, self.options.min_length);
        // No match holds the K-mer of the negative probe before the piece.
        let first_start = if piece.starts_cell {
            0
        } else {
            piece.first_end.saturating_sub(min_length)
        };
        let at = start.checked_sub(1)?.min(end.checked_sub(min_length)?);
        (end >= piece.first_end && at >= first_start.max(piece.pattern.start)).then_some(at)
    }

    #[inline(always)]
    fn go_on(&self, lane: &mut LookupLane) -> LookupStage {
        self.last_start(lane)
            .map_or(LookupStage::Idle, |at| self.look_up(lane, at))
    }

    #[inline(always)]
    fn look_up(&self, lane: &mut LookupLane, at: usize) -> LookupStage {
        let len = lane.piece.pattern.end.min(lane.piece.last_end + 1) - at;
        (lane.sought.at, lane.sought.len) = (at, len);
        lane.prefix = self.array.prefix_of(lane.sought.query.word(at), len);
        self.array.prefetch_bucket(lane.prefix);
        LookupStage::Bucket
    }

    #[inline(always)]
    fn read_bucket(&self, lane: &mut LookupLane) -> Checked<LookupStage> {
        lane.bisection = Bisection::new(self.array, self.array.bucket(lane.prefix)?);
        Ok(LookupStage::Enter)
    }

    /// Chooses what to do with the longest match that a lookup has found.
    #[inline(always)]
    fn weigh(&mut self, lane: &mut LookupLane) -> Checked<LookupStage> {
        let (at, len) = (lane.sought.at, lane.bisection.longest().shared);
        if let Some(gallop) = lane.gallop {
            if at + len < gallop.known.end {
                return Ok(self.gallop(
                    lane,
                    Gallop {
                        lowest: at + 1,
                        ..gallop
                    },
                ));
            }
        } else if len < self.telling_len || at + len < lane.piece.first_end {
            lane.remaining = [at, at + len];
            return Ok(self.go_on(lane));
        }
        let Rank(place) = lane.bisection.place();
        lane.open = lane.bisection.bounds.map(|bound| bound.shared == len);
        lane.copies = place - u64::from(lane.open[0])..place + u64::from(lane.open[1]);
        self.next_copy(lane)
    }

    /// Prefetches the next row that may have a copy of the longest match, or else goes on with those known.
    #[inline(always)]
    fn next_copy(&mut self, lane: &mut LookupLane) -> Checked<LookupStage> {
        let Range { start, end } = lane.copies;
        if end - start > self.options.tuning.repeats.few_copies {
            return Ok(self.start_gallop(lane));
        }
        lane.open[0] &= start > 0;
        lane.open[1] &= Rank(end) < self.array.rows().end;
        if lane.open == [false; 2] {
            return self.extend(lane);
        }
        lane.next = self
            .array
            .position(Rank(if lane.open[0] { start - 1 } else { end }))?;
        self.index.text.prefetch(lane.next)?;
        Ok(LookupStage::Widen)
    }

    #[inline(always)]
    fn widen(&mut self, lane: &mut LookupLane) -> Checked<LookupStage> {
        let (Sought { query, at, .. }, len) = (lane.sought, lane.bisection.longest().shared);
        let is_copy = self
            .index
            .text
            .order(lane.next, query, at, lane.sought.len)?
            .0
            >= len;
        let is_above = lane.open[0];
        lane.copies.start -= u64::from(is_copy & is_above);
        lane.copies.end += u64::from(is_copy & !is_above);
        lane.open[usize::from(!is_above)] = is_copy;
        self.next_copy(lane)
    }

    /// How far left a match with this `end` is followed. One that ends past the piece is followed
    /// only until it covers the cell, which the search from the right then takes over.
    #[inline(always)]
    fn lowest_start(&self, piece: &Piece, end: usize) -> usize {
        match end > piece.last_end && piece.ends_cell {
            true => end - self.grid.k - self.grid.cell(),
            false => piece.pattern.start,
        }
    }

    /// Extends every copy to the left. The match is unique if one alone gets the furthest.
    #[inline(always)]
    fn extend(&mut self, lane: &mut LookupLane) -> Checked<LookupStage> {
        let Sought { query, at, .. } = lane.sought;
        let end = at + lane.bisection.longest().shared;
        let room = at - self.lowest_start(&lane.piece, end);
        let mut best = LongestMatch {
            start: usize::MAX,
            end,
            position: TextPos(0),
            is_unique: true,
        };
        for row in lane.copies.clone() {
            let TextPos(position) = self.array.position(Rank(row))?;
            let gain = self
                .index
                .text
                .match_left(TextPos(position), query, at, room)?;
            best.is_unique &= at - gain != best.start;
            if at - gain < best.start {
                best = LongestMatch {
                    start: at - gain,
                    end,
                    position: TextPos(position - gain as u64),
                    is_unique: true,
                };
            }
        }
        Ok(self.close(lane, best))
    }

    fn start_gallop(&mut self, lane: &mut LookupLane) -> LookupStage {
        let (start, longest) = (lane.sought.at, lane.bisection.longest());
        let end = start + longest.shared;
        if longest.shared < self.options.min_length {
            lane.remaining = [start, end];
            return self.go_on(lane);
        }
        let (lowest, step) = match lane.gallop {
            Some(gallop) => (gallop.lowest, 2 * gallop.step),
            None => (self.lowest_start(&lane.piece, end), 1),
        };
        let known = LongestMatch {
            start,
            end,
            position: longest.position,
            is_unique: false,
        };
        self.gallop(
            lane,
            Gallop {
                known,
                lowest,
                step,
            },
        )
    }

    fn gallop(&mut self, lane: &mut LookupLane, gallop: Gallop) -> LookupStage {
        let Gallop {
            known,
            lowest,
            step,
        } = gallop;
        if known.start == lowest {
            return self.close(lane, known);
        }
        lane.gallop = Some(gallop);
        self.look_up(
            lane,
            known.start - step.min((known.start - lowest).div_ceil(2)),
        )
    }

    /// Goes on from a match that extends no further left.
    #[inline(always)]
    fn close(&mut self, lane: &mut LookupLane, longest: LongestMatch) -> LookupStage {
        lane.gallop = None;
        lane.remaining = [longest.start, longest.end - 1];
        if longest.end <= lane.piece.last_end {
            self.report(lane, longest);
            let least_len = self.options.tuning.repeats.periodic_match;
            if let Some(period) = lane.overlapping.note(longest, least_len) {
                self.repeat(lane, period);
            }
        } else if longest.start == self.lowest_start(&lane.piece, longest.end) {
            return LookupStage::Idle;
        }
        let Some(at) = self.last_start(lane) else {
            return LookupStage::Idle;
        };
        let ([start, end], k) = (lane.remaining, self.grid.k);
        if k == 0 || start - 1 + k > end {
            return self.look_up(lane, at);
        }
        lane.probe = self.index.kmers.probe(lane.sought.query.word(start - 1));
        LookupStage::Check
    }

    /// Whether a stretch is a maximal match depends on its letters and on the one to each side. So
    /// while the query keeps to its period, the matches of the last period come again.
    #[inline(never)]
    fn repeat(&mut self, lane: &mut LookupLane, period: usize) {
        let (query, first) = (lane.sought.query, lane.piece.pattern.start);
        while let Some(next) = lane.overlapping.repeat(period)
            && next.start > first
            && next.end >= lane.piece.first_end
            && (next.start - 1..lane.remaining[0]).all(|at| query.get(at) == query.get(at + period))
        {
            self.report(lane, next);
            lane.remaining = [next.start, next.end - 1];
        }
        lane.overlapping.clear();
    }

    /// Every match still to come starts before the last one. If the K-mer there is absent, it ends before that does.
    #[inline(always)]
    fn check(&self, lane: &mut LookupLane) -> Checked<LookupStage> {
        if !self.index.kmers.passes(lane.probe)? {
            lane.remaining[1] = lane.remaining[0] + self.grid.k - 2;
        }
        Ok(self.go_on(lane))
    }

    #[inline(always)]
    fn report(
        &mut self,
        lane: &mut LookupLane,
        LongestMatch {
            start,
            end,
            position,
            is_unique,
        }: LongestMatch,
    ) {
        self.grid.take_over_cells(&mut lane.piece, start);
        if end - start >= self.options.min_length {
            let found = lane
                .piece
                .pattern
                .matched(start..end, position, GenomeId(0), is_unique);
            self.found.push(found, self.options);
        }
    }
}
