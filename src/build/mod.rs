//! Building an index from streamed sequence.
//!
//! The text is parsed into phrases as it arrives, and never held whole. The runs then come from the
//! dictionary and the parse, or from a direct suffix sort where parsing found little repetition.
//! Both ways give the same bytes.

mod bodies;
mod catalog;
mod clock;
mod direct;
mod grammar;
mod int;
mod moves;
mod occurrences;
mod parse;
mod phrases;
mod repeats;
mod runs;
mod sort;
mod suffixes;
mod tasks;
mod uniques;
mod words;

use std::path::Path;
use std::sync::OnceLock;

use foldhash::HashMap;

use self::catalog::CatalogBuilder;
pub(crate) use self::clock::Clock;
use self::clock::Stage;
use self::parse::{Parsed, Parser};
use crate::dna::{self, OTHER};
use crate::error::{Error, Result};
use crate::index::catalog::Catalog;
use crate::index::kmers::{KmerFilter, MAX_K};
use crate::index::starts::StartTable;
use crate::index::{self, Damaged, Index};
use crate::input::{self, CodeSink, GenomeBy, GenomeSink, Source};

/// Internal sizes. No answer depends on them, and tests shrink them to reach every branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The length of a trigger, and the mean distance between two.
    pub(crate) window: usize,
    pub(crate) period: u64,
    /// Letters or rows in one task.
    pub(crate) task: usize,
    /// A level of the grammar must save one piece for this many plain bases.
    pub(crate) bases_per_piece: u64,
    /// The shortest and the longest repeated match that a walk may jump over.
    pub(crate) unique_lengths: [u32; 2],
    /// What is otherwise chosen by the data.
    pub(crate) direct: Option<bool>,
    pub(crate) filter_k: Option<usize>,
    pub(crate) start_k: Option<usize>,
    /// The longest text that is sorted with 32-bit integers.
    pub(crate) narrow: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            // Every K-mer then lies inside a phrase.
            window: MAX_K - 1,
            period: 100,
            task: 1 << 15,
            bases_per_piece: 160,
            unique_lengths: [48, u32::MAX],
            direct: None,
            filter_k: None,
            start_k: None,
            narrow: i32::MAX as usize - 1,
        }
    }
}

/// Builds an [`Index`] from records and files.
///
/// Like searches, it runs on the current [rayon](https://docs.rs/rayon) thread pool.
pub struct IndexBuilder {
    tuning: Tuning,
    parser: Parser,
    catalog: CatalogBuilder,
    /// The genomes of the public methods, by name.
    genomes: HashMap<Vec<u8>, usize>,
    /// Whether the text ends with a base.
    in_stretch: bool,
    codes: Vec<u8>,
    clock: Clock,
}

impl Default for IndexBuilder {
    fn default() -> Self {
        Self::tuned(Tuning::default())
    }
}

impl std::fmt::Debug for IndexBuilder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("IndexBuilder")
            .finish_non_exhaustive()
    }
}

impl IndexBuilder {
    /// A builder with no sequence yet.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn tuned(tuning: Tuning) -> Self {
        Self {
            tuning,
            parser: Parser::new(tuning),
            catalog: CatalogBuilder::default(),
            genomes: HashMap::default(),
            in_stretch: false,
            codes: Vec::new(),
            clock: Clock::default(),
        }
    }

    pub(crate) fn timed(clock: Clock) -> Self {
        Self {
            clock,
            ..Self::default()
        }
    }

    /// Adds a record to the genome of that name. Every byte of `sequence` holds a position.
    pub fn add_record(
        mut self,
        genome: impl AsRef<[u8]>,
        name: impl AsRef<[u8]>,
        sequence: impl AsRef<[u8]>,
    ) -> Self {
        self.begin_named(genome.as_ref(), name.as_ref());
        sequence
            .as_ref()
            .chunks(1 << 16)
            .for_each(|letters| self.push(letters));
        self.end_stretch();
        self
    }

    /// Adds the records of a FASTA or FASTQ file, compressed or not, to a genome named after the file.
    pub fn add_file(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        struct Named<'a>(&'a mut IndexBuilder);
        impl GenomeSink for Named<'_> {
            fn begin(&mut self, _: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
                self.0.begin_named(genome_name, record_name);
                Ok(())
            }
            fn letters(&mut self, letters: &[u8]) -> Result<()> {
                self.0.letters(letters)
            }
            fn end(&mut self) -> Result<()> {
                self.0.end()
            }
            fn as_coded(&mut self) -> Option<&mut dyn CodeSink> {
                Some(self.0)
            }
        }
        let source = Source::Path(path.as_ref().into());
        let file = input::GenomeFile {
            name: source.genome_name(),
            source,
        };
        input::read_genomes(&[file], GenomeBy::File, &mut Named(&mut self), &mut drop)?;
        Ok(self)
    }

    /// Builds the index, in memory.
    pub fn build(self) -> Result<Index, Error> {
        let (plan, mut clock) = self.plan();
        plan.build(&mut clock)
    }

    /// Ends the input.
    pub(crate) fn plan(mut self) -> (Plan, Clock) {
        let parsed = self.parser.finish(&mut self.clock);
        // Parsing costs about a third more for each letter sorted, and more again for each phrase.
        let sorted = 4 * parsed.dictionary.bytes.len() / 3 + 8 * parsed.parse.len();
        let plan = Plan {
            direct: self.tuning.direct.unwrap_or(sorted as u64 > parsed.n),
            catalog: self.catalog.finish(parsed.n),
            tuning: self.tuning,
            parsed,
        };
        (plan, self.clock)
    }

    fn begin_named(&mut self, genome: &[u8], name: &[u8]) {
        let next = self.genomes.len();
        let number = *self.genomes.entry(genome.to_vec()).or_insert(next);
        self.catalog.begin_record(number, genome, name);
    }

    fn push(&mut self, letters: &[u8]) {
        let mut codes = std::mem::take(&mut self.codes);
        dna::encode(letters, &mut codes);
        self.codes(&codes);
        self.codes = codes;
    }

    fn end_stretch(&mut self) {
        if std::mem::take(&mut self.in_stretch) {
            self.parser.push(&[OTHER], &mut self.clock);
        }
    }
}

impl CodeSink for IndexBuilder {
    fn codes(&mut self, codes: &[u8]) {
        for stretch in dna::stretches(codes) {
            if stretch.start > 0 {
                self.end_stretch();
            }
            if !std::mem::replace(&mut self.in_stretch, true) {
                self.catalog.begin_stretch(self.parser.len(), stretch.start);
            }
            self.parser.push(&codes[stretch], &mut self.clock);
        }
        if codes.last() == Some(&OTHER) {
            self.end_stretch();
        }
        self.catalog.lengthen_record(codes.len());
    }
}

impl GenomeSink for IndexBuilder {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        self.catalog.begin_record(genome, genome_name, record_name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.push(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.end_stretch();
        Ok(())
    }

    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        self.clock.interlude(Stage::PARSE, work);
    }
}

/// A reference that has been read, and the way to index it.
pub(crate) struct Plan {
    tuning: Tuning,
    parsed: Parsed,
    catalog: Catalog,
    direct: bool,
}

impl Plan {
    /// Bytes of memory: the least that the build can take, and what it is likely to take.
    pub(crate) fn memory(&self) -> (u64, u64) {
        let Parsed {
            dictionary,
            parse,
            n,
        } = &self.parsed;
        let int = |len: u64| {
            if len > self.tuning.narrow as u64 {
                8
            } else {
                4
            }
        };
        let (letters, phrases) = (dictionary.bytes.len() as u64, parse.len() as u64);
        // The codes, their packed copy, and the suffix array.
        let sorted = |len: u64| len * (1 + int(len)) + 3 * len / 8;
        // Runs take 15 bytes while they are gathered, 18 more in the tables, and in a collection
        // 16 more to find the unique substrings.
        let per_run = if self.direct { 33 } else { 49 };
        let (least, runs) = if self.direct {
            (sorted(*n), letters.min(*n) * 7 / 10)
        } else {
            // The parse is sorted first, with one array more than is kept.
            let occurrences = phrases * (9 + 2 * int(phrases));
            let held = sorted(letters) + occurrences;
            let sorting = letters + occurrences + phrases * int(phrases);
            (held.max(sorting), letters / 3)
        };
        (least, (least + 15 * runs).max(letters + per_run * runs))
    }

    pub(crate) fn build(self, clock: &mut Clock) -> Result<Index> {
        let Self {
            tuning,
            parsed,
            catalog,
            direct,
        } = self;
        let n = parsed.n;
        clock.begin(Stage::GRAMMAR);
        let text = grammar::grammar(&parsed, tuning, clock);

        clock.begin(Stage::SORT);
        let wide = |len: usize| len > tuning.narrow;
        let (runs, codes) = if direct {
            let codes = parsed.text(tuning.task);
            drop(parsed);
            let runs = if wide(codes.len()) {
                direct::runs::<i64>
            } else {
                direct::runs::<i32>
            };
            (runs(&codes, tuning, clock)?, codes)
        } else {
            let Parsed {
                mut dictionary,
                parse,
                ..
            } = parsed;
            // A copy on huge pages.
            dictionary.bytes = tasks::concat(&Vec::from_iter(dictionary.bytes.chunks(tuning.task)));
            let runs = match (wide(dictionary.bytes.len()), wide(parse.len())) {
                (false, false) => phrases::runs::<i32, i32>,
                (true, false) => phrases::runs::<i64, i32>,
                (_, true) => phrases::runs::<i64, i64>,
            };
            (
                runs(&dictionary, parse, n, tuning, clock)?,
                dictionary.bytes,
            )
        };

        clock.begin(Stage::TABLES);
        let log4_r = (2 * runs.len()).ilog(4) as usize;
        let k = tuning.filter_k.unwrap_or(log4_r + 5).min(tuning.window + 1);
        let kmers = KmerFilter::build(k, runs.distinct_kmers(k), &codes);
        drop(codes);
        // A collection has more runs than its genomes have k-mers.
        let is_collection = index::is_collection(n, runs.len());
        let runs_per_start = if is_collection { 12 } else { 4 };
        let start_k = tuning
            .start_k
            .unwrap_or((runs.len() / runs_per_start).max(1).ilog(4) as usize);
        let tables = moves::bwt(&runs).and_then(|bwt| {
            drop(runs);
            let uniques = if is_collection {
                uniques::uniques(&bwt, n, tuning.unique_lengths)?
            } else {
                repeats::uniques(&bwt, n, k, tuning.unique_lengths)?
            };
            Ok((
                StartTable::build(start_k.min(k), &bwt, &text)?,
                uniques,
                bwt,
            ))
        });
        let (starts, uniques, bwt) =
            tables.unwrap_or_else(|Damaged| unreachable!("a new index points outside itself"));
        let name = "<index in memory>".into();
        Ok(Index {
            name,
            n,
            catalog,
            bwt,
            text,
            kmers,
            starts,
            uniques,
            phi: OnceLock::new(),
        })
    }
}
