//! A drawing of rectangles, lines, ribbons and text.
//!
//! Units are SVG's pixels, from the top left corner. Later shapes cover earlier ones.

use super::colour::Colour;
use super::font;

/// `[x, y]`.
pub(crate) type CanvasPoint = [f32; 2];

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

    pub(crate) const fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }
}

/// A band from one level stretch down to another, with S-shaped sides.
///
/// Its sides join `top[0]` to `bottom[0]` and `top[1]` to `bottom[1]`, so it may twist.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ribbon {
    pub(crate) top: [f32; 2],
    pub(crate) bottom: [f32; 2],
    /// The `y` of the top and of the bottom.
    pub(crate) levels: [f32; 2],
    pub(crate) colour: Colour,
    pub(crate) opacity: f32,
}

pub(super) enum Graphic {
    /// Each has its top left corner and its size.
    Rects(Vec<[CanvasPoint; 2]>, Colour),
    Ribbon(Ribbon),
    Lines(Vec<[CanvasPoint; 2]>, f32, Colour),
    Text(CanvasPoint, String, TextStyle),
}

/// Shapes on white.
pub(crate) struct Picture {
    pub(super) size: CanvasPoint,
    pub(super) shapes: Vec<Graphic>,
}

impl Picture {
    pub(crate) fn new(width: f32, height: f32) -> Self {
        Self {
            size: [width, height].map(|side| side.ceil().max(1.0)),
            shapes: Vec::new(),
        }
    }

    /// Fills the rectangle whose top left corner is `corner`.
    pub(crate) fn rect(&mut self, corner: CanvasPoint, size: CanvasPoint, colour: Colour) {
        self.rects(vec![[corner, size]], colour);
    }

    /// Fills rectangles, each given by its top left corner and its size.
    pub(crate) fn rects(&mut self, rects: Vec<[CanvasPoint; 2]>, colour: Colour) {
        self.shapes.push(Graphic::Rects(rects, colour));
    }

    pub(crate) fn ribbon(&mut self, ribbon: Ribbon) {
        self.shapes.push(Graphic::Ribbon(ribbon));
    }

    /// Draws lines with round ends, so one of no length is a dot.
    pub(crate) fn lines(&mut self, lines: Vec<[CanvasPoint; 2]>, width: f32, colour: Colour) {
        if !lines.is_empty() {
            self.shapes.push(Graphic::Lines(lines, width, colour));
        }
    }

    /// Writes one line of any bytes. `at` is on its baseline.
    pub(crate) fn text(&mut self, at: CanvasPoint, text: impl AsRef<[u8]>, style: TextStyle) {
        let text = font::printable(text.as_ref());
        self.shapes.push(Graphic::Text(at, text, style));
    }
}
