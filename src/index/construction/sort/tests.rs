//! Both sorters against sorting slices, on repetitive texts and with tiny tasks.

use fastrand::Rng;

use super::{is_kept, sort_letters, sort_symbols};
use crate::index::construction::clock::{Clock, Stage};
use crate::index::construction::int::Int;
use crate::index::construction::parse::TERMINATOR;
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

#[test]
fn letters_sort_as_far_as_their_terminators() {
    let mut sorted = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (alphabet, window) = ([1, 2, 4, 4, 5][rng.usize(..5)], rng.usize(1..20));
        let (mut codes, mut kept) = (Vec::new(), Vec::new());
        let (text, is_dictionary) = (repetitive(rng, alphabet), rng.bool());
        let mut start = 0;
        for (at, &code) in text.iter().enumerate() {
            codes.push(code as u8);
            let ends = text[..at].ends_with(&[1, 0, 0]) || rng.u8(..) == 0;
            if is_dictionary && ends && codes.len() > start + window {
                kept.extend(start..codes.len() - window);
                codes.push(TERMINATOR);
                start = codes.len();
            }
        }
        codes.push(END);
        kept.extend(start..codes.len());
        codes.extend(is_dictionary.then_some(TERMINATOR));
        let all = (0..codes.len()).filter(|&at| is_kept(&codes, at, window));
        assert_eq!(all.collect::<Vec<_>>(), kept, "seed {seed}");

        let words = Words::new(&codes, task(rng));
        let order = match rng.bool() {
            true => sort_letters::<i32>(&codes, &words, window, task(rng)).map(positions),
            false => sort_letters::<i64>(&codes, &words, window, task(rng)).map(positions),
        };
        let Some(mut order) = order else { continue };
        let suffix = |&at: &usize| {
            let len = memchr::memchr(TERMINATOR, &codes[at..]);
            &codes[at..len.map_or(codes.len(), |len| at + len + 1)]
        };
        assert!(order.is_sorted_by_key(suffix), "seed {seed}");
        order.sort_unstable();
        assert_eq!(order, kept, "seed {seed}");
        sorted += 1;
    }
    assert!(sorted > 250, "only {sorted} were sorted");
}

/// Whether induced sorting was needed.
fn check_symbols<I: Int>(text: &[usize], task: usize) -> bool {
    let mut distinct = text.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let symbol = |value| distinct.binary_search(value).unwrap() + 1;
    let text: Vec<usize> = text.iter().map(symbol).chain([0]).collect();
    let mut expected: Vec<usize> = (0..text.len()).collect();
    expected.sort_by_key(|&at| &text[at..]);

    let mut symbols: Vec<I> = text.iter().map(|&symbol| I::new(symbol)).collect();
    let mut clock = Clock::default();
    let order = sort_symbols(&mut symbols, distinct.len() + 1, task, &mut clock).unwrap();
    assert_eq!(positions(order), expected);
    assert_eq!(positions(symbols), text);
    (clock.finish().iter()).any(|&(stage, _)| stage == Stage::INDUCE)
}

#[test]
fn symbols_sort_as_slices_do() {
    let mut induced = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let alphabet = [1, 3, 30, 30, 5000][rng.usize(..5)];
        let text = repetitive(rng, alphabet);
        induced += usize::from(match rng.bool() {
            true => check_symbols::<i32>(&text, task(rng)),
            false => check_symbols::<i64>(&text, task(rng)),
        });
    }
    assert!((1..400).contains(&induced), "{induced} were induced");
}

#[test]
fn copies_of_a_parse_need_no_induced_sorting() {
    let text: Vec<usize> = (0..10_000).cycle().take(30_000).collect();
    assert!(!check_symbols::<i32>(&text, 100));
}

#[test]
fn a_long_exact_repeat_is_given_up() {
    let mut rng = Rng::with_seed(1);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    let pool = pool.unwrap();
    for (period, is_sorted) in [(1, false), (5, false), (171, false), (200_000, true)] {
        let unit: Vec<u8> = (0..period).map(|_| rng.u8(..4)).collect();
        let repeat = unit.into_iter().cycle().take(200_000);
        let codes: Vec<u8> = repeat.chain([END]).collect();
        let order =
            pool.install(|| sort_letters::<i32>(&codes, &Words::new(&codes, 99), 19, 1 << 15));
        assert_eq!(order.is_some(), is_sorted, "period {period}");
    }
}
