//! Notices that a query runs through a tandem array that is longer than the reference's.
//!
//! There the same long match comes again at every period, and comparing each would take quadratic time.

use std::collections::VecDeque;

use crate::seq::TextPos;

/// The longest match that starts at a position of the query.
#[derive(Clone, Copy)]
pub(super) struct LongestMatch {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) position: TextPos,
    pub(super) is_unique: bool,
}

/// The latest matches of a search from right to left, as long as they are long and overlap.
#[derive(Clone, Default)]
pub(super) struct Overlapping(VecDeque<LongestMatch>);

impl Overlapping {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Notes the next match. If the same stretch of the text matched a little further right, returns
    /// how far: that is a period of the query, from this match's start to the other's end.
    #[inline(always)]
    pub(super) fn note(&mut self, next: LongestMatch, least_len: usize) -> Option<usize> {
        let len = next.end - next.start;
        if len < least_len {
            self.clear();
            return None;
        }
        while self.0.front().is_some_and(|old| old.start >= next.end) {
            self.0.pop_front();
        }
        let is_same =
            |old: &LongestMatch| old.position == next.position && old.end - old.start == len;
        let same = self.0.iter().rposition(is_same);
        self.0.push_back(next);
        let old = self.0.drain(..=same?).next_back()?;
        Some(old.start - next.start)
    }

    /// Once a period is known: the match that comes next if the query keeps to that period.
    pub(super) fn repeat(&mut self, period: usize) -> Option<LongestMatch> {
        let old = self.0.pop_front()?;
        let next = LongestMatch {
            start: old.start.checked_sub(period)?,
            end: old.end - period,
            ..old
        };
        self.0.push_back(next);
        Some(next)
    }
}
