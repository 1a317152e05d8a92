//! The steps from a parsed text to the run-length layout, and the memory that each takes.
//!
//! The text is never held whole, nor is the suffix array of the dictionary, which is sorted in
//! passes. Under a tight bound the passes are many, and the finished parts wait in temporary files.

use super::clock::{BuildStage, Clock};
use super::int::Int;
use super::long_phrases::{self, LongPhrases};
use super::moves::StagedRuns;
use super::occurrences::Occurrences;
use super::parse::Parsed;
use super::phrase_sort::{LetterBuckets, PackedDictionary};
use super::phrases::PhraseSuffixes;
use super::runs::RunWriter;
use super::tuning::RunTuning;
use super::words::Words;
use super::{grammar, long_lcps, tasks};
use crate::error::Result;
use crate::index::catalog::Catalog;
use crate::index::file::Stored;
use crate::index::grammar::Grammar;
use crate::index::handle::{Index, Layout};
use crate::index::kmers::KmerFilter;
use crate::index::runs::RunIndex;
use crate::index::spool::Storage;
use crate::seq::cpu;

/// Each pass scans the whole dictionary, so their number is kept between these.
const USUAL_PASSES: usize = 3;
const MAX_PASSES: usize = 32;

/// The start table has at most one row for so many distinct K-mers.
const KMERS_PER_START: u64 = 16;

/// The bits a run that the index may take, less some for the catalog. The K-mer filter gets what
/// the other parts leave, but no less than it needs to pay.
const BITS_PER_RUN: u64 = 140;
const MIN_BITS_PER_KMER: u64 = 5;
const MAX_BITS_PER_KMER: u64 = 11;

/// What a run takes in the index and while it is staged.
const BYTES_PER_RUN: u64 = 20;

/// A collection that has been read, and the way to index it.
pub(super) struct RunPlan {
    tuning: RunTuning,
    parsed: Parsed,
    catalog: Catalog,
    /// About how many K-mers the text has.
    distinct: u64,
    text: Grammar,
    buckets: LetterBuckets,
    needs: StepMemory,
}

/// The bytes that the steps hold when the finished parts are in files.
struct StepMemory {
    /// The most of any step whose memory cannot be chosen.
    fixed: u64,
    /// While the runs are found, without the suffixes of a pass; and the size of one of those.
    sorting: u64,
    suffix: u64,
    /// While the tables are packed.
    packing: u64,
}

impl StepMemory {
    fn new(
        parsed: &Parsed,
        text: &Grammar,
        distinct: u64,
        buckets: &LetterBuckets,
        tuning: RunTuning,
    ) -> Self {
        let dictionary = &parsed.dictionary;
        let [letters, phrases, uses] =
            [dictionary.bytes.len(), dictionary.len(), parsed.parse.len()].map(|len| len as u64);
        let int = |len: u64| if len > tuning.narrow as u64 { 8 } else { 4 };
        let (place, suffix) = (int(uses), int(letters.max(uses)));
        let long = long_phrases::letters(dictionary, tuning.long_phrase) as u64;
        let (grammar, spelled, words) =
            (text.stored_size(), letters + 8 * phrases, 3 * letters / 8);
        let occurrences = (9 + 2 * place) * uses + uses / 8 + 2 * place * phrases;
        let writer = RunWriter::memory(tuning) as u64 + StagedRuns::memory(letters + uses);

        let ranking = spelled + grammar + occurrences + 2 * place * uses + 24 * phrases;
        let packing_letters = spelled
            + grammar
            + occurrences
            + (words + 2 * suffix * long).max((1 + 3 * suffix) * long);
        let filtering = grammar + words + writer + distinct * MAX_BITS_PER_KMER / 8;
        let phrase_table = (48 + 4 * place) * phrases + letters / 4;
        Self {
            fixed: ranking.max(packing_letters).max(filtering),
            sorting: grammar
                + words
                + 2 * suffix * long
                + occurrences
                + phrase_table
                + writer
                + buckets.memory() as u64,
            suffix,
            packing: grammar + words + writer,
        }
    }

    /// With `room` suffixes in a pass.
    fn peak(&self, room: usize) -> u64 {
        self.fixed.max(self.sorting + self.suffix * room as u64)
    }
}

impl RunPlan {
    /// The text has about so many `distinct` K-mers.
    pub(super) fn new(
        parsed: Parsed,
        catalog: Catalog,
        distinct: u64,
        tuning: RunTuning,
        clock: &mut Clock,
    ) -> Self {
        cpu::release_freed_memory();
        clock.begin(BuildStage::GRAMMAR);
        let text = grammar::grammar(&parsed, tuning);
        let buckets = LetterBuckets::new(&parsed.dictionary, tuning.task);
        let needs = StepMemory::new(&parsed, &text, distinct, &buckets, tuning);
        Self {
            tuning,
            parsed,
            catalog,
            distinct,
            text,
            buckets,
            needs,
        }
    }

    /// The suffixes in each of so many passes.
    fn room(&self, passes: usize) -> usize {
        let sizes = self.buckets.sizes();
        let (total, largest) = (
            sizes.iter().sum::<usize>(),
            sizes.iter().max().unwrap_or(&0),
        );
        total.min(total / passes + largest)
    }

    /// Bytes of memory: the least that the build can take, and what it is likely to take without a bound.
    pub(super) fn memory(&self) -> (u64, u64) {
        let unbounded =
            self.needs.peak(self.room(USUAL_PASSES)) + BYTES_PER_RUN * self.likely_runs();
        (self.needs.peak(self.room(MAX_PASSES)), unbounded)
    }

    /// Three in four K-mers end a run, and recombination adds some.
    fn likely_runs(&self) -> u64 {
        3 * self.distinct / 4 + self.parsed.dictionary.len() as u64
    }

    /// Holds at most `bound` bytes, or the least that it can. The bound changes no byte of the index.
    pub(super) fn build(self, bound: u64, clock: &mut Clock) -> Result<Index> {
        let wide = |len: usize| len > self.tuning.narrow;
        match (
            wide(self.parsed.dictionary.bytes.len()),
            wide(self.parsed.parse.len()),
        ) {
            (false, false) => self.build_with::<i32, i32>(bound, clock),
            (true, false) => self.build_with::<i64, i32>(bound, clock),
            (_, true) => self.build_with::<i64, i64>(bound, clock),
        }
    }

    /// `D` indexes the dictionary, and `P` the parse.
    fn build_with<D: Int, P: Int>(self, bound: u64, clock: &mut Clock) -> Result<Index> {
        let (usual, least, runs) = (
            self.room(USUAL_PASSES),
            self.room(MAX_PASSES),
            self.likely_runs(),
        );
        let Self {
            tuning,
            catalog,
            distinct,
            text,
            buckets,
            needs,
            ..
        } = self;
        let Parsed {
            dictionary,
            parse,
            n,
        } = self.parsed;
        // The runs are not known yet, so they stay in memory only if even far more than are likely would fit.
        let most_runs = n.min((dictionary.bytes.len() + parse.len()) as u64);
        let fits = bound >= needs.peak(usual) + 2 * BYTES_PER_RUN * most_runs;
        let storage = if fits {
            Storage::Memory
        } else {
            Storage::TemporaryFile
        };
        let room =
            ((bound.saturating_sub(needs.sorting) / needs.suffix) as usize).clamp(least, usual);
        let k = (tuning.filter_k.unwrap_or(KmerFilter::k_for(runs))).min(tuning.window + 1);
        let start_k = (tuning
            .start_k
            .unwrap_or((distinct / KMERS_PER_START).max(1).ilog(4) as usize))
        .min(k);

        clock.begin(BuildStage::SORT);
        cpu::release_freed_memory();
        let occurrences = Occurrences::<P>::new(&dictionary, parse, n, tuning, clock)?;
        cpu::release_freed_memory();
        let long = clock.interlude(BuildStage::INDUCE, || {
            LongPhrases::<D>::new(&dictionary, tuning.long_phrase)
        })?;
        let (letters, len) = (
            PackedDictionary {
                words: Words::new(&dictionary.bytes, tuning.task),
                long,
            },
            dictionary.bytes.len(),
        );
        let suffixes = PhraseSuffixes::new(dictionary, &letters, occurrences, start_k, tuning.task);
        cpu::release_freed_memory();

        clock.begin(BuildStage::RUNS);
        let (mut writer, mut above) = (RunWriter::new(n, runs, start_k, tuning, storage)?, None);
        for pass in tasks::passes(buckets.sizes(), room) {
            let order = clock.interlude(BuildStage::SORT, || buckets.sort(&letters, pass));
            writer.extend(order.len(), clock, |rows, spans| {
                suffixes.emit(&order, above, rows, spans)
            })?;
            above = order.last().map(|last| last.get()).or(above);
            drop(order);
            cpu::release_freed_memory();
        }
        drop(suffixes);
        let PackedDictionary { words, .. } = { letters };
        cpu::release_freed_memory();

        clock.begin(BuildStage::TABLES);
        let spare = bound.max(needs.peak(least)) - needs.packing;
        let (bwt, starts) = writer.finish(spare as usize / long_lcps::BYTES_PER_VALUE)?;
        cpu::release_freed_memory();
        clock.begin(BuildStage::KMERS);
        let taken = 8 * (text.stored_size() + bwt.stored_size() + starts.stored_size());
        let left = (BITS_PER_RUN * bwt.runs()).saturating_sub(taken);
        let bits = left.clamp(MIN_BITS_PER_KMER * distinct, MAX_BITS_PER_KMER * distinct);
        // Every K-mer lies inside a phrase.
        let kmers = KmerFilter::of_text(k, bits, len, |range, codes| {
            words.append_codes(range, codes)
        });
        Ok(Index::assemble(
            n,
            catalog,
            text,
            kmers,
            Layout::Runs(RunIndex::new(bwt, starts)),
        ))
    }
}
