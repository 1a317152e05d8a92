//! Tells whether a stretch of the text occurs once, from its place alone.

use std::ops::RangeInclusive;

use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Part};
use crate::index::tiling::Tiling;

/// For each position, where the shortest unique stretch that starts there ends. It is kept only as
/// exactly as the `lengths` served need.
///
/// Space: at most two tiles a run, and far fewer in practice. Cost: two cache misses.
pub(crate) struct Uniques {
    pub(crate) lengths: RangeInclusive<u32>,
    /// 1 + how far past the tile's end that is, or 0 if all stretches served are unique.
    pub(crate) tiles: Tiling<2>,
    /// For each position, whether the filter's K letters from there on occur once. Empty in a collection.
    pub(crate) lone_kmers: Part,
}

impl Uniques {
    /// For a position of a text that is no collection.
    #[inline(always)]
    pub(crate) fn is_lone_kmer(&self, position: u64) -> Checked<bool> {
        Ok(self.lone_kmers.word(position as usize / 8)? >> (position % 8) & 1 != 0)
    }

    /// For one of the `lengths`.
    #[inline(always)]
    pub(crate) fn is_unique(&self, position: u64, len: u32) -> Checked<bool> {
        let ([_, rest], end) = self.tiles.find(position)?;
        Ok((rest == 0) | (end + rest <= position + u64::from(len) + 1))
    }
}

impl Stored for Uniques {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number((*self.lengths.start()).into());
        contents.number((*self.lengths.end()).into());
        self.tiles.save(contents);
        self.lone_kmers.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let mut length = || Ok(loader.number_to(u32::MAX.into())? as u32);
        Ok(Self {
            lengths: length()?..=length()?,
            tiles: Tiling::load(loader)?,
            lone_kmers: Part::load(loader)?,
        })
    }
}
