//! Sorts the suffixes of the text, or of the dictionary.

use std::ops::Range;

use super::{Parting, Text};
use crate::build::int::Int;
use crate::build::parse::TERMINATOR;
use crate::cpu;
use crate::dna::{self, END, OTHER};

/// The suffixes of `codes`, each only as far as its [`TERMINATOR`]: equal ones come in any order.
///
/// Those with at most `window` letters before a terminator are left out, unless [`END`] is one.
/// `None` if long repeats make this way too slow.
pub(in crate::build) fn sort_letters<I: Int>(
    codes: &[u8],
    window: usize,
    task: usize,
) -> Option<Vec<I>> {
    let prefix = super::bucket_count(codes.len(), task).ilog(4) as usize;
    let letters = Letters {
        codes,
        window,
        prefix,
    };
    super::sort(&letters, task)
}

/// Whether [`sort_letters`] keeps a suffix.
pub(in crate::build) fn is_kept(codes: &[u8], suffix: usize, window: usize) -> bool {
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
    window: usize,
    /// The letters that choose a bucket.
    prefix: usize,
}

impl Letters<'_> {
    /// The first letter is in the lowest byte.
    #[inline(always)]
    fn word(&self, at: usize) -> u128 {
        #[cold]
        fn padded(rest: &[u8]) -> u128 {
            (rest.iter().rev()).fold(0, |word, &code| word << 8 | u128::from(code))
        }
        match self.codes.get(at..at + 16) {
            Some(word) => bytemuck::pod_read_unaligned(word),
            None => padded(&self.codes[at..]),
        }
    }
}

impl Text for Letters<'_> {
    const WORD: usize = 16;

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
        let address = self.codes.as_ptr().wrapping_add(position);
        cpu::prefetch(address);
        cpu::prefetch(address.wrapping_add(47));
    }

    #[inline(always)]
    fn compare(&self, suffix: usize, pivot: usize, depth: usize, most: usize) -> Option<Parting> {
        const { assert!(TERMINATOR == 6, "it alone has both of the bits 1 and 2") };
        for words in 0..most {
            let offset = depth + words * Self::WORD;
            let (word, other) = (self.word(suffix + offset), self.word(pivot + offset));
            let terminators = word & word << 1 & u128::from_le_bytes([4; 16]);
            if (word ^ other) | terminators != 0 {
                let kept = terminators ^ terminators.wrapping_sub(1);
                let (word, other) = ((word & kept).swap_bytes(), (other & kept).swap_bytes());
                return Some(Parting {
                    words,
                    side: word.cmp(&other),
                    word: squeeze((word >> 64) as u64) << 24 | squeeze(word as u64),
                    is_last: terminators != 0,
                });
            }
        }
        None
    }
}

/// Eight bytes at three bits each.
#[inline(always)]
fn squeeze(bytes: u64) -> u64 {
    let pairs = (bytes | bytes >> 5) & 0x003f_003f_003f_003f;
    let fours = (pairs | pairs >> 10) & 0x0000_0fff_0000_0fff;
    (fours | fours >> 20) & 0xff_ffff
}
