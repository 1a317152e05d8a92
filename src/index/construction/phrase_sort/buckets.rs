//! Sorts the suffixes of the dictionary, each only as far as its [`TERMINATOR`], a range of buckets at a time.
//!
//! Equal suffixes come in any order. Those with at most a window of letters are left out, unless [`END`] is one.

use std::ops::Range;

use super::pivots::{PackedDictionary, sort_buckets};
use crate::index::construction::dealing::{BucketSizes, Bucketed};
use crate::index::construction::int::Int;
use crate::index::construction::parse::{Dictionary, TERMINATOR};
use crate::seq::cpu;
use crate::seq::dna::{self, END, OTHER};

/// Dealing into more buckets than this would miss the cache on every write.
const MAX_BUCKETS: usize = 1 << 14;

/// How the suffixes of a dictionary fall into buckets.
pub(in crate::index::construction) struct LetterBuckets {
    bucketing: Bucketing,
    counted: BucketSizes,
}

#[derive(Clone, Copy)]
struct Bucketing {
    len: usize,
    window: usize,
    /// The letters that choose a bucket, which is a small part of a task.
    prefix: usize,
    task: usize,
}

impl LetterBuckets {
    pub(in crate::index::construction) fn new(dictionary: &Dictionary, task: usize) -> Self {
        let (len, window) = (dictionary.bytes.len(), dictionary.window);
        let bucketing = Bucketing {
            len,
            window,
            prefix: (len / task.div_ceil(128)).clamp(4, MAX_BUCKETS).ilog(4) as usize,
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
        sort_buckets(text, &mut order, &starts, depth, task);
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
