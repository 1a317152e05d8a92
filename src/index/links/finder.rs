//! The text, the seeds and the samples, with which a query and a build find their longest matches.
//!
//! A *sample* is the letter just past an end of a link, with all that comes before it on that strand.
//! It is stored as the locus from which those letters read backwards, under the key of the first K,
//! and each bucket is sorted by them. Wherever a string of K bases or more is followed by two
//! different letters in the text, each of the two continuations has a sample.

use super::buckets::{Buckets, key_of};
use super::numbers::partition_point;
use super::shape::Shape;
use super::strands::{Locus, Placed, Reading, Sought, complement, mix};
use super::text::PhraseText;
use crate::index::part::Checked;
use crate::seq::dna::OTHER;

pub(crate) struct Finder {
    pub(crate) shape: Shape,
    pub(crate) text: PhraseText,
    pub(super) seeds: Buckets,
    pub(super) samples: Buckets,
}

impl Finder {
    /// Lengthens a match as far as it goes on its diagonal, and gives the text's next letter.
    #[inline(always)]
    pub(super) fn extend(&self, sought: &Sought, placed: &mut Placed) -> Checked<u8> {
        let rest = sought.right_of(placed.end);
        let (same, letter) = self.text.compare(placed.diagonal + placed.end, rest)?;
        placed.end += same;
        Ok(letter)
    }

    /// The key of a `letter` and of the `context` before it, which reads backwards.
    #[inline(always)]
    pub(super) fn sample_key(&self, letter: u8, context: Reading) -> u32 {
        key_of(mix(
            context.take(self.shape.k - 1).hash() ^ u64::from(letter)
        ))
    }

    /// Where a match has met a mismatch: the longest of its suffixes that the text has before the
    /// sought letter, with that letter. It has K bases or more, and is found if it has more.
    ///
    /// In a build, only occurrences count that end before the one on the stretch's `own` diagonal.
    #[inline]
    pub(super) fn resume(
        &self,
        sought: &Sought,
        stopped: Placed,
        own: Option<Locus>,
    ) -> Checked<Option<Placed>> {
        let end = stopped.end + 1;
        let key = self.sample_key(sought.bases.get(stopped.end), sought.left_of(stopped.end));
        self.samples.prefetch_page(key)?;
        let (bucket, wanted) = (
            self.samples.find(key)?,
            sought.left_of(end).take(end - stopped.start),
        );
        let mut best = (self.shape.k - 1, None);
        let compare = |at: u64, best: &mut (usize, Option<Locus>)| {
            let sample = self.samples.get(&bucket, at)?;
            let (same, letter) = self.text.compare(sample, wanted)?;
            let usable = match own.map(|own| own + end) {
                None => same,
                Some(horizon) if sample.is_reverse() => same * usize::from(-sample < horizon),
                Some(horizon) => same.min((horizon.0 - 1 - sample.0).max(0) as usize),
            };
            if usable > best.0 {
                *best = (usable, Some(sample));
            }
            Ok((same, same < wanted.len && letter < wanted.letter(same)))
        };
        let (mut low, mut high, mut shared) = (bucket.entries.start, bucket.entries.end, [0; 2]);
        while low < high && best.0 < wanted.len {
            let middle = low.midpoint(high);
            match compare(middle, &mut best)? {
                (same, true) => (low, shared[0]) = (middle + 1, same),
                (same, false) => (high, shared[1]) = (middle, same),
            }
        }
        // The two neighbours share the most. If a build may not use all of that, it looks further.
        while shared[0] > best.0 && low > bucket.entries.start + 1 {
            low -= 1;
            shared[0] = compare(low - 1, &mut best)?.0;
        }
        while shared[1] > best.0 && high + 1 < bucket.entries.end {
            high += 1;
            shared[1] = compare(high, &mut best)?.0;
        }
        Ok(best.1.map(|sample| Placed {
            start: end - best.0,
            end,
            diagonal: -sample - end,
        }))
    }

    /// Samples the four ends of a link. `after` are the text's letters past its source: on the
    /// link's strand, and on the other.
    #[inline]
    pub(super) fn sample(
        &mut self,
        sought: &Sought,
        own: Locus,
        link: Placed,
        after: [u8; 2],
    ) -> Checked<()> {
        let letter = |rest: Reading| if rest.len > 0 { rest.letter(0) } else { OTHER };
        let (right, left) = (sought.left_of(link.end), sought.right_of(link.start));
        let ends = [
            (own + link.end, letter(sought.right_of(link.end)), right),
            (link.diagonal + link.end, after[0], right),
            (
                -(own + link.start),
                letter(sought.left_of(link.start)),
                left,
            ),
            (-link.locus(), after[1], left),
        ];
        let samples = ends.map(|(end, letter, context)| {
            debug_assert_eq!(
                self.text.compare(-(end + 1), context.take(0)).ok(),
                Some((0, complement(letter)))
            );
            let key = self.sample_key(letter, context);
            self.samples.prefetch_start(key);
            (letter != OTHER).then_some((key, -(end + 1)))
        });
        (samples.iter().flatten()).try_for_each(|&(key, _)| self.samples.prefetch_page(key))?;
        (samples.into_iter().flatten()).try_for_each(|(key, sample)| self.add_sample(key, sample))
    }

    #[inline(always)]
    fn add_sample(&mut self, key: u32, sample: Locus) -> Checked<()> {
        /// A bucket of this size is read through, which costs less than one comparison.
        const SMALL: u64 = 32;
        let bucket = self.samples.find(key)?;
        if bucket.entries.end - bucket.entries.start <= SMALL {
            for at in bucket.entries.clone() {
                match self.samples.get(&bucket, at)? {
                    other if other == sample => return Ok(()),
                    other => self.text.prefetch(other),
                }
            }
        }
        let rank = partition_point(bucket.entries.clone(), |at| {
            let other = self.samples.get(&bucket, at)?;
            Ok(other != sample
                && self
                    .text
                    .order(other, sample)?
                    .then(other.cmp(&sample))
                    .is_lt())
        })?;
        if rank == bucket.entries.end || self.samples.get(&bucket, rank)? != sample {
            self.samples.insert(&bucket, rank, sample);
        }
        Ok(())
    }
}
