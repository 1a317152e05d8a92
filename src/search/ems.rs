//! The paper's eMS, the extended matching statistics, at every position of a query.

use std::ops::Range;

use super::suffixes;
use super::tuning::RepeatTuning;
use crate::index::grammar::Grammar;
use crate::index::runs::RunIndex;
use crate::index::runs::walk::Cursor;
use crate::index::{Checked, Index, Layout};
use crate::seq::{PackedGenome, TextPos};

/// One entry of eMS.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistic {
    /// One place of the longest match, unless `len` is 0.
    pub(crate) pos: TextPos,
    pub(crate) len: u32,
    /// The length of the longest match at any other place.
    pub(crate) slen: u32,
}

/// Positions of one record whose statistics are found together.
///
/// The walk of the run-length layout goes right to left and output left to right, so a long record is
/// walked twice: once for the state at the end of each section, and then a section at a time, in
/// bounded memory and in parallel.
pub(crate) struct Section {
    pub(crate) record: usize,
    /// In the batch's positions.
    pub(crate) range: Range<usize>,
    cursor: Cursor,
}

impl Section {
    /// The sections of all records, in order, each of at most `size` positions.
    pub(crate) fn all(index: &Index, batch: &PackedGenome, size: usize) -> Checked<Vec<Self>> {
        let mut sections = Vec::new();
        for record in 0..batch.records() {
            let (whole, first) = (batch.range(record), sections.len());
            let mut cursor = Cursor::default();
            for start in whole.clone().step_by(size).rev() {
                let section = Self {
                    record,
                    range: start..whole.end.min(start + size),
                    cursor,
                };
                if let Layout::Runs(runs) = &index.layout
                    && start > whole.start
                {
                    cursor = section.walk(runs, &index.text, batch, |_, _| {})?;
                }
                sections.push(section);
            }
            sections[first..].reverse();
        }
        Ok(sections)
    }

    pub(crate) fn statistics(
        &self,
        index: &Index,
        batch: &PackedGenome,
    ) -> Checked<Vec<Statistic>> {
        let mut all = vec![Statistic::default(); self.range.len()];
        let mut note =
            |at: usize, pos, len, slen| all[at - self.range.start] = Statistic { pos, len, slen };
        match &index.layout {
            Layout::Runs(runs) => {
                self.walk(runs, &index.text, batch, |at, cursor| {
                    note(at, cursor.pos, cursor.len, cursor.slen())
                })?;
            }
            Layout::Links(_) => unreachable!("a link index has no statistics of short matches"),
            Layout::Suffixes(array) => {
                for (inside, end) in self.stretches(batch) {
                    let longest = suffixes::statistics(
                        array,
                        &index.text,
                        batch.dna.bases(),
                        inside.clone(),
                        end,
                    )?;
                    for (at, [first, second]) in inside.zip(longest) {
                        note(
                            at,
                            first.position,
                            first.shared as u32,
                            second.shared as u32,
                        );
                    }
                }
            }
        }
        Ok(all)
    }

    /// What it has of each stretch of bases, and where that stretch ends.
    fn stretches(
        &self,
        batch: &PackedGenome,
    ) -> impl DoubleEndedIterator<Item = (Range<usize>, usize)> {
        let Range { start, end } = self.range;
        (batch.stretches_in(&self.range).iter())
            .map(move |(stretch, _)| (stretch.start.max(start)..stretch.end.min(end), stretch.end))
    }

    fn walk(
        &self,
        runs: &RunIndex,
        text: &Grammar,
        batch: &PackedGenome,
        mut visit: impl FnMut(usize, &Cursor),
    ) -> Checked<Cursor> {
        let long = RepeatTuning::default().long_comparison;
        let (mut walk, mut cursor) = (runs.walk(text, long), self.cursor);
        for (inside, end) in self.stretches(batch).rev() {
            if end == inside.end {
                cursor = walk.empty()?;
            }
            for at in inside.rev() {
                walk.step(&mut cursor, batch.dna.bases(), at + 1)?;
                visit(at, &cursor);
            }
        }
        Ok(cursor)
    }
}
