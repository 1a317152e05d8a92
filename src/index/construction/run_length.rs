//! The steps from a parsed text to the run-length layout.

use super::clock::{Clock, Stage};
use super::parse::Parsed;
use super::tuning::Tuning;
use super::{direct, grammar, moves, phrases, repeats, tasks, uniques};
use crate::error::Result;
use crate::index::catalog::Catalog;
use crate::index::handle::{Index, Layout};
use crate::index::kmers::KmerFilter;
use crate::index::part::Damaged;
use crate::index::runs::starts::StartTable;
use crate::index::runs::{self, RunIndex};

/// A reference that has been read, and the way to index it.
pub(crate) struct Plan {
    tuning: Tuning,
    parsed: Parsed,
    catalog: Catalog,
    direct: bool,
}

impl Plan {
    pub(super) fn new(parsed: Parsed, catalog: Catalog, tuning: Tuning) -> Self {
        // Parsing costs about a third more for each letter sorted, and more again for each phrase.
        let sorted = 4 * parsed.dictionary.bytes.len() / 3 + 8 * parsed.parse.len();
        let direct = tuning.direct.unwrap_or(sorted as u64 > parsed.n);
        Self {
            tuning,
            parsed,
            catalog,
            direct,
        }
    }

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

    pub(crate) fn build(self, _bound: u64, clock: &mut Clock) -> Result<Index> {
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
        let is_collection = runs::is_collection(n, runs.len());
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
        let layout = Layout::Runs(RunIndex::new(bwt, starts, uniques));
        Ok(Index::assemble(n, catalog, text, kmers, layout))
    }
}
