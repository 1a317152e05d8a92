//! Prefix-free parsing (Boucher et al. 2019) of a stream of letter codes.
//!
//! A window of letters is a trigger or not by its content alone. A phrase reaches from one trigger
//! to the end of the next, so consecutive phrases share a window, and equal text gives equal phrases.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::clock::{BuildStage, Clock};
use super::tuning::RunTuning;
use crate::seq::dna::{self, END};

/// Follows each phrase in the dictionary.
pub(super) const TERMINATOR: u8 = END + 1;

/// The length of the longest common prefix.
#[inline(always)]
pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        let differing = u128::from_le_bytes(*a) ^ u128::from_le_bytes(*b);
        if differing != 0 {
            return len + differing.trailing_zeros() as usize / 8;
        }
        len += 16;
    }
    len + a[len..]
        .iter()
        .zip(&b[len..])
        .take_while(|(a, b)| a == b)
        .count()
}

/// The distinct phrases, numbered in order of first use.
pub(super) struct Dictionary {
    pub(super) window: usize,
    pub(super) bytes: Vec<u8>,
    /// Where each phrase starts, then the length of `bytes`.
    starts: Vec<usize>,
}

impl Dictionary {
    #[cfg(test)]
    pub(super) fn of(phrases: &[Vec<u8>], window: usize) -> Self {
        let bytes = phrases
            .iter()
            .flat_map(|phrase| phrase.iter().copied().chain([TERMINATOR]))
            .collect();
        Self {
            window,
            bytes,
            starts: super::tasks::offsets(phrases.iter().map(|phrase| phrase.len() + 1)),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn range(&self, id: usize) -> Range<usize> {
        self.starts[id]..self.starts[id + 1] - 1
    }

    pub(super) fn phrase(&self, id: usize) -> &[u8] {
        &self.bytes[self.range(id)]
    }

    /// Frees the letters.
    pub(super) fn into_starts(self) -> Vec<usize> {
        self.starts
    }

    /// Whether `id` is the number of `phrase`.
    fn has(&self, id: u32, phrase: &[u8]) -> bool {
        (id as usize) < self.len() && self.phrase(id as usize) == phrase
    }

    /// A phrase less the window that it shares with the next one. The text's last shares none.
    pub(super) fn body(&self, id: usize) -> &[u8] {
        let shared = if id + 1 == self.len() { 0 } else { self.window };
        let phrase = self.phrase(id);
        &phrase[..phrase.len() - shared]
    }
}

/// A text of `n` letters, the last of which is [`END`], as a sequence of phrases.
pub(super) struct Parsed {
    pub(super) dictionary: Dictionary,
    pub(super) parse: Vec<u32>,
    pub(super) n: u64,
}

impl Parsed {
    /// The body of the phrase at a place in the parse.
    pub(super) fn body(&self, at: usize) -> &[u8] {
        self.dictionary.body(self.parse[at] as usize)
    }
}

/// What one task has found.
struct Cuts {
    triggers: Vec<usize>,
    /// For the phrase between each trigger and the next, its number; 0 if it is in `unknown`.
    ids: Vec<u32>,
    /// The places in `ids` and the hashes of the phrases that the dictionary lacked.
    unknown: Vec<(usize, u32)>,
}

pub(super) struct PhraseParser {
    parsed: Parsed,
    /// Each phrase's number and hash.
    ids: HashTable<(u32, u32)>,
    /// The text from the start of the open phrase on.
    pending: Vec<u8>,
    /// No trigger starts in `pending` from 1 up to here.
    scanned: usize,
    tuning: RunTuning,
}

impl PhraseParser {
    pub(super) fn new(tuning: RunTuning) -> Self {
        let dictionary = Dictionary {
            window: tuning.window,
            bytes: Vec::new(),
            starts: vec![0],
        };
        Self {
            parsed: Parsed {
                dictionary,
                parse: Vec::new(),
                n: 0,
            },
            ids: HashTable::new(),
            pending: Vec::new(),
            scanned: 1,
            tuning,
        }
    }

    pub(super) fn push(&mut self, codes: &[u8], clock: &mut Clock) {
        self.parsed.n += codes.len() as u64;
        self.pending.extend_from_slice(codes);
        let block = 8 * self.tuning.task * rayon::current_num_threads();
        if self.pending.len() >= self.scanned + block {
            self.cut_phrases(clock);
        }
    }

    /// The text so far, but for its last block.
    pub(super) fn parsed(&self) -> &Parsed {
        &self.parsed
    }

    pub(super) fn finish(mut self, clock: &mut Clock) -> Parsed {
        self.cut_phrases(clock);
        self.pending.push(END);
        self.parsed.n += 1;
        let id = self.intern(0..self.pending.len(), hash(&self.pending));
        self.parsed.parse.push(id);
        self.parsed
    }

    fn cut_phrases(&mut self, clock: &mut Clock) {
        let RunTuning { window, task, .. } = self.tuning;
        let end = (self.pending.len() + 1)
            .saturating_sub(window)
            .max(self.scanned);
        let found: Vec<Cuts> = clock.interlude(BuildStage::PARSE, || {
            ((self.scanned..end).into_par_iter().step_by(task))
                .map(|start| self.cuts(start..end.min(start + task)))
                .collect()
        });
        clock.interlude(BuildStage::INTERN, || {
            let open = (found.into_iter()).fold(0, |open, cuts| self.append(open, cuts));
            self.pending.drain(..open);
            self.scanned = end - open;
        });
    }

    fn cuts(&self, starts: Range<usize>) -> Cuts {
        let RunTuning { window, period, .. } = self.tuning;
        let triggers = triggers(&self.pending, starts, window, period);
        let (mut ids, mut unknown) = (Vec::with_capacity(triggers.len()), Vec::new());
        // Most phrases follow the one they followed when first seen, which spares the hash table its cache misses.
        let mut next = None;
        for pair in triggers.windows(2) {
            let phrase = &self.pending[pair[0]..pair[1] + window];
            let expected = next.filter(|&id| self.parsed.dictionary.has(id, phrase));
            let id = expected.or_else(|| {
                let hash = hash(phrase);
                let id = self.find(phrase, hash);
                unknown.extend(id.is_none().then_some((ids.len(), hash)));
                id
            });
            next = id.map(|id| id + 1);
            ids.push(id.unwrap_or(0));
        }
        Cuts {
            triggers,
            ids,
            unknown,
        }
    }

    /// Adds the phrase that is open from `open` on, and a task's own. Returns where the next starts.
    fn append(&mut self, open: usize, mut cuts: Cuts) -> usize {
        let (triggers, window) = (&cuts.triggers, self.tuning.window);
        let Some(&first) = triggers.first() else {
            return open;
        };
        let range = open..first + window;
        let id = self.intern(range.clone(), hash(&self.pending[range]));
        self.parsed.parse.push(id);
        for (at, hash) in cuts.unknown {
            cuts.ids[at] = self.intern(triggers[at]..triggers[at + 1] + window, hash);
        }
        self.parsed.parse.extend(cuts.ids);
        triggers[triggers.len() - 1]
    }

    fn find(&self, phrase: &[u8], hash: u32) -> Option<u32> {
        let is_it = |&(id, other): &_| other == hash && self.parsed.dictionary.has(id, phrase);
        self.ids.find(spread(hash), is_it).map(|&(id, _)| id)
    }

    fn intern(&mut self, range: Range<usize>, hash: u32) -> u32 {
        let phrase = &self.pending[range];
        if let Some(id) = self.find(phrase, hash) {
            return id;
        }
        let dictionary = &mut self.parsed.dictionary;
        let id = u32::try_from(dictionary.len()).expect("2^32 phrases outgrow any memory first");
        dictionary.bytes.extend_from_slice(phrase);
        dictionary.bytes.push(TERMINATOR);
        dictionary.starts.push(dictionary.bytes.len());
        self.ids
            .insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }
}

pub(super) fn hash(phrase: &[u8]) -> u32 {
    (FixedState::default().hash_one(phrase) >> 16) as u32
}

/// The table reads both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Those of `starts` where a trigger starts: about one in `period`.
///
/// A window with a short period of its own is never one, or a tandem repeat would be a phrase a copy.
pub(super) fn triggers(
    codes: &[u8],
    starts: Range<usize>,
    window: usize,
    period: u64,
) -> Vec<usize> {
    let factor = 0x9e37_79b9_7f4a_7c15_u64 << (64 - 2 * window);
    let threshold = u64::MAX - u64::MAX / period;
    let roll = |bases: u64, code: &u8| bases * 4 + u64::from(code & 3);
    let (first, rest) = codes[starts.start..starts.end + window - 1].split_at(window - 1);
    let mut bases = first.iter().fold(0, roll);
    let mut found = Vec::new();
    let mut confirm = |bases: u64, start: usize| {
        let repeats = |shift| (bases ^ bases >> (2 * shift)) & dna::mask(window - shift) == 0;
        if start < starts.end && !(1..=window / 3).any(repeats) {
            found.push(start);
        }
    };
    let (eights, few) = rest.as_chunks::<8>();
    let mut last = [0; 8];
    last[..few.len()].copy_from_slice(few);
    for (first, eight) in (starts.start..)
        .step_by(8)
        .zip(eights.iter().chain([&last]))
    {
        let bytes = u64::from_be_bytes(*eight) & 0x0303_0303_0303_0303;
        let pairs = (bytes | bytes >> 6) & 0x000f_000f_000f_000f;
        let fours = (pairs | pairs >> 12) & 0x0000_00ff_0000_00ff;
        bases = bases << 16 | (fours | fours >> 24) & 0xffff;
        for at in 0..8 {
            let bases = bases >> (14 - 2 * at);
            if bases.wrapping_mul(factor) > threshold {
                confirm(bases, first + at);
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_is_a_trigger_wherever_the_scan_starts() {
        let mut rng = fastrand::Rng::with_seed(6);
        let codes: Vec<u8> = (0..400).map(|_| rng.u8(..5)).collect();
        for window in 1..20 {
            let alone = |&at: &usize| triggers(&codes, at..at + 1, window, 3) == [at];
            let starts = rng.usize(..100)..rng.usize(200..380);
            let expected: Vec<_> = starts.clone().filter(alone).collect();
            assert!(!expected.is_empty());
            assert_eq!(triggers(&codes, starts, window, 3), expected);
        }
    }
}
