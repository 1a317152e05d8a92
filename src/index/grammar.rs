//! The text, as a grammar that can be compared with a query a word at a time.

use super::file::{Contents, Loader, Stored};
use super::part::{Checked, Part};
use super::tiling::Tiling;
use crate::dna::{self, Bases, WORD_BASES};

/// A straight-line program whose rules lie end to end, level by level, in order of first use.
///
/// So a run of consecutive rules is one piece: a start, and a place in the level below. The top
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

impl Grammar {
    #[inline(always)]
    fn word(&self, at: u64) -> Checked<u64> {
        Ok(self.bases.word(at as usize / 4)? >> (at % 4 * 2))
    }

    /// Whether the bases are too many for the nearer caches, and few look-ups lead to them.
    pub(crate) fn gains_from_prefetch(&self) -> bool {
        self.bases.size() > 1 << 21 && self.levels.len() <= 1
    }

    /// Prefetches the bases at `positions`, which it overwrites. Going level by level overlaps their cache misses.
    #[inline(always)]
    pub(crate) fn prefetch(&self, positions: &mut [u64]) -> Checked<()> {
        for level in &self.levels {
            positions
                .iter()
                .try_for_each(|&position| level.prefetch(position))?;
            for position in &mut *positions {
                let ([start, source], _) = level.find(*position)?;
                *position = source + (*position - start);
            }
        }
        positions
            .iter()
            .for_each(|&position| self.bases.prefetch(position as usize / 4));
        Ok(())
    }

    /// [`WORD_BASES`] bases from `position` on, if they are plain ones and far from any separator.
    #[inline(always)]
    pub(crate) fn plain_word(&self, position: u64) -> Checked<Option<u64>> {
        if !self.levels.is_empty() || self.is_marked(position)? {
            return Ok(None);
        }
        self.word(position).map(Some)
    }

    #[inline(always)]
    fn is_marked(&self, at: u64) -> Checked<bool> {
        let mark = at as usize / MARK_BASES;
        Ok(self.marks.word(mark / 8)? >> (mark % 8) & 1 != 0)
    }

    /// How far the text from `position` on equals the query from `at` on, up to `limit`.
    #[inline(always)]
    pub(crate) fn match_right(
        &self,
        position: u64,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<usize> {
        let mut matched = 0;
        while matched < limit {
            let (mut place, mut room) = (position + matched as u64, (limit - matched) as u64);
            for level in &self.levels {
                let ([start, source], end) = level.find(place)?;
                room = room.min(end - place);
                place = source + (place - start);
            }
            // Most comparisons end in their first word, far from any separator.
            let differing = self.word(place)? ^ query.word(at + matched);
            let same = u64::from(differing.trailing_zeros() / 2).min(room);
            if !self.is_marked(place)? && same < WORD_BASES as u64 {
                matched += same as usize;
                if same < room {
                    break;
                }
                continue;
            }
            let (_, end) = self.stretches.find(place)?;
            let span = room.min(end - 1 - place) as usize;
            for done in (0..span).step_by(WORD_BASES) {
                let count = WORD_BASES.min(span - done);
                let differing = self.word(place + done as u64)? ^ query.word(at + matched + done);
                if differing & dna::mask(count) != 0 {
                    return Ok(matched + done + differing.trailing_zeros() as usize / 2);
                }
            }
            matched += span;
            if (span as u64) < room {
                break;
            }
        }
        Ok(matched)
    }

    /// How far the text before `position` equals the query before `at`, up to `limit`.
    #[inline(always)]
    pub(crate) fn match_left(
        &self,
        position: u64,
        query: Bases,
        at: usize,
        limit: usize,
    ) -> Checked<usize> {
        let limit = limit.min(position as usize);
        let mut matched = 0;
        while matched < limit {
            let (mut place, mut room) = (position - 1 - matched as u64, (limit - matched) as u64);
            for level in &self.levels {
                let ([start, source], _) = level.find(place)?;
                room = room.min(place - start + 1);
                place = source + (place - start);
            }
            let ([start], end) = self.stretches.find(place)?;
            let span = if place + 1 == end {
                0
            } else {
                room.min(place - start + 1) as usize
            };
            for done in (0..span).step_by(WORD_BASES) {
                let count = WORD_BASES.min(span - done);
                let text = self.word(place + 1 - (done + count) as u64)?;
                let differing =
                    (text ^ query.word(at - matched - done - count)) << (64 - 2 * count);
                if differing != 0 {
                    return Ok(matched + done + differing.leading_zeros() as usize / 2);
                }
            }
            matched += span;
            if (span as u64) < room {
                break;
            }
        }
        Ok(matched)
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
