//! The link index against brute force, and against the default index where that is too slow.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::brute::{self, Record, Row, reverse_complement};
use super::properties::{search, seeds};
use super::random::{Generator, builder, chosen_index};
use crate::index::Index;
use crate::index::construction::{Choice, IndexBuilder};
use crate::index::links::Shape;
use crate::search::{Mode, Options};
use crate::seq::dna;

const MODES: [Mode; 4] = [Mode::Mum, Mode::MumRef, Mode::Mem, Mode::MaxMatch];

fn choice(shape: Shape) -> Choice {
    Choice {
        links: Some(shape),
        ..Choice::default()
    }
}

fn shrunk(rng: &mut Rng) -> Shape {
    let k = rng.usize(2..12);
    Shape {
        k,
        m: [(); 2].map(|()| 2 * rng.usize(..k.div_ceil(2)) + 1),
        bucket: rng.u64(1..5),
        block_bits: rng.u32(..8),
        window: rng.usize(1..100),
        shortest_copy: rng.usize(1..10),
    }
}

/// The rows that a link index must give, from a source of `matches` that counts each strand alone.
/// A match of [`Mode::Mem`] may have any of the places in its list, and every other has one.
fn expected(options: &Options, matches: impl Fn(&Options) -> Vec<Row>) -> Vec<Vec<Row>> {
    if options.mode != Mode::Mem {
        let mut rows = matches(&Options {
            across_strands: options.mode.is_unique(),
            ..options.clone()
        });
        rows.sort_unstable();
        return rows.into_iter().map(|row| vec![row]).collect();
    }
    let mut places = BTreeMap::<_, Vec<Row>>::new();
    for row in matches(&Options {
        mode: Mode::MaxMatch,
        strand: None,
        ..options.clone()
    }) {
        let genome = if options.per_genome { row.genome } else { 0 };
        places
            .entry((row.query, genome, row.start, !row.len))
            .or_default()
            .push(row);
    }
    let (mut reach, mut lists) = ((0, 0, 0), Vec::new());
    for ((query, genome, start, not_len), mut rows) in places {
        if (query, genome, start + !not_len) > reach {
            reach = (query, genome, start + !not_len);
            rows.retain(|row| options.reports(row.strand));
            rows.sort_by_key(|row| (row.record, row.ref_start, row.strand));
            rows.truncate(if options.per_genome { 1 } else { usize::MAX });
            lists.extend((!rows.is_empty()).then_some(rows));
        }
    }
    lists.sort_by_key(|rows| rows[0]);
    lists
}

/// Returns the number of rows.
fn check(
    index: &Index,
    queries: &[Vec<u8>],
    options: &Options,
    expected: &[Vec<Row>],
    seed: u64,
) -> usize {
    let mut found = search(index, queries, options);
    found.sort_unstable();
    let agree = found.len() == expected.len()
        && found
            .iter()
            .zip(expected)
            .all(|(row, places)| places.contains(row));
    let shape = index.links().unwrap().finder.shape;
    assert!(
        agree,
        "seed {seed}, {shape:?}, {options:?}\nfound {found:?}\nexpected {expected:?}"
    );
    found.len()
}

fn options(random: &mut Generator, mode: Mode, index: &Index) -> Options {
    let mut options = random.options(mode, index.genomes());
    options.min_length = index.shortest_match() + [0, 0, 1, 7][random.rng.usize(..4)];
    if mode == Mode::Mem && !options.per_genome {
        options.genomes = None;
    }
    options
}

#[test]
fn every_mode_equals_brute_force() {
    let mut totals = [0; 4];
    for seed in seeds(600) {
        let mut random = Generator::new(seed);
        let size = [8, 20, 40][seed as usize % 3];
        let reference = random.reference(6, size);
        let mut queries = vec![random.sequence(size), random.sequence(size)];
        queries.push(reference[random.rng.usize(..reference.len())].1.clone());
        let index = chosen_index(&reference, choice(shrunk(&mut random.rng)));
        for (mode, total) in MODES.into_iter().zip(&mut totals) {
            let options = options(&mut random, mode, &index);
            let expected = expected(&options, |options| {
                brute::matches(&reference, &queries, options)
            });
            *total += check(&index, &queries, &options, &expected, seed);
        }
    }
    assert!(totals.iter().all(|&total| total > 400), "{totals:?}");
}

/// Haplotypes with interspersed and tandem repeats, hairpins, N and short records, in contigs on either strand.
fn haplotypes(rng: &mut Rng, count: usize, size: usize) -> Vec<Record> {
    let bases = |rng: &mut Rng, len| Vec::from_iter((0..len).map(|_| b"ACGT"[rng.usize(..4)]));
    let mut founder = bases(rng, 400);
    while founder.len() < size {
        let (len, start) = (rng.usize(1..300), rng.usize(..founder.len() - 300));
        let mut piece = match rng.u8(..7) {
            0 => founder[start..start + len].to_vec(),
            1 => reverse_complement(&founder[start..start + len]),
            2 => reverse_complement(&founder[founder.len() - len / 2..]),
            3 => bases(rng, 1 + len % 40)
                .into_iter()
                .cycle()
                .take(len)
                .collect(),
            4 => b"AT".repeat(len / 4),
            _ => bases(rng, 3 * len),
        };
        founder.append(&mut piece);
    }
    let (mut pool, mut records) = (vec![founder], Vec::new());
    for genome in 0..count {
        let [one, other] = [(); 2].map(|()| &pool[rng.usize(..pool.len())]);
        let cut = rng.usize(..one.len().min(other.len()));
        let mut letters = [&one[..cut], &other[cut..]].concat();
        for _ in 0..size / 400 {
            let (at, len) = (rng.usize(..letters.len() - 200), rng.usize(1..200));
            let (end, replacement) = match rng.u8(..20) {
                0 => (at + len, Vec::new()),
                1 => (at, letters[at..at + len].to_vec()),
                2 => (at + len, reverse_complement(&letters[at..at + len])),
                3 => (at, vec![b'N'; len % 5]),
                _ => (at + 1, bases(rng, 1)),
            };
            letters.splice(at..end, replacement);
        }
        let mut rest = &letters[..];
        while !rest.is_empty() {
            let longest = [40, size][rng.usize(..2)];
            let contig = rest
                .split_off(..rng.usize(1..=longest).min(rest.len()))
                .unwrap();
            records.push((
                genome,
                if rng.bool() {
                    contig.to_vec()
                } else {
                    reverse_complement(contig)
                },
            ));
        }
        pool.push(letters);
    }
    records
}

#[test]
fn every_k_from_20_to_64_equals_the_default_index() {
    let mut total = 0;
    for seed in seeds(46) {
        let (mut random, k) = (
            Generator::new(seed),
            [100]
                .into_iter()
                .chain(20..=64)
                .nth(seed as usize % 46)
                .unwrap(),
        );
        let mut reference = haplotypes(
            &mut random.rng,
            6,
            [2000, 20_000][usize::from(seed % 23 == 1)],
        );
        let queries = reference.split_off(reference.partition_point(|(genome, _)| *genome < 5));
        let queries = Vec::from_iter(queries.into_iter().map(|(_, letters)| letters));
        let [index, default] = [choice(Shape::new(k)), Choice::default()]
            .map(|choice| chosen_index(&reference, choice));
        for (mode, per_genome) in MODES
            .into_iter()
            .flat_map(|mode| [(mode, false), (mode, true)])
        {
            let mut options = Options {
                per_genome,
                genomes: None,
                ..options(&mut random, mode, &index)
            };
            options.tuning = Default::default();
            let expected = expected(&options, |options| search(&default, &queries, options));
            total += check(&index, &queries, &options, &expected, seed);
            (options.tuning.cell, options.tuning.task) = (300, 500);
            check(&index, &queries, &options, &expected, seed);
        }
    }
    assert!(total > 10_000, "only {total} matches were compared");
}

fn bytes(index: &Index) -> Vec<u8> {
    let mut bytes = Vec::new();
    index.write(&mut bytes, "memory").unwrap();
    bytes
}

#[test]
fn a_saved_index_spells_its_records_and_grows_as_one_build_would() {
    let folder = tempfile::tempdir().unwrap();
    for seed in seeds(120) {
        let mut random = Generator::new(seed);
        let (reference, shape) = match seed % 10 {
            0 => (
                haplotypes(&mut random.rng, 6, 40_000),
                Shape {
                    window: 5000,
                    ..Shape::new(24)
                },
            ),
            _ => (random.reference(8, 60), shrunk(&mut random.rng)),
        };
        let whole = chosen_index(&reference, choice(shape));
        let linked_from = random.rng.u64(1..=whole.n.max(2) - 1);
        let switched = chosen_index(
            &reference,
            Choice {
                linked_from,
                ..choice(shape)
            },
        );
        assert!(
            whole.n == 1 || bytes(&switched) == bytes(&whole),
            "seed {seed}"
        );
        let first = random.rng.usize(..=reference.len());
        let path = folder.path().join("first");
        builder(&reference[..first], choice(shape))
            .build()
            .unwrap()
            .save(&path)
            .unwrap();
        let mut grown = IndexBuilder::with_choice(choice(shape));
        assert!(grown.adopt(&Index::open(&path).unwrap()).unwrap());
        for (record, (genome, letters)) in reference.iter().enumerate().skip(first) {
            grown = grown.add_record(format!("g{genome}"), record.to_string(), letters);
        }
        assert!(
            bytes(&grown.build().unwrap()) == bytes(&whole),
            "seed {seed}"
        );
        for (record, (_, letters)) in (0..).zip(&reference) {
            let (mut expected, mut spelled) = (Vec::new(), Vec::new());
            let start = random.rng.usize(..=letters.len() / 4);
            dna::encode(&letters[start..], &mut expected);
            whole
                .extract(record, start as u64..letters.len() as u64, &mut spelled)
                .unwrap();
            assert!(spelled == expected, "seed {seed}");
        }
        if seed % 10 == 0 {
            assert!(
                whole.links().unwrap().finder.text.pool_len() < whole.n / 4,
                "seed {seed}"
            );
        }
    }
}
