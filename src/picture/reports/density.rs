//! How many SNPs or variants lie in each window of a reference.

use std::ops::Range;

use crate::picture::axis::Axis;
use crate::picture::drawing::{
    Align, Colour, Picture, RULER_HEIGHT, TextStyle, counted, grouped, round_below, text_room,
};

const LEFT: f32 = 64.0;
const TOP: f32 = 44.0;
const WIDTH: f32 = 1060.0;
const HEIGHT: f32 = 140.0;
const NAME_SIZE: f32 = 10.0;
const STRIP_SHADES: f64 = 4.0;

/// There are between this many windows and two and a half times as many.
const LEAST_WINDOWS: f64 = 200.0;

/// Counts places along an axis.
pub(super) struct Density<'a> {
    axis: &'a Axis,
    window: u64,
    counts: Vec<u64>,
    /// For each pixel of the axis, the share of its bases in which a site could be seen.
    examined: Vec<f64>,
}

impl<'a> Density<'a> {
    /// A site is a position in a numbered record. `examined` has the disjoint stretches in which
    /// sites were looked for.
    pub(super) fn new(
        axis: &'a Axis,
        sites: impl Iterator<Item = (usize, u64)>,
        examined: impl Iterator<Item = (usize, Range<u64>)>,
    ) -> Self {
        let window = round_below((axis.len as f64 / LEAST_WINDOWS).max(1.0)) as u64;
        let mut counts = vec![0; axis.len.div_ceil(window) as usize];
        for (record, position) in sites {
            counts[(axis.place(record, position) / window) as usize] += 1;
        }
        let mut shares = vec![0.0; WIDTH as usize];
        for (record, range) in examined {
            let [from, to] =
                [range.start, range.end].map(|at| axis.fraction(record, at) * f64::from(WIDTH));
            for (pixel, share) in
                (from as usize..to.ceil() as usize).zip(&mut shares[from as usize..])
            {
                *share += to.min(pixel as f64 + 1.0) - from.max(pixel as f64);
            }
        }
        Self {
            axis,
            window,
            counts,
            examined: shares,
        }
    }

    /// `noun` says what a site is. `unexamined` what the strip under the bars marks.
    pub(super) fn draw(&self, noun: &str, unexamined: &str) -> Picture {
        let (bottom, len) = (TOP + HEIGHT, self.axis.len);
        let mut picture = Picture::new(LEFT + WIDTH + 20.0, bottom + 14.0 + RULER_HEIGHT);
        let x = |position: u64| LEFT + (position.min(len) as f64 / len as f64) as f32 * WIDTH;
        let most = self.counts.iter().copied().max().unwrap_or(0).max(1);
        let y = |count: u64| bottom - count as f32 / most as f32 * HEIGHT;

        let mut rules = Vec::new();
        for count in (0..=most).step_by(round_below((most as f64 / 2.0).max(1.0)) as usize) {
            rules.push([[LEFT, y(count)], [LEFT + WIDTH, y(count)]]);
            picture.text(
                [LEFT - 6.0, y(count) + 4.0],
                grouped(count),
                TextStyle::new(11.0, Align::End),
            );
        }
        let mut last = LEFT;
        for record in &self.axis.records {
            let [left, right] = [record.range().start, record.range().end].map(x);
            if left >= last + 4.0 {
                rules.push([[left, TOP - 12.0], [left, bottom]]);
                last = left;
            }
            if text_room(&record.name, NAME_SIZE) + 4.0 < right - left {
                let style = TextStyle::new(NAME_SIZE, Align::Middle).coloured(Colour::GREY);
                picture.text([(left + right) / 2.0, TOP - 4.0], &record.name, style);
            }
        }
        picture.lines(rules, 0.5, Colour::FAINT);

        let filled = (0..).zip(&self.counts).filter(|&(_, &count)| count > 0);
        let bars = filled.map(|(at, &count)| {
            let [left, right] = [at, at + 1].map(|at: u64| x(at * self.window));
            [[left, y(count)], [right - left, bottom - y(count)]]
        });
        picture.rects(bars.collect(), Colour::BLUE);
        let shades: Vec<f64> = (self.examined.iter())
            .map(|share| ((1.0 - share) * STRIP_SHADES).round() / STRIP_SHADES)
            .collect();
        let mut left = LEFT;
        for same in shades.chunk_by(|a, b| a == b) {
            let colour = Colour::VERMILION.tint(same[0] as f32);
            picture.rect([left, bottom + 3.0], [same.len() as f32, 8.0], colour);
            left += same.len() as f32;
        }
        let bars = format!("{noun}s in each window of {}", counted(self.window, "base"));
        picture.legend(
            [LEFT, 18.0],
            &[(&bars, Colour::BLUE), (unexamined, Colour::VERMILION)],
            "",
        );
        picture.ruler(
            [LEFT, bottom + 14.0],
            WIDTH,
            len,
            "position in the reference",
        );
        picture
    }
}
