//! Planted changes, whose right alignment is known.

use fastrand::Rng;

use crate::formats::Block;
use crate::genomes::{draft, mutated, named, random, reverse_complement, substituted};
use crate::{Folder, align, formats};

/// For each base of genome 0, the base of `genome` in its column.
fn partners(blocks: &[Block], genome: usize) -> Vec<Option<usize>> {
    let mut pairs = Vec::new();
    for block in blocks.iter().filter(|block| block[0].genome == 0) {
        let other = block.iter().find(|row| row.genome == genome);
        let other = other.map_or(vec![None; block[0].text.len()], |row| row.positions());
        let columns = block[0].positions().into_iter().zip(other);
        pairs.extend(columns.filter_map(|(base, partner)| Some((base?, partner))));
    }
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, partner)| partner).collect()
}

/// At most `slack` bases of genome 0 have another partner in `genome` than `expected` says.
#[track_caller]
fn assert_partners(
    blocks: &[Block],
    genome: usize,
    slack: usize,
    expected: impl Fn(usize) -> Option<usize>,
) {
    let partners = partners(blocks, genome).into_iter().enumerate();
    let wrong = partners
        .filter(|&(base, partner)| partner != expected(base))
        .count();
    assert!(wrong <= slack, "{wrong} bases have the wrong partner");
}

fn pieces<const N: usize>(seed: u64, lengths: [usize; N]) -> [String; N] {
    let rng = &mut Rng::with_seed(seed);
    lengths.map(|len| random(rng, len))
}

#[test]
fn identical_genomes_are_one_block() {
    let [text] = pieces(1, [5000]);
    for count in [1, 2, 5] {
        let blocks = align(&named(&vec![&text; count]));
        assert_eq!(
            (blocks.len(), blocks[0].len(), &blocks[0][0].text),
            (1, count, &text)
        );
    }
}

#[test]
fn unrelated_genomes_stay_apart_despite_a_shared_word() {
    let [a, b, c, word] = pieces(2, [50_000, 50_000, 50_000, 30]);
    let blocks = align(&named(&[
        format!("{}{word}{}", &a[..900], &a[900..]),
        format!("{}{word}{}", &b[..40_000], &b[40_000..]),
        c,
    ]));
    assert_eq!(blocks.iter().map(Vec::len).collect::<Vec<_>>(), [1, 1, 1]);
}

#[test]
fn one_inversion_gives_three_blocks() {
    for seed in 0..24 {
        let len = [300, 3000, 20_000][seed as usize % 3];
        let [left, middle, right] = pieces(seed, [8000, len, 6000]);
        let inverted = format!("{left}{}{right}", reverse_complement(&middle));
        let period = [usize::MAX, 30][seed as usize % 2];
        let inverted = substituted(&mut Rng::with_seed(!seed), &inverted, period);
        let blocks = align(&named(&[left + &middle + &right, inverted]));
        assert_eq!(blocks.len(), 3, "seed {seed}");
        let strands: Vec<bool> = blocks.iter().map(|block| block[1].reverse).collect();
        assert_eq!(strands, [false, true, false]);
        assert_partners(&blocks, 1, 60, |base| {
            match (8000..8000 + len).contains(&base) {
                true => Some(16_000 + len - 1 - base),
                false => Some(base),
            }
        });
    }
}

#[test]
fn a_circle_that_starts_elsewhere_aligns_whole() {
    let [text] = pieces(3, [10_000]);
    let starts = [0, 3000, 7777, 25, 9960];
    let blocks = align(&named(
        &starts.map(|at| format!("{}{}", &text[at..], &text[..at])),
    ));
    for (genome, start) in starts.into_iter().enumerate() {
        assert_partners(&blocks, genome, 0, |base| {
            Some((base + 10_000 - start) % 10_000)
        });
    }
}

#[test]
fn a_replaced_stretch_is_a_block_of_one_row() {
    let [left, ours, theirs, right] = pieces(4, [3000, 900, 1000, 3000]);
    let blocks = align(&named(&[
        format!("{left}{ours}{right}"),
        left + &theirs + &right,
    ]));
    assert_eq!(
        blocks.iter().map(Vec::len).collect::<Vec<_>>(),
        [2, 1, 2, 1]
    );
    assert_partners(&blocks, 1, 20, |base| match base {
        ..3000 => Some(base),
        3000..3900 => None,
        _ => Some(base + 100),
    });
}

#[test]
fn each_copy_of_a_repeat_aligns_in_its_own_place() {
    let [a, b, c, repeat] = pieces(5, [3000, 3000, 3000, 7000]);
    let variant = substituted(&mut Rng::with_seed(6), &repeat, 100);
    // The two copies have traded sequence, so their MUMs lead to the wrong one.
    let texts = [
        format!("{a}{repeat}{b}{variant}{c}"),
        format!("{a}{variant}{b}{repeat}{c}"),
    ];
    let flanks = pieces(7, [20_000, 20_000]);
    assert_partners(
        &align(&named(&texts.map(|text| flanks.join(&text)))),
        1,
        0,
        Some,
    );
}

#[test]
fn distant_sequence_and_unknown_stretches_align_between_anchors() {
    let [text] = pieces(8, [30_000]);
    let mut other = substituted(&mut Rng::with_seed(9), &text, 5);
    other.replace_range(4000..4300, &"N".repeat(300));
    other.replace_range(10_000..22_000, &"N".repeat(12_000));
    assert_partners(&align(&named(&[text, other])), 1, 60, Some);
}

#[test]
fn the_contigs_of_a_draft_find_their_places() {
    let [a, b, c] = pieces(10, [2000, 60, 4000]);
    let draft = format!("{c}|{}|{b}", reverse_complement(&a));
    let blocks = align(&named(&[a + &b + &c, draft]));
    assert_partners(&blocks, 1, 0, |base| match base {
        ..2000 => Some(5999 - base),
        2000..2060 => Some(base + 4000),
        _ => Some(base - 2060),
    });
}

#[test]
fn a_gain_aligns_between_genomes_that_are_not_siblings() {
    let [left, gain, right] = pieces(11, [3000, 1000, 3000]);
    let [with, without] = [format!("{left}{gain}{right}"), left + &right];
    let genomes = named(&[&with, &without, &without, &with]);
    let folder = Folder::with(&genomes);
    folder.write("tree", "((g0,g1),(g2,g3));");
    let maf = folder.ok("align --tree tree -o - -o a.gfa", &genomes);
    assert_partners(&formats::read_maf(&maf, &genomes), 3, 0, Some);
    assert_eq!(formats::check_gfa(&folder.read("a.gfa"), &genomes), 7000);
}

/// The columns that hold a base of each of so many genomes.
fn core(blocks: &[Block], genomes: usize) -> usize {
    let full = blocks.iter().filter(|block| block.len() == genomes);
    let held = |block: &Block| {
        let columns = 0..block[0].text.len();
        columns
            .filter(|&at| block.iter().all(|row| row.text.as_bytes()[at] != b'-'))
            .count()
    };
    full.map(held).sum()
}

#[test]
fn the_core_does_not_fall_with_the_number_of_drafts_whose_contigs_overlap() {
    let rng = &mut Rng::with_seed(12);
    let text = random(rng, 30_000);
    for (count, overlap) in [(4, 77), (24, 77), (24, 21), (12, 127), (12, 600)] {
        let mut changed = || {
            let own = mutated(rng, &text, 60);
            draft(rng, &own, 8, overlap).0
        };
        let drafts: Vec<String> = (0..count).map(|_| changed()).collect();
        let core = core(&align(&named(&drafts)), count);
        assert!(
            core >= 29_900,
            "{core} columns of {count} drafts that overlap by {overlap}"
        );
    }
}

#[test]
fn a_circle_that_was_assembled_twice_over_aligns_once() {
    let rng = &mut Rng::with_seed(13);
    let circle = random(rng, 8000);
    let mut variant = |start: usize, times: usize| {
        let turned = format!("{}{}", &circle[start..], &circle[..start]);
        mutated(rng, &turned, 16).repeat(times)
    };
    let texts = [
        variant(0, 1),
        variant(0, 2),
        variant(3000, 2),
        variant(5000, 1),
        variant(700, 2),
    ];
    for count in [2, 5] {
        let core = core(&align(&named(&texts[..count])), count);
        assert!(core >= 7950, "{core} columns of {count} circles");
    }
}
