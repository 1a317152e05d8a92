//! A drawing of rectangles, lines and text.
//!
//! Units are SVG's pixels, from the top left corner. Later shapes cover earlier ones.

use super::colour::Colour;
use super::font;

/// `[x, y]`.
pub(crate) type Point = [f32; 2];

/// Which part of a text lies at its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Align {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TextStyle {
    pub(crate) size: f32,
    pub(crate) colour: Colour,
    pub(crate) align: Align,
    /// Whether it reads from the bottom up.
    pub(crate) upward: bool,
}

impl TextStyle {
    /// Level text in ink.
    pub(crate) const fn new(size: f32, align: Align) -> Self {
        Self {
            size,
            colour: Colour::INK,
            align,
            upward: false,
        }
    }
}

pub(super) enum Shape {
    Rect(Point, Point, Colour),
    Lines(Vec<[Point; 2]>, f32, Colour),
    Text(Point, String, TextStyle),
}

/// Shapes on white.
pub(crate) struct Picture {
    pub(super) size: Point,
    pub(super) shapes: Vec<Shape>,
}

impl Picture {
    pub(crate) fn new(width: f32, height: f32) -> Self {
        Self {
            size: [width, height].map(|side| side.ceil().max(1.0)),
            shapes: Vec::new(),
        }
    }

    /// Fills the rectangle whose top left corner is `corner`.
    pub(crate) fn rect(&mut self, corner: Point, size: Point, colour: Colour) {
        self.shapes.push(Shape::Rect(corner, size, colour));
    }

    /// Draws lines with round ends, so one of no length is a dot.
    pub(crate) fn lines(&mut self, lines: Vec<[Point; 2]>, width: f32, colour: Colour) {
        if !lines.is_empty() {
            self.shapes.push(Shape::Lines(lines, width, colour));
        }
    }

    /// Writes one line of any bytes. `at` is on its baseline.
    pub(crate) fn text(&mut self, at: Point, text: impl AsRef<[u8]>, style: TextStyle) {
        let text = font::printable(text.as_ref());
        self.shapes.push(Shape::Text(at, text, style));
    }
}
