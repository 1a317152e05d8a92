//! The panels of a plot, under a legend.

use super::axis::Axis;
use super::frame::{BELOW, Direction, Frame, LEFT, Names};
use super::layout::{Panel, Plot};
use super::marks::{Marks, SHADES};
use crate::picture::drawing::{Align, Colour, Picture, TextStyle, grouped, shorten, text_width};
use crate::seq::Strand;

/// The lines and dots on a page, which keep its SVG to about half a megabyte.
const MAX_MARKS: usize = 40_000;

const STRANDS: [(&str, Colour); 2] = [("forward", Colour::BLUE), ("reverse", Colour::VERMILION)];

/// How much colour each shade has.
const STRENGTHS: [f32; SHADES] = [0.3, 0.6, 1.0];

const MARGIN: f32 = 10.0;
const LINE_HEIGHT: f32 = 22.0;
const TITLE_SIZE: f32 = 15.0;
const HEADING_SIZE: f32 = 13.0;
const LEGEND_SIZE: f32 = 12.0;

impl Plot {
    pub(crate) fn draw(&self, title: Option<&str>) -> Picture {
        draw(self, title)
    }
}

fn draw(plot: &Plot, title: Option<&str>) -> Picture {
    let count = plot.panels.len();
    if count == 0 {
        let mut picture = Picture::new(320.0, 120.0);
        picture.text(
            [160.0, 65.0],
            "No anchors",
            TextStyle::new(TITLE_SIZE, Align::Middle),
        );
        return picture;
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
    let query_names = Names::new(&plot.query, side);
    let names: Vec<_> = plot
        .panels
        .iter()
        .map(|panel| Names::new(&panel.reference, side))
        .collect();
    let names_depth = names.iter().map(Names::depth).fold(0.0, f32::max);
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
        let frame = Frame { origin, side };
        frame.scale(&mut picture, Direction::Right, &panel.reference);
        frame.scale(&mut picture, Direction::Up, &plot.query);
        frame.caption(&mut picture, Direction::Right, &panel.reference);
        names.draw(&mut picture, &frame, Direction::Right);
        if column == 0 {
            frame.caption(&mut picture, Direction::Up, &plot.query);
        }
        if column + 1 == columns || at + 1 == count {
            query_names.draw(&mut picture, &frame, Direction::Up);
        }
        let heading = shorten(&panel.genome, HEADING_SIZE, side);
        let place = frame.point([side / 2.0, side + names.depth() + 3.0]);
        picture.text(place, heading, TextStyle::new(HEADING_SIZE, Align::Middle));
        left_out += draw_anchors(&mut picture, &frame, panel, &plot.query, limit);
    }
    if let Some(title) = title {
        let title = shorten(title, TITLE_SIZE, width - LEFT - MARGIN);
        picture.text(
            [LEFT, MARGIN + TITLE_SIZE],
            title,
            TextStyle::new(TITLE_SIZE, Align::Start),
        );
    }
    draw_legend(&mut picture, top - 8.0, plot, left_out);
    picture
}

/// Returns the number of anchors left out.
fn draw_anchors(
    picture: &mut Picture,
    frame: &Frame,
    panel: &Panel,
    query: &Axis,
    limit: usize,
) -> u64 {
    let mut marks = Marks::default();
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
        for (lines, (_, colour)) in layer.into_iter().zip(STRANDS) {
            let lines = lines
                .into_iter()
                .map(|line| line.map(|end| frame.point(end)));
            picture.lines(lines.collect(), width, tint(colour, strength));
        }
    }
    left_out
}

fn draw_legend(picture: &mut Picture, baseline: f32, plot: &Plot, left_out: u64) {
    let (mut x, style) = (LEFT, TextStyle::new(LEGEND_SIZE, Align::Start));
    for (name, colour) in STRANDS {
        picture.rect([x, baseline - 6.0], [18.0, 4.0], colour);
        picture.text([x + 23.0, baseline], name, style);
        x += 40.0 + text_width(name, LEGEND_SIZE);
    }
    let anchors: usize = plot.panels.iter().map(|panel| panel.segments.len()).sum();
    let mut note = format!(
        "{} anchor{}",
        grouped(anchors as u64),
        if anchors == 1 { "" } else { "s" }
    );
    if left_out > 0 {
        note += &format!(
            "; the {} in the sparsest places are not drawn",
            grouped(left_out)
        );
    }
    if plot.genomes > plot.panels.len() {
        let (shown, all) = (plot.panels.len(), grouped(plot.genomes as u64));
        note += &format!("; the {shown} of {all} genomes with the most matched bases");
    }
    let colour = Colour::GREY;
    picture.text([x, baseline], note, TextStyle { colour, ..style });
}

/// The colour mixed with white.
fn tint(colour: Colour, strength: f32) -> Colour {
    let [_, channels @ ..] = colour.0.to_be_bytes();
    let [red, green, blue] =
        channels.map(|channel| 255 - (f32::from(255 - channel) * strength) as u8);
    Colour(u32::from_be_bytes([0, red, green, blue]))
}
