//! The paper's algorithm against its worked example, against brute force, and against the tuned search.

use super::brute;
use super::properties::search;
use super::random::{Generator, index};
use crate::index::construction::RunTuning;
use crate::index::{Index, Layout};
use crate::search::Options;
use crate::search::plain::{self, EmsEntry};
use crate::seq::{Strand, dna};

fn plain_ems(index: &Index, pattern: &[u8]) -> Vec<EmsEntry> {
    let mut codes = Vec::new();
    dna::encode(pattern, &mut codes);
    match &index.layout {
        Layout::Runs(runs) => plain::ems(index, &runs.bwt, &codes).unwrap(),
        _ => unreachable!("the layout is forced"),
    }
}

/// Examples 2 and 10.
#[test]
fn the_worked_example_has_the_printed_statistics_and_one_mum() {
    let (text, pattern) = (b"ACACTCTTACACCATATCATCAA", b"AACCTAA");
    let index = index(&[(0, text.to_vec())], RunTuning::default());
    let ems = plain_ems(&index, pattern);
    assert_eq!(
        Vec::from_iter(ems.iter().map(|entry| entry.len)),
        [2, 3, 2, 2, 2, 2, 1]
    );
    assert_eq!(
        Vec::from_iter(ems.iter().map(|entry| entry.slen)),
        [1, 2, 1, 2, 2, 1, 1]
    );
    // The other matches are repeated. The paper prints 6 for position 4, a slip for 7 or 14.
    assert_eq!([0, 1, 2, 5].map(|i| ems[i].pos.0), [21, 10, 11, 21]);
    assert!([7, 14].contains(&ems[4].pos.0));
    assert_eq!(plain::mums(&ems), [1]);

    let options = Options::default().min_length(1).strand(Strand::Forward);
    let tuned = search(&index, &[pattern.to_vec()], &options);
    let tuned = Vec::from_iter(tuned.iter().map(|row| (row.start, row.ref_start, row.len)));
    assert_eq!(tuned, [(1, 10, 3)]);
}

#[test]
fn the_plain_algorithm_equals_brute_force_and_the_tuned_search() {
    let mut total = 0;
    for seed in 0..600 {
        let mut random = Generator::new(seed);
        let reference = random.reference(6, 30);
        let mut pattern = random.sequence(30);
        pattern.retain(|letter| b"ACGT".contains(letter));
        let index = index(&reference, random.build_tuning());
        let ems = plain_ems(&index, &pattern);
        for (i, entry) in ems.iter().enumerate() {
            let expected = brute::statistics(&reference, &pattern[i..]);
            assert_eq!(
                (entry.len as usize, entry.slen as usize),
                expected,
                "seed {seed}"
            );
        }

        let mums = Vec::from_iter(plain::mums(&ems).into_iter().map(|i| {
            let place = index.catalog.place(ems[i].pos).unwrap();
            (
                i,
                ems[i].len as usize,
                place.record as usize,
                place.offset as usize,
            )
        }));
        let (options, queries) = (
            Options::default().min_length(1).strand(Strand::Forward),
            [pattern],
        );
        for rows in [
            brute::matches(&reference, &queries, &options),
            search(&index, &queries, &options),
        ] {
            let rows = rows
                .iter()
                .map(|row| (row.start, row.len, row.record, row.ref_start));
            assert_eq!(mums, Vec::from_iter(rows), "seed {seed}");
        }
        total += mums.len();
    }
    assert!(total > 300, "only {total} MUMs were compared");
}
