//! Integers that mean different things, and so have different types.

use bytemuck::{Pod, Zeroable};

/// A 0-based offset into a reference whose records lie end to end.
///
/// In the text of an index the separators count, and the index's catalog gives the record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct TextPos(pub(crate) u64);

impl std::ops::Add<u64> for TextPos {
    type Output = Self;

    #[inline(always)]
    fn add(self, letters: u64) -> Self {
        Self(self.0 + letters)
    }
}

/// A genome's number, from 0 in order of first appearance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct GenomeId(pub(crate) u32);

impl GenomeId {
    /// Its place in a list that has an item for each genome.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}
