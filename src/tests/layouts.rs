//! The two layouts give the same answers, and a build's bytes depend on its genomes alone.

use super::properties::{search, seeds};
use super::random::{Generator, builder, chosen_index};
use crate::index::construction::{Choice, IndexBuilder};
use crate::index::{Index, Layout};
use crate::search::{Mode, Options};
use crate::seq::TextPos;

fn bytes(index: &Index) -> Vec<u8> {
    let mut bytes = Vec::new();
    index.write(&mut bytes, "bytes").unwrap();
    bytes
}

fn forced(choice: Choice, runs: bool) -> Choice {
    Choice {
        forces_runs: Some(runs),
        ..choice
    }
}

#[test]
fn the_suffix_array_is_the_sorted_suffixes() {
    for seed in seeds(300) {
        let mut random = Generator::new(seed);
        let reference = random.reference(20, [5, 50, 500][seed as usize % 3]);
        let index = chosen_index(&reference, forced(random.choice(), false));
        let Layout::Suffixes(array) = &index.layout else {
            unreachable!()
        };
        let text: Vec<u8> = (0..index.n)
            .map(|at| index.text.letter(crate::seq::TextPos(at)).unwrap())
            .collect();
        let suffix = |at: usize| text[at..].split(|&letter| letter > 3).next();
        let mut expected: Vec<usize> = (0..text.len()).filter(|&at| text[at] < 4).collect();
        expected.sort_by_cached_key(|&at| suffix(at));
        let rows = (0..array.rows().end.0).map(crate::index::suffix_array::Rank);
        let found = rows.map(|row| array.position(row).unwrap());
        assert!(
            found.eq(expected.into_iter().map(|at| TextPos(at as u64))),
            "seed {seed}"
        );
    }
}

#[test]
fn a_bound_on_memory_changes_no_byte() {
    for seed in seeds(120) {
        let mut random = Generator::new(seed);
        let (reference, choice) = (random.reference(30, 300), random.choice());
        let (plan, mut clock) = builder(&reference, choice).plan();
        let (least, likely) = plan.memory();
        let bound = [least, random.rng.u64(least..=likely.max(least))][seed as usize % 2];
        let bounded = plan.build(bound, &mut clock).unwrap();
        assert!(
            bytes(&bounded) == bytes(&chosen_index(&reference, choice)),
            "seed {seed}"
        );
    }
}

#[test]
fn an_index_stands_for_its_genomes() {
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let reference = random.reference(30, 100);
        // The layout is left to the text, and may change as that grows.
        let choice = Choice {
            forces_runs: None,
            ..random.choice()
        };
        let cut = random.rng.usize(..=reference.len());
        let mut grown = IndexBuilder::with_choice(choice);
        grown
            .add_index(&chosen_index(&reference[..cut], random.choice()))
            .unwrap();
        for (record, (genome, letters)) in reference.iter().enumerate().skip(cut) {
            grown = grown.add_record(format!("g{genome}"), record.to_string(), letters);
        }
        assert!(
            bytes(&grown.build().unwrap()) == bytes(&chosen_index(&reference, choice)),
            "seed {seed}"
        );
    }
}

#[test]
fn the_build_chooses_the_smaller_layout() {
    let mut random = Generator::new(1);
    let genome: Vec<u8> = (0..100_000)
        .map(|_| b"ACGT"[random.rng.usize(..4)])
        .collect();
    for copies in [1, 2, 5, 12] {
        let mut reference = vec![(0, genome.clone()); copies];
        for (_, letters) in &mut reference {
            (0..100).for_each(|_| letters[random.rng.usize(..genome.len())] = b'A');
        }
        let size = |forces_runs| {
            bytes(&chosen_index(
                &reference,
                Choice {
                    forces_runs,
                    ..Choice::default()
                },
            ))
            .len()
        };
        assert_eq!(
            size(None),
            size(Some(true)).min(size(Some(false))),
            "{copies} copies"
        );
    }
}

/// Too long for brute force, with arrays that are longer in the query than in the reference, and shorter.
#[test]
fn both_layouts_agree_on_tandem_arrays() {
    let mut total = 0;
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let unit: Vec<u8> = (0..random.rng.usize(1..12))
            .map(|_| b"ACGT"[random.rng.usize(..4)])
            .collect();
        let mut arrays = |count: usize| {
            let mut letters = Vec::new();
            for _ in 0..count {
                letters.extend(
                    unit.iter()
                        .cycle()
                        .skip(random.rng.usize(..12))
                        .take(random.rng.usize(..400)),
                );
                letters.extend(random.sequence(3));
            }
            letters
        };
        let (reference, queries) = ([(0, arrays(1 + seed as usize % 5))], [arrays(4)]);
        let choice = random.choice();
        let indexes = [true, false].map(|runs| chosen_index(&reference, forced(choice, runs)));
        let tuning = random.options(Mode::Mem, 1).tuning;
        for mode in [Mode::MumRef, Mode::Mem] {
            let options = Options {
                tuning,
                ..Options::default()
                    .mode(mode)
                    .min_length(random.rng.usize(1..30))
            };
            let [runs, suffixes] = indexes.each_ref().map(|index| {
                let rows = search(index, &queries, &options).into_iter();
                Vec::from_iter(rows.map(|row| {
                    (
                        row.start,
                        row.len,
                        row.strand,
                        mode.is_unique().then_some(row.ref_start),
                    )
                }))
            });
            let sorted = |mut rows: Vec<_>| {
                rows.sort_unstable();
                rows
            };
            total += runs.len();
            assert_eq!(sorted(runs), sorted(suffixes), "seed {seed}");
        }
        let [runs, suffixes] = indexes.each_ref().map(|index| {
            Vec::from_iter(
                index
                    .ems(&queries[0])
                    .unwrap()
                    .iter()
                    .map(|row| (row.len, row.slen)),
            )
        });
        assert_eq!(runs, suffixes, "seed {seed}");
    }
    assert!(total > 10_000, "only {total} matches were compared");
}

/// Copies make the text be parsed, and what follows makes it be packed again.
#[test]
fn the_form_in_which_a_text_was_held_changes_no_byte() {
    let mut random = Generator::new(1);
    let mut bases = |len| Vec::from_iter((0..len).map(|_| b"ACGT"[random.rng.usize(..4)]));
    let mut reference = vec![(0, bases(500)); 10];
    reference.extend([(1, bases(20_000)), (1, bases(3000))]);
    let [changing, packed] = [256, usize::MAX].map(|least_parsed| {
        let mut choice = Choice::default();
        choice.runs.least_parsed = least_parsed;
        bytes(&chosen_index(&reference, choice))
    });
    assert!(changing == packed);
}
