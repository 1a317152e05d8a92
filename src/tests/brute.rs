//! Matches straight from their definitions. It shares no code with the search.

use crate::search::{Mode, Options};
use crate::seq::Strand;

/// A reference record: its genome, and its letters.
pub(super) type Record = (usize, Vec<u8>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub(super) query: usize,
    pub(super) start: usize,
    pub(super) len: usize,
    pub(super) strand: Strand,
    pub(super) genome: usize,
    pub(super) record: usize,
    pub(super) ref_start: usize,
}

fn base(letter: u8) -> Option<usize> {
    b"ACGTU"
        .iter()
        .position(|&base| base == letter.to_ascii_uppercase())
        .map(|base| base.min(3))
}

fn same(a: u8, b: u8) -> bool {
    base(a).is_some() && base(a) == base(b)
}

pub(super) fn common(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|&(&a, &b)| same(a, b)).count()
}

pub(super) fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    letters
        .iter()
        .rev()
        .map(|&letter| base(letter).map_or(b'N', |base| b"TGCA"[base]))
        .collect()
}

pub(super) fn oriented(letters: &[u8], strand: Strand) -> Vec<u8> {
    if strand == Strand::Forward {
        letters.to_vec()
    } else {
        reverse_complement(letters)
    }
}

fn count(word: &[u8], texts: &[&[u8]]) -> usize {
    let windows = texts.iter().flat_map(|text| text.windows(word.len()));
    windows
        .filter(|window| common(window, word) == word.len())
        .count()
}

/// `len` and `slen` at one position.
pub(super) fn statistics(reference: &[Record], suffix: &[u8]) -> (usize, usize) {
    let places = reference
        .iter()
        .flat_map(|(_, text)| (0..text.len()).map(|at| &text[at..]));
    let mut lengths: Vec<_> = places
        .map(|text| common(text, suffix))
        .chain([0, 0])
        .collect();
    lengths.sort_unstable_by(|a, b| b.cmp(a));
    (lengths[0], lengths[1])
}

/// Sorted. For [`Mode::Mem`], with every place of each match.
pub(super) fn matches(reference: &[Record], queries: &[Vec<u8>], options: &Options) -> Vec<Row> {
    let mut rows = Vec::new();
    for strand in [Strand::Forward, Strand::Reverse]
        .into_iter()
        .filter(|&strand| options.reports(strand))
    {
        let patterns: Vec<_> = queries
            .iter()
            .map(|query| oriented(query, strand))
            .collect();
        for (query, pattern) in patterns.iter().enumerate() {
            let scope = patterns
                .iter()
                .enumerate()
                .filter(|&(other, _)| options.whole_query || other == query);
            let scope: Vec<&[u8]> = scope.map(|(_, pattern)| &pattern[..]).collect();
            for (record, &(genome, ref text)) in reference.iter().enumerate() {
                let name = format!("g{genome}").into_bytes();
                if options
                    .genomes
                    .as_ref()
                    .is_some_and(|names| !names.contains(&name))
                {
                    continue;
                }
                let rivals = reference
                    .iter()
                    .filter(|other| !options.per_genome || other.0 == genome);
                let rivals: Vec<&[u8]> = rivals.map(|other| &other.1[..]).collect();
                for (at, ref_start) in
                    (0..pattern.len()).flat_map(|at| (0..text.len()).map(move |start| (at, start)))
                {
                    if at > 0 && ref_start > 0 && same(pattern[at - 1], text[ref_start - 1]) {
                        continue;
                    }
                    let len = common(&pattern[at..], &text[ref_start..]);
                    if len >= options.min_length
                        && is_reported(pattern, at..at + len, &rivals, &scope, options)
                    {
                        let start = if strand == Strand::Forward {
                            at
                        } else {
                            pattern.len() - at - len
                        };
                        rows.push(Row {
                            query,
                            start,
                            len,
                            strand,
                            genome,
                            record,
                            ref_start,
                        });
                    }
                }
            }
        }
    }
    rows.sort_unstable();
    rows
}

fn is_reported(
    pattern: &[u8],
    range: std::ops::Range<usize>,
    texts: &[&[u8]],
    queries: &[&[u8]],
    options: &Options,
) -> bool {
    let word = &pattern[range.clone()];
    let absent = |word: Option<&[u8]>| word.is_none_or(|word| count(word, texts) == 0);
    let by_mode = match options.mode {
        Mode::Mum => count(word, texts) == 1 && count(word, queries) == 1,
        Mode::MumRef => count(word, texts) == 1,
        Mode::Mem => {
            absent(pattern.get(range.start..range.end + 1))
                && absent(
                    range
                        .start
                        .checked_sub(1)
                        .map(|start| &pattern[start..range.end]),
                )
        }
        Mode::MaxMatch => options
            .max_occurrences
            .is_none_or(|most| count(word, texts) as u64 <= most),
    };
    by_mode
        && (!options.across_strands
            || count(&reverse_complement(word), &[texts, queries].concat()) == 0)
}
