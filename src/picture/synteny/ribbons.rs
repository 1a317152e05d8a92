//! Draws the genomes' lines, and the ribbons between them.

use std::cmp::Reverse;

use super::genomes::Synteny;
use super::track::{Track, TrackLink};
use crate::picture::drawing::{
    Align, Colour, LINE_HEIGHT, Picture, RULER_HEIGHT, Ribbon, TextStyle, grouped, shorten,
    text_room,
};
use crate::picture::page::{Page, Provenance};
use crate::seq::Strand;

const WIDTH: f32 = 880.0;
const MARGIN: f32 = 16.0;
const NAME_SIZE: f32 = 12.0;
const MAX_NAME: f32 = 250.0;
const RECORD_NAME_SIZE: f32 = 9.0;

/// The ribbons on a page, which keep its SVG to about two megabytes.
const MAX_RIBBONS: usize = 16_000;

/// Collinear matches at most this many pixels apart make one ribbon.
const MAX_GAP: f32 = 3.0;

/// A thinner ribbon is drawn this wide, and paler.
const LEAST_RIBBON: f32 = 0.6;
const OPACITY: f32 = 0.5;

/// A ribbon of less [`strength`] is left out: most are chance matches, and together they are a haze.
const LEAST_STRENGTH: f32 = 0.04;

const CUT_SHORT: &str = "From TSV, which has no lengths: each record ends at its last multi-MUM.";

/// Turns positions into `x`.
#[derive(Clone, Copy)]
struct Scale {
    left: f32,
    /// The length of the longest genome.
    bases: u64,
}

impl Scale {
    fn x(self, position: u64) -> f32 {
        self.left + (position as f64 / self.bases as f64) as f32 * WIDTH
    }
}

impl Synteny {
    pub(crate) fn draw(&self, title: Option<&str>) -> Picture {
        let Some(bases) = self.tracks.iter().map(|track| track.axis.len.max(1)).max() else {
            return Picture::saying("No multi-MUMs");
        };
        let gaps = self.tracks.len() - 1;
        let step = (640.0 / gaps as f32).clamp(26.0, 160.0).round();
        let thickness = if step > 60.0 { 12.0 } else { 6.0 };
        let names = self
            .tracks
            .iter()
            .map(|track| text_room(shorten(&track.name, NAME_SIZE, MAX_NAME), NAME_SIZE));
        let left = (names.fold(0.0, f32::max) + MARGIN).ceil();
        let scale = Scale { left, bases };
        let top = MARGIN + LINE_HEIGHT * if title.is_some() { 2.0 } else { 1.0 };
        let bottom = top + step * gaps as f32 + thickness + 8.0;
        let mut picture = Picture::new(left + WIDTH + MARGIN, bottom + RULER_HEIGHT);

        let (max_gap, mut left_out) = ((bases as f32 * MAX_GAP / WIDTH) as u64, 0);
        for (at, track) in self.tracks.iter().enumerate() {
            let y = top + step * at as f32;
            draw_line(&mut picture, scale, track, [y, y + thickness]);
            let Some(below) = self.tracks.get(at + 1) else {
                break;
            };
            let mut chains = track.chains(below, max_gap);
            let matched: u64 = chains.iter().map(|chain| chain.matched).sum();
            let density = matched as f32 / track.axis.len.min(below.axis.len) as f32;
            let strength = |chain: &TrackLink| strength(chain, density, scale);
            let all = chains.len();
            chains.retain(|chain| strength(chain) >= LEAST_STRENGTH);
            chains.sort_by_key(|chain| Reverse(chain.matched));
            chains.truncate(MAX_RIBBONS / gaps);
            left_out += all - chains.len();
            // Inversions go on top, where they can be seen.
            chains.sort_by_key(|chain| chain.strand);
            for chain in &chains {
                let levels = [y + thickness, y + step];
                picture.ribbon(ribbon(chain, strength(chain), scale, levels));
            }
        }
        picture.ruler([left, bottom], WIDTH, bases, "position, records end to end");
        if let Some(title) = title {
            picture.title([left, top - LINE_HEIGHT - 12.0], title);
        }
        self.draw_legend(&mut picture, [left, top - 14.0], left_out);
        if self.is_cut_short() {
            picture.footnote(left, CUT_SHORT);
        }
        picture
    }

    /// A page with nothing but the picture.
    pub(crate) fn page(&self, title: Option<&str>, provenance: &Provenance) -> Vec<u8> {
        let mut page = Page::new(title.unwrap_or("Synteny"));
        page.figure("Synteny", &self.draw(None));
        page.finish(provenance)
    }

    fn draw_legend(&self, picture: &mut Picture, at: [f32; 2], left_out: usize) {
        let strands = [
            ("same direction", Strand::Forward),
            ("inverted", Strand::Reverse),
        ];
        let mut keys = strands
            .map(|(name, strand)| (name, Colour::of_strand(strand).tint(0.7)))
            .to_vec();
        let has_turned =
            |track: &Track| (0..track.axis.records.len()).any(|record| track.is_turned(record));
        if self.tracks.iter().any(has_turned) {
            keys.push(("record turned round", Colour::SILVER));
        }
        let mut notes = Vec::new();
        if self.genomes > self.tracks.len() {
            notes.push(format!(
                "{} of {} genomes",
                self.tracks.len(),
                grouped(self.genomes as u64)
            ));
        }
        if left_out > 0 {
            notes.push(format!(
                "faint ribbons not drawn: {}",
                grouped(left_out as u64)
            ));
        }
        picture.legend(at, &keys, &notes.join("; "));
    }
}

/// Draws a genome's name, and a bar for each record, with its name if that fits.
fn draw_line(picture: &mut Picture, scale: Scale, track: &Track, [top, bottom]: [f32; 2]) {
    let (middle, name) = (
        (top + bottom) / 2.0,
        shorten(&track.name, NAME_SIZE, MAX_NAME),
    );
    picture.text(
        [scale.left - 8.0, middle + NAME_SIZE / 3.0],
        name,
        TextStyle::new(NAME_SIZE, Align::End),
    );
    // Records too short for a bar of their own show as this thin line.
    picture.rect(
        [scale.left, middle - 1.0],
        [scale.x(track.axis.len) - scale.left, 2.0],
        Colour::INK,
    );
    for (number, record) in track.axis.records.iter().enumerate() {
        let [left, right] = [record.range().start, record.range().end].map(|at| scale.x(at));
        let colour = if track.is_turned(number) {
            Colour::SILVER
        } else {
            Colour::INK
        };
        if right - left >= 2.0 {
            picture.rect(
                [left + 0.5, top],
                [right - left - 1.0, bottom - top],
                colour,
            );
        }
        if bottom - top > RECORD_NAME_SIZE
            && text_room(&record.name, RECORD_NAME_SIZE) + 4.0 < right - left
        {
            let style = TextStyle::new(RECORD_NAME_SIZE, Align::Middle).coloured(colour.for_text());
            picture.text(
                [(left + right) / 2.0, middle + RECORD_NAME_SIZE / 3.0],
                &record.name,
                style,
            );
        }
    }
}

/// From 0 to 1: how densely a chain's ribbon holds matched bases, where half the `density` of its
/// two genomes counts as full.
fn strength(chain: &TrackLink, density: f32, scale: Scale) -> f32 {
    let drawn = (chain.len() as f32).max(scale.bases as f32 * LEAST_RIBBON / WIDTH);
    (2.0 * chain.matched as f32 / (density * drawn)).min(1.0)
}

fn ribbon(chain: &TrackLink, strength: f32, scale: Scale, levels: [f32; 2]) -> Ribbon {
    let [top, mut bottom] = chain.ends.map(|ends| {
        let [left, right] = ends.map(|at| scale.x(at));
        [left, right.max(left + LEAST_RIBBON)]
    });
    if chain.strand == Strand::Reverse {
        bottom.reverse();
    }
    Ribbon {
        top,
        bottom,
        levels,
        colour: Colour::of_strand(chain.strand),
        opacity: (100.0 * OPACITY * strength.sqrt()).round() / 100.0,
    }
}
