//! The sorter against sorting slices, on repetitive texts and with tiny tasks.

use fastrand::Rng;

use super::{LetterBuckets, PackedDictionary};
use crate::index::construction::int::Int;
use crate::index::construction::long_phrases::LongPhrases;
use crate::index::construction::parse::{Dictionary, TERMINATOR, common_prefix};
use crate::index::construction::tasks;
use crate::index::construction::words::Words;
use crate::seq::dna::END;

/// Random stretches, tandem repeats, and copies with few changes.
fn repetitive(rng: &mut Rng, alphabet: usize) -> Vec<usize> {
    let (mut text, size) = (Vec::new(), [3, 40, 400][rng.usize(..3)]);
    for _ in 0..rng.usize(..20) {
        let (start, len) = (text.len(), rng.usize(1..size));
        let distance = match rng.u8(..4) {
            0 => 0,
            1 => rng.usize(1..6),
            _ => rng.usize(..=start),
        };
        for at in start..start + len {
            let is_copy = (1..=at).contains(&distance) && rng.u8(..) > 0;
            text.push(match is_copy {
                true => text[at - distance],
                false => rng.usize(..alphabet),
            });
        }
    }
    text
}

fn task(rng: &mut Rng) -> usize {
    [1, 3, 20, 200, 1 << 15][rng.usize(..5)]
}

fn positions<I: Int>(order: Vec<I>) -> Vec<usize> {
    order.into_iter().map(I::get).collect()
}

/// The sorted suffixes, each with its LCP up to its terminator, from passes of `room` suffixes.
fn sorted_letters(
    dictionary: &Dictionary,
    long_phrase: usize,
    task: usize,
    room: usize,
) -> Vec<(usize, usize)> {
    let (words, long) = (
        Words::new(&dictionary.bytes, task),
        LongPhrases::<i32>::new(dictionary, long_phrase).unwrap(),
    );
    let (letters, buckets) = (
        PackedDictionary { words, long },
        LetterBuckets::new(dictionary, task),
    );
    let ends = Vec::from_iter((0..dictionary.len()).map(|id| dictionary.range(id).end));
    let order = tasks::passes(buckets.sizes(), room)
        .into_iter()
        .flat_map(|pass| positions(buckets.sort(&letters, pass)));
    let mut above = None;
    let with_lcp = |at: usize| {
        let limit = ends[ends.partition_point(|&end| end < at)] + 1 - at;
        (
            at,
            above
                .replace(at)
                .map_or(0, |above| letters.lcp(above, at, limit)),
        )
    };
    order.map(with_lcp).collect()
}

#[test]
fn letters_sort_as_far_as_their_terminators() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (alphabet, window) = ([1, 2, 4, 4, 5][rng.usize(..5)], rng.usize(1..20));
        let (text, mut phrases, mut phrase) = (repetitive(rng, alphabet), Vec::new(), Vec::new());
        for (at, &code) in text.iter().enumerate() {
            phrase.push(code as u8);
            if (text[..at].ends_with(&[1, 0, 0]) || rng.u8(..) == 0) && phrase.len() > window {
                phrases.push(std::mem::take(&mut phrase));
            }
        }
        phrase.push(END);
        phrases.push(phrase);
        let dictionary = Dictionary::of(&phrases, window);
        let sorted = sorted_letters(
            &dictionary,
            rng.usize(16..80),
            task(rng),
            rng.usize(1..3000),
        );

        let codes = &dictionary.bytes;
        let suffix =
            |at: usize| &codes[at..=at + memchr::memchr(TERMINATOR, &codes[at..]).unwrap()];
        for pair in sorted.windows(2) {
            let (above, below) = (suffix(pair[0].0), suffix(pair[1].0));
            assert!(above <= below, "seed {seed}");
            assert_eq!(pair[1].1, common_prefix(above, below), "seed {seed}");
        }
        let mut found = Vec::from_iter(sorted.iter().map(|&(at, _)| at));
        found.sort_unstable();
        let kept = (0..dictionary.len())
            .flat_map(|id| (dictionary.range(id).start..).take(dictionary.body(id).len()));
        assert_eq!(found, Vec::from_iter(kept), "seed {seed}");
    }
}

/// Comparing these suffixes letter by letter would take minutes.
#[test]
fn a_long_exact_repeat_is_sorted_by_rank() {
    let (mut rng, len) = (Rng::with_seed(1), 400_000);
    for period in [1, 171] {
        let unit: Vec<u8> = (0..period).map(|_| rng.u8(..4)).collect();
        let phrase = unit.into_iter().cycle().take(len).chain([END]).collect();
        let sorted = sorted_letters(&Dictionary::of(&[phrase], 19), 16, 1 << 15, usize::MAX);
        // The end sorts last, so each suffix follows the one that is a period longer.
        let follows = |pair: &&[(usize, usize)]| {
            pair[1] == (pair[0].0 + period, len.saturating_sub(pair[0].0 + period))
        };
        assert!(sorted.windows(2).filter(follows).count() > len - 10 * period);
    }
}
