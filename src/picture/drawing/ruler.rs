//! Round positions along an axis of bases.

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
