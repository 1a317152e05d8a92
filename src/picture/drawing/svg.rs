//! A picture as SVG.

use std::fmt::{self, Display, Formatter};

use super::colour::Colour;
use super::shapes::{Align, Picture, Shape};

/// Lines in one path: XML parsers refuse very long attributes.
const PATH_LINES: usize = 4096;

pub(super) struct Svg<'a>(pub(super) &'a Picture);

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let [width, height] = self.0.size;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="'Noto Sans', Helvetica, Arial, sans-serif" stroke-linecap="round">"#
        )?;
        writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        self.0.shapes.iter().try_for_each(|shape| shape.fmt(f))?;
        writeln!(f, "</svg>")
    }
}

impl Display for Shape {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Rect(corner, size, colour) => {
                let ([x, y], [width, height]) = (corner.map(short), size.map(short));
                writeln!(
                    f,
                    r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}"/>"#
                )
            }
            Self::Lines(lines, width, colour) => lines.chunks(PATH_LINES).try_for_each(|lines| {
                write!(f, r#"<path stroke="{colour}" stroke-width="{width}" d=""#)?;
                for [from, to] in lines {
                    let [x, y] = from.map(short);
                    match [to[0] - from[0], to[1] - from[1]].map(short) {
                        [dx, 0.0] => write!(f, "M{x} {y}h{dx}")?,
                        [dx, dy] => write!(f, "M{x} {y}l{dx} {dy}")?,
                    }
                }
                writeln!(f, r#""/>"#)
            }),
            Self::Text(at, text, style) => {
                let ([x, y], size, colour) = (at.map(short), style.size, style.colour);
                let anchor = match style.align {
                    Align::Start => "start",
                    Align::Middle => "middle",
                    Align::End => "end",
                };
                write!(
                    f,
                    r#"<text x="{x}" y="{y}" font-size="{size}" fill="{colour}" text-anchor="{anchor}""#
                )?;
                if style.upward {
                    write!(f, r#" transform="rotate(-90 {x} {y})""#)?;
                }
                let text = (text.replace('&', "&amp;").replace('<', "&lt;")).replace('>', "&gt;");
                writeln!(f, ">{text}</text>")
            }
        }
    }
}

impl Display for Colour {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// Two decimals, and no negative zero.
fn short(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}
