//! The text at two bits a letter, and the order of its suffixes.

use std::cmp::Ordering;
use std::ops::Range;

use crate::index::grammar::{Grammar, MARK_BASES};
use crate::index::part::Part;
use crate::index::tiling::Tiling;
use crate::seq::cpu;
use crate::seq::dna::{self, END, OTHER, PackedDna, WORD_BASES};

/// A text that is still growing. A separator is stored as A.
///
/// Space: two bits a letter, and eight bytes a separator.
#[derive(Default)]
pub(in crate::index::construction) struct PackedText {
    dna: PackedDna,
    separators: Vec<usize>,
}

impl PackedText {
    pub(in crate::index::construction) fn len(&self) -> usize {
        self.dna.len()
    }

    pub(in crate::index::construction) fn push(&mut self, codes: &[u8]) {
        let first = self.len();
        (self.separators).extend(memchr::memchr2_iter(OTHER, END, codes).map(|at| first + at));
        self.dna.extend(codes);
    }

    /// Appends the codes of `range` to `codes`.
    pub(in crate::index::construction) fn append_codes(
        &self,
        range: Range<usize>,
        codes: &mut Vec<u8>,
    ) {
        let first = codes.len();
        codes.resize(first + range.len(), 0);
        self.dna.bases().unpack(range.start, &mut codes[first..]);
        let later = &self.separators[self.separators.partition_point(|&at| at < range.start)..];
        for at in later.iter().take_while(|&&at| at < range.end) {
            codes[first + at - range.start] = OTHER;
        }
    }

    /// The letters that are bases.
    pub(super) fn bases(&self) -> usize {
        self.len() - self.separators.len()
    }

    /// The bytes that it takes, as it is and as a [`FinishedText`].
    pub(super) fn memory(&self) -> usize {
        self.len() / 4 + 64 * self.separators.len()
    }

    /// The text as a grammar with no level. Its last letter is a separator.
    pub(in crate::index::construction) fn into_grammar(self) -> Grammar {
        let len = self.len();
        let ends = self.separators.iter().map(|&at| [at as u64 + 1]);
        let mut stretches: Vec<[u64; 1]> = std::iter::once([0]).chain(ends).collect();
        let mut marks = vec![0; len / MARK_BASES / 8 + 1];
        for at in (self.separators.iter()).flat_map(|&at| [at.saturating_sub(WORD_BASES), at]) {
            marks[at / MARK_BASES / 8] |= 1 << (at / MARK_BASES % 8);
        }
        stretches.pop();
        let mut words = self.dna.into_words();
        let padded = Part::padded(8 * (len / 32 + 2)) / 8;
        words.reserve_exact(padded - words.len());
        words.resize(padded, 0);
        Grammar {
            levels: Vec::new(),
            stretches: Tiling::new(stretches, len as u64),
            marks: Part::copy_of(&marks),
            bases: Part::new(words),
        }
    }
}

/// A finished text, whose last letter is a separator. Each separator sorts below every base and
/// every later separator.
pub(super) struct FinishedText<'a> {
    dna: &'a PackedDna,
    separators: &'a [usize],
    /// The number of separators before each multiple of `1 << shift`.
    directory: Vec<usize>,
    shift: u32,
}

impl<'a> FinishedText<'a> {
    pub(super) fn new(PackedText { dna, separators }: &'a PackedText) -> Self {
        let shift = (dna.len() / separators.len()).ilog2();
        let before = |slot: usize| separators.partition_point(|&at| at < slot << shift);
        let directory = (0..(dna.len() >> shift) + 2).map(before).collect();
        Self {
            dna,
            separators,
            directory,
            shift,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.dna.len()
    }

    /// The bases from `position` to the next separator.
    #[inline(always)]
    pub(super) fn room(&self, position: usize) -> usize {
        let slot = position >> self.shift;
        let (mut next, last) = (self.directory[slot], self.directory[slot + 1]);
        if self.separators[next] < position {
            next += self.separators[next..last].partition_point(|&at| at < position);
        }
        self.separators[next] - position
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        cpu::prefetch(self.dna.bytes().as_ptr().wrapping_add(position / 4));
    }

    /// The 32 letters from `position` on, the first in the highest bits, with A after `room` of them.
    #[inline(always)]
    pub(super) fn key(&self, position: usize, room: usize) -> u64 {
        if room == 0 {
            return 0;
        }
        let key = dna::reverse_word(self.dna.full_word(position));
        key & u64::MAX << (64 - 2 * room.min(32))
    }

    /// Calls `visit` with the [key](Self::key), the position and the letter before each base in `range`.
    #[inline(always)]
    pub(super) fn for_each_suffix(
        &self,
        range: Range<usize>,
        mut visit: impl FnMut(u64, usize, u64),
    ) {
        let mut start = range.start;
        while start < range.end {
            let separator = start + self.room(start);
            let end = separator.min(range.end);
            let mut before = start
                .checked_sub(1)
                .map_or(0, |at| u64::from(self.dna.bases().get(at)));
            let mut key = self.key(start, separator - start);
            for first in (start..end).step_by(32) {
                let mut later = self.key(first + 32, separator.saturating_sub(first + 32));
                for position in first..end.min(first + 32) {
                    visit(key, position, before);
                    (before, key, later) = (key >> 62, key << 2 | later >> 62, later << 2);
                }
            }
            start = separator + 1;
        }
    }

    /// How many letters two suffixes share, up to `limit`, and their order if they part before it.
    /// They are known to share `depth`.
    #[inline(always)]
    pub(super) fn compare(
        &self,
        a: BoundedSuffix,
        b: BoundedSuffix,
        mut depth: usize,
        limit: usize,
    ) -> (usize, Ordering) {
        let (bases, end) = (self.dna.bases(), limit.min(a.room).min(b.room));
        while depth < end {
            let words = [a, b].map(|suffix| bases.word(suffix.position + depth));
            let differing = (words[0] ^ words[1]) & dna::mask(WORD_BASES);
            if differing != 0 {
                let bit = differing.trailing_zeros() & !1;
                depth += bit as usize / 2;
                if depth < end {
                    return (depth, (words[0] >> bit & 3).cmp(&(words[1] >> bit & 3)));
                }
                break;
            }
            depth += WORD_BASES;
        }
        match end == limit {
            true => (limit, Ordering::Equal),
            false => (end, (a.room, a.position).cmp(&(b.room, b.position))),
        }
    }

    #[inline(always)]
    pub(super) fn suffix(&self, position: usize) -> BoundedSuffix {
        BoundedSuffix {
            position,
            room: self.room(position),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct BoundedSuffix {
    pub(super) position: usize,
    /// Its bases before a separator.
    pub(super) room: usize,
}
