//! From any number of anchors to a bounded number of lines and dots.
//!
//! Anchors too short to show as lines add up in the dot of their pixel, whose shade then tells a
//! diagonal of many short anchors from the chance matches around it.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::picture::drawing::CanvasPoint;
use crate::seq::Strand;

/// The shortest line, in pixels.
const MIN_LINE: f64 = 2.0;

/// Places in a pixel where a line may end.
const SUBPIXELS: f64 = 4.0;

/// A dot has the full colour if anchors cover this much of its pixel's width.
const FULL_WEIGHT: f64 = 0.2;

/// Each paler shade is for this many times fewer bases.
const SHADE_STEP: f64 = 6.0;

pub(super) const SHADES: usize = 3;

/// The ends of a line in subpixels, which are equal for a dot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Mark(Strand, [[u16; 2]; 2]);

#[derive(Clone, Copy, Default)]
struct Load {
    /// The length of its anchors, in pixels.
    weight: f64,
    anchors: u64,
}

#[derive(Default)]
pub(super) struct PlotMarks(HashMap<Mark, Load>);

/// The lines of each shade, palest first, for the forward and the reverse strand.
pub(super) type Layers = [[Vec<[CanvasPoint; 2]>; 2]; SHADES];

impl PlotMarks {
    /// `ends` are in pixels from the panel's corner.
    pub(super) fn add(&mut self, strand: Strand, ends: [[f64; 2]; 2]) {
        let [from, to] = ends;
        let length = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
        let ends = match length < MIN_LINE {
            true => [[0, 1].map(|axis| ((from[axis] + to[axis]) / 2.0).round()); 2],
            false => ends,
        };
        let ends = ends.map(|end| end.map(|value| (value * SUBPIXELS).round() as u16));
        let load = self.0.entry(Mark(strand, ends)).or_default();
        load.weight += length;
        load.anchors += 1;
    }

    /// The heaviest `limit` marks, and the number of anchors in the others.
    pub(super) fn layers(self, limit: usize) -> (Layers, u64) {
        let mut marks: Vec<_> = self.0.into_iter().collect();
        // Ties go by a hash, so that no part of the panel loses more than another.
        let scattered = |Mark(_, ends): &Mark| crc32fast::hash(bytemuck::bytes_of(ends));
        marks.sort_by_cached_key(|(mark, load)| {
            (
                Reverse((load.weight as f32).to_bits()),
                scattered(mark),
                *mark,
            )
        });
        let left_out = marks.iter().skip(limit).map(|(_, load)| load.anchors).sum();
        marks.truncate(limit);
        // Where all is sparse, the best there is gets the full colour.
        let heaviest = marks.first().map_or(0.0, |(_, load)| load.weight);
        let full = FULL_WEIGHT.min(heaviest / SHADE_STEP);
        marks.sort_unstable_by_key(|&(mark, _)| mark);
        let mut layers = Layers::default();
        for (Mark(strand, ends), load) in marks {
            let paler =
                (0..SHADES as i32 - 1).filter(|&steps| load.weight * SHADE_STEP.powi(steps) < full);
            let line = ends.map(|end| end.map(|value| f32::from(value) / SUBPIXELS as f32));
            layers[SHADES - 1 - paler.count()][strand as usize].push(line);
        }
        (layers, left_out)
    }
}
