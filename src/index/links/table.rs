//! The links, sorted so that those which hold a range of the text can be listed.

use super::numbers::{self, partition_point};
use super::strands::Locus;
use crate::error::Result;
use crate::index::bits::BitArray;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged};
use crate::index::spool::Storage;
use crate::index::table::{CHUNK, Table};
use crate::seq::cpu;

/// Two places with the same letters, which cannot be lengthened at either end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) start: Locus,
    pub(crate) len: usize,
    pub(crate) other: Locus,
}

impl Link {
    /// The same, read on the other strand.
    #[inline(always)]
    fn turned(self) -> Self {
        Self {
            start: -(self.start + self.len),
            other: -(self.other + self.len),
            ..self
        }
    }

    /// The same, as it is seen from the forward strand of its other place.
    fn swapped(self) -> Self {
        let swapped = Self {
            start: self.other,
            other: self.start,
            ..self
        };
        if self.other.is_reverse() {
            swapped.turned()
        } else {
            swapped
        }
    }

    /// The form in a build, which sorts by start, and then from the longest. The start is on the forward strand.
    pub(super) fn packed(self) -> u128 {
        u128::from(self.start.position()) << 80
            | u128::from(!(self.len as u32)) << 48
            | u128::from(self.other.packed())
    }

    fn unpacked(packed: u128) -> Self {
        Self {
            start: Locus((packed >> 80) as i64),
            len: !((packed >> 48) as u32) as usize,
            other: Locus::unpacked(packed as u64 & ((1 << 48) - 1)),
        }
    }

    fn end(self) -> u64 {
        (self.start + self.len).position()
    }
}

/// Has a row for each of the two places of each link, in the order of the text.
///
/// Space: about nine bytes a row. Cost: two cache misses, and about one for each row that is listed.
pub(crate) struct LinkTable {
    shift: u32,
    /// The first row of each block of 2 to the `shift` positions, and then the number of rows.
    blocks: BitArray,
    /// The start in its block, the length, the other place, and how many rows back the last one
    /// that ends later is. That is 0 if there is none.
    rows: Table<4>,
}

impl LinkTable {
    /// `links` are [packed](Link::packed), and each is seen from either of its places.
    pub(super) fn new(
        mut links: Vec<u128>,
        text_len: u64,
        shift: u32,
        storage: Storage,
    ) -> Result<Self> {
        links.reserve_exact(links.len());
        (0..links.len()).for_each(|at| links.push(Link::unpacked(links[at]).swapped().packed()));
        cpu::sort(&mut links);
        links.dedup();
        let link = |at: usize| Link::unpacked(links[at]);
        let mut blocks = vec![0; (text_len >> shift) as usize + 2];
        let (mut steps, mut open) = (Vec::with_capacity(links.len()), Vec::new());
        for at in 0..links.len() {
            blocks[(link(at).start.position() >> shift) as usize + 1] += 1;
            while open
                .pop_if(|&mut earlier| link(earlier).end() <= link(at).end())
                .is_some()
            {}
            steps.push(
                open.last()
                    .map_or(0, |earlier| (at - earlier).min(u32::MAX as usize) as u32),
            );
            open.push(at);
        }
        (1..blocks.len()).for_each(|block| blocks[block] += blocks[block - 1]);
        let (count, mask) = (links.len() as u64, (1 << shift) - 1);
        let largest = [mask, text_len.min(u32::MAX.into()), 2 * text_len + 1, count];
        // A link is read about as often as it is long.
        let rows = Table::build(storage, count, largest, Some(1), |chunk, rows| {
            rows.extend(
                (chunk * CHUNK..links.len().min((chunk + 1) * CHUNK)).map(|at| {
                    let Link { start, len, other } = link(at);
                    [
                        start.position() & mask,
                        len as u64,
                        other.packed(),
                        steps[at].into(),
                    ]
                }),
            );
            Ok(())
        })?;
        let blocks = numbers::packed(&blocks, storage)?;
        Ok(Self {
            shift,
            blocks,
            rows,
        })
    }

    /// The number of links, but for those of palindromes, which have one row.
    pub(crate) fn len(&self) -> u64 {
        self.rows.len().div_ceil(2)
    }

    /// Each link once, as [`new`](Self::new) takes them.
    pub(super) fn unpacked(&self) -> Checked<Vec<u128>> {
        let mut links = Vec::with_capacity(self.len() as usize);
        for block in 0..self.blocks.len().saturating_sub(1) {
            for row in self.blocks.get(block)?..self.blocks.get(block + 1)? {
                let (link, _) = self.row(block, row)?;
                if link.other.forward_start(link.len) <= link.start.position() {
                    links.push(link.packed());
                }
            }
        }
        Ok(links)
    }

    #[inline(always)]
    fn row(&self, block: u64, row: u64) -> Checked<(Link, u64)> {
        if row >= self.rows.len() {
            return Err(Damaged);
        }
        let [offset, len, other, step] = self.rows.get(row)?;
        let link = Link {
            start: Locus((block << self.shift | offset) as i64),
            len: len as usize,
            other: Locus::unpacked(other),
        };
        Ok((link, step))
    }

    /// The first of two steps that bring the rows near a locus into the cache.
    #[inline(always)]
    pub(crate) fn prefetch_block(&self, at: Locus) {
        self.blocks.prefetch(at.position() >> self.shift);
    }

    #[inline(always)]
    pub(crate) fn prefetch_rows(&self, at: Locus) -> Checked<()> {
        let block = at.position() >> self.shift;
        let [first, end] = [self.blocks.get(block)?, self.blocks.get(block + 1)?];
        let guess = first
            + ((end.saturating_sub(first) * (at.position() & ((1 << self.shift) - 1)))
                >> self.shift);
        // A search goes back from there.
        for row in [guess.saturating_sub(12), guess] {
            self.rows.prefetch(row, 5);
        }
        Ok(())
    }

    /// Offers `take` each link that starts no later than `last_start` and ends no earlier than
    /// `first_end`, as it reads on their strand, until that returns false. Says whether it did.
    #[inline(always)]
    pub(crate) fn search(
        &self,
        last_start: Locus,
        first_end: Locus,
        mut take: impl FnMut(Link) -> bool,
    ) -> Checked<bool> {
        let is_reverse = last_start.is_reverse();
        let (start, end) = if is_reverse {
            (-first_end, -last_start)
        } else {
            (last_start, first_end)
        };
        let mut block = start.position() >> self.shift;
        let mut first = self.blocks.get(block)?;
        let mut after = partition_point(first..self.blocks.get(block + 1)?, |row| {
            Ok(self.row(block, row)?.0.start <= start)
        })?;
        while let Some(row) = after.checked_sub(1) {
            if row < first {
                block = self.block_before(block, row)?;
                first = self.blocks.get(block)?;
            }
            after = match self.row(block, row)? {
                (link, _) if link.start + link.len >= end => {
                    if !take(if is_reverse { link.turned() } else { link }) {
                        return Ok(true);
                    }
                    row
                }
                (_, 0) => 0,
                (_, step) => after.checked_sub(step).ok_or(Damaged)?,
            };
        }
        Ok(false)
    }

    /// The block of a `row` that lies before `block`, and seldom far.
    #[inline(always)]
    fn block_before(&self, block: u64, row: u64) -> Checked<u64> {
        let mut back = 1;
        while back < block && self.blocks.get(block - back)? > row {
            back *= 2;
        }
        let candidates = block.saturating_sub(back) + 1..block - back / 2;
        Ok(partition_point(candidates, |block| Ok(self.blocks.get(block)? <= row))? - 1)
    }

    /// Whether the `len` letters from `start` on occur elsewhere too, on either strand.
    #[inline]
    pub(crate) fn is_repeated(&self, start: Locus, len: usize) -> Checked<bool> {
        self.search(start, start + len, |_| false)
    }
}

impl Stored for LinkTable {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.shift.into());
        self.blocks.save(contents);
        self.rows.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            shift: loader.number_to(20)? as u32,
            blocks: BitArray::load(loader)?,
            rows: Table::load(loader)?,
        })
    }
}
