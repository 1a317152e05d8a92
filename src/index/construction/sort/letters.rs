//! Sorts the suffixes of the text, or of the dictionary.

use std::ops::Range;

use super::{Parting, Text};
use crate::index::construction::int::Int;
use crate::index::construction::parse::TERMINATOR;
use crate::index::construction::words::{self, Words};
use crate::seq::dna::{self, END, OTHER};

/// The suffixes of `codes`, each only as far as its [`TERMINATOR`]: equal ones come in any order.
///
/// Those with at most `window` letters before a terminator are left out, unless [`END`] is one.
/// `None` if long repeats make this way too slow.
pub(in crate::index::construction) fn sort_letters<I: Int>(
    codes: &[u8],
    words: &Words,
    window: usize,
    task: usize,
) -> Option<Vec<I>> {
    let prefix = super::bucket_count(codes.len(), task).ilog(4) as usize;
    let letters = Letters {
        codes,
        words,
        window,
        prefix,
    };
    super::sort(&letters, task)
}

/// Whether [`sort_letters`] keeps a suffix.
pub(in crate::index::construction) fn is_kept(codes: &[u8], suffix: usize, window: usize) -> bool {
    let start = &codes[suffix..codes.len().min(suffix + window + 1)];
    memchr::memchr(TERMINATOR, start)
        .is_none_or(|len| suffix < first_short(codes, suffix + len, window))
}

/// Where the suffixes that are left out before a terminator begin.
fn first_short(codes: &[u8], terminator: usize, window: usize) -> usize {
    match codes[..terminator] {
        [.., END] => terminator,
        _ => terminator.saturating_sub(window),
    }
}

struct Letters<'a> {
    codes: &'a [u8],
    words: &'a Words,
    window: usize,
    /// The letters that choose a bucket.
    prefix: usize,
}

impl Text for Letters<'_> {
    const WORD: usize = words::WORD;

    fn len(&self) -> usize {
        self.codes.len()
    }

    fn buckets(&self) -> usize {
        1 << (2 * self.prefix)
    }

    /// Every other letter sorts after the bases, so from there on a prefix counts as all T.
    #[inline(always)]
    fn deal(&self, range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let (all_t, top) = (dna::mask(self.prefix) as usize, 2 * self.prefix - 2);
        let end = self.len().min(range.end + self.prefix + self.window);
        // Suffixes from `short` on are too near the next terminator, or outside the range.
        let (mut bucket, mut short) = (0, range.end);
        for (at, &code) in (range.start..end).zip(&self.codes[range.start..end]).rev() {
            bucket = bucket >> 2 | usize::from(code) << top;
            if code >= OTHER {
                bucket = all_t;
                if code == TERMINATOR {
                    short = first_short(self.codes, at, self.window).min(range.end);
                }
            }
            if at < short {
                visit(at, bucket);
            }
        }
    }

    fn depth(&self, bucket: usize) -> usize {
        self.prefix - bucket.trailing_ones() as usize / 2
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        self.words.prefetch(position);
    }

    #[inline(always)]
    fn compare(&self, suffix: usize, pivot: usize, depth: usize, most: usize) -> Option<Parting> {
        for words in 0..most {
            let [word, other] = [suffix, pivot].map(|at| self.words.word(at + depth, words));
            let terminators = words::terminators(word);
            if (word ^ other) | terminators != 0 {
                // The two high bits of a terminator tell it from any other letter.
                let dropped = (terminators >> 1 | 1).ilog2();
                let [word, other] = [word, other].map(|word| word >> dropped << dropped);
                return Some(Parting {
                    words,
                    side: word.cmp(&other),
                    word,
                    is_last: terminators != 0,
                });
            }
        }
        None
    }
}
