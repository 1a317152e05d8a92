//! Extends a match to the left by comparison, in time that stays linear in tandem arrays.
//!
//! Where the query's array is longer than a genome's, the same stretch of the text is extended again at
//! each period of the query. As far as the query keeps to that period, the earlier answer holds.

use std::ops::Range;

use foldhash::HashMap;

use crate::index::Checked;
use crate::index::grammar::Grammar;
use crate::seq::TextPos;
use crate::seq::dna::Bases;

/// Long extensions are remembered, up to so many.
const MOST_REMEMBERED: usize = 1 << 16;

pub(super) struct Extender<'a> {
    text: &'a Grammar,
    query: Bases<'a>,
    /// The length from which an extension is long.
    long: usize,
    /// No match is extended past this query position.
    pub(super) floor: usize,
    /// For a text position, the stretch of the query that last matched the text before it.
    matched: HashMap<TextPos, Range<usize>>,
    /// For a period, a stretch of the query that comes again so far to its right.
    periodic: HashMap<usize, Range<usize>>,
}

impl<'a> Extender<'a> {
    pub(super) fn new(text: &'a Grammar, query: Bases<'a>, long: usize) -> Self {
        Self {
            text,
            query,
            long,
            floor: 0,
            matched: HashMap::default(),
            periodic: HashMap::default(),
        }
    }

    /// Whether a match from query position `at` on goes on to the left, if `letter` is before it in the text.
    #[inline(always)]
    pub(super) fn follows(&self, letter: u8, at: usize) -> bool {
        at > self.floor && letter == self.query.get(at - 1)
    }

    /// The start of the match that has query position `at` at `position`.
    #[inline(always)]
    pub(super) fn start_of(&mut self, position: TextPos, at: usize) -> Checked<usize> {
        let len =
            (self.text).match_left(position, self.query, at, self.long.min(at - self.floor))?;
        match len == self.long {
            true => self.start_of_long(position, at),
            false => Ok(at - len),
        }
    }

    #[inline(never)]
    fn start_of_long(&mut self, position: TextPos, at: usize) -> Checked<usize> {
        if self.matched.len().max(self.periodic.len()) > MOST_REMEMBERED {
            self.matched.clear();
            self.periodic.clear();
        }
        let mut known = self.long;
        if let Some(earlier) = self.matched.get(&position).cloned()
            && earlier.contains(&at)
        {
            known = known.max(self.repeated_before(at, earlier.end - at, earlier.len()));
        }
        let (rest, from) = (TextPos(position.0 - known as u64), at - known);
        let start = from - (self.text).match_left(rest, self.query, from, from - self.floor)?;
        self.matched.insert(position, start..at);
        Ok(start)
    }

    /// How many of `limit` bases before `at` come again `period` further right.
    fn repeated_before(&mut self, at: usize, period: usize, limit: usize) -> usize {
        let stretch = self.periodic.entry(period).or_default();
        if !stretch.contains(&(at - 1)) {
            *stretch = at..at;
        }
        let wanted = self.floor.max(at.saturating_sub(limit));
        while stretch.start > wanted
            && self.query.get(stretch.start - 1) == self.query.get(stretch.start - 1 + period)
        {
            stretch.start -= 1;
        }
        at - stretch.start.max(wanted)
    }
}
