//! The live matches of one genome, counted by where they end in the query.

use std::collections::VecDeque;

/// The live matches with one end, and how many of them stop at the present position.
struct Level {
    end: usize,
    live: u64,
    dying: u64,
    /// The least text position of the dying.
    leftmost: u64,
}

/// Matches join longest first, so the levels are a queue whose first is the longest.
#[derive(Default)]
pub(super) struct Levels {
    /// By falling end. Some may be empty, but never the first or the last.
    levels: VecDeque<Level>,
    live: u64,
}

impl Levels {
    pub(super) fn live(&self) -> u64 {
        self.live
    }

    /// `end` is no later than that of any live match.
    pub(super) fn add(&mut self, end: usize) {
        self.live += 1;
        match self.levels.back_mut() {
            Some(last) if last.end == end => last.live += 1,
            _ => self.levels.push_back(Level {
                end,
                live: 1,
                dying: 0,
                leftmost: 0,
            }),
        }
    }

    fn find(&self, end: usize) -> usize {
        self.levels.partition_point(|level| level.end > end)
    }

    /// Marks the match at `pos` as dying. If it is the last of the longest ones, returns the
    /// leftmost of those, which no other genome can change, and whether it was alone.
    pub(super) fn mark(&mut self, end: usize, pos: u64) -> Option<(u64, bool)> {
        let longest = self.levels.front_mut().filter(|level| level.end == end)?;
        longest.leftmost = if longest.dying == 0 {
            pos
        } else {
            longest.leftmost.min(pos)
        };
        longest.dying += 1;
        (longest.dying == longest.live).then_some((longest.leftmost, longest.live == 1))
    }

    /// Whether at most `limit` live matches reach `end`.
    pub(super) fn at_most(&self, limit: u64, end: usize) -> bool {
        let mut reaching = self.levels.iter().take_while(|level| level.end >= end);
        self.live <= limit
            || reaching
                .try_fold(limit, |left, level| left.checked_sub(level.live))
                .is_some()
    }

    /// Removes a match, once all that die with it have been judged.
    pub(super) fn remove(&mut self, end: usize) {
        self.live -= 1;
        let at = self.find(end);
        let level = &mut self.levels[at];
        (level.live, level.dying) = (level.live - 1, 0);
        while self.levels.front().is_some_and(|level| level.live == 0) {
            self.levels.pop_front();
        }
        while self.levels.back().is_some_and(|level| level.live == 0) {
            self.levels.pop_back();
        }
        if self.levels.len() as u64 > 2 * self.live {
            self.levels.retain(|level| level.live > 0);
        }
    }
}
