//! The paths that have been aligned, so that none is aligned twice.

use std::ops::Range;

use crate::pairwise::frame::Frame;
use crate::pairwise::path::Point;
use crate::pairwise::segment::Segment;
use crate::seq::ranges::{self, RangeSet};

/// For each band of diagonals, the positions of the query at which a path runs in it.
pub(crate) struct Traced {
    band_width: isize,
    positions: RangeSet<(Frame, isize)>,
}

impl Traced {
    /// The paths of `segments`. Another path counts as the same where it is in their band or the next.
    pub(crate) fn new(band_width: isize, segments: &[Segment]) -> Self {
        let positions = RangeSet::default();
        let mut traced = Self {
            band_width,
            positions,
        };
        segments.iter().for_each(|segment| traced.insert(segment));
        traced
    }

    pub(super) fn insert(&mut self, segment: &Segment) {
        for (band, range) in self.bands(segment) {
            self.positions.insert((segment.frame, band), range);
        }
    }

    /// The positions of the query at which the diagonal from `from` is traced, in any order.
    pub(super) fn near(
        &self,
        frame: &Frame,
        from: Point,
        len: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        self.near_band(*frame, self.band(from), from.1..from.1 + len)
    }

    /// The parts of `segment` that are not traced.
    pub(super) fn new_parts(&self, segment: Segment) -> Vec<Segment> {
        if self.positions.is_empty() {
            return vec![segment];
        }
        let bands = self.bands(&segment).into_iter();
        let near = ranges::union(
            bands.flat_map(|(band, range)| self.near_band(segment.frame, band, range)),
        );
        segment.without(&[Vec::new(), near])
    }

    fn band(&self, (a, b): Point) -> isize {
        (a as isize - b as isize).div_euclid(self.band_width)
    }

    /// The stretches of the query in which `segment` stays in one band.
    fn bands(&self, segment: &Segment) -> Vec<(isize, Range<usize>)> {
        let mut bands: Vec<(isize, Range<usize>)> = Vec::new();
        for run in segment.diagonals() {
            match bands.last_mut() {
                Some((last, range)) if *last == self.band(run.start()) => range.end = run.end().1,
                last => {
                    let start = last.map_or(run.b, |(_, range)| range.end);
                    bands.push((self.band(run.start()), start..run.end().1));
                }
            }
        }
        bands
    }

    fn near_band(
        &self,
        frame: Frame,
        band: isize,
        range: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> {
        (band - 1..=band + 1)
            .flat_map(move |band| self.positions.inside((frame, band), range.clone()))
    }
}
