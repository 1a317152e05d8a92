//! How runs and rows of the BWT are named.

/// The number of a BWT run, from 0 in row order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RunId(pub(crate) u64);

impl std::ops::Add<u64> for RunId {
    type Output = Self;

    #[inline(always)]
    fn add(self, runs: u64) -> Self {
        Self(self.0 + runs)
    }
}

impl RunId {
    /// Before the first run this gives a number that every read refuses.
    #[inline(always)]
    pub(crate) fn wrapping_sub(self, runs: u64) -> Self {
        Self(self.0.wrapping_sub(runs))
    }
}

/// A BWT row, as a run and an offset into it. After LF the offset may pass the run's end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BwtRow {
    pub(crate) run: RunId,
    pub(crate) offset: u64,
}
