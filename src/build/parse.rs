//! Prefix-free parsing (Boucher et al. 2019) of a stream of letter codes.
//!
//! A window of letters is a trigger or not by its content alone. A phrase reaches from one trigger
//! to the end of the next, so consecutive phrases share a window, and equal text gives equal phrases.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::Tuning;
use crate::cpu;
use crate::dna::{self, END};

/// Follows each phrase in the dictionary.
pub(super) const TERMINATOR: u8 = END + 1;

/// The distinct phrases, numbered in order of first use.
pub(super) struct Dictionary {
    pub(super) window: usize,
    pub(super) bytes: Vec<u8>,
    /// Where each phrase starts, then the length of `bytes`.
    starts: Vec<usize>,
}

impl Dictionary {
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn range(&self, id: usize) -> Range<usize> {
        self.starts[id]..self.starts[id + 1] - 1
    }

    pub(super) fn phrase(&self, id: usize) -> &[u8] {
        &self.bytes[self.range(id)]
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
    pub(super) fn text(&self) -> Vec<u8> {
        let (mut text, mut at) = (cpu::huge_vec(self.n as usize), 0);
        for &id in &self.parse {
            let body = self.dictionary.body(id as usize);
            text[at..at + body.len()].copy_from_slice(body);
            at += body.len();
        }
        text
    }
}

pub(super) struct Parser {
    parsed: Parsed,
    ids: HashTable<u32>,
    /// The text from the start of the open phrase on.
    pending: Vec<u8>,
    /// No trigger starts in `pending` from 1 up to here.
    scanned: usize,
    tuning: Tuning,
}

impl Parser {
    pub(super) fn new(tuning: Tuning) -> Self {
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

    /// The number of letters pushed.
    pub(super) fn len(&self) -> u64 {
        self.parsed.n
    }

    pub(super) fn push(&mut self, codes: &[u8]) {
        self.parsed.n += codes.len() as u64;
        self.pending.extend_from_slice(codes);
        let block = 8 * self.tuning.task * rayon::current_num_threads();
        if self.pending.len() >= self.scanned + block {
            self.cut_phrases();
        }
    }

    pub(super) fn finish(mut self) -> Parsed {
        self.cut_phrases();
        self.pending.push(END);
        self.parsed.n += 1;
        let id = self.intern(0..self.pending.len());
        self.parsed.parse.push(id);
        self.parsed
    }

    fn cut_phrases(&mut self) {
        let Tuning {
            window,
            period,
            task,
            ..
        } = self.tuning;
        let end = (self.pending.len() + 1)
            .saturating_sub(window)
            .max(self.scanned);
        let triggers: Vec<_> = ((self.scanned..end).into_par_iter().step_by(task))
            .map(|start| triggers(&self.pending, start..end.min(start + task), window, period))
            .collect();
        let cuts: Vec<usize> = std::iter::once(0)
            .chain(triggers.into_iter().flatten())
            .collect();
        let range = |phrase: usize| cuts[phrase]..cuts[phrase + 1] + window;
        let known: Vec<Option<u32>> = ((0..cuts.len() - 1).into_par_iter().with_min_len(256))
            .map_with(None, |previous: &mut Option<u32>, phrase| {
                *previous = self.find(&self.pending[range(phrase)], *previous);
                *previous
            })
            .collect();
        for (phrase, id) in known.into_iter().enumerate() {
            let id = id.unwrap_or_else(|| self.intern(range(phrase)));
            self.parsed.parse.push(id);
        }
        let open = cuts[cuts.len() - 1];
        self.pending.drain(..open);
        self.scanned = end - open;
    }

    /// Most phrases follow the one they followed when first seen, which spares the hash table its cache misses.
    fn find(&self, phrase: &[u8], previous: Option<u32>) -> Option<u32> {
        let dictionary = &self.parsed.dictionary;
        let is_it = |id: &u32| {
            (*id as usize) < dictionary.len() && dictionary.phrase(*id as usize) == phrase
        };
        let expected = previous.map(|id| id + 1).filter(is_it);
        expected.or_else(|| self.ids.find(hash(phrase), is_it).copied())
    }

    fn intern(&mut self, range: Range<usize>) -> u32 {
        let phrase = &self.pending[range];
        if let Some(id) = self.find(phrase, None) {
            return id;
        }
        let dictionary = &mut self.parsed.dictionary;
        let id = u32::try_from(dictionary.len()).expect("2^32 phrases outgrow any memory first");
        dictionary.bytes.extend_from_slice(phrase);
        dictionary.bytes.push(TERMINATOR);
        dictionary.starts.push(dictionary.bytes.len());
        self.ids
            .insert_unique(hash(phrase), id, |&id| hash(dictionary.phrase(id as usize)));
        id
    }
}

fn hash(phrase: &[u8]) -> u64 {
    FixedState::default().hash_one(phrase)
}

/// Those of `starts` where a trigger starts: about one in `period`.
///
/// A window with a short period of its own is never one, or a tandem repeat would be a phrase a copy.
fn triggers(codes: &[u8], starts: Range<usize>, window: usize, period: u64) -> Vec<usize> {
    let factor = 0x9e37_79b9_7f4a_7c15_u64 << (64 - 2 * window);
    let threshold = u64::MAX - u64::MAX / period;
    let roll = |bases: u64, code: &u8| bases * 4 + u64::from(code & 3);
    let (first, rest) = codes[starts.start..starts.end + window - 1].split_at(window - 1);
    let mut bases = first.iter().fold(0, roll);
    let mut found = Vec::new();
    for (at, code) in rest.iter().enumerate() {
        bases = (bases << 2) + u64::from(code & 3);
        if bases.wrapping_mul(factor) > threshold {
            let repeats = |shift| (bases ^ bases >> (2 * shift)) & dna::mask(window - shift) == 0;
            if !(1..=window / 3).any(repeats) {
                found.push(starts.start + at);
            }
        }
    }
    found
}
