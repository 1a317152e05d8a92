//! The LCP values that are too long for the runs to hold, by text position.
//!
//! If a row and its neighbour have the same BWT letter, the suffix one position to the left shares
//! one letter more with its own neighbour (Lemma 12). So along the text the LCP falls by one at each
//! position, except where a row borders on another run. Those values are called irreducible
//! (Kärkkäinen, Manzini and Puglisi 2009), and few of them are long.

use crate::index::bits::BitArray;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::Checked;
use crate::index::table::Table;
use crate::seq::TextPos;

/// The LCP of each suffix with its neighbour on one side, above or below.
///
/// Space: about 40 bits for each irreducible value that reaches the cap. Cost: two cache misses.
pub(crate) struct LongLcps {
    /// A bucket has `1 << shift` positions.
    pub(crate) shift: u32,
    /// The first entry of each bucket, and then the number of all.
    pub(crate) buckets: BitArray,
    /// An offset into the bucket, and the LCP there. Each bucket starts with one for offset 0.
    pub(crate) entries: Table<2>,
}

impl LongLcps {
    /// The LCP if it reaches the index's cap, and otherwise a value that is no larger than the LCP.
    #[inline]
    pub(crate) fn at(&self, TextPos(position): TextPos) -> Checked<u64> {
        let (bucket, offset) = (position >> self.shift, position & ((1 << self.shift) - 1));
        let mut first = self.buckets.get(bucket)?;
        let mut count = self.buckets.get(bucket + 1)?.saturating_sub(first);
        while count > 1 {
            let middle = first + count / 2;
            let is_before = self.entries.get(middle)?[0] <= offset;
            first = std::hint::select_unpredictable(is_before, middle, first);
            count -= count / 2;
        }
        let [start, lcp] = self.entries.get(first)?;
        Ok((start + lcp).saturating_sub(offset))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, TextPos(position): TextPos) -> Checked<()> {
        self.entries
            .prefetch(self.buckets.get(position >> self.shift)?, 12);
        Ok(())
    }
}

impl Stored for LongLcps {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.shift.into());
        self.buckets.save(contents);
        self.entries.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let shift = loader.number_to(56)? as u32;
        Ok(Self {
            shift,
            buckets: BitArray::load(loader)?,
            entries: Table::load(loader)?,
        })
    }
}
