//! Round positions along an axis of bases.

use super::colour::Colour;
use super::shapes::{Align, CanvasPoint, Picture, TextStyle};

/// The room under a ruler's line that its numbers and caption take.
pub(crate) const RULER_HEIGHT: f32 = 44.0;

/// The least distance between two ticks.
const SPACING: f32 = 42.0;

pub(crate) struct Ruler {
    /// `bp`, `kb`, `Mb` or `Gb`.
    pub(crate) unit: &'static str,
    unit_bases: u64,
    step: u64,
}

impl Ruler {
    /// For an axis that shows `bases` in `room`.
    pub(crate) fn new(bases: u64, room: f32) -> Self {
        let (unit, unit_bases) = match bases {
            ..1_000 => ("bp", 1),
            1_000..1_000_000 => ("kb", 1_000),
            1_000_000..10_000_000_000 => ("Mb", 1_000_000),
            _ => ("Gb", 1_000_000_000),
        };
        let least = (bases as f64 * f64::from(SPACING / room.max(SPACING)))
            .ceil()
            .max(1.0) as u64;
        let steps = [1, 2, 5, 10].map(|digit| 10u64.pow(least.ilog10()).saturating_mul(digit));
        Self {
            unit,
            unit_bases,
            step: steps
                .into_iter()
                .find(|&step| step >= least)
                .unwrap_or(least),
        }
    }

    /// From 0 up to `len`.
    pub(crate) fn ticks(&self, len: u64) -> impl Iterator<Item = u64> {
        (0..=len / self.step).map(|tick| tick * self.step)
    }

    /// A position in the unit.
    pub(crate) fn label(&self, position: u64) -> String {
        (position as f64 / self.unit_bases as f64).to_string()
    }
}

impl Picture {
    /// Draws a level ruler of `bases` that starts at `[left, y]`. The caption gets the unit added.
    pub(crate) fn ruler(&mut self, [left, y]: CanvasPoint, width: f32, bases: u64, caption: &str) {
        let ruler = Ruler::new(bases, width);
        let mut lines = vec![[[left, y], [left + width, y]]];
        let centred = TextStyle::new(12.0, Align::Middle);
        for tick in ruler.ticks(bases) {
            let x = left + width * tick as f32 / bases.max(1) as f32;
            lines.push([[x, y], [x, y + 4.0]]);
            self.text([x, y + 17.0], ruler.label(tick), centred);
        }
        self.lines(lines, 1.0, Colour::GREY);
        let caption = format!("{caption} ({})", ruler.unit);
        self.text([left + width / 2.0, y + 34.0], caption, centred);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        for (bases, room, expected) in [
            (1, 700.0, "0 1 bp"),
            (29_903, 200.0, "0 10 20 kb"),
            (1_700_000, 200.0, "0 0.5 1 1.5 Mb"),
            (3_100_000_000, 200.0, "0 1000 2000 3000 Mb"),
        ] {
            let ruler = Ruler::new(bases, room);
            let labels: Vec<_> = ruler.ticks(bases).map(|tick| ruler.label(tick)).collect();
            assert_eq!(format!("{} {}", labels.join(" "), ruler.unit), expected);
        }
    }
}
