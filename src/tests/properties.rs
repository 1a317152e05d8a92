use std::collections::BTreeSet;

use super::brute::{self, Row};
use super::random::{Generator, chosen_index, index};
use crate::index::Index;
use crate::index::construction::RunTuning;
use crate::search::results::Order;
use crate::search::{Batch, Mode, Options, Search, ems};
use crate::seq::Match;
use crate::seq::cpu;

/// Set `MUMPH_TEST_SCALE` to run more seeds.
pub(super) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("MUMPH_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn batch(queries: &[Vec<u8>]) -> Batch {
    let mut batch = Batch::default();
    queries.iter().for_each(|query| batch.push(b"q", query));
    batch
}

pub(super) fn search(index: &Index, queries: &[Vec<u8>], options: &Options) -> Vec<Row> {
    let search = Search::new(index, options).unwrap();
    rows(index, &search.collect(&batch(queries)).unwrap())
}

/// Like [`search`], with letters that arrive a few at a time. Also gives the number of parts that went ahead.
fn search_on_arrival(
    index: &Index,
    queries: &[Vec<u8>],
    options: &Options,
    rng: &mut fastrand::Rng,
) -> (Vec<Row>, usize) {
    let search = Search::new(index, options).unwrap();
    let (mut batch, mut parts) = (Batch::default(), Vec::new());
    for query in queries {
        batch.begin(b"q");
        for letters in query.chunks(rng.usize(1..30)) {
            batch.extend(letters);
            if search.can_go_ahead(&batch) {
                parts.extend(search.ahead(&mut batch));
            }
        }
        batch.end();
    }
    let count = parts.len();
    rng.shuffle(&mut parts);
    parts.into_iter().for_each(|part| part.run(&search));
    (rows(index, &search.collect(&batch).unwrap()), count)
}

fn rows(index: &Index, hits: &[Match]) -> Vec<Row> {
    (hits.iter())
        .map(|hit| {
            let place = index.catalog.place(hit.reference).unwrap();
            Row {
                query: hit.record as usize,
                start: hit.query as usize,
                len: hit.len as usize,
                strand: hit.strand(),
                genome: place.genome.index(),
                record: place.record as usize,
                ref_start: place.offset as usize,
            }
        })
        .collect()
}

fn equals_brute_force(mode: Mode) {
    let mut total = 0;
    for seed in seeds(1200) {
        let mut random = Generator::new(seed << 2 | mode as u64);
        let size = [4, 15, 40][seed as usize % 3];
        let reference = random.reference(6, size);
        let queries: Vec<_> = (0..random.rng.usize(1..4))
            .map(|_| random.sequence(size))
            .collect();
        let index = chosen_index(&reference, random.choice());
        cpu::PORTABLE.set(seed % 2 == 0);
        for _ in 0..2 {
            let mut options = random.options(mode, index.genomes());
            if mode == Mode::Mem && !options.per_genome {
                // Which genome a repeated match is given in is not defined.
                options.genomes = None;
            }
            let context = format!("seed {seed}, {options:?}");
            let expected = brute::matches(&reference, &queries, &options);
            let mut found = search(&index, &queries, &options);
            let genome = |row: &Row| if options.per_genome { row.genome } else { 0 };
            match options.order {
                Order::Query => assert!(
                    found.is_sorted_by_key(|row| (row.query, genome(row), row.start)),
                    "{context}"
                ),
                Order::Mummer => assert!(
                    found.is_sorted_by_key(|row| (row.query, row.strand)),
                    "{context}"
                ),
            }
            total += found.len();
            if mode != Mode::Mem {
                found.sort_unstable();
                assert_eq!(found, expected, "{context}");
                continue;
            }
            assert!(
                found.iter().all(|row| expected.binary_search(row).is_ok()),
                "{context}"
            );
            let stretch = |row: &Row| (row.query, row.start, row.len, row.strand, genome(row));
            if options.per_genome {
                let leftmost =
                    |row: &Row| expected.iter().find(|other| stretch(other) == stretch(row));
                assert!(
                    found.iter().all(|row| leftmost(row) == Some(row)),
                    "{context}"
                );
            }
            let mut stretches: Vec<_> = found.iter().map(stretch).collect();
            stretches.sort_unstable();
            assert_eq!(
                stretches,
                Vec::from_iter(BTreeSet::from_iter(expected.iter().map(stretch))),
                "{context}"
            );
        }
    }
    assert!(total > 3000, "only {total} matches were compared");
}

#[test]
fn mums_equal_brute_force() {
    equals_brute_force(Mode::Mum);
}

#[test]
fn reference_mums_equal_brute_force() {
    equals_brute_force(Mode::MumRef);
}

#[test]
fn mems_equal_brute_force() {
    equals_brute_force(Mode::Mem);
}

#[test]
fn all_maximal_matches_equal_brute_force() {
    equals_brute_force(Mode::MaxMatch);
}

#[test]
fn searching_a_record_as_it_arrives_changes_no_row() {
    let (mut parts, mut total) = (0, 0);
    for seed in seeds(3000) {
        let mut random = Generator::new(seed);
        let reference = random.reference(4, 40);
        let queries = [random.sequence(60), random.sequence(60)];
        let index = chosen_index(&reference, random.choice());
        let mode = [Mode::Mum, Mode::MumRef, Mode::Mem, Mode::MaxMatch][seed as usize % 4];
        let mut options = random.options(mode, index.genomes());
        options.tuning.task = random.rng.usize(1..60);
        let (found, count) = search_on_arrival(&index, &queries, &options, &mut random.rng);
        assert_eq!(found, search(&index, &queries, &options), "seed {seed}");
        parts += count;
        total += found.len().min(count);
    }
    assert!(parts > 1000 && total > 500, "{parts} parts, {total} rows");
}

#[test]
fn statistics_equal_brute_force() {
    for seed in seeds(1000) {
        let mut random = Generator::new(seed);
        let reference = random.reference(8, 30);
        let queries = [random.sequence(30), random.sequence(30)];
        let (index, batch) = (chosen_index(&reference, random.choice()), batch(&queries));
        let mut cursors = [Vec::new(), Vec::new()];
        for block in ems::Section::all(&index, &batch, random.rng.usize(1..50)).unwrap() {
            cursors[block.record].extend(block.statistics(&index, &batch).unwrap());
        }
        for (query, cursors) in queries.iter().zip(cursors) {
            assert_eq!(cursors.len(), query.len());
            for (at, cursor) in cursors.iter().enumerate() {
                let (len, slen) = brute::statistics(&reference, &query[at..]);
                assert_eq!(
                    (cursor.len as usize, cursor.slen as usize),
                    (len, slen),
                    "seed {seed}"
                );
                if len > 0 {
                    let place = index.catalog.place(cursor.pos).unwrap();
                    let text = &reference[place.record as usize].1[place.offset as usize..];
                    assert_eq!(brute::common(text, &query[at..]), len, "seed {seed}");
                }
            }
        }
    }
}

/// Strains of a genome with repeats, where most matches follow on the diagonal of the one before.
#[test]
fn strains_of_one_genome_equal_brute_force() {
    let mut total = 0;
    for seed in seeds(60) {
        let mut random = Generator::new(seed);
        let [genome, strain] = random.strains(1500);
        let (reference, queries) = ([(0, genome)], [strain]);
        let tuning = RunTuning {
            filter_k: Some(random.rng.usize(6..10)),
            window: 9,
            ..random.build_tuning()
        };
        let index = index(&reference, tuning);
        assert!(!index.is_repetitive(), "seed {seed}");
        let mut options = random.options(Mode::MumRef, 1);
        (options.min_length, options.per_genome) = (random.rng.usize(9..14), false);
        (options.tuning.cell, options.tuning.task) = (1000, 10_000);
        let mut found = search(&index, &queries, &options);
        found.sort_unstable();
        let expected = brute::matches(&reference, &queries, &options);
        assert_eq!(found, expected, "seed {seed}");
        total += found.len();
    }
    assert!(total > 1000, "only {total} matches were compared");
}

#[test]
fn the_size_of_tasks_changes_no_byte() {
    let folder = tempfile::tempdir().unwrap();
    let mut most_levels = 0;
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let reference = random.reference(60, [10, 100, 600][seed as usize % 3]);
        let tuning = random.build_tuning();
        let [one, other] = [(); 2].map(|()| {
            let index = index(
                &reference,
                RunTuning {
                    long_phrase: random.rng.usize(16..2000),
                    task: random.rng.usize(20..3000),
                    ..tuning
                },
            );
            most_levels = most_levels.max(index.text.levels.len());
            index.save(folder.path().join("index")).unwrap();
            std::fs::read(folder.path().join("index")).unwrap()
        });
        assert!(one == other, "seed {seed}");
    }
    assert!(most_levels >= 2, "no grammar was parsed again");
}

/// Too large for brute force, and large enough for many blocks, chunks and grammar levels.
#[test]
fn the_fast_path_changes_nothing_in_large_collections() {
    for seed in seeds(12) {
        let mut random = Generator::new(seed);
        let reference = random.reference(80, 3000);
        let queries: Vec<_> = (0..4).map(|_| random.sequence(3000)).collect();
        let tuning = if seed % 2 == 0 {
            RunTuning::default()
        } else {
            RunTuning {
                task: 5000,
                ..random.build_tuning()
            }
        };
        let index = index(&reference, tuning);
        for mode in [Mode::Mum, Mode::MumRef] {
            let mut options = Options::default()
                .mode(mode)
                .min_length(random.rng.usize(1..30));
            options.tuning.cell = 500;
            let fast = search(&index, &queries, &options);
            for row in &fast {
                let stretch =
                    brute::oriented(&queries[row.query][row.start..][..row.len], row.strand);
                assert!(
                    brute::common(&reference[row.record].1[row.ref_start..], &stretch) == row.len,
                    "seed {seed}"
                );
            }
            options.tuning.fast = false;
            assert_eq!(fast, search(&index, &queries, &options), "seed {seed}");
            if mode == Mode::MumRef {
                options = Options {
                    mode: Mode::MaxMatch,
                    max_occurrences: Some(1),
                    ..options
                };
                assert_eq!(fast, search(&index, &queries, &options), "seed {seed}");
            }
        }
    }
}
