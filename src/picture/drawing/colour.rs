//! The colours of every picture and page.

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
