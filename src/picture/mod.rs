//! A drawing of rectangles, lines and text, written as SVG or PNG.
//!
//! Units are SVG's pixels, from the top left corner. Later shapes cover earlier ones.

mod alignment;
mod font;
pub(crate) mod plot;
mod raster;
mod ruler;
mod svg;

use std::path::Path;

pub(crate) use self::font::{shorten, text_width};
pub(crate) use self::ruler::Ruler;
use crate::error::{Error, Result};

/// `[x, y]`.
pub(crate) type Point = [f32; 2];

/// `0xRRGGBB`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub(crate) u32);

impl Colour {
    pub(crate) const INK: Self = Self(0x222222);
    pub(crate) const GREY: Self = Self(0x666666);
    pub(crate) const FAINT: Self = Self(0xd0d0d0);
    /// These two are from Okabe and Ito's palette, which colour-blind readers tell apart.
    pub(crate) const BLUE: Self = Self(0x0072b2);
    pub(crate) const VERMILION: Self = Self(0xd55e00);
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Svg,
    Png,
}

impl Format {
    /// The format that a file's name asks for, before any `.gz`.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        let name = path.to_string_lossy().to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.') {
            Some((_, "svg")) => Ok(Self::Svg),
            Some((_, "png")) => Ok(Self::Png),
            _ => Err(Error::Usage(format!(
                "{}: a picture's name must end in .svg or .png",
                path.display()
            ))),
        }
    }
}

enum Shape {
    Rect(Point, Point, Colour),
    Lines(Vec<[Point; 2]>, f32, Colour),
    Text(Point, String, TextStyle),
}

/// Shapes on white.
pub(crate) struct Picture {
    size: Point,
    shapes: Vec<Shape>,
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

    /// The bytes of the file.
    pub(crate) fn render(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Svg => svg::Svg(self).to_string().into_bytes(),
            Format::Png => raster::png(self),
        }
    }
}
