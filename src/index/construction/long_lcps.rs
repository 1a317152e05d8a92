//! Sorts the long LCP values between runs by text position, in passes whose memory can be chosen.

use rayon::prelude::*;

use super::tasks;
use crate::error::Result;
use crate::index::bits::{BitWriter, width_for};
use crate::index::runs::long_lcps::LongLcps;
use crate::index::spool::{Spool, Storage};
use crate::index::table::{CHUNK, Table};

/// A bucket has between half as many values and so many on average.
const VALUES_PER_BUCKET: u64 = 16;

/// A pass takes some of so many equal ranges of the text.
const RANGES: u64 = 1 << 14;

/// The bytes that a pass holds for each value.
pub(super) const BYTES_PER_VALUE: usize = size_of::<[u64; 2]>();

/// The borders between two runs whose rows share at least the cap.
pub(super) struct Boundaries {
    /// For each: SA of the lower row, SA of the upper row, and their LCP.
    words: Spool,
    len: usize,
    longest: u64,
}

impl Boundaries {
    pub(super) fn new(storage: Storage) -> Result<Self> {
        Ok(Self {
            words: Spool::new(storage, 0)?,
            len: 0,
            longest: 0,
        })
    }

    pub(super) fn push(&mut self, upper: u64, lower: u64, lcp: u64) -> Result<()> {
        (self.len, self.longest) = (self.len + 1, self.longest.max(lcp));
        self.words.write(bytemuck::bytes_of(&[lower, upper, lcp]))
    }

    /// The LCPs with the row above, and with the row below. A pass holds about `room` values.
    pub(super) fn into_tables(
        self,
        n: u64,
        room: usize,
        storage: Storage,
    ) -> Result<[LongLcps; 2]> {
        Ok([
            self.table(0, n, room, storage)?,
            self.table(1, n, room, storage)?,
        ])
    }

    /// Calls `visit` with each position of one `side`, and its LCP.
    fn scan(&self, side: usize, mut visit: impl FnMut(u64, u64)) -> Result<()> {
        for start in (0..self.len).step_by(CHUNK) {
            for words in self
                .words
                .read::<[u64; 3]>(start..self.len.min(start + CHUNK))?
            {
                visit(words[side], words[2]);
            }
        }
        Ok(())
    }

    fn table(&self, side: usize, n: u64, room: usize, storage: Storage) -> Result<LongLcps> {
        let width = n.div_ceil(RANGES).next_power_of_two();
        let mut counts = vec![0; n.div_ceil(width) as usize];
        self.scan(side, |position, _| {
            counts[(position >> width.ilog2()) as usize] += 1
        })?;

        let shift = (VALUES_PER_BUCKET * n / (self.len as u64 + 1))
            .max(1)
            .ilog2();
        let mut writer = EntryWriter::new(shift, n, self.len as u64, storage)?;
        for ranges in tasks::passes(&counts, room) {
            let positions = ranges.start as u64 * width..ranges.end as u64 * width;
            let mut values = Vec::with_capacity(counts[ranges].iter().sum());
            self.scan(side, |position, lcp| {
                values.extend(positions.contains(&position).then_some([position, lcp]))
            })?;
            values.par_sort_unstable_by_key(|&[position, _]| position);
            values
                .into_iter()
                .try_for_each(|[position, lcp]| writer.push(position, lcp))?;
        }
        writer.finish(self.longest, storage)
    }
}

/// Takes the values in order of position, and opens each bucket with the LCP at its start.
struct EntryWriter {
    shift: u32,
    /// The buckets that have been opened, and all that the text has.
    opened: u64,
    bucket_count: u64,
    buckets: BitWriter,
    entries: Spool,
    len: u64,
    /// Where the letters end that the last value shares.
    end: u64,
}

impl EntryWriter {
    fn new(shift: u32, n: u64, values: u64, storage: Storage) -> Result<Self> {
        let bucket_count = n.div_ceil(1 << shift);
        let buckets = BitWriter::new(storage, bucket_count + 1, width_for(values + bucket_count))?;
        Ok(Self {
            shift,
            opened: 0,
            bucket_count,
            buckets,
            entries: Spool::new(storage, 0)?,
            len: 0,
            end: 0,
        })
    }

    fn write(&mut self, offset: u64, lcp: u64) -> Result<()> {
        self.len += 1;
        self.entries.write(bytemuck::bytes_of(&[offset, lcp]))
    }

    fn open(&mut self, buckets: u64) -> Result<()> {
        while self.opened < buckets {
            self.buckets.extend(&[self.len], |&first| first)?;
            self.write(0, self.end.saturating_sub(self.opened << self.shift))?;
            self.opened += 1;
        }
        Ok(())
    }

    fn push(&mut self, position: u64, lcp: u64) -> Result<()> {
        self.open((position >> self.shift) + 1)?;
        self.end = position + lcp;
        self.write(position % (1 << self.shift), lcp)
    }

    fn finish(mut self, longest: u64, storage: Storage) -> Result<LongLcps> {
        self.open(self.bucket_count)?;
        self.buckets.extend(&[self.len], |&end| end)?;
        let largest = [(1 << self.shift) - 1, longest];
        let entries = Table::build(storage, self.len, largest, None, |chunk, out| {
            *out =
                (self.entries).read(chunk * CHUNK..(self.len as usize).min((chunk + 1) * CHUNK))?;
            Ok(())
        })?;
        Ok(LongLcps {
            shift: self.shift,
            buckets: self.buckets.finish()?,
            entries,
        })
    }
}
