//! Passes over a long match by comparing words with the text, and gets a row again where it ends.

use super::lane::{Jump, Lane, Purpose, Stage};
use super::stages::Lanes;
use crate::index::Checked;
use crate::index::runs::bwt::RunId;
use crate::index::runs::walk::KnownMatch;

impl Lanes<'_> {
    /// While one copy of a match grows, it is a longest match, and no other match ends.
    #[inline(always)]
    pub(super) fn extend(&mut self, lane: &mut Lane) -> Checked<Stage> {
        let (cursor, at, pattern) = (lane.cursor, lane.at, lane.piece.pattern);
        let (text, bwt) = (&self.index.text, &self.runs.bwt);
        let end = at + cursor.len as usize;
        let (mut limit, mut right) = (pattern.start, 0);
        match lane.purpose {
            Purpose::Open { limit: open } => limit = open,
            Purpose::Seed { .. } => {
                let after = cursor.pos + u64::from(cursor.len);
                right = text.match_right(after, lane.query, end, pattern.end - end)?;
            }
            _ => {}
        }
        let start = at - text.match_left(cursor.pos, lane.query, at, at - limit)?;
        lane.jump = Jump {
            start,
            cursor,
            at,
            last_end: lane.piece.last_end,
            purpose: lane.purpose,
            reach: self.options.tuning.reach,
            undecided: false,
            near: RunId(0),
        };
        let ((pos, len), mut unique) = (lane.jump.place(), true);
        if !cursor.is_unique() {
            if len < bwt.lcp_cap() || (start > limit && !self.is_far(&lane.jump)) {
                lane.repeated_len = u32::MAX;
                return Ok(Stage::Step);
            }
            unique = bwt.is_unique(pos, len)?;
        }
        if unique || start == limit {
            if !self.close(lane, end + right - start, unique) || start == limit {
                return Ok(Stage::Idle);
            }
        } else {
            lane.jump.undecided = true;
        }
        if start - 1 + self.index.kmers.k() > pattern.end {
            return Ok(self.retrace(lane));
        }
        lane.probe = self.index.kmers.probe(lane.query.word(start - 1));
        Ok(Stage::Check)
    }

    /// Whether a search, which compares the whole match a few times, costs less than the steps jumped.
    #[inline(always)]
    fn is_far(&self, jump: &Jump) -> bool {
        jump.at - jump.start >= self.options.tuning.far + jump.cursor.len as usize / 256
    }

    /// Reports the jump's match, which extends no further. Says whether the lane owns other ends.
    #[inline(always)]
    fn close(&mut self, lane: &mut Lane, len: usize, unique: bool) -> bool {
        let Jump {
            start, last_end, ..
        } = lane.jump;
        let (pos, left_len) = lane.jump.place();
        lane.piece.last_end = last_end;
        self.report(lane, start, len, pos, unique);
        lane.piece.last_end = last_end.min(start + left_len as usize - 1);
        (lane.jump.last_end, lane.jump.purpose) = (lane.piece.last_end, Purpose::Plain);
        lane.jump.undecided = false;
        lane.piece.last_end >= lane.piece.first_end
    }

    /// Closes the jump's match if that is still to do, now that it is known to end.
    #[inline(always)]
    pub(super) fn close_undecided(&mut self, lane: &mut Lane) {
        if lane.jump.undecided {
            self.close(lane, lane.jump.place().1 as usize, false);
        }
    }

    #[inline(always)]
    pub(super) fn check(&mut self, lane: &mut Lane) -> Checked<Stage> {
        if !self.index.kmers.passes(lane.probe)? {
            // Every match still to come holds the mismatch, and so ends before this K-mer does.
            let kmer_end = lane.jump.start - 1 + self.index.kmers.k();
            if kmer_end <= lane.jump.at + lane.jump.cursor.len as usize {
                self.close_undecided(lane);
            }
            if kmer_end <= lane.piece.first_end && !lane.jump.undecided {
                return Ok(Stage::Idle);
            }
            lane.jump.reach = kmer_end - lane.jump.start;
        }
        Ok(self.retrace(lane))
    }

    /// Gets a row again: from a little right of the mismatch, or from where the jump began if that is as near.
    #[inline(always)]
    fn retrace(&mut self, lane: &mut Lane) -> Stage {
        let jump = lane.jump;
        let cut = jump.start + jump.reach;
        if cut < jump.at + self.runs.starts.k().min(jump.cursor.len as usize) {
            lane.piece.last_end = jump.last_end.min(cut - 1);
            return self.start(lane, cut, Purpose::Retrace { cut });
        }
        (lane.cursor, lane.at, lane.piece.last_end) = (jump.cursor, jump.at, jump.last_end);
        if jump.undecided {
            // The plain walk finds out by itself whether the match ends.
            self.assign(lane, jump.purpose);
            return Stage::Step;
        }
        self.assign(lane, Purpose::Retrace { cut: usize::MAX });
        self.advance(lane)
    }

    /// The next move of a walk that started again, and whose match still reaches its cut.
    #[inline(always)]
    pub(super) fn look_further(&mut self, lane: &mut Lane) -> Stage {
        if self.is_far(&lane.jump) {
            return Stage::Locate;
        }
        lane.jump.reach *= 2;
        self.retrace(lane)
    }

    #[inline(always)]
    pub(super) fn locate(&mut self, lane: &mut Lane) -> Checked<Stage> {
        let Jump { start, near, .. } = lane.jump;
        let ((pos, len), query) = (lane.jump.place(), lane.query);
        lane.cursor = self.walk.locate(
            &KnownMatch {
                query,
                at: start,
                pos,
                len,
            },
            near,
        )?;
        if lane.cursor.len <= len {
            self.close_undecided(lane);
        }
        lane.piece.last_end = lane.jump.last_end;
        self.assign(lane, lane.jump.purpose);
        Ok(self.decide(lane))
    }
}
