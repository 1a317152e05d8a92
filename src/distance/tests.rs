//! Every way to a distance, against its definition.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use super::indexed::Collection;
use super::method::{indexed_row, seeded_row};
use super::*;
use crate::formats::distances::MatrixFormat;
use crate::index::construction::IndexBuilder;
use crate::search::seeded::MIN_LENGTH;
use crate::seq::PackedGenome;

/// A MUM, with its start on the forward strand of each genome.
#[derive(Clone, Copy, PartialEq)]
struct Mum {
    start: [u64; 2],
    len: u32,
    reverse: bool,
}

fn random(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let complement = |letter| {
        b"ACGT"
            .iter()
            .position(|base| base == letter)
            .map_or(b'N', |at| b"TGCA"[at])
    };
    letters.iter().rev().map(complement).collect()
}

/// Substitutes, inverts, copies, deletes and masks, and cuts records with `|`.
fn mutate(rng: &mut Rng, letters: &[u8]) -> Vec<u8> {
    let mut letters = letters.to_vec();
    for _ in 0..rng.usize(..12) {
        let start = rng.usize(..letters.len());
        let range = start..letters.len().min(start + rng.usize(1..70));
        let (piece, elsewhere) = (letters[range.clone()].to_vec(), rng.usize(..letters.len()));
        let (range, new) = match rng.u8(..9) {
            0 => (range, reverse_complement(&piece)),
            1 => (elsewhere..elsewhere, reverse_complement(&piece)),
            2 | 3 => (elsewhere..elsewhere, piece),
            4 => (range, random(rng, 2)),
            5 => (
                start..start,
                piece[..piece.len().min(3)].repeat(rng.usize(..15)),
            ),
            6 => (start..start + rng.usize(..2), vec![b"N|"[rng.usize(..2)]]),
            _ => (start..start + 1, random(rng, 1)),
        };
        letters.splice(range, new);
    }
    letters
}

fn genome(name: usize, letters: &[u8]) -> PackedGenome {
    let mut genome = PackedGenome::named(name.to_string().as_bytes());
    (letters.split(|&letter| letter == b'|')).for_each(|letters| genome.push(b"r", letters));
    genome
}

/// Tries every pair of positions, and counts occurrences.
fn brute_mums(a: &[u8], b: &[u8]) -> Vec<Mum> {
    let same = |x: &u8, y: &u8| x == y && b"ACGT".contains(x);
    let once =
        |text: &[u8], word: &[u8]| text.windows(word.len()).filter(|&w| w == word).count() == 1;
    let mut mums = Vec::new();
    for (reverse, b) in [(false, b.to_vec()), (true, reverse_complement(b))] {
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            let len = a[i..]
                .iter()
                .zip(&b[j..])
                .take_while(|(x, y)| same(x, y))
                .count();
            let word = &a[i..i + len];
            if len >= MIN_LENGTH
                && (i == 0 || j == 0 || !same(&a[i - 1], &b[j - 1]))
                && once(a, word)
                && once(&b, word)
            {
                let j = if reverse { b.len() - j - len } else { j };
                let (start, len) = ([i as u64, j as u64], len as u32);
                mums.push(Mum {
                    start,
                    len,
                    reverse,
                });
            }
        }
    }
    mums
}

/// The published steps, with sets of positions for the trimming.
fn brute_distance(a: &[u8], b: &[u8]) -> f64 {
    let span = |mum: &Mum, side: usize| mum.start[side]..mum.start[side] + u64::from(mum.len);
    let all = brute_mums(a, b);
    let mut mums = all.clone();
    mums.retain(|mum| {
        let holds = |other: &Mum, side: usize| {
            let (inner, outer) = (span(mum, side), span(other, side));
            let first = (other.start[1 - side], other.reverse) < (mum.start[1 - side], mum.reverse);
            outer.start <= inner.start && inner.end <= outer.end && (inner != outer || first)
        };
        !all.iter().any(|other| holds(other, 0) || holds(other, 1))
    });
    let mut bridged = Vec::new();
    for side in 0..2 {
        mums.sort_by_key(|mum| mum.start[side]);
        let mut at = mums.len().saturating_sub(2);
        while at > 0 {
            let covered = span(&mums[at - 1], side).end >= mums[at + 1].start[side];
            bridged.extend(covered.then_some(mums[at]));
            at = at.saturating_sub(1 + usize::from(covered));
        }
    }
    mums.retain(|mum| !bridged.contains(mum));
    let mut shared = 0;
    for side in 0..2 {
        mums.sort_by_key(|mum| !mum.start[side]);
        let (mut taken, mut partners) = (BTreeSet::new(), BTreeSet::new());
        for mum in &mums {
            let mut facing: Vec<_> = span(mum, 1 - side).collect();
            if mum.reverse {
                facing.reverse();
            }
            let kept = span(mum, side)
                .zip(facing)
                .filter(|&(at, _)| taken.insert(at));
            partners.extend(kept.map(|(_, partner)| partner));
        }
        shared += partners.len();
    }
    let positions = a.iter().chain(b).filter(|&&letter| letter != b'|').count();
    let others = [a, b].map(|text| text.iter().filter(|&&letter| letter == b'N').count());
    1.0 - shared as f64 / (positions - 2 * others[0].min(others[1])) as f64
}

#[test]
fn every_way_gives_the_distance_of_the_definition() {
    let mut closer = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(1..400);
        let founder = random(rng, len);
        let ancestor = mutate(rng, &founder);
        let texts = [(); 3].map(|()| mutate(rng, &ancestor));
        let genomes: Vec<_> = texts
            .iter()
            .enumerate()
            .map(|(at, text)| genome(at, text))
            .collect();
        let packed = &genomes;
        let builder = (genomes.iter()).fold(IndexBuilder::new(), IndexBuilder::add_packed);
        let (index, matrix) = (
            builder.build().unwrap(),
            matrix(&genomes, Method::Mumi, &|_| {}).unwrap(),
        );
        for (a, b) in [(0, 1), (1, 2), (2, 0)] {
            let (distance, expected) = (matrix.get(a, b), brute_distance(&texts[a], &texts[b]));
            // Leftover repeats only ever bring genomes closer, and few of these pairs have any.
            assert!(
                distance < expected + 0.51e-8,
                "seed {seed}: {distance}, not {expected}"
            );
            closer += usize::from(distance < expected - 0.51e-8);
            for (a, b) in [(a, b), (b, a)] {
                let ways = [
                    seeded_row(&packed[a], &packed[b..=b]).unwrap()[0],
                    indexed_row(&packed[a], &packed[b..=b], &|_| {}).unwrap()[0],
                    Collection::new(&index)
                        .unwrap()
                        .compare(&packed[a])
                        .unwrap()[b]
                        .distance,
                ];
                assert_eq!(ways, [distance; 3], "seed {seed}");
            }
        }
    }
    assert!(closer < 75, "{closer} of 750");
}

#[test]
fn long_genomes_full_of_repeats_agree_with_the_index() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let founder = random(rng, 5000);
        let mut evolve =
            |from: &[u8], rounds| (0..rounds).fold(from.to_vec(), |text, _| mutate(rng, &text));
        let ancestor = evolve(&founder, 20);
        let mut texts = [evolve(&ancestor, 1), evolve(&ancestor, seed)];
        if seed % 2 == 0 {
            texts[1] = reverse_complement(&texts[1]);
        }
        let [a, b] = texts.map(|text| [genome(0, &text)]);
        let expected = indexed_row(&a[0], &b, &|_| {}).ok();
        assert_eq!(seeded_row(&a[0], &b), expected, "seed {seed}");
        assert_eq!(seeded_row(&b[0], &a), expected, "seed {seed}");
    }
}

/// Few words, each met a few or many times on either strand, whole, cut short or changed.
#[test]
fn mosaics_of_inverted_repeats_agree_with_the_index() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let words: Vec<_> = (0..rng.usize(1..8)).map(|_| random(rng, 40)).collect();
        let mut tile = || {
            let word = &words[rng.usize(..words.len())];
            let (cuts, spacer) = ([rng.usize(..3), rng.usize(..3)], rng.usize(..3));
            let tile = [
                &word[5 * cuts[0]..40 - 5 * cuts[1]],
                &random(rng, spacer * spacer),
            ]
            .concat();
            if rng.bool() {
                reverse_complement(&tile)
            } else {
                tile
            }
        };
        let tiles: Vec<_> = (0..4 + seed % 40).map(|_| tile()).collect();
        let [a, b] = [(); 2].map(|()| {
            let kept = tiles.iter().filter(|_| rng.u8(..4) > 0);
            let mut text: Vec<_> = kept.flatten().copied().collect();
            for letter in &mut text {
                if rng.u64(..200) < seed % 7 {
                    *letter = b"ACGTACGTN|"[rng.usize(..10)];
                }
            }
            [genome(0, &text)]
        });
        let expected = indexed_row(&a[0], &b, &|_| {}).ok();
        assert_eq!(seeded_row(&a[0], &b), expected, "seed {seed}");
        assert_eq!(seeded_row(&b[0], &a), expected, "seed {seed}");
    }
}

/// The words of 19 bases, each spelled on the strand where it is smaller.
fn word_set(text: &[u8]) -> HashSet<Vec<u8>> {
    let words = text
        .windows(19)
        .filter(|word| word.iter().all(|letter| b"ACGT".contains(letter)));
    words
        .map(|word| reverse_complement(word).min(word.to_vec()))
        .collect()
}

#[test]
fn a_sketch_estimates_the_share_of_unshared_words() {
    let mut errors = Vec::new();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let len = [30, 300, 3000, 30_000, 90_000][seed as usize % 5];
        let ancestor = random(rng, len);
        let rounds = rng.usize(..=len / 300);
        let mut texts =
            [(); 2].map(|()| (0..rounds).fold(ancestor.clone(), |text, _| mutate(rng, &text)));
        match seed % 4 {
            0 => texts[0] = reverse_complement(&texts[0]),
            1 => texts[0].truncate(len / 10),
            2 => texts[0][..len / 2].fill(b'N'),
            _ => {}
        }
        let [a, b] = texts.each_ref().map(|text| word_set(text));
        let expected = a.symmetric_difference(&b).count() as f64 / (a.len() + b.len()) as f64;
        let genomes = texts.map(|text| genome(0, &text));
        let distance = matrix(&genomes, Method::Sketch, &|_| {}).unwrap().get(0, 1);
        // The standard error is below 0.01.
        assert!(
            (distance - expected).abs() < 0.03,
            "seed {seed}: {distance}, not {expected}"
        );
        errors.push(distance - expected);
    }
    let bias = errors.iter().sum::<f64>() / errors.len() as f64;
    assert!(bias.abs() < 0.002, "{bias}");
}

#[test]
fn a_sketch_ignores_strand_order_and_the_processor() {
    let rng = &mut Rng::with_seed(3);
    let [x, y] = [(); 2].map(|()| random(rng, 9000));
    let texts = [
        [&x[..], b"|", &y].concat(),
        [&reverse_complement(&y)[..], b"N", &x].concat(),
        x,
    ];
    let sketches = sketch::sketches(&texts.map(|text| genome(0, &text)));
    assert_eq!(sketches[0].distance(&sketches[1]), 0.0);
    let distance = sketches[0].distance(&sketches[2]);
    crate::seq::cpu::PORTABLE.set(true);
    assert_eq!(sketches[2].distance(&sketches[1]), distance);
}

fn mumi_of(first: &[u8], second: &[u8]) -> f64 {
    let genomes = [genome(0, first), genome(1, second)];
    let distance = matrix(&genomes, Method::Mumi, &|_| {}).unwrap().get(0, 1);
    assert_eq!(
        indexed_row(&genomes[0], &genomes[1..], &|_| {}).unwrap(),
        [distance]
    );
    distance
}

/// Changes the bases at these places.
fn substitute(letters: &[u8], places: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut letters = letters.to_vec();
    for at in places {
        letters[at] = if letters[at] == b'A' { b'C' } else { b'A' };
    }
    letters
}

#[test]
fn any_genome_is_at_zero_from_its_copy() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(1..3000);
        let founder = random(rng, len);
        let mut records = vec![mutate(rng, &founder)];
        for _ in 0..rng.usize(..5) {
            let whole = records[rng.usize(..records.len())].clone();
            let start = rng.usize(..whole.len());
            let part = [&whole[start..rng.usize(start + 1..=whole.len())], &whole][rng.usize(..2)];
            records.push(if rng.bool() {
                part.to_vec()
            } else {
                reverse_complement(part)
            });
        }
        let text = records.join(&b'|');
        rng.shuffle(&mut records);
        assert_eq!(mumi_of(&text, &text), 0.0, "seed {seed}");
        assert_eq!(mumi_of(&text, &records.join(&b'|')), 0.0, "seed {seed}");
    }
    for text in [
        &b"NNNN"[..],
        b"ACGT",
        b"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAANA",
    ] {
        for method in [Method::Mumi, Method::Sketch, Method::Ani] {
            let genomes = [genome(0, text), genome(1, text)];
            assert_eq!(matrix(&genomes, method, &|_| {}).unwrap().get(0, 1), 0.0);
        }
    }
}

#[test]
fn a_substitution_in_a_repeat_costs_about_one_base() {
    type Plan = fn([&[u8]; 4]) -> Vec<u8>;
    let plans: [(&str, Plan); 5] = [
        ("inverted at the end", |[a, b, _, repeat]| {
            [a, repeat, b, &reverse_complement(repeat)].concat()
        }),
        ("inverted", |[a, b, c, repeat]| {
            [a, repeat, b, &reverse_complement(repeat), c].concat()
        }),
        ("direct", |[a, b, c, repeat]| {
            [a, repeat, b, repeat, c].concat()
        }),
        ("contig inside", |[a, b, _, repeat]| {
            [a, repeat, b, b"|", repeat].concat()
        }),
        ("contig twice", |[a, _, _, repeat]| {
            [a, b"|", repeat, b"|", repeat].concat()
        }),
    ];
    for (seed, (name, plan)) in (0..20).zip(plans.iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c, repeat] = [9000, 2000, 1000, 4000].map(|len| random(rng, len));
        let reference = plan([&a, &b, &c, &repeat]);
        for count in [1, 5, 30] {
            let changed = substitute(&repeat, (1..=count).map(|at| at * 4000 / (count + 1)));
            // As in a chloroplast, what lies between the copies may be turned round.
            for between in [b.clone(), reverse_complement(&b)] {
                let other = plan([&a, &between, &c, &changed]);
                let bases = mumi_of(&reference, &other) * reference.len() as f64;
                let expected = 2.0 * count as f64;
                assert!(
                    (expected - 0.1..expected + 20.0).contains(&bases),
                    "{name}, {count}: {bases}"
                );
            }
        }
    }
}

#[test]
fn a_copy_that_only_one_genome_has_is_a_difference() {
    let rng = &mut Rng::with_seed(1);
    let [a, repeat] = [4000, 1000].map(|len| random(rng, len));
    let with_copies = |count| [&a[..], &[b"|", &repeat[..]].concat().repeat(count)].concat();
    assert_eq!(mumi_of(&with_copies(2), &with_copies(3)), 0.07692308);
    assert_eq!(mumi_of(&with_copies(0), &with_copies(2)), 0.2);
}

#[test]
fn high_copy_repeats_go_through_the_index() {
    let rng = &mut Rng::with_seed(1);
    let text = [random(rng, 500), b"N".into(), b"AC".repeat(20_000)].concat();
    let genomes = [genome(0, &text), genome(1, &text[100..])];
    let packed = &genomes;
    assert_eq!(seeded_row(&packed[1], &packed[..1]), None);
    // Of 80,900 bases, the first 100 are in no MUM.
    assert_eq!(
        matrix(&genomes, Method::Mumi, &|_| {}).unwrap().get(0, 1),
        0.00123609
    );
}

#[test]
fn genomes_without_bases_are_far_from_all() {
    let texts: [&[u8]; 4] = [b"N", b"NN", b"NNNN", b"ACGT"];
    let genomes: Vec<_> = texts
        .iter()
        .enumerate()
        .map(|(at, text)| genome(at, text))
        .collect();
    for method in [Method::Mumi, Method::Sketch] {
        assert_eq!(
            matrix(&genomes, method, &|_| {}).unwrap().rows.concat(),
            [1.0; 6]
        );
    }
}

#[test]
fn a_matrix_is_read_back_bit_for_bit() {
    let rng = &mut Rng::with_seed(2);
    let ancestor = random(rng, 3000);
    let genomes: Vec<_> = (0..20)
        .map(|name| genome(name, &mutate(rng, &ancestor)))
        .collect();
    for (count, format) in [1, 2, 20]
        .into_iter()
        .flat_map(|count| [(count, MatrixFormat::Tsv), (count, MatrixFormat::Phylip)])
    {
        let (matrix, mut text) = (
            matrix(&genomes[..count], Method::Mumi, &|_| {}).unwrap(),
            Vec::new(),
        );
        matrix.write(format, &mut text).unwrap();
        assert_eq!(Matrix::read_from("in", &mut &text[..]).unwrap(), matrix);
    }
}

#[test]
fn parts_share_the_rows_evenly() {
    for (genomes, count) in [(1, 1), (3, 7), (100, 8), (1000, 33)] {
        let part = |number| {
            format!("{number}/{count}")
                .parse::<MatrixPart>()
                .unwrap()
                .rows(genomes)
        };
        let parts: Vec<_> = (1..=count).map(part).collect();
        let mut rows = parts.concat();
        rows.sort_unstable();
        assert!(rows.into_iter().eq(0..genomes));
        let pairs = || parts.iter().map(|rows| rows.iter().sum::<usize>());
        assert!(pairs().max().unwrap() - pairs().min().unwrap() <= count);
    }
}
