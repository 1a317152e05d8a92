//! The paths that have been aligned, so that none is aligned twice.

use std::ops::Range;

use crate::pairwise::frame::Frame;
use crate::pairwise::path::Point;
use crate::pairwise::segment::Segment;
use crate::seq::ranges::{self, RangeSet};

/// Diagonals are grouped in bands this wide, which is more than an extension can jump.
const BAND: isize = 128;

/// For each band of diagonals, the positions of the query at which a path runs in it.
#[derive(Default)]
pub(crate) struct KnownPaths(RangeSet<(Frame, isize)>);

fn band((a, b): Point) -> isize {
    (a as isize - b as isize).div_euclid(BAND)
}

/// The stretches of the query in which `segment` stays in one band.
fn bands(segment: &Segment) -> Vec<(isize, Range<usize>)> {
    let mut bands: Vec<(isize, Range<usize>)> = Vec::new();
    for (from, step) in segment.placed() {
        let end = step.after(from).1;
        match bands.last_mut() {
            Some((last, range)) if *last == band(from) => range.end = end,
            _ => bands.push((band(from), from.1..end)),
        }
    }
    bands
}

impl KnownPaths {
    pub(crate) fn insert(&mut self, segment: &Segment) {
        for (band, range) in bands(segment) {
            self.0.insert((segment.frame, band), range);
        }
    }

    fn near_band(&self, frame: &Frame, band: isize, range: Range<usize>) -> Vec<Range<usize>> {
        let near =
            (band - 1..=band + 1).flat_map(|band| self.0.inside((*frame, band), range.clone()));
        near.collect()
    }

    /// The positions of the query at which the diagonal from `from` runs beside a path, in any order.
    pub(crate) fn near(&self, frame: &Frame, from: Point, len: usize) -> Vec<Range<usize>> {
        self.near_band(frame, band(from), from.1..from.1 + len)
    }

    /// The parts of `segment` that run beside no path.
    pub(crate) fn new_parts(&self, segment: Segment) -> Vec<Segment> {
        if self.0.is_empty() {
            return vec![segment];
        }
        let bands = bands(&segment).into_iter();
        let near = bands.flat_map(|(band, range)| self.near_band(&segment.frame, band, range));
        let near = ranges::union(near);
        segment.without(&[Vec::new(), near])
    }
}
