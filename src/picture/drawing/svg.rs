//! A picture as SVG.

use std::fmt::{self, Display, Formatter};

use super::markup::escaped;
use super::shapes::{Align, Graphic, Picture};

/// Lines or rectangles in one path: XML parsers refuse very long attributes.
const PATH_PARTS: usize = 4096;

pub(crate) struct Svg<'a>(pub(crate) &'a Picture);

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

impl Display for Graphic {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Rects(rects, colour) => rects.chunks(PATH_PARTS).try_for_each(|rects| {
                write!(f, r#"<path fill="{colour}" d=""#)?;
                for rect in rects {
                    let [[x, y], [width, height]] = rect.map(|point| point.map(short));
                    write!(f, "M{x} {y}h{width}v{height}h{}z", short(-width))?;
                }
                writeln!(f, r#""/>"#)
            }),
            Self::Ribbon(ribbon) => {
                let ([a, b], [c, d]) = (ribbon.top.map(short), ribbon.bottom.map(short));
                let ([top, bottom], colour, opacity) =
                    (ribbon.levels, ribbon.colour, ribbon.opacity);
                let third = (bottom - top) / 3.0;
                let [top, high, low, bottom] =
                    [top, top + third, bottom - third, bottom].map(short);
                writeln!(
                    f,
                    r#"<path fill="{colour}" fill-opacity="{opacity}" d="M{a} {top}C{a} {high} {c} {low} {c} {bottom}H{d}C{d} {low} {b} {high} {b} {top}z"/>"#
                )
            }
            Self::Lines(lines, width, colour) => lines.chunks(PATH_PARTS).try_for_each(|lines| {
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
                writeln!(f, ">{}</text>", escaped(text))
            }
        }
    }
}

/// Two decimals, and no negative zero.
fn short(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}
