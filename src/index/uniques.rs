//! Tells whether a stretch of the text occurs once, from its place alone.

use std::ops::RangeInclusive;

use super::file::{Contents, Loader, Stored};
use super::part::Checked;
use super::tiling::Tiling;

/// The minimal unique substrings: a stretch is unique if, and only if, it holds one.
///
/// One is left out if every stretch of the `lengths` served that holds it also holds another.
///
/// Space: at most two tiles a run, and far fewer in practice. Cost: two cache misses.
pub(crate) struct Uniques {
    pub(crate) lengths: RangeInclusive<u32>,
    /// A tile ends with the first letter of such a substring, and has the number of its other letters.
    pub(crate) tiles: Tiling<2>,
}

impl Uniques {
    /// Serves no length.
    pub(crate) fn none() -> Self {
        Self {
            lengths: RangeInclusive::new(u32::MAX, 0),
            tiles: Tiling::new(vec![[0, 0]], 1),
        }
    }

    /// For one of the `lengths`.
    #[inline(always)]
    pub(crate) fn is_unique(&self, position: u64, len: u32) -> Checked<bool> {
        let ([_, rest], end) = self.tiles.find(position)?;
        Ok(end + rest <= position + u64::from(len))
    }
}

impl Stored for Uniques {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number((*self.lengths.start()).into());
        contents.number((*self.lengths.end()).into());
        self.tiles.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let mut length = || Ok(loader.number_to(u32::MAX.into())? as u32);
        Ok(Self {
            lengths: length()?..=length()?,
            tiles: Tiling::load(loader)?,
        })
    }
}
