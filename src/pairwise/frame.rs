//! The two sides of a comparison, and the coordinates in which an alignment rises on both.

use std::ops::Range;

use super::column::Column;
use super::path::Point;
use super::records::Records;
use crate::error::Result;
use crate::seq::ranges::RangeSet;
use crate::seq::{Side, Strand};

/// A record of each side, and the query's strand. Positions in a frame count along that strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Frame {
    pub(crate) query: u32,
    pub(crate) reference: u64,
    pub(crate) strand: Strand,
    /// The lengths of the two records.
    pub(crate) end: Point,
}

impl Frame {
    pub(crate) fn record(&self, side: Side) -> u64 {
        match side {
            Side::Reference => self.reference,
            Side::Query => self.query.into(),
        }
    }

    /// Turns a range from this frame to the forward strand of its record, or back.
    pub(crate) fn turn(&self, side: Side, range: Range<usize>) -> Range<usize> {
        match (side, self.strand) {
            (Side::Query, Strand::Reverse) => self.end.1 - range.end..self.end.1 - range.start,
            _ => range,
        }
    }
}

/// One side of the box between two points.
pub(crate) fn side_of(side: Side, from: Point, to: Point) -> Range<usize> {
    match side {
        Side::Reference => from.0..to.0,
        Side::Query => from.1..to.1,
    }
}

/// The positions that alignments have taken. Only the *exclusive* sides count: those on which they may share none.
#[derive(Default)]
pub(crate) struct Taken {
    exclusive: &'static [Side],
    ranges: [RangeSet<u64>; 2],
}

impl Taken {
    pub(crate) fn on(exclusive: &'static [Side]) -> Self {
        let ranges = Default::default();
        Self { exclusive, ranges }
    }

    pub(crate) fn exclusive(&self) -> &'static [Side] {
        self.exclusive
    }

    pub(crate) fn on_side(&self, side: Side) -> &RangeSet<u64> {
        &self.ranges[side as usize]
    }

    pub(crate) fn insert(&mut self, frame: &Frame, from: Point, to: Point) {
        for &side in self.exclusive {
            let range = frame.turn(side, side_of(side, from, to));
            self.ranges[side as usize].insert(frame.record(side), range);
        }
    }

    /// What is taken on each side of the box between two points, in order.
    pub(crate) fn inside(&self, frame: &Frame, from: Point, to: Point) -> [Vec<Range<usize>>; 2] {
        Side::BOTH.map(|side| {
            let range = frame.turn(side, side_of(side, from, to));
            let mut parts = self.ranges[side as usize].inside(frame.record(side), range);
            for part in &mut parts {
                *part = frame.turn(side, part.clone());
            }
            parts.sort_by_key(|part| part.start);
            parts
        })
    }

    pub(crate) fn is_free(&self, frame: &Frame, from: Point, to: Point) -> bool {
        self.inside(frame, from, to).iter().all(Vec::is_empty)
    }
}

/// The reference and the query. Only the parts that are being aligned are read.
#[derive(Clone, Copy)]
pub(crate) struct GenomePair<'a>(pub(crate) [&'a dyn Records; 2]);

impl<'a> GenomePair<'a> {
    pub(crate) fn of(self, side: Side) -> &'a dyn Records {
        self.0[side as usize]
    }

    pub(crate) fn frame(self, (query, reference, strand): (u32, u64, Strand)) -> Result<Frame> {
        let end = (
            self.0[0].length(reference)? as usize,
            self.0[1].length(query.into())? as usize,
        );
        Ok(Frame {
            query,
            reference,
            strand,
            end,
        })
    }

    /// The columns of one side of a frame.
    pub(crate) fn columns(
        self,
        frame: &Frame,
        side: Side,
        range: Range<usize>,
    ) -> Result<Vec<Column>> {
        let Range { start, end } = frame.turn(side, range);
        let mut columns = self
            .of(side)
            .columns(frame.record(side), start as u64..end as u64)?;
        if (side, frame.strand) == (Side::Query, Strand::Reverse) {
            columns.reverse();
            (columns.iter_mut()).for_each(|column| *column = column.complement());
        }
        Ok(columns)
    }

    /// Both sides of the box between two points, with [`Column::TAKEN`] for what is `taken`.
    pub(crate) fn window(
        self,
        frame: &Frame,
        from: Point,
        to: Point,
        taken: &Taken,
    ) -> Result<[Vec<Column>; 2]> {
        let taken = taken.inside(frame, from, to);
        let [a, b] = Side::BOTH.map(|side| -> Result<_> {
            let range = side_of(side, from, to);
            let mut columns = self.columns(frame, side, range.clone())?;
            for part in &taken[side as usize] {
                columns[part.start - range.start..part.end - range.start].fill(Column::TAKEN);
            }
            Ok(columns)
        });
        Ok([a?, b?])
    }
}
