//! Arrays of integers that take just as many bits as they need.

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, Part};
use super::spool::{Spool, Storage};
use crate::error::Result;

/// The widest value, which one unaligned word read is sure to hold.
const MAX_WIDTH: u32 = 56;

/// Space: `width` bits a value. Cost: one cache miss.
pub(crate) struct BitArray {
    len: u64,
    width: u32,
    part: Part,
}

/// The bits of the values from 0 to `largest`.
pub(crate) fn width_for(largest: u64) -> u32 {
    largest.max(1).ilog2() + 1
}

impl BitArray {
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, at: u64) {
        self.part
            .prefetch((at * u64::from(self.width) / 8) as usize + 3);
    }

    #[inline(always)]
    pub(crate) fn get(&self, at: u64) -> Checked<u64> {
        let bit = at * u64::from(self.width);
        Ok(self.part.word((bit / 8) as usize)? >> (bit % 8) & ((1 << self.width) - 1))
    }
}

impl Stored for BitArray {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.len);
        contents.number(self.width.into());
        self.part.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (len, width) = (loader.number()?, loader.number_to(MAX_WIDTH.into())?);
        let part = Part::load(loader)?;
        if part.size() != Part::padded((len * width).div_ceil(8) as usize) {
            return Err(Damaged);
        }
        Ok(Self {
            len,
            width: width as u32,
            part,
        })
    }
}

/// Writes a [`BitArray`] from front to back.
pub(crate) struct BitWriter {
    spool: Spool,
    len: u64,
    width: u32,
    /// The bits that do not fill a byte yet.
    pending: u64,
}

impl BitWriter {
    /// For `len` values of `width` bits.
    pub(crate) fn new(storage: Storage, len: u64, width: u32) -> Result<Self> {
        let spool = Spool::new(storage, (len * u64::from(width)).div_ceil(8) as usize)?;
        Ok(Self {
            spool,
            len: 0,
            width,
            pending: 0,
        })
    }

    /// Appends `value` of each of `items`.
    #[inline(always)]
    pub(crate) fn extend<T>(
        &mut self,
        items: &[T],
        mut value: impl FnMut(&T) -> u64,
    ) -> Result<()> {
        const GROUP: usize = 1 << 10;
        let mut bytes = [0; 8 * GROUP];
        for group in items.chunks(GROUP) {
            let (mut word, mut filled) = (self.pending, self.pending_bits());
            let mut end = 0;
            for item in group {
                word |= value(item) << filled;
                filled += self.width;
                bytes[end..end + 8].copy_from_slice(&word.to_le_bytes());
                end += filled as usize / 8;
                (word, filled) = (word >> (filled & !7), filled % 8);
            }
            self.spool.write(&bytes[..end])?;
            (self.pending, self.len) = (word, self.len + group.len() as u64);
        }
        Ok(())
    }

    fn pending_bits(&self) -> u32 {
        (self.len * u64::from(self.width) % 8) as u32
    }

    pub(crate) fn finish(mut self) -> Result<BitArray> {
        if self.pending_bits() > 0 {
            self.spool.write(&[self.pending as u8])?;
        }
        Ok(BitArray {
            len: self.len,
            width: self.width,
            part: self.spool.finish()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_every_width_come_back_from_memory_and_from_a_file() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in 1..=MAX_WIDTH {
            let values: Vec<u64> = (0..rng.usize(..3000))
                .map(|_| rng.u64(..1 << width))
                .collect();
            for storage in [Storage::Memory, Storage::TemporaryFile] {
                let mut writer = BitWriter::new(storage, values.len() as u64, width).unwrap();
                for some in values.chunks(rng.usize(1..2000)) {
                    writer.extend(some, |&value| value).unwrap();
                }
                let array = writer.finish().unwrap();
                let read = (0..array.len()).map(|at| array.get(at).unwrap());
                assert_eq!(Vec::from_iter(read), values);
            }
        }
    }
}
