//! The panels of a plot, under a legend.

use super::frame::{AxisDirection, BELOW, LEFT, PanelFrame, RecordLabels};
use super::layout::{CUT_SHORT, Panel, Plot};
use super::marks::{PlotMarks, SHADES};
use crate::picture::axis::Axis;
use crate::picture::drawing::{Align, Colour, LINE_HEIGHT, Picture, TextStyle, grouped, shorten};
use crate::seq::Strand;

/// The lines and dots on a page, which keep its SVG to about half a megabyte.
const MAX_MARKS: usize = 40_000;

/// How much colour each shade has.
const STRENGTHS: [f32; SHADES] = [0.3, 0.6, 1.0];

const MARGIN: f32 = 10.0;
const HEADING_SIZE: f32 = 13.0;

impl Plot {
    pub(crate) fn draw(&self, title: Option<&str>) -> Picture {
        draw(self, title)
    }
}

fn draw(plot: &Plot, title: Option<&str>) -> Picture {
    let count = plot.panels.len();
    if count == 0 {
        return Picture::saying("No anchors");
    }
    let columns = if count <= 3 {
        count
    } else {
        (count - 1).isqrt() + 1
    };
    let side = match columns {
        1 => 680.0,
        2 => 440.0,
        3 => 320.0,
        4..=6 => 240.0,
        _ => 160.0,
    };
    let query_names = RecordLabels::new(&plot.query, side);
    let names: Vec<_> = plot
        .panels
        .iter()
        .map(|panel| RecordLabels::new(&panel.reference, side))
        .collect();
    let names_depth = names.iter().map(RecordLabels::depth).fold(0.0, f32::max);
    let top = MARGIN + LINE_HEIGHT * if title.is_some() { 2.0 } else { 1.0 };
    let cell = [LEFT + side, LINE_HEIGHT + names_depth + side + BELOW];
    let width = columns as f32 * cell[0] + query_names.depth() + MARGIN;
    let mut picture = Picture::new(width, top + count.div_ceil(columns) as f32 * cell[1]);

    // A panel always has marks enough for a few whole diagonals.
    let (limit, mut left_out) = ((MAX_MARKS / count).max(3 * side as usize), 0);
    for (at, (panel, names)) in plot.panels.iter().zip(&names).enumerate() {
        let (column, row) = (at % columns, at / columns);
        let origin = [
            LEFT + column as f32 * cell[0],
            top + (row + 1) as f32 * cell[1] - BELOW,
        ];
        let frame = PanelFrame { origin, side };
        frame.scale(&mut picture, AxisDirection::Right, &panel.reference);
        frame.scale(&mut picture, AxisDirection::Up, &plot.query);
        // Where the query has a name, the two stand alike in the captions.
        let (in_caption, heading) = match plot.query_genome[..] {
            [] => (&[][..], &panel.genome[..]),
            _ => (&panel.genome[..], &[][..]),
        };
        frame.caption(
            &mut picture,
            AxisDirection::Right,
            &panel.reference,
            in_caption,
        );
        names.draw(&mut picture, &frame, AxisDirection::Right);
        if column == 0 {
            frame.caption(
                &mut picture,
                AxisDirection::Up,
                &plot.query,
                &plot.query_genome,
            );
        }
        if column + 1 == columns || at + 1 == count {
            query_names.draw(&mut picture, &frame, AxisDirection::Up);
        }
        let heading = shorten(heading, HEADING_SIZE, side);
        let place = frame.point([side / 2.0, side + names.depth() + 3.0]);
        picture.text(place, heading, TextStyle::new(HEADING_SIZE, Align::Middle));
        left_out += draw_anchors(&mut picture, &frame, panel, &plot.query, limit);
    }
    if let Some(title) = title {
        picture.title([LEFT, top - LINE_HEIGHT - 7.0], title);
    }
    let mut note = plot.census();
    if left_out > 0 {
        let left_out = grouped(left_out);
        note += &format!("; the {left_out} in the sparsest places are not drawn");
    }
    let keys = [("forward", Strand::Forward), ("reverse", Strand::Reverse)];
    let keys = keys.map(|(name, strand)| (name, Colour::of_strand(strand)));
    picture.legend([LEFT, top - 8.0], &keys, &note);
    if plot.is_cut_short() {
        picture.footnote(LEFT, CUT_SHORT);
    }
    picture
}

/// Returns the number of anchors left out.
fn draw_anchors(
    picture: &mut Picture,
    frame: &PanelFrame,
    panel: &Panel,
    query: &Axis,
    limit: usize,
) -> u64 {
    let mut marks = PlotMarks::default();
    for segment in &panel.segments {
        let pixels = |axis: &Axis, side: usize| {
            (segment.ends[side])
                .map(|at| axis.fraction(segment.records[side], at) * f64::from(frame.side))
        };
        let (x, mut y) = (pixels(&panel.reference, 0), pixels(query, 1));
        if segment.strand == Strand::Reverse {
            y.reverse();
        }
        marks.add(segment.strand, [[x[0], y[0]], [x[1], y[1]]]);
    }
    let (layers, left_out) = marks.layers(limit);
    let width = if frame.side > 300.0 { 2.0 } else { 1.5 };
    for (layer, strength) in layers.into_iter().zip(STRENGTHS) {
        for (lines, strand) in layer.into_iter().zip(Strand::BOTH) {
            let lines = lines
                .into_iter()
                .map(|line| line.map(|end| frame.point(end)));
            picture.lines(
                lines.collect(),
                width,
                Colour::of_strand(strand).tint(strength),
            );
        }
    }
    left_out
}
