//! Anchors in repeats.
//!
//! To align a repeat with its best copy, every copy must be listed. If a family has thousands of copies
//! in both genomes, that takes the square of their number. So a sample of the query's words is looked up
//! first. Near a *crowded* word, one with over [`MAX_COPIES`] places, nothing is listed, and the longest
//! matches stand in with one place each. Each distinct word is counted once, so that cost is linear too.

use std::sync::{Mutex, PoisonError};

use foldhash::{HashMap, HashSet};

use super::anchor::{Anchor, Stretch};
use super::finder::{Finder, STRETCHES_AT_ONCE};
use crate::error::Result;
use crate::pairwise::records::Records;
use crate::pairwise::scoring::{MAX_COPIES, WORD_SPACING};
use crate::search::Mode;
use crate::seq::ranges::RangeSet;
use crate::seq::{PackedGenome, Strand};

/// The codes of a word as the reference spells them, and the place of its genome in a group of lists.
type Word = (Vec<u8>, usize);

/// The words that earlier searches of one index found crowded. It saves time, and changes no answer.
#[derive(Default)]
pub(crate) struct CrowdedWords(Mutex<HashSet<Word>>);

/// The anchors of one list.
pub(crate) struct RepeatAnchors {
    pub(crate) anchors: Vec<Anchor>,
    /// The positions of the query whose copies were not listed.
    pub(crate) crowded: RangeSet<u64>,
}

impl Finder<'_> {
    /// The anchors in each list's `stretches`, unique or not.
    pub(crate) fn with_repeats(
        &self,
        query: &dyn Records,
        stretches: &[Vec<Stretch>],
        memo: &CrowdedWords,
    ) -> Result<Vec<RepeatAnchors>> {
        let longest = self.in_stretches(query, stretches, (Mode::Mem, None))?;
        let crowded = self.crowded(query, &longest, memo)?;
        // Every match lies inside a longest one.
        let sparse = longest.iter().zip(&crowded).map(|(longest, crowded)| {
            let matched = Stretch::union(longest.iter().map(Anchor::in_query), 0).into_iter();
            Vec::from_iter(matched.flat_map(|stretch| stretch.outside(crowded)))
        });
        let listing = (Mode::MaxMatch, Some(MAX_COPIES));
        let listed = self.in_stretches(query, &Vec::from_iter(sparse), listing)?;
        let lists = listed.into_iter().zip(longest).zip(crowded);
        let lists = lists.map(|((mut anchors, longest), crowded)| {
            let key = |anchor: &Anchor| (anchor.in_query(), anchor.strand);
            let listed: HashSet<_> = anchors.iter().map(key).collect();
            anchors.extend(longest.iter().filter(|one| !listed.contains(&key(one))));
            RepeatAnchors { anchors, crowded }
        });
        Ok(lists.collect())
    }

    /// For each list, the positions near the crowded words in its `longest` matches.
    fn crowded(
        &self,
        query: &dyn Records,
        longest: &[Vec<Anchor>],
        memo: &CrowdedWords,
    ) -> Result<Vec<RangeSet<u64>>> {
        let mut places: HashMap<Word, Vec<(usize, Stretch)>> = HashMap::default();
        for (list, anchors) in longest.iter().enumerate() {
            // In a diverged family the longest matches overlap deeply, and a few of them are enough.
            let mut sampled = RangeSet::default();
            for anchor in anchors {
                let (own, line) = (anchor.in_query(), (anchor.query_record, anchor.strand));
                if sampled.outside(line, own.range()).is_empty() {
                    continue;
                }
                sampled.insert(line, own.start..own.end + WORD_SPACING / 2);
                for (codes, place) in sample(query, anchor, self.min_match())? {
                    let word = (codes, list % self.genomes());
                    places.entry(word).or_default().push((list, place));
                }
            }
        }
        let memo = || memo.0.lock().unwrap_or_else(PoisonError::into_inner);
        let unknown = places.keys().filter(|&word| !memo().contains(word));
        let mut unknown: Vec<&Word> = unknown.collect();
        unknown.sort_unstable();
        let shared = Vec::from_iter(unknown.chunk_by(|a, b| a.0 == b.0));
        let options = self.options(Mode::MaxMatch, Some(MAX_COPIES));
        let options = options.strand(Strand::Forward);
        for shared in shared.chunks(STRETCHES_AT_ONCE) {
            let mut words = PackedGenome::default();
            for alike in shared {
                words.begin(b"");
                words.extend_codes(&alike[0].0);
                words.end();
            }
            // Each word occurs, so one with no match has too many.
            let found = self.search(&words, &options)?;
            let found = found.iter().map(|one| (one.record, self.genome_of(one)));
            let listed: HashSet<_> = found.collect();
            for (alike, record) in shared.iter().zip(0..) {
                let crowded = alike
                    .iter()
                    .filter(|word| !listed.contains(&(record, word.1)));
                memo().extend(crowded.map(|&word| word.clone()));
            }
        }
        let mut crowded = vec![RangeSet::default(); longest.len()];
        for (_, places) in places.iter().filter(|(word, _)| memo().contains(word)) {
            for &(list, Stretch { record, start, end }) in places {
                let near = start.saturating_sub(2 * WORD_SPACING)..end + 2 * WORD_SPACING;
                crowded[list].insert(record, near);
            }
        }
        Ok(crowded)
    }
}

/// A word of `len` bases for every [`WORD_SPACING`] positions of `anchor`. It is the one with the least
/// hash there, so that the copies of a repeat tend to choose the same.
fn sample(query: &dyn Records, anchor: &Anchor, len: usize) -> Result<Vec<(Vec<u8>, Stretch)>> {
    let whole = anchor.in_query();
    let range = whole.start as u64..whole.end as u64;
    let codes = query.strand_codes(whole.record, range, anchor.strand)?;
    let hash = |&start: &usize| {
        let first = codes[start..start + len].first_chunk().copied();
        u64::from_le_bytes(first.unwrap_or_default()).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ 1 << 63
    };
    let starts = codes.len() - len + 1;
    let windows = (0..starts).step_by(WORD_SPACING);
    let chosen =
        windows.filter_map(|first| (first..starts.min(first + WORD_SPACING)).min_by_key(hash));
    let words = chosen.map(|start| {
        let forward = match anchor.strand {
            Strand::Forward => start,
            Strand::Reverse => starts - 1 - start,
        };
        (codes[start..start + len].to_vec(), whole.part(forward, len))
    });
    Ok(words.collect())
}
