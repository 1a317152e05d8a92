//! Counts the K-mers that reads share with the index. Nothing else of a read is kept.

use std::sync::Mutex;

use foldhash::HashMap;

use super::kmers::{self, K};
use crate::error::Result;
use crate::index::{Checked, Index};
use crate::search::{Batch, Mode, Options, Search};
use crate::seq::{Match, Strand};

/// A match ends at a substitution if so many bases agree again after one that does not.
const RESUMED: usize = 8;
/// Even reads without errors are taken to have so many substitutions a base, since assemblies have some.
const LEAST_ERROR_RATE: f64 = 3e-4;

/// Takes batches of reads, from any thread and in any order.
pub(crate) struct ReadCounter<'a> {
    index: &'a Index,
    options: Options,
    counts: Mutex<ReadCounts>,
}

/// What a sample of reads comes to.
#[derive(Default)]
pub(crate) struct ReadCounts {
    /// It holds only K-mers of the index, so it does not grow with the reads.
    pub(super) kmers: HashMap<u64, u32>,
    /// The reads with a counted K-mer, and their letters.
    pub(crate) matched_reads: u64,
    pub(super) matched_bases: u64,
    errors: Errors,
}

/// How often a match that is long enough to be found ends at its next base.
#[derive(Default)]
struct Errors {
    trials: u64,
    ends: u64,
    substitutions: u64,
}

impl<'a> ReadCounter<'a> {
    pub(crate) fn new(index: &'a Index) -> Self {
        let options = Options::default().mode(Mode::Mem);
        Self {
            index,
            options: options.min_length(K.max(index.shortest_match())),
            counts: Mutex::default(),
        }
    }

    /// The bases in a row that a read must share with a genome.
    pub(crate) fn min_length(&self) -> usize {
        self.options.min_length
    }

    pub(crate) fn add(&self, reads: &Batch) -> Result<()> {
        let matches = Search::new(self.index, &self.options)?.collect(reads)?;
        let (mut found, mut batch, mut codes) = (Vec::new(), ReadCounts::default(), Vec::new());
        for matches in matches.chunk_by(|a, b| a.record == b.record) {
            let range = reads.range(matches[0].record as usize);
            codes.resize(range.len(), 0);
            reads.dna.bases().unpack(range.start, &mut codes);
            // Matches overlap, and each K-mer counts once: this is the first that has not.
            let (mut next, before) = (0, found.len());
            for one in matches {
                let (start, end) = (next.max(one.query as usize), one.query_end() as usize);
                if start + K <= end {
                    kmers::sample(&codes[start..end], &mut found);
                    next = end + 1 - K;
                }
                if start == one.query as usize && one.strand() == Strand::Forward {
                    (self.index).checked(self.note_end(one, &codes, &mut batch.errors))?;
                }
            }
            if found.len() > before {
                batch.matched_reads += 1;
                batch.matched_bases += range.len() as u64;
            }
        }
        let mut all = self.counts.lock().expect("no holder panics");
        for kmer in found {
            let count = all.kmers.entry(kmer).or_default();
            *count = count.saturating_add(1);
        }
        all.matched_reads += batch.matched_reads;
        all.matched_bases += batch.matched_bases;
        all.errors.trials += batch.errors.trials;
        all.errors.ends += batch.errors.ends;
        all.errors.substitutions += batch.errors.substitutions;
        Ok(())
    }

    fn note_end(&self, found: &Match, read: &[u8], errors: &mut Errors) -> Checked<()> {
        let end = found.query_end() as usize;
        let judged = (end + 1).min(read.len().saturating_sub(RESUMED));
        errors.trials += judged.saturating_sub(found.query as usize + self.min_length()) as u64;
        if end < judged {
            let place = self.index.catalog.place(found.reference)?;
            let start = place.offset + u64::from(found.len) + 1;
            let (range, mut after) = (start..start + RESUMED as u64, Vec::new());
            if range.end <= place.record_len {
                self.index.extract(place.record, range, &mut after)?;
            }
            errors.ends += 1;
            errors.substitutions += u64::from(after == read[end + 1..][..RESUMED]);
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> ReadCounts {
        self.counts.into_inner().expect("no holder panics")
    }
}

impl ReadCounts {
    /// How often a K-mer is read as a given one that differs in one base, for each time that it is read right.
    pub(super) fn confusion(&self) -> f64 {
        let rate = |events: u64| events as f64 / (self.errors.trials + 1) as f64;
        let right = 1.0 - rate(self.errors.ends);
        let substitutions = rate(self.errors.substitutions) / right.powi(RESUMED as i32 + 1);
        substitutions.clamp(LEAST_ERROR_RATE, 0.2) / 3.0
    }
}
