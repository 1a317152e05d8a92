//! A table from 32-bit keys to ordered lists of loci: the seeds, and the samples.

use std::ops::Range;

use super::numbers::{self, partition_point};
use super::strands::Locus;
use crate::error::Result;
use crate::index::bits::{BitArray, BitWriter, width_for};
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged};
use crate::index::spool::Storage;
use crate::seq::cpu;

/// The bits of a [packed](Locus::packed) locus in a build.
pub(super) const LOCUS_BITS: u32 = 42;
/// Pages are split when they have this many entries on average.
const FULL_PAGE: u64 = 48;
/// The entries by which a page grows.
const PAGE_STEP: usize = 8;
/// A packed page has up to this many entries on average.
const PACKED_PAGE: u64 = 16;

/// A key's highest bits choose a *page*, whose entries are sorted by the key's other bits. The
/// entries of one key, its *bucket*, keep the order in which they were put.
///
/// Space: about six bytes an entry, and ten in a build. Cost: two cache misses.
pub(super) struct Buckets {
    /// The bits of a key that an entry holds, above those of its locus.
    key_bits: u32,
    locus_bits: u32,
    len: u64,
    pages: Pages,
}

#[expect(clippy::large_enum_variant, reason = "an index has two")]
enum Pages {
    Growing(Vec<Vec<u64>>),
    Packed {
        /// The first entry of each page, and then the number of entries.
        starts: BitArray,
        entries: BitArray,
    },
}

/// Where a key's entries are, until the table changes.
#[derive(Clone)]
pub(super) struct Bucket {
    key: u32,
    pub(super) entries: Range<u64>,
}

/// The key of a [hash](super::strands::mix).
#[inline(always)]
pub(super) fn key_of(hash: u64) -> u32 {
    (hash >> 32) as u32
}

impl Buckets {
    /// An empty table that can grow, with the pages for so many entries.
    pub(super) fn with_room(len: u64) -> Self {
        let key_bits = (32 - width_for(len / FULL_PAGE)).min(64 - LOCUS_BITS);
        Self {
            key_bits,
            locus_bits: LOCUS_BITS,
            len: 0,
            pages: Pages::Growing(vec![Vec::new(); 1 << (32 - key_bits)]),
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    /// A key's page, and the rest of its bits.
    #[inline(always)]
    fn split(&self, key: u32) -> (usize, u64) {
        let key = u64::from(key);
        (
            (key >> self.key_bits) as usize,
            key & ((1 << self.key_bits) - 1),
        )
    }

    /// The first of two steps that bring a bucket into the cache.
    #[inline(always)]
    pub(super) fn prefetch_start(&self, key: u32) {
        let (page, _) = self.split(key);
        match &self.pages {
            Pages::Growing(pages) => cpu::prefetch_whole(pages.as_ptr().wrapping_add(page)),
            Pages::Packed { starts, .. } => starts.prefetch(page as u64),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_page(&self, key: u32) -> Checked<()> {
        let (page, _) = self.split(key);
        match &self.pages {
            Pages::Growing(pages) => {
                let lines = pages[page].chunks(8).take(8);
                lines.for_each(|line| cpu::prefetch(line.as_ptr()));
                cpu::prefetch(pages[page].as_ptr_range().end);
            }
            Pages::Packed { starts, entries } => {
                let [start, end] = [starts.get(page as u64)?, starts.get(page as u64 + 1)?];
                for at in [start, start.midpoint(end), end] {
                    entries.prefetch(at);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn find(&self, key: u32) -> Checked<Bucket> {
        let (page, rest) = self.split(key);
        let entries = match &self.pages {
            Pages::Growing(pages) => {
                let page = &pages[page];
                equal_range(0..page.len() as u64, rest, |at| {
                    Ok(page[at as usize] >> LOCUS_BITS)
                })
            }
            Pages::Packed { starts, entries } => {
                let page = starts.get(page as u64)?..starts.get(page as u64 + 1)?;
                equal_range(page, rest, |at| Ok(entries.get(at)? >> self.locus_bits))
            }
        }?;
        Ok(Bucket { key, entries })
    }

    /// The locus of one of a bucket's entries.
    #[inline(always)]
    pub(super) fn get(&self, bucket: &Bucket, at: u64) -> Checked<Locus> {
        let entry = match &self.pages {
            Pages::Growing(pages) => pages[self.split(bucket.key).0][at as usize],
            Pages::Packed { entries, .. } => entries.get(at)?,
        };
        Ok(Locus::unpacked(entry & ((1 << self.locus_bits) - 1)))
    }

    fn growing(&mut self) -> &mut Vec<Vec<u64>> {
        match &mut self.pages {
            Pages::Growing(pages) => pages,
            Pages::Packed { .. } => unreachable!("a build changes only its own copies"),
        }
    }

    /// Puts `locus` before the bucket's entry `at`, or at its end.
    #[inline]
    pub(super) fn insert(&mut self, bucket: &Bucket, at: u64, locus: Locus) {
        let (number, rest) = self.split(bucket.key);
        let page = &mut self.growing()[number];
        if page.len() == page.capacity() {
            page.reserve_exact(PAGE_STEP.max(page.len() / 8));
        }
        page.insert(at as usize, rest << LOCUS_BITS | locus.packed());
        self.len += 1;
        if self.len > FULL_PAGE << (32 - self.key_bits) && self.key_bits > 0 {
            self.split_pages();
        }
    }

    #[cold]
    fn split_pages(&mut self) {
        self.key_bits -= 1;
        let (bit, pages) = (1 << (self.key_bits + LOCUS_BITS), self.growing());
        let mut halves = cpu::huge_capacity(2 * pages.len());
        for page in std::mem::take(pages) {
            let (lower, upper) = page.split_at(page.partition_point(|entry| entry & bit == 0));
            halves
                .extend([lower, upper].map(|half| new_page(half.iter().map(|entry| entry & !bit))));
        }
        *pages = halves;
    }

    /// The bytes that it holds while it grows.
    pub(super) fn memory(&self) -> u64 {
        9 * self.len + (72 << (32 - self.key_bits))
    }

    /// A copy that can grow.
    pub(super) fn unpacked(&self) -> Checked<Self> {
        let Pages::Packed { starts, entries } = &self.pages else {
            return Err(Damaged);
        };
        let mut copy = Self::with_room(self.len);
        let (mut open, mut held) = (0, Vec::new());
        for page in 0..starts.len() - 1 {
            for at in starts.get(page)?..starts.get(page + 1)? {
                let entry = entries.get(at)?;
                let (number, rest) =
                    copy.split((page << self.key_bits | entry >> self.locus_bits) as u32);
                if number != open {
                    copy.growing()[std::mem::replace(&mut open, number)] = new_page(held.drain(..));
                }
                held.push(rest << LOCUS_BITS | entry & ((1 << self.locus_bits) - 1));
            }
        }
        copy.growing()[open] = new_page(held.drain(..));
        Ok(Self {
            len: self.len,
            ..copy
        })
    }

    /// The form in the file, which depends only on the entries and on the length of the text.
    pub(super) fn packed(mut self, text_len: u64, storage: Storage) -> Result<Self> {
        let locus_bits = width_for(text_len) + 1;
        let key_bits = (32 - width_for(self.len / PACKED_PAGE)).min(56 - locus_bits);
        let mut entries = BitWriter::new(storage, self.len, key_bits + locus_bits)?;
        let (mut starts, mut rows) = (vec![0; (1 << (32 - key_bits)) + 1], Vec::new());
        for (page, held) in (0..).zip(std::mem::take(self.growing())) {
            rows.extend(held.iter().map(|entry| {
                let key: u64 = page << self.key_bits | entry >> LOCUS_BITS;
                starts[(key >> key_bits) as usize + 1] += 1;
                (key & ((1 << key_bits) - 1)) << locus_bits | entry & ((1 << LOCUS_BITS) - 1)
            }));
            if rows.len() > 1 << 12 {
                entries.extend(rows.drain(..).as_slice(), |&row| row)?;
            }
        }
        entries.extend(&rows, |&row| row)?;
        cpu::release_freed_memory();
        (1..starts.len()).for_each(|page| starts[page] += starts[page - 1]);
        Ok(Self {
            key_bits,
            locus_bits,
            len: self.len,
            pages: Pages::Packed {
                starts: numbers::packed(&starts, storage)?,
                entries: entries.finish()?,
            },
        })
    }
}

fn new_page(entries: impl ExactSizeIterator<Item = u64>) -> Vec<u64> {
    let mut page = Vec::with_capacity(entries.len() + PAGE_STEP / 2);
    page.extend(entries);
    page
}

/// The entries of a `page` that have the `rest` of a key.
#[inline(always)]
fn equal_range(
    page: Range<u64>,
    rest: u64,
    rest_at: impl Fn(u64) -> Checked<u64>,
) -> Checked<Range<u64>> {
    let start = partition_point(page.clone(), |at| Ok(rest_at(at)? < rest))?;
    // Most buckets have no entry or one.
    for end in start..start + 2 {
        if end >= page.end || rest_at(end)? != rest {
            return Ok(start..end);
        }
    }
    Ok(start..partition_point(start + 2..page.end, |at| Ok(rest_at(at)? == rest))?)
}

impl Stored for Buckets {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        let Pages::Packed { starts, entries } = &self.pages else {
            unreachable!("a build packs its tables before it ends")
        };
        contents.number(self.key_bits.into());
        contents.number(self.locus_bits.into());
        starts.save(contents);
        entries.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (key_bits, locus_bits) = (loader.number_to(32)?, loader.number_to(LOCUS_BITS.into())?);
        let (starts, entries) = (BitArray::load(loader)?, BitArray::load(loader)?);
        if starts.len() != (1 << (32 - key_bits)) + 1 {
            return Err(Damaged);
        }
        Ok(Self {
            key_bits: key_bits as u32,
            locus_bits: locus_bits as u32,
            len: entries.len(),
            pages: Pages::Packed { starts, entries },
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn buckets_keep_their_order_through_splits_and_packing() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in [0, 1, 500, 120_000] {
            let keys = Vec::from_iter((0..count / 3 + 1).map(|_| rng.u32(..)).chain([0, u32::MAX]));
            let (mut table, mut expected) = (Buckets::with_room(0), BTreeMap::<_, Vec<_>>::new());
            for _ in 0..count {
                let (key, locus) = (
                    keys[rng.usize(..keys.len())],
                    Locus(rng.i64(-1 << 40..1 << 40)),
                );
                let (bucket, list) = (table.find(key).unwrap(), expected.entry(key).or_default());
                let rank = rng.usize(..=list.len());
                table.insert(&bucket, bucket.entries.start + rank as u64, locus);
                list.insert(rank, locus);
            }
            let check = |table: &Buckets| {
                for key in keys.iter().flat_map(|&key| [key, key ^ 1]) {
                    let bucket = table.find(key).unwrap();
                    let loci = bucket
                        .entries
                        .clone()
                        .map(|at| table.get(&bucket, at).unwrap());
                    assert_eq!(
                        Vec::from_iter(loci),
                        expected.get(&key).cloned().unwrap_or_default()
                    );
                }
            };
            check(&table);
            let packed = table.packed(1 << 40, Storage::Memory).unwrap();
            check(&packed);
            check(&packed.unpacked().unwrap());
        }
    }
}
