//! An array of numbers that grows in a build, and is packed in the file.

use std::ops::Range;

use crate::error::Result;
use crate::index::bits::{BitArray, BitWriter, width_for};
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged};
use crate::index::spool::Storage;
use crate::seq::cpu;

pub(super) enum Numbers {
    Growing(Vec<u64>),
    Packed(BitArray),
}

impl Numbers {
    #[inline(always)]
    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Growing(numbers) => numbers.len() as u64,
            Self::Packed(numbers) => numbers.len(),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, at: u64) -> Checked<u64> {
        match self {
            Self::Growing(numbers) => numbers.get(at as usize).copied().ok_or(Damaged),
            Self::Packed(numbers) if at < numbers.len() => numbers.get(at),
            Self::Packed(_) => Err(Damaged),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, at: u64) {
        match self {
            Self::Growing(numbers) => cpu::prefetch(numbers.as_ptr().wrapping_add(at as usize)),
            Self::Packed(numbers) => numbers.prefetch(at),
        }
    }

    pub(super) fn growing(&mut self) -> &mut Vec<u64> {
        match self {
            Self::Growing(numbers) => numbers,
            Self::Packed(_) => unreachable!("a build changes only its own copies"),
        }
    }

    /// A copy that can grow.
    pub(super) fn unpacked(&self) -> Checked<Self> {
        let mut numbers = Vec::with_capacity(self.len() as usize);
        for at in 0..self.len() {
            numbers.push(self.get(at)?);
        }
        Ok(Self::Growing(numbers))
    }

    pub(super) fn packed(mut self, storage: Storage) -> Result<Self> {
        packed(self.growing(), storage).map(Self::Packed)
    }
}

pub(super) fn packed(numbers: &[u64], storage: Storage) -> Result<BitArray> {
    let width = width_for(numbers.iter().fold(0, |all, number| all | number));
    let mut writer = BitWriter::new(storage, numbers.len() as u64, width)?;
    writer.extend(numbers, |&number| number)?;
    writer.finish()
}

/// The first of `range` that `is_before` does not hold for.
#[inline(always)]
pub(super) fn partition_point(
    range: Range<u64>,
    is_before: impl Fn(u64) -> Checked<bool>,
) -> Checked<u64> {
    let (mut first, mut len) = (range.start, range.end.saturating_sub(range.start));
    while len > 1 {
        let half = len / 2;
        first = std::hint::select_unpredictable(is_before(first + half - 1)?, first + half, first);
        len -= half;
    }
    Ok(first + u64::from(len == 1 && is_before(first)?))
}

impl Stored for Numbers {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        match self {
            Self::Growing(_) => unreachable!("a build packs its tables before it ends"),
            Self::Packed(numbers) => numbers.save(contents),
        }
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        BitArray::load(loader).map(Self::Packed)
    }
}
