//! Estimates the memory that the run-length layout needs, for a text that is too large to be held.
//!
//! That follows from the letters of the distinct phrases, which a sample of them tells.

use foldhash::HashSet;

use super::parse::{Dictionary, hash, triggers};
use super::tuning::RunTuning;

/// One in so many short phrases is sampled, by its hash, and every long one.
const SAMPLING: u32 = 64;

/// The letters in which phrases are sought at once.
const BLOCK: usize = 1 << 18;

/// What a build takes at its peak for a letter of the dictionary, for one of a long phrase, and for a
/// phrase of the parse. They are the sums in `run_length.rs` for phrases of the usual length, rounded up.
const BYTES_PER_LETTER: u64 = 2;
const BYTES_PER_LONG_LETTER: u64 = 15;
const BYTES_PER_USE: u64 = 30;

pub(super) struct Gauge {
    tuning: RunTuning,
    /// The text from the start of the open phrase on.
    pending: Vec<u8>,
    sampled: HashSet<u32>,
    bytes: u64,
}

impl Gauge {
    pub(super) fn new(tuning: RunTuning) -> Self {
        Self {
            tuning,
            pending: Vec::new(),
            sampled: HashSet::default(),
            bytes: 0,
        }
    }

    /// Counts the phrases of a text so far, without that text.
    pub(super) fn add_dictionary(&mut self, dictionary: &Dictionary) {
        (0..dictionary.len()).for_each(|id| self.add_phrase(dictionary.phrase(id)));
    }

    pub(super) fn push(&mut self, codes: &[u8]) {
        self.pending.extend_from_slice(codes);
        if self.pending.len() >= BLOCK {
            let (RunTuning { window, period, .. }, text) =
                (self.tuning, std::mem::take(&mut self.pending));
            let mut open = 0;
            for start in triggers(&text, 1..text.len() + 1 - window, window, period) {
                self.add_phrase(&text[open..start + window]);
                open = start;
            }
            match open {
                0 => self.bytes += BYTES_PER_LONG_LETTER * text.len() as u64,
                _ => self.pending = text[open..].to_vec(),
            }
        }
    }

    fn add_phrase(&mut self, phrase: &[u8]) {
        let hash = hash(phrase);
        let (one_in, bytes) = match phrase.len() >= self.tuning.long_phrase {
            true => (1, BYTES_PER_LONG_LETTER),
            false => (SAMPLING, BYTES_PER_LETTER),
        };
        if hash.is_multiple_of(one_in) && self.sampled.insert(hash) {
            self.bytes += u64::from(one_in) * bytes * phrase.len() as u64;
        }
    }

    /// About the least bytes for a text of `n` letters.
    pub(super) fn memory(&self, n: u64) -> u64 {
        let uses = n / self.tuning.period;
        // Past a size the tables of the parse have entries of twice the width.
        let width = 1 + u64::from(uses > self.tuning.narrow as u64);
        self.bytes + BYTES_PER_USE * width * uses
    }
}
