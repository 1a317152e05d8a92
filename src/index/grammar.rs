//! The text, as a grammar that can be compared with a query a word at a time.

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Damaged, Part};
use super::tiling::Tiling;
use crate::seq::dna::{self, Bases, WORD_BASES};
use crate::seq::{TextPos, cpu};

/// A straight-line program whose rules lie end to end, level by level, in order of first use.
///
/// So a run of consecutive rules is one segment: a start, and a place in the level below. The top
/// level spells the text, and under the lowest lie plain bases. A text without repetition has no level.
///
/// Space: O(g) words. Cost: two cache misses a level, and one for the bases.
pub(crate) struct Grammar {
    /// From the top down.
    pub(crate) levels: Vec<Tiling<2>>,
    /// Tiles `bases`, which cannot spell a separator: each tile ends with one.
    pub(crate) stretches: Tiling<1>,
    /// A bit for every [`MARK_BASES`] bases: clear if no word read from one of them meets a separator.
    pub(crate) marks: Part,
    pub(crate) bases: Part,
}

pub(crate) const MARK_BASES: usize = 256;

/// The bases that a comparison tries first.
const NEAR: usize = 4 * MARK_BASES;

/// A text position on its way down the levels, and how many letters from there on are still the text's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Descent {
    place: u64,
    room: u32,
}

impl Descent {
    #[inline(always)]
    pub(crate) fn new(TextPos(position): TextPos) -> Self {
        Self {
            place: position,
            room: WORD_BASES as u32,
        }
    }

    #[inline(always)]
    fn descend(&mut self, level: &Tiling<2>) -> Checked<()> {
        let ([start, source], end) = level.find(self.place)?;
        self.room = (end - self.place).min(self.room.into()) as u32;
        self.place = source + (self.place - start);
        Ok(())
    }
}

impl Grammar {
    pub(super) fn empty() -> Self {
        Self {
            levels: Vec::new(),
            stretches: Tiling::new(vec![[0]], 1),
            marks: Part::copy_of(&[]),
            bases: Part::copy_of(&[]),
        }
    }

    /// At least [`WORD_BASES`] plain bases from `at` on, the first in the lowest bits.
    #[inline(always)]
    pub(crate) fn word(&self, at: u64) -> Checked<u64> {
        Ok(self.bases.word(at as usize / 4)? >> (at % 4 * 2))
    }

    /// Takes `descents` down to the plain bases, and prefetches those. Going level by level overlaps their cache misses.
    #[inline(always)]
    pub(crate) fn resolve(&self, descents: &mut [Descent]) -> Checked<()> {
        for level in &self.levels {
            for descent in &*descents {
                level.prefetch(descent.place)?;
            }
            for descent in &mut *descents {
                descent.descend(level)?;
            }
        }
        for descent in descents {
            self.prefetch_plain(descent.place)?;
        }
        Ok(())
    }

    /// Prefetches what a comparison at `position` reads first.
    #[inline(always)]
    pub(crate) fn prefetch(&self, TextPos(position): TextPos) -> Checked<()> {
        match self.levels.first() {
            Some(top) => top.prefetch(position),
            None => self.prefetch_plain(position),
        }
    }

    /// Prefetches the word at `position`, and its mark, in a text with no level.
    #[inline(always)]
    pub(crate) fn prefetch_word(&self, position: u64) {
        self.bases.prefetch(position as usize / 4);
        self.bases.prefetch(position as usize / 4 + 7);
        self.marks.prefetch(position as usize / MARK_BASES / 8);
    }

    #[inline(always)]
    fn prefetch_plain(&self, place: u64) -> Checked<()> {
        // The words to either side, which may lie in two cache lines.
        self.bases.prefetch((place as usize / 4).wrapping_sub(7));
        self.bases.prefetch(place as usize / 4 + 7);
        if self.stretches.is_large() {
            self.stretches.prefetch(place)?;
        }
        Ok(())
    }

    /// How many bases from `place` on come before a separator, up to [`WORD_BASES`].
    #[inline(always)]
    pub(crate) fn bases_before_separator(&self, place: u64) -> Checked<u32> {
        let mut clear = WORD_BASES as u64;
        if self.is_marked(place)? {
            clear = clear.min(self.stretches.find(place)?.1 - 1 - place);
        }
        Ok(clear as u32)
    }

    /// The resolved descent of one position.
    #[inline(always)]
    pub(crate) fn descend(&self, position: TextPos) -> Checked<Descent> {
        let mut descent = Descent::new(position);
        for level in &self.levels {
            descent.descend(level)?;
        }
        Ok(descent)
    }

    /// How many of `limit` letters from a resolved `descent` on equal a word of the query, and whether one word tells.
    #[inline(always)]
    pub(crate) fn match_word(
        &self,
        descent: Descent,
        query: u64,
        limit: u32,
    ) -> Checked<(u32, bool)> {
        let same = (self.word(descent.place)? ^ query).trailing_zeros() / 2;
        let same = same.min(self.bases_before_separator(descent.place)?);
        Ok((
            same.min(limit),
            (same < descent.room) | (limit <= descent.room),
        ))
    }

    #[inline(always)]
    fn is_marked(&self, at: u64) -> Checked<bool> {
        let mark = at as usize / MARK_BASES;
        Ok(self.marks.word(mark / 8)? >> (mark % 8) & 1 != 0)
    }

    /// The letter at `position`; [`dna::OTHER`] for the text's end too.
    #[inline(always)]
    pub(crate) fn letter(&self, position: TextPos) -> Checked<u8> {
        let Descent { place, .. } = self.descend(position)?;
        if self.bases_before_separator(place)? == 0 {
            return Ok(dna::OTHER);
        }
        Ok(self.word(place)? as u8 & 3)
    }

    /// Fills `codes` with the text from `position` on, where it has bases only.
    pub(crate) fn extract(&self, TextPos(position): TextPos, codes: &mut [u8]) -> Checked<()> {
        self.extract_from(&self.levels, position, codes)
    }

    fn extract_from(
        &self,
        levels: &[Tiling<2>],
        mut position: u64,
        mut codes: &mut [u8],
    ) -> Checked<()> {
        let Some((level, lower)) = levels.split_first() else {
            let first = position as usize;
            let bytes = self.bases.slice(first / 4..(first + codes.len()) / 4 + 8)?;
            Bases(bytes).unpack(first % 4, codes);
            return Ok(());
        };
        while !codes.is_empty() {
            let ([start, source], end) = level.find(position)?;
            let len = codes.len().min(end.saturating_sub(position) as usize);
            let segment = codes.split_off_mut(..len.max(1)).ok_or(Damaged)?;
            self.extract_from(lower, source + (position - start), segment)?;
            position = end;
        }
        Ok(())
    }

    /// How far the text from `position` on equals the query from `at` on, up to `limit`.
    #[inline(always)]
    pub(crate) fn match_right(
        &self,
        TextPos(position): TextPos,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<usize> {
        match limit {
            0 => Ok(0),
            _ => self.compare::<true>(&self.levels, position, query, at, limit),
        }
    }

    /// Like [`match_right`](Self::match_right) in a text with no level. Also says whether the text
    /// sorts before the query, as it does if a separator ends the match.
    #[inline(always)]
    pub(crate) fn order(
        &self,
        position: TextPos,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<(usize, bool)> {
        let words = [self.word(position.0)?, query.word(at)];
        let same = (words[0] ^ words[1]).trailing_zeros() as usize / 2;
        if (same < limit.min(WORD_BASES)) & !self.is_marked(position.0)? {
            let [text, query] = words.map(|word| word >> (2 * same) & 3);
            return Ok((same, text < query));
        }
        let same = self.match_right(position, query, at, limit)?;
        let letter = self.letter(position + same as u64)?;
        Ok((
            same,
            same < limit && (letter == dna::OTHER || letter < query.get(at + same)),
        ))
    }

    /// How far the text before `position` equals the query before `at`, up to `limit`.
    #[inline(always)]
    pub(crate) fn match_left(
        &self,
        TextPos(position): TextPos,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<usize> {
        match limit.min(position as usize) {
            0 => Ok(0),
            limit => self.compare::<false>(&self.levels, position - 1, query, at - 1, limit),
        }
    }

    /// How many of `limit` letters agree from `position` in the first of `levels` and `at` in the query,
    /// going right or left. Only a level's first segment has to be searched for.
    fn compare<const RIGHT: bool>(
        &self,
        levels: &[Tiling<2>],
        position: u64,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<usize> {
        let on = |from: u64, by: usize| {
            if RIGHT {
                from + by as u64
            } else {
                from.wrapping_sub(by as u64)
            }
        };
        cpu::bitwise(
            #[inline(always)]
            || {
                let Some((level, lower)) = levels.split_first() else {
                    return self.compare_plain::<RIGHT>(position, query, at, limit);
                };
                let (mut number, mut matched) = (level.number(position)?, 0);
                loop {
                    let (place, at) = (on(position, matched), on(at as u64, matched) as usize);
                    let ([start, source], end) = level.tile(number, place)?;
                    let room = if RIGHT {
                        end - place
                    } else {
                        place + 1 - start
                    };
                    let (place, span) = (
                        source + (place - start),
                        (limit - matched).min(room as usize),
                    );
                    let same = match lower {
                        [] => self.compare_plain::<RIGHT>(place, query, at, span)?,
                        _ => self.compare::<RIGHT>(lower, place, query, at, span)?,
                    };
                    matched += same;
                    if same < span || matched == limit {
                        return Ok(matched);
                    }
                    number = on(number, 1);
                }
            },
        )
    }

    #[inline(always)]
    fn compare_plain<const RIGHT: bool>(
        &self,
        place: u64,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<usize> {
        // Most matches end soon, and then no separator further away has to be looked up.
        let (mut done, mut wanted) = (0, limit.min(NEAR));
        loop {
            let span = self.span::<RIGHT>(place, wanted)?;
            while done < span {
                let count = WORD_BASES.min(span - done);
                let same = if RIGHT {
                    (self.word(place + done as u64)? ^ query.word(at + done)).trailing_zeros()
                } else {
                    let back = done + count - 1;
                    let differing = self.word(place - back as u64)? ^ query.word(at - back);
                    (differing << (64 - 2 * count)).leading_zeros()
                };
                if (same as usize) < 2 * count {
                    return Ok(done + same as usize / 2);
                }
                done += count;
            }
            if span < wanted || wanted == limit {
                return Ok(span);
            }
            wanted = limit;
        }
    }

    /// How many of `limit` plain bases from `place` on, going right or left, come before a separator.
    #[inline(always)]
    fn span<const RIGHT: bool>(&self, place: u64, limit: usize) -> Checked<usize> {
        let first = if RIGHT {
            place as usize
        } else {
            (place as usize + 1).wrapping_sub(limit)
        };
        if !self.may_hold_separator(first, limit)? {
            return Ok(limit);
        }
        let ([start], end) = self.stretches.find(place)?;
        let room = match (RIGHT, end - 1 - place) {
            (true, room) | (_, room @ 0) => room,
            _ => place + 1 - start,
        };
        Ok(limit.min(room as usize))
    }

    /// Whether one word of marks fails to rule out a separator among `len` plain bases from `first` on.
    #[inline(always)]
    fn may_hold_separator(&self, first: usize, len: usize) -> Checked<bool> {
        let mark = first / MARK_BASES;
        let count = (first % MARK_BASES + len).div_ceil(MARK_BASES);
        Ok(count > 56 || self.marks.word(mark / 8)? >> (mark % 8) & ((1 << count) - 1) != 0)
    }
}

impl Stored for Grammar {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.levels.len() as u64);
        for level in &self.levels {
            level.save(contents);
        }
        self.stretches.save(contents);
        self.marks.save(contents);
        self.bases.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let levels = loader.number_to(64)?;
        Ok(Self {
            levels: (0..levels)
                .map(|_| Tiling::load(loader))
                .collect::<Checked<_>>()?,
            stretches: Tiling::load(loader)?,
            marks: Part::load(loader)?,
            bases: Part::load(loader)?,
        })
    }
}
