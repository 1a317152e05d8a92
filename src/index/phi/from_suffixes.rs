//! φ from one pass over a suffix array.

use std::ops::Range;

use super::repeat::Repeat;
use super::scan::scan;
use super::table::Phi;
use crate::index::catalog::Catalog;
use crate::index::grammar::Grammar;
use crate::index::part::Checked;
use crate::index::suffix_array::{Rank, SuffixArray};
use crate::seq::dna::{self, Bases, OTHER};
use crate::seq::{TextPos, cpu};

/// Rows whose text is prefetched together.
const GROUP: usize = 128;

pub(crate) fn from_suffixes(
    array: &SuffixArray,
    text: &Grammar,
    catalog: &Catalog,
    threshold: usize,
) -> Checked<Phi> {
    let finder = SampleFinder {
        array,
        text,
        catalog,
        bases: Bases(text.bases.slice(0..text.bases.size())?),
        threshold,
    };
    let repeats = scan(
        array.rows().end.0,
        #[inline(always)]
        |rows, repeats| finder.repeats_in(rows, repeats),
    )?;
    Ok(Phi::new(repeats, catalog.text_len, threshold, true))
}

struct SampleFinder<'a> {
    array: &'a SuffixArray,
    text: &'a Grammar,
    catalog: &'a Catalog,
    /// The text, in which separators pass for bases.
    bases: Bases<'a>,
    threshold: usize,
}

impl SampleFinder<'_> {
    /// Adds the repeats that start at `rows`.
    #[inline(always)]
    fn repeats_in(&self, rows: Range<u64>, repeats: &mut Vec<Repeat>) -> Checked<()> {
        let mut positions = [0; GROUP + 1];
        let mut candidates = [0; GROUP];
        let mask = dna::mask(self.threshold) << 2;
        for first in (rows.start.max(1)..rows.end).step_by(GROUP) {
            let positions = &mut positions[..=GROUP.min((rows.end - first) as usize)];
            for (row, position) in (first - 1..).zip(&mut *positions) {
                *position = self.array.position(Rank(row))?.0;
                // The word that starts one base earlier, which may lie in two cache lines.
                let word =
                    (self.bases.0.as_ptr()).wrapping_add(position.saturating_sub(1) as usize / 4);
                cpu::prefetch_whole(word.cast::<u64>());
            }
            let (mut above, mut count) = (self.context(positions[0])?, 0);
            for (at, &position) in positions[1..].iter().enumerate() {
                let below = self.context(position)?;
                let differing = above.0 ^ below.0;
                let is_irreducible = (differing & 3 != 0) | above.1 | below.1;
                candidates[count % GROUP] = at;
                count += usize::from(is_irreducible & (differing & mask == 0));
                above = below;
            }
            for &at in &candidates[..count] {
                repeats.extend(self.repeat(positions[at + 1], positions[at])?);
            }
        }
        Ok(())
    }

    /// The word that starts with the letter before `position`, and whether a stretch starts there.
    #[inline(always)]
    fn context(&self, position: u64) -> Checked<(u64, bool)> {
        Ok(match position.checked_sub(1) {
            Some(before) => (
                self.text.word(before)?,
                self.text.bases_before_separator(before)? == 0,
            ),
            None => (self.text.word(0)? << 2, true),
        })
    }

    #[inline(always)]
    fn repeat(&self, start: u64, copy: u64) -> Checked<Option<Repeat>> {
        let room = self.catalog.separator_from(TextPos(start))?.0 - start;
        let len =
            (self.text).match_right(TextPos(copy), self.bases, start as usize, room as usize)?;
        let place = |position: u64| {
            let (word, starts_stretch) = self.context(position)?;
            Ok((
                position,
                if starts_stretch {
                    OTHER
                } else {
                    word as u8 & 3
                },
            ))
        };
        let repeat = Repeat::new([place(start)?, place(copy)?], len as u32);
        Ok((len >= self.threshold).then_some(repeat))
    }
}
