//! The text of a link index, as phrases that point into the bases that were new.
//!
//! A *phrase* is a copy from the *pool* of such bases, on either strand, and then one letter of its
//! own. So a substitution costs one phrase, and every base is one step away. The text starts with a
//! separator, so that reading the reverse strand ends as reading the forward one does.

use std::cmp::Ordering;

use super::numbers::{Numbers, partition_point};
use super::strands::{Locus, Reading, complement};
use crate::error::Result;
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Damaged, Part};
use crate::index::spool::Storage;
use crate::seq::dna::{Bases, OTHER, PackedDna};

/// Space: two bits for each base that was new, and five or six bytes a phrase.
/// Cost: three cache misses to reach a position, and one for each phrase that leads elsewhere.
pub(crate) struct PhraseText {
    /// No phrase crosses a multiple of 2 to this power.
    shift: u32,
    /// The first phrase of each such block, and then the number of phrases.
    blocks: Numbers,
    /// From the highest bits: where the copy ends in the pool, the letter, and its offset in the block.
    phrases: Numbers,
    pool: Pool,
    len: u64,
}

enum Pool {
    Growing(PackedDna),
    Packed { bases: Part, len: u64 },
}

/// The bits of a phrase's own letter.
const LETTER_BITS: u32 = 3;

/// The sizes of a text, to which it can be cut back.
pub(super) struct Mark {
    len: u64,
    phrases: u64,
    pool: u64,
}

/// Reads the text on one strand.
#[derive(Clone)]
struct Reader<'a> {
    text: &'a PhraseText,
    at: Locus,
    /// The phrase at hand: its number, its first position, that of its own letter, and its row.
    number: u64,
    start: u64,
    last: u64,
    row: u64,
}

/// What a reader has next.
enum Next {
    /// So many bases of the pool.
    Copy(Locus, usize),
    Letter(u8),
}

impl Reader<'_> {
    /// Takes up the phrase of that number, which holds the reader's position.
    #[inline(always)]
    fn enter(&mut self, number: u64) -> Checked<()> {
        let (phrases, mask) = (&self.text.phrases, (1 << self.text.shift) - 1);
        let block = self.at.position() & !mask;
        let before = match number {
            0 => mask,
            _ => phrases.get(number - 1)?,
        };
        (self.number, self.row) = (number, phrases.get(number)?);
        (self.start, self.last) = (block | (before + 1) & mask, block | self.row & mask);
        match (self.start..=self.last).contains(&self.at.position()) {
            true => Ok(()),
            false => Err(Damaged),
        }
    }

    #[inline(always)]
    fn next(&self) -> Next {
        let (position, row) = (self.at.position(), self.row >> self.text.shift);
        let letter = (row & ((1 << LETTER_BITS) - 1)) as u8;
        let source = Locus::unpacked(row >> LETTER_BITS) - (self.last - position) as usize;
        match (position == self.last, self.at.is_reverse()) {
            (true, false) => Next::Letter(letter),
            (true, true) => Next::Letter(complement(letter)),
            (false, false) => Next::Copy(source, (self.last - position) as usize),
            (false, true) => Next::Copy(-(source + 1), (position + 1 - self.start) as usize),
        }
    }

    #[inline(always)]
    fn letter(&self) -> Checked<u8> {
        Ok(match self.next() {
            Next::Letter(letter) => letter,
            Next::Copy(source, _) => self.text.pool(source, 1)?.letter(0),
        })
    }

    /// Passes no more than what is [next](Self::next), and no separator.
    #[inline(always)]
    fn advance(&mut self, letters: usize) -> Checked<()> {
        self.at = self.at + letters;
        match self.at.position() {
            position if position > self.last => self.enter(self.number + 1),
            position if position < self.start => self.enter(self.number.wrapping_sub(1)),
            _ => Ok(()),
        }
    }
}

impl PhraseText {
    /// Its letters, with the first separator.
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn pool_len(&self) -> u64 {
        match &self.pool {
            Pool::Growing(bases) => bases.len() as u64,
            Pool::Packed { len, .. } => *len,
        }
    }

    /// Up to `len` bases of the pool, and fewer where it ends.
    #[inline(always)]
    pub(super) fn pool(&self, from: Locus, len: usize) -> Checked<Reading<'_>> {
        let room = match from.is_reverse() {
            false => self.pool_len().checked_sub(from.0 as u64),
            true => Some(from.0.unsigned_abs()).filter(|&room| room <= self.pool_len()),
        };
        let len = len.min(room.ok_or(Damaged)? as usize);
        let (bases, skipped) = match &self.pool {
            Pool::Growing(bases) => (bases.bases(), 0),
            Pool::Packed { bases, .. } => {
                let start = from.forward_start(len) as usize;
                let bytes = bases.slice(start / 4..(start + len) / 4 + 8)?;
                (Bases(bytes), start / 4 * 4)
            }
        };
        let from = if from.is_reverse() {
            from + skipped
        } else {
            from - skipped
        };
        Ok(Reading { bases, from, len })
    }

    #[inline(always)]
    fn reader(&self, at: Locus) -> Checked<Reader<'_>> {
        let (block, mask) = (at.position() >> self.shift, (1 << self.shift) - 1);
        let phrases = self.blocks.get(block)?..self.blocks.get(block + 1)?;
        // A block has about 16 phrases, which lie on two or three cache lines.
        self.phrases.prefetch(phrases.start);
        self.phrases.prefetch(phrases.end);
        let number = partition_point(phrases, |number| {
            Ok(self.phrases.get(number)? & mask < at.position() & mask)
        })?;
        let mut reader = Reader {
            text: self,
            at,
            number,
            start: 0,
            last: 0,
            row: 0,
        };
        reader.enter(number)?;
        Ok(reader)
    }

    /// Prefetches what a read at `at` needs first.
    #[inline(always)]
    pub(super) fn prefetch(&self, at: Locus) {
        self.blocks.prefetch(at.position() >> self.shift);
    }

    /// How far the text from `at` on equals `sought`, and the text's next letter.
    #[inline]
    pub(super) fn compare(&self, at: Locus, sought: Reading) -> Checked<(usize, u8)> {
        let (mut reader, mut same) = (self.reader(at)?, 0);
        loop {
            let passed = match reader.next() {
                Next::Letter(letter) if same == sought.len || letter != sought.letter(same) => {
                    return Ok((same, letter));
                }
                Next::Letter(_) => 1,
                Next::Copy(source, len) => {
                    let copy = self.pool(source, len.min(sought.len - same + 1))?;
                    let common = copy.common(sought.skip(same));
                    if common < copy.len {
                        return Ok((same + common, copy.letter(common)));
                    }
                    Some(common)
                        .filter(|&common| common == len)
                        .ok_or(Damaged)?
                }
            };
            same += passed;
            reader.advance(passed)?;
        }
    }

    /// How far the text from `at` on equals `sought`. A seed whose key was equal by chance may point past its end.
    #[inline(always)]
    pub(super) fn common(&self, at: Locus, sought: Reading) -> Checked<usize> {
        match at.position() < self.len {
            true => Ok(self.compare(at, sought)?.0),
            false => Ok(0),
        }
    }

    /// The order of the suffixes at two loci, each up to its separator, which sorts last.
    #[inline]
    pub(super) fn order(&self, one: Locus, other: Locus) -> Checked<Ordering> {
        let [mut one, mut other] = [self.reader(one)?, self.reader(other)?];
        loop {
            let same = match (one.next(), other.next()) {
                (Next::Copy(own, len), Next::Copy(others, other_len)) => match len.min(other_len) {
                    len if own == others => len,
                    len => self.pool(own, len)?.common(self.pool(others, len)?),
                },
                _ => 0,
            };
            if same == 0 {
                let letters = [one.letter()?, other.letter()?];
                if letters[0] != letters[1] || letters[0] == OTHER {
                    return Ok(letters[0].cmp(&letters[1]));
                }
            }
            one.advance(same.max(1))?;
            other.advance(same.max(1))?;
        }
    }

    /// Where the pool has the base at `at`, unless that is a phrase's own.
    pub(super) fn source(&self, at: Locus) -> Checked<Option<Locus>> {
        Ok(match self.reader(at)?.next() {
            Next::Copy(source, _) => Some(source),
            Next::Letter(_) => None,
        })
    }

    /// Fills `codes` with the text from `at` on, where it has bases only.
    pub(super) fn extract(&self, at: Locus, mut codes: &mut [u8]) -> Checked<()> {
        let mut reader = self.reader(at)?;
        while !codes.is_empty() {
            let passed = match reader.next() {
                Next::Letter(letter) => {
                    codes[0] = letter;
                    1
                }
                Next::Copy(source, len) => {
                    let copy = self.pool(source, len.min(codes.len()))?;
                    let out = &mut codes[..copy.len];
                    (copy.bases).unpack(copy.from.forward_start(copy.len) as usize, out);
                    if source.is_reverse() {
                        out.reverse();
                        out.iter_mut().for_each(|base| *base ^= 3);
                    }
                    copy.len.max(1)
                }
            };
            codes = &mut codes[passed..];
            reader.advance(passed)?;
        }
        Ok(())
    }
}

/// What a build does to it.
impl PhraseText {
    pub(super) fn new(shift: u32) -> Self {
        let mut text = Self {
            shift,
            blocks: Numbers::Growing(vec![0]),
            phrases: Numbers::Growing(Vec::new()),
            pool: Pool::Growing(PackedDna::default()),
            len: 0,
        };
        text.push(Locus(0), 0, OTHER);
        text
    }

    /// The longest copy that the next phrase may have.
    pub(super) fn room(&self) -> usize {
        (!self.len & ((1 << self.shift) - 1)) as usize
    }

    /// Adds a phrase: `len` bases of the pool from `source` on, and `letter`.
    pub(super) fn push(&mut self, source: Locus, len: usize, letter: u8) {
        debug_assert!(len <= self.room());
        let last = self.len + len as u64;
        let row = (source + len).packed() << LETTER_BITS | u64::from(letter);
        let (phrases, blocks) = (self.phrases.growing(), self.blocks.growing());
        phrases.push(row << self.shift | last & ((1 << self.shift) - 1));
        blocks.truncate((last >> self.shift) as usize + 1);
        blocks.push(phrases.len() as u64);
        self.len = last + 1;
    }

    pub(super) fn growing_pool(&mut self) -> &mut PackedDna {
        match &mut self.pool {
            Pool::Growing(bases) => bases,
            Pool::Packed { .. } => unreachable!("a build changes only its own copies"),
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            len: self.len,
            phrases: self.phrases.len(),
            pool: self.pool_len(),
        }
    }

    pub(super) fn cut_back(&mut self, mark: Mark) {
        self.len = mark.len;
        self.growing_pool().truncate(mark.pool as usize);
        self.phrases.growing().truncate(mark.phrases as usize);
        let blocks = self.blocks.growing();
        blocks.truncate(mark.len.div_ceil(1 << self.shift) as usize);
        blocks.push(mark.phrases);
    }

    /// The bytes that it holds while it grows.
    pub(super) fn memory(&self) -> u64 {
        8 * (self.blocks.len() + self.phrases.len()) + self.pool_len() / 4
    }

    /// A copy that can grow.
    pub(super) fn unpacked(&self) -> Checked<Self> {
        let (len, mut pool) = (self.pool_len() as usize, PackedDna::default());
        pool.append(self.pool(Locus(0), len)?.bases, 0..len);
        Ok(Self {
            blocks: self.blocks.unpacked()?,
            phrases: self.phrases.unpacked()?,
            pool: Pool::Growing(pool),
            ..*self
        })
    }

    pub(super) fn packed(mut self, storage: Storage) -> Result<Self> {
        let (len, mut words) = (
            self.pool_len(),
            std::mem::take(self.growing_pool()).into_words(),
        );
        words.resize(Part::padded(len.div_ceil(4) as usize) / 8, 0);
        words.shrink_to_fit();
        let bases = Part::new(words);
        Ok(Self {
            blocks: self.blocks.packed(storage)?,
            phrases: self.phrases.packed(storage)?,
            pool: Pool::Packed { bases, len },
            ..self
        })
    }
}

impl Stored for PhraseText {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        let Pool::Packed { bases, len } = &self.pool else {
            unreachable!("a build packs its tables before it ends")
        };
        for number in [self.len, self.shift.into(), *len] {
            contents.number(number);
        }
        self.blocks.save(contents);
        self.phrases.save(contents);
        bases.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let (len, shift, pool_len) = (loader.number()?, loader.number_to(20)?, loader.number()?);
        Ok(Self {
            len,
            shift: shift as u32,
            blocks: Numbers::load(loader)?,
            phrases: Numbers::load(loader)?,
            pool: Pool::Packed {
                bases: Part::load(loader)?,
                len: pool_len,
            },
        })
    }
}
