//! Sorts the suffixes of the dictionary, each only as far as its [`TERMINATOR`], a range of buckets at a time.
//!
//! Equal suffixes come in any order. Those with at most a window of letters are left out, unless [`END`] is one.

use std::ops::Range;

use super::buckets::{ComparedText, Difference, bucket_count, sort_buckets};
use crate::index::construction::dealing::{BucketSizes, Bucketed};
use crate::index::construction::int::Int;
use crate::index::construction::long_phrases::LongPhrases;
use crate::index::construction::parse::{Dictionary, TERMINATOR};
use crate::index::construction::words::{self, Words};
use crate::seq::cpu;
use crate::seq::dna::{self, END, OTHER};

/// How the suffixes of a dictionary fall into buckets.
pub(in crate::index::construction) struct LetterBuckets {
    bucketing: Bucketing,
    counted: BucketSizes,
}

#[derive(Clone, Copy)]
struct Bucketing {
    len: usize,
    window: usize,
    /// The letters that choose a bucket.
    prefix: usize,
    task: usize,
}

impl LetterBuckets {
    pub(in crate::index::construction) fn new(dictionary: &Dictionary, task: usize) -> Self {
        let (len, window) = (dictionary.bytes.len(), dictionary.window);
        let bucketing = Bucketing {
            len,
            window,
            prefix: bucket_count(len, task).ilog(4) as usize,
            task,
        };
        let copy = |range, codes: &mut Vec<u8>| codes.extend_from_slice(&dictionary.bytes[range]);
        Self {
            bucketing,
            counted: BucketSizes::new(&Codes {
                bucketing,
                append: copy,
            }),
        }
    }

    pub(in crate::index::construction) fn sizes(&self) -> &[usize] {
        &self.counted.sizes
    }

    /// The bytes that a pass holds besides its suffixes.
    pub(in crate::index::construction) fn memory(&self) -> usize {
        self.counted.memory() + 20 * self.counted.largest(rayon::current_num_threads())
    }

    /// The sorted suffixes of some `buckets`.
    pub(in crate::index::construction) fn sort<I: Int>(
        &self,
        text: &PackedDictionary<I>,
        buckets: Range<usize>,
    ) -> Vec<I> {
        let Bucketing { prefix, task, .. } = self.bucketing;
        let unpack = |range, codes: &mut Vec<u8>| text.words.append_codes(range, codes);
        let codes = Codes {
            bucketing: self.bucketing,
            append: unpack,
        };
        let starts = self.counted.starts(buckets.clone());
        let mut order = cpu::huge_vec(starts[buckets.len()]);
        self.counted.deal(&codes, buckets.clone(), &mut order);
        // Every other letter sorts after the bases, so from there on a prefix counts as all T.
        let depth = |at: usize| prefix - (buckets.start + at).trailing_ones() as usize / 2;
        sort_buckets(text, &mut order, &starts, depth, task, None)
            .expect("only a budget stops a sort");
        order
    }
}

/// The dictionary, in whatever form it is held.
struct Codes<F> {
    bucketing: Bucketing,
    append: F,
}

impl<F: Fn(Range<usize>, &mut Vec<u8>) + Sync> Bucketed for Codes<F> {
    fn len(&self) -> usize {
        self.bucketing.len
    }

    fn buckets(&self) -> usize {
        1 << (2 * self.bucketing.prefix)
    }

    #[inline(always)]
    fn distribute(&self, range: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let Bucketing {
            len,
            window,
            prefix,
            task,
        } = self.bucketing;
        let (all_t, top, mut codes) = (dna::mask(prefix) as usize, 2 * prefix - 2, Vec::new());
        for start in range.clone().step_by(task) {
            let own = task.min(range.end - start);
            codes.clear();
            (self.append)(start..len.min(start + own + prefix + window), &mut codes);
            // Suffixes from `short` on are too near the next terminator, or outside the block.
            let (mut bucket, mut short) = (0, own);
            for (at, &code) in codes.iter().enumerate().rev() {
                bucket = bucket >> 2 | usize::from(code) << top;
                if code >= OTHER {
                    bucket = all_t;
                    if code == TERMINATOR {
                        let is_last = codes[..at].last() == Some(&END);
                        short = own.min(if is_last {
                            at
                        } else {
                            at.saturating_sub(window)
                        });
                    }
                }
                if at < short {
                    visit(start + at, bucket);
                }
            }
        }
    }
}

/// The dictionary in the form in which its suffixes are compared.
pub(in crate::index::construction) struct PackedDictionary<I> {
    pub(in crate::index::construction) words: Words,
    pub(in crate::index::construction) long: LongPhrases<I>,
}

impl<I: Int> PackedDictionary<I> {
    /// The LCP of a suffix with the one `above` it in sorted order, up to a `limit` that does not pass its terminator.
    #[inline(always)]
    pub(in crate::index::construction) fn lcp(
        &self,
        above: usize,
        suffix: usize,
        limit: usize,
    ) -> usize {
        // Two suffixes that share so much were put in order by their ranks.
        let ranked = self.long.least_len + words::WORD;
        match self.words.common_prefix(suffix, above, limit.min(ranked)) {
            lcp if lcp < ranked || lcp == limit => lcp,
            _ => self.long.lcp(suffix).min(limit),
        }
    }
}

impl<I: Int> ComparedText for PackedDictionary<I> {
    const WORD: usize = words::WORD;

    fn ranked_depth(&self) -> usize {
        self.long.least_len
    }

    fn rank(&self, suffix: usize) -> usize {
        self.long.rank(suffix)
    }

    #[inline(always)]
    fn prefetch(&self, position: usize) {
        self.words.prefetch(position);
    }

    #[inline(always)]
    fn compare(
        &self,
        suffix: usize,
        pivot: usize,
        depth: usize,
        most: usize,
    ) -> Option<Difference> {
        for words in 0..most {
            let [word, other] = [suffix, pivot].map(|at| self.words.word(at + depth, words));
            let terminators = words::terminators(word);
            if (word ^ other) | terminators != 0 {
                // The two high bits of a terminator tell it from any other letter.
                let dropped = (terminators >> 1 | 1).ilog2();
                let [word, other] = [word, other].map(|word| word >> dropped << dropped);
                return Some(Difference {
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
