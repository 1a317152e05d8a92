//! Suffix arrays by libsais, and LCP values on demand.

use libsais::SuffixArrayConstruction;

use crate::cpu;
use crate::error::{Error, Result};

/// The integer of a suffix array: 32 bits where that is enough.
pub(super) trait Int: bytemuck::Pod + Ord + Send + Sync {
    fn new(value: usize) -> Self;
    fn get(self) -> usize;
    fn sort_bytes(text: &[u8]) -> Result<Vec<Self>>;
    fn sort_symbols(text: &mut [Self]) -> Result<Vec<Self>>;
}

macro_rules! impl_int {
    ($signed:ty, $unsigned:ty) => {
        impl Int for $signed {
            #[inline(always)]
            fn new(value: usize) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as $unsigned as usize
            }

            fn sort_bytes(text: &[u8]) -> Result<Vec<Self>> {
                let mut order = cpu::huge_vec::<Self>(text.len());
                let sort = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut order);
                sort.single_threaded().run().map_err(sort_failed)?;
                Ok(order)
            }

            fn sort_symbols(text: &mut [Self]) -> Result<Vec<Self>> {
                let mut order = cpu::huge_vec::<Self>(text.len());
                let sort =
                    SuffixArrayConstruction::for_text_mut(text).in_borrowed_buffer(&mut order);
                sort.single_threaded().run().map_err(sort_failed)?;
                Ok(order)
            }
        }
    };
}

impl_int!(i32, u32);
impl_int!(i64, u64);

fn sort_failed(error: libsais::LibsaisError) -> Error {
    Error::Resources(format!(
        "suffix sorting failed, most likely for lack of memory: {error}"
    ))
}

/// The length of the longest common prefix.
#[inline(always)]
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        let differing = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if differing != 0 {
            return len + differing.trailing_zeros() as usize / 8;
        }
        len += 16;
    }
    len + a[len..]
        .iter()
        .zip(&b[len..])
        .take_while(|(a, b)| a == b)
        .count()
}

/// An LCP value as the index stores it.
#[inline(always)]
pub(super) fn saturate(lcp: usize) -> u32 {
    u32::try_from(lcp).unwrap_or(u32::MAX)
}

/// One text position in this many has its LCP value stored.
const SPARSE: usize = 64;

/// The sorted suffixes of a text.
///
/// In place of an LCP array, sparse PLCP values (Kärkkäinen, Manzini and Puglisi 2009) bound
/// every LCP from below, which keeps plain comparison linear overall.
pub(super) struct Suffixes<'a, I> {
    text: &'a [u8],
    pub(super) order: Vec<I>,
    sparse: Vec<I>,
}

impl<'a, I: Int> Suffixes<'a, I> {
    pub(super) fn new(text: &'a [u8]) -> Result<Self> {
        let order = I::sort_bytes(text)?;
        let mut sparse = vec![I::new(text.len()); text.len().div_ceil(SPARSE)];
        for pair in order.windows(2) {
            if pair[1].get().is_multiple_of(SPARSE) {
                sparse[pair[1].get() / SPARSE] = pair[0];
            }
        }
        let mut len = 0_usize;
        for (at, entry) in sparse.iter_mut().enumerate() {
            len = len.saturating_sub(SPARSE);
            len += common_prefix(&text[at * SPARSE + len..], &text[entry.get() + len..]);
            *entry = I::new(len);
        }
        Ok(Self {
            text,
            order,
            sparse,
        })
    }

    /// Prefetches the text of a row, and returns its position.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: usize) -> usize {
        let position = self.order.get(row).map_or(0, |position| position.get());
        let address = self.text.as_ptr().wrapping_add(position);
        cpu::prefetch(address.wrapping_sub(1));
        cpu::prefetch(address.wrapping_add(31));
        position
    }

    /// Prefetches what a long LCP at `position` needs.
    #[inline(always)]
    pub(super) fn prefetch_bound(&self, position: usize) {
        cpu::prefetch(self.sparse.as_ptr().wrapping_add(position / SPARSE));
        cpu::prefetch(self.text.as_ptr().wrapping_add(position + 95));
    }

    /// `min(limit, LCP[row])`.
    #[inline(always)]
    pub(super) fn lcp(&self, row: usize, limit: usize) -> usize {
        const FIRST: usize = 32;
        let Some(above) = row.checked_sub(1) else {
            return 0;
        };
        let position = self.order[row].get();
        let (a, b) = (
            &self.text[position..],
            &self.text[self.order[above].get()..],
        );
        let limit = limit.min(a.len()).min(b.len());
        let len = common_prefix(&a[..limit.min(FIRST)], b);
        if len < FIRST {
            return len;
        }
        let least = self.sparse[position / SPARSE]
            .get()
            .saturating_sub(position % SPARSE);
        let least = least.clamp(FIRST, limit);
        least + common_prefix(&a[least..limit], &b[least..])
    }
}
