//! A picture as anti-aliased pixels.

use std::ops::Range;

use ab_glyph::ScaleFont;

use super::colour::Colour;
use super::font;
use super::shapes::{Align, CanvasPoint, Graphic, Picture, Ribbon, TextStyle};

/// Pixels to a unit, unless the picture would then have more than `MAX_PIXELS`.
const SCALE: f32 = 2.0;
const MAX_PIXELS: f32 = 40e6;

pub(super) fn png(picture: &Picture) -> Vec<u8> {
    const INFALLIBLE: &str = "pixels can be written to memory";
    let scale = SCALE.min((MAX_PIXELS / (picture.size[0] * picture.size[1])).sqrt());
    let size = picture.size.map(|side| (side * scale).ceil() as usize);
    let mut canvas = Canvas {
        size,
        pixels: vec![[255; 3]; size[0] * size[1]],
    };
    let scaled = |point: &CanvasPoint| point.map(|value| value * scale);
    for shape in &picture.shapes {
        match shape {
            Graphic::Rects(rects, colour) => {
                for [corner, size] in rects {
                    canvas.rect(scaled(corner), scaled(size), *colour);
                }
            }
            Graphic::Ribbon(ribbon) => canvas.ribbon(Ribbon {
                top: scaled(&ribbon.top),
                bottom: scaled(&ribbon.bottom),
                levels: scaled(&ribbon.levels),
                ..*ribbon
            }),
            Graphic::Lines(lines, width, colour) => {
                for [from, to] in lines {
                    canvas.line(scaled(from), scaled(to), width * scale / 2.0, *colour);
                }
            }
            Graphic::Text(at, text, style) => {
                let size = style.size * scale;
                canvas.text(scaled(at), text, TextStyle { size, ..*style });
            }
        }
    }
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size[0] as u32, size[1] as u32);
    encoder.set_color(png::ColorType::Rgb);
    // Flat colours compress best unfiltered.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header().expect(INFALLIBLE);
    (writer.write_image_data(canvas.pixels.as_flattened())).expect(INFALLIBLE);
    writer.finish().expect(INFALLIBLE);
    bytes
}

struct Canvas {
    size: [usize; 2],
    pixels: Vec<[u8; 3]>,
}

impl Canvas {
    /// The pixels along an axis that the stretch between two values touches, widened by `margin`.
    fn span(&self, axis: usize, a: f32, b: f32, margin: f32) -> Range<usize> {
        (a.min(b) - margin) as usize..((a.max(b) + margin).ceil() as usize).min(self.size[axis])
    }

    fn blend(&mut self, x: usize, y: usize, colour: Colour, cover: f32) {
        let ink = colour.channels();
        for (old, new) in self.pixels[y * self.size[0] + x].iter_mut().zip(ink) {
            let change = (f32::from(new) - f32::from(*old)) * cover.clamp(0.0, 1.0);
            *old = (f32::from(*old) + change + 0.5) as u8;
        }
    }

    fn rect(&mut self, corner: CanvasPoint, size: CanvasPoint, colour: Colour) {
        let end = [corner[0] + size[0], corner[1] + size[1]];
        let cover =
            |axis: usize, at: usize| end[axis].min(at as f32 + 1.0) - corner[axis].max(at as f32);
        for y in self.span(1, corner[1], end[1], 0.0) {
            for x in self.span(0, corner[0], end[0], 0.0) {
                self.blend(x, y, colour, cover(0, x) * cover(1, y));
            }
        }
    }

    /// Inks each row of pixels by the share of its height in which the ribbon covers a pixel.
    fn ribbon(&mut self, ribbon: Ribbon) {
        let [top, bottom] = ribbon.levels;
        for y in self.span(1, top, bottom, 0.0) {
            // Where each side is at the row's upper and lower edge. This is the SVG's Bézier curve.
            let sides = [0, 1].map(|side| {
                let [a, b] = [y, y + 1].map(|y| {
                    let down = ((y as f32 - top) / (bottom - top)).clamp(0.0, 1.0);
                    let across = down * down * (3.0 - 2.0 * down);
                    ribbon.top[side] + (ribbon.bottom[side] - ribbon.top[side]) * across
                });
                [a.min(b) - 0.5, a.max(b) + 0.5]
            });
            let (left, right) = (sides[0][0].min(sides[1][0]), sides[0][1].max(sides[1][1]));
            for x in self.span(0, left, right, 0.0) {
                let passed =
                    sides.map(|[from, to]| ((x as f32 + 0.5 - from) / (to - from)).clamp(0.0, 1.0));
                let cover = (passed[0] - passed[1]).abs();
                self.blend(x, y, ribbon.colour, cover * ribbon.opacity);
            }
        }
    }

    /// Inks each pixel by its centre's distance from the line.
    fn line(&mut self, from: CanvasPoint, to: CanvasPoint, radius: f32, colour: Colour) {
        let ([dx, dy], reach) = ([to[0] - from[0], to[1] - from[1]], radius + 0.5);
        let squared = (dx * dx + dy * dy).max(f32::EPSILON);
        for y in self.span(1, from[1], to[1], reach) {
            let down = y as f32 + 0.5 - from[1];
            let x_at = |down: f32| from[0] + dx * (down / dy).clamp(0.0, 1.0);
            let (left, right) = match dy.abs() < 1.0 {
                true => (from[0], to[0]),
                false => (x_at(down - reach), x_at(down + reach)),
            };
            for x in self.span(0, left, right, reach) {
                let across = x as f32 + 0.5 - from[0];
                let along = ((across * dx + down * dy) / squared).clamp(0.0, 1.0);
                let (across, down) = (across - along * dx, down - along * dy);
                self.blend(x, y, colour, reach - (across * across + down * down).sqrt());
            }
        }
    }

    fn text(&mut self, at: CanvasPoint, text: &str, style: TextStyle) {
        let (font, [x, y]) = (font::sized(style.size), at.map(f32::round));
        let mut pen = match style.align {
            Align::Start => 0.0,
            Align::Middle => -font::text_width(text, style.size) / 2.0,
            Align::End => -font::text_width(text, style.size),
        };
        for letter in text.chars() {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position.x = pen;
            pen += font::advance(letter, style.size);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|along, down, cover| {
                let (along, down) = (corner.x + along as f32, corner.y + down as f32);
                let (x, y) = match style.upward {
                    true => (x + down, y - along - 1.0),
                    false => (x + along, y + down),
                };
                let inside = |value, axis: usize| (0.0..self.size[axis] as f32).contains(&value);
                if inside(x, 0) && inside(y, 1) {
                    self.blend(x as usize, y as usize, style.colour, cover);
                }
            });
        }
    }
}
