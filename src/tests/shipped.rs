//! The search with the sizes that users get, on inputs large enough to pass them.

use fastrand::Rng;

use super::brute::{self, Record};
use super::properties::{search, seeds};
use super::random::chosen_index;
use crate::index::construction::Choice;
use crate::search::{FEW_HITS, Mode, Options};
use crate::seq::Strand;

fn bases(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

fn layouts() -> [Choice; 2] {
    [true, false].map(|runs| Choice {
        forces_runs: Some(runs),
        ..Choice::default()
    })
}

/// Matches of thousands of bases that end at a substitution or an N, tandem arrays of unequal
/// lengths, and several sections of runs.
#[test]
fn long_matches_equal_brute_force() {
    for seed in seeds(1) {
        let rng = &mut Rng::with_seed(seed);
        let [left, unit, right] = [1500, 61, 1300].map(|len| bases(rng, len));
        let mut strain = |copies: usize| {
            let mut letters = [&left[..], &unit.repeat(copies), &right].concat();
            for letter in [b'N', b'A', b'C'] {
                letters[[rng.usize(1100..1500), rng.usize(..100)][usize::from(letter == b'C')]] =
                    letter;
            }
            letters
        };
        let reference: Vec<Record> = vec![(0, strain(20)), (1, strain(3))];
        let queries = [brute::reverse_complement(&strain(24))];
        let indexes = layouts().map(|choice| chosen_index(&reference, choice));
        for (mode, per_genome) in [
            (Mode::Mum, false),
            (Mode::MumRef, true),
            (Mode::MaxMatch, false),
        ] {
            let options = Options::default()
                .mode(mode)
                .per_genome(per_genome)
                .strand(Strand::Reverse);
            let expected = brute::matches(&reference, &queries, &options);
            assert!(expected.iter().any(|row| row.len > 1024), "seed {seed}");
            for index in &indexes {
                let mut found = search(index, &queries, &options);
                found.sort_unstable();
                assert_eq!(found, expected, "seed {seed}, {options:?}");
            }
        }
    }
}

/// So many matches are judged and sorted in several tasks, and leave in several pieces.
#[test]
fn many_matches_with_many_genomes_equal_brute_force() {
    let rng = &mut Rng::with_seed(1);
    let ancestor = bases(rng, 120);
    let mut strain = || {
        let mut letters = ancestor.clone();
        (0..12).for_each(|_| letters[rng.usize(..120)] = b"ACGT"[rng.usize(..4)]);
        letters
    };
    let reference = Vec::from_iter((0..300).map(|genome| (genome, strain())));
    let queries = Vec::from_iter((0..24).map(|_| strain()));
    let options = Options::default()
        .min_length(7)
        .per_genome(true)
        .strand(Strand::Forward);
    let expected = brute::matches(&reference, &queries, &options);
    assert!(expected.len() > FEW_HITS, "{}", expected.len());
    for choice in layouts() {
        let mut found = search(&chosen_index(&reference, choice), &queries, &options);
        assert!(found.is_sorted_by_key(|row| (row.query, row.genome, row.start)));
        found.sort_unstable();
        assert!(found == expected);
    }
}
