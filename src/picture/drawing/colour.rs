//! The colours of every picture and page.
//!
//! Categories take Okabe and Ito's palette, and quantities take viridis. Colour-blind readers can
//! follow both.

use std::fmt;

use crate::seq::Strand;

/// Viridis at even steps.
const RAMP: [u32; 6] = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xfde725];

/// The number of colours that [`Colour::ramp`] gives.
pub(crate) const RAMP_SHADES: usize = 64;

/// `0xRRGGBB`. It prints as SVG and CSS write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub(crate) u32);

impl Colour {
    pub(crate) const INK: Self = Self(0x222222);
    pub(crate) const GREY: Self = Self(0x666666);
    pub(crate) const SILVER: Self = Self(0xa0a0a0);
    pub(crate) const FAINT: Self = Self(0xd0d0d0);
    pub(crate) const WHITE: Self = Self(0xffffff);
    pub(crate) const BLUE: Self = Self(0x0072b2);
    pub(crate) const VERMILION: Self = Self(0xd55e00);

    pub(crate) const fn of_strand(strand: Strand) -> Self {
        match strand {
            Strand::Forward => Self::BLUE,
            Strand::Reverse => Self::VERMILION,
        }
    }

    /// From dark purple at 0 to yellow at `RAMP_SHADES - 1`.
    pub(crate) fn ramp(shade: usize) -> Self {
        let place = shade * (RAMP.len() - 1);
        let (step, part) = (place / RAMP_SHADES, place % RAMP_SHADES);
        Self(RAMP[step]).mix(Self(RAMP[step + 1]), part as f32 / RAMP_SHADES as f32)
    }

    /// The colour mixed with white, of which it keeps the share `strength`.
    pub(crate) fn tint(self, strength: f32) -> Self {
        Self::WHITE.mix(self, strength)
    }

    /// Ink or white, whichever is easier to read on this colour.
    pub(crate) fn for_text(self) -> Self {
        let [red, green, blue] = self.channels().map(f32::from);
        match 0.299 * red + 0.587 * green + 0.114 * blue {
            ..115.0 => Self::WHITE,
            _ => Self::INK,
        }
    }

    pub(super) fn channels(self) -> [u8; 3] {
        let [_, channels @ ..] = self.0.to_be_bytes();
        channels
    }

    /// The colour that lies the share `part` of the way to `other`.
    fn mix(self, other: Self, part: f32) -> Self {
        let [from, to] = [self, other].map(|colour| colour.channels().map(f32::from));
        let [red, green, blue] = [0, 1, 2].map(|at| (from[at] + (to[at] - from[at]) * part) as u8);
        Self(u32::from_be_bytes([0, red, green, blue]))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What readers without red cones, and those without green ones, see in linear RGB (Viénot,
    /// Brettel and Mollon 1999): red and green merge with these weights, and blue stays.
    fn as_dichromats_see(colour: Colour) -> [[f32; 2]; 2] {
        let linear = |channel: u8| (f32::from(channel) / 255.0).powf(2.2);
        let [red, green, blue] = colour.channels().map(linear);
        [0.11, 0.29].map(|weight| [weight * red + (1.0 - weight) * green, blue])
    }

    #[test]
    fn colour_blind_readers_tell_the_strands_apart_and_follow_the_ramp() {
        let [forward, reverse] = Strand::BOTH.map(|s| as_dichromats_see(Colour::of_strand(s)));
        for reader in 0..2 {
            let yellowness = |seen: [[f32; 2]; 2]| seen[reader][0] - seen[reader][1];
            assert!(yellowness(forward) < -0.1 && yellowness(reverse) > 0.1);
            let shades = (0..RAMP_SHADES).step_by(4).map(Colour::ramp);
            let lightness = shades.map(|shade| as_dichromats_see(shade)[reader][0]);
            assert!(lightness.is_sorted_by(|darker, lighter| darker < lighter));
        }
    }
}
