//! Which alignments `mumph map` finds and keeps.

use std::ops::Range;

use fastrand::Rng;

use crate::genomes::{family, named, random, reverse_complement, substituted};
use crate::paf::Row;
use crate::{Folder, map, pieces, rich_in_at};

fn cigars(rows: &[Row]) -> Vec<&str> {
    rows.iter().map(|row| &row.cigar[..]).collect()
}

fn query_bases(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.query.len()).sum()
}

#[track_caller]
fn assert_apart(ranges: impl Iterator<Item = (usize, Range<usize>)>) {
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_by_key(|(record, range)| (*record, range.start));
    assert!(ranges.is_sorted_by(|a, b| a.0 < b.0 || a.1.end <= b.1.start));
}

#[test]
fn each_choice_keeps_its_promise_after_every_kind_of_change() {
    for seed in 0..12 {
        let folder = Folder::with(family(&mut Rng::with_seed(seed), 2, 20_000));
        let [best, one_to_one, all] = ["best", "one-to-one", "all"]
            .map(|keep| folder.map(&format!("-x g0.fa --keep {keep}")));
        for rows in [&best, &one_to_one] {
            assert!(query_bases(rows) > 5000, "seed {seed}");
            assert_apart(rows.iter().map(|row| (row.query_record, row.query.clone())));
        }
        assert_apart(
            one_to_one
                .iter()
                .map(|row| (row.reference_record, row.reference.clone())),
        );
        assert!(all.iter().filter(|row| row.is_primary).eq(&best));
    }
}

#[test]
fn n_against_n_is_a_mismatch() {
    let text = pieces(1, [74, 75]).join("N");
    let rows = map(&text, &text, "");
    assert_eq!((cigars(&rows), rows[0].edits), (vec!["74=1X75="], 1));
}

#[test]
fn an_alignment_reaches_the_first_base_through_a_repeat() {
    let [unit, unique, other] = pieces(2, [90, 2000, 500]);
    for repeat in [unit, "TTAGGG".repeat(15), "A".repeat(90)] {
        let mut query = format!("{repeat}{unique}");
        let reference = format!("{query}|{other}{repeat}{other}{repeat}");
        // The mismatch parts the repeat from the first unique match.
        query.replace_range(90..91, if unique.starts_with('C') { "G" } else { "C" });
        assert_eq!(cigars(&map(&reference, &query, "")), ["90=1X1999="]);
        assert_eq!(
            cigars(&map(&reference, &reverse_complement(&query), "")),
            ["90=1X1999="]
        );
    }
}

#[test]
fn unrelated_genomes_give_no_alignment_and_a_warning() {
    for texts in [
        pieces(3, [100_000; 2]),
        [4, 5].map(|seed| rich_in_at(seed, 300)),
    ] {
        let output = Folder::with(named(&texts)).run("map -x g0.fa g1.fa");
        assert!(output.status.success() && output.stdout.is_empty());
        assert!(String::from_utf8_lossy(&output.stderr).contains("nothing aligns"));
    }
}

#[test]
fn related_genomes_align_whole_however_rich_in_at() {
    let text = rich_in_at(6, 100);
    let rows = map(&text, &substituted(&mut Rng::with_seed(7), &text, 20), "");
    assert!(rows.len() == 1 && query_bases(&rows) + 20 > text.len());
}

#[test]
fn a_long_repeat_aligns_with_the_copy_that_keeps_the_order() {
    let [a, b, c, repeat] = pieces(8, [1500, 1500, 1500, 40_000]);
    for period in [usize::MAX, 300] {
        // The copies have traded their differences, so their own anchors lead to the wrong one.
        let variant = substituted(&mut Rng::with_seed(9), &repeat, period);
        let (reference, query) = (
            format!("{a}{repeat}{b}{variant}{c}"),
            format!("{a}{variant}{b}{repeat}{c}"),
        );
        let query = substituted(&mut Rng::with_seed(10), &query, 700);
        for keep in ["--keep best", "--keep one-to-one"] {
            let rows = map(&reference, &query, keep);
            assert_eq!(rows.len(), 1);
            assert_eq!(
                (&rows[0].reference, &rows[0].query),
                (&(0..84_500), &(0..84_500))
            );
        }
    }
}

#[test]
fn a_query_with_no_unique_match_aligns_and_is_in_doubt() {
    let [repeat, unique] = pieces(11, [3000, 3000]);
    let rng = &mut Rng::with_seed(12);
    // Few copies are all tried, and one of many stands for the rest.
    for copies in [2, 5, 60] {
        let spaced: String = (0..copies).map(|_| random(rng, 300) + &repeat).collect();
        let (reference, query) = (
            format!("{spaced}|{unique}"),
            substituted(rng, &format!("{repeat}{unique}"), 100),
        );
        let query = format!("{}|{}", &query[..3000], &query[3000..]);
        let rows = map(&reference, &query, "");
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.quality)), [0, 60]);
        assert!(query_bases(&rows) > 5980);
        let all = map(&reference, &query, "--keep all");
        assert_eq!(all.iter().filter(|row| !row.is_primary).count(), copies - 1);
    }
}

#[test]
fn the_mapping_quality_grows_with_the_lead_over_the_next_copy() {
    let [left, middle, read] = pieces(13, [500, 500, 300]);
    let qualities = [0, 1, 2, 10].map(|differences| {
        let mut copy = read.clone();
        for at in (1..=differences).map(|number| 27 * number) {
            copy.replace_range(at..=at, &reverse_complement(&read[at..=at]));
        }
        let rows = map(&format!("{left}{read}{middle}{copy}"), &read, "");
        assert_eq!(cigars(&rows), ["300="]);
        rows[0].quality
    });
    assert!(qualities[0] == 0 && qualities[3] == 60 && qualities.is_sorted_by(|a, b| a < b));
}

#[test]
fn a_contig_of_an_inverted_repeat_is_in_doubt() {
    let [left, middle, repeat] = pieces(14, [500, 500, 26_000]);
    let rows = map(
        &format!("{left}{repeat}{middle}{}", reverse_complement(&repeat)),
        &repeat,
        "",
    );
    assert_eq!((cigars(&rows), rows[0].quality), (vec!["26000="], 0));
}

#[test]
fn a_second_copy_in_the_query_aligns_unless_one_to_one() {
    let [circle] = pieces(15, [6000]);
    let twice = substituted(&mut Rng::with_seed(16), &circle, 300).repeat(2);
    assert!(query_bases(&map(&circle, &twice, "")) > 11_980);
    assert!((5990..=6000).contains(&query_bases(&map(&circle, &twice, "--keep one-to-one"))));
}

#[test]
fn chance_matches_past_a_breakpoint_give_no_mismatch() {
    let rng = &mut Rng::with_seed(17);
    let shared: Vec<String> = (0..40).map(|_| random(rng, 3000)).collect();
    let [reference, query] = [(); 2].map(|()| {
        let parts = shared.iter().map(|shared| random(rng, 400) + shared);
        parts.collect::<String>()
    });
    let rows = map(&reference, &query, "--keep one-to-one");
    assert_eq!(
        (rows.len(), rows.iter().map(|row| row.edits).sum()),
        (40, 0)
    );
}

#[test]
fn each_genome_of_a_collection_aligns_as_it_would_alone() {
    let folder = Folder::with(family(&mut Rng::with_seed(18), 4, 15_000));
    folder.ok("index g0.fa g1.fa g2.fa -o all.idx");
    for keep in ["best", "one-to-one", "all"] {
        let together = folder.map(&format!("-x all.idx --per-genome --keep {keep}"));
        for genome in ["g0", "g1", "g2"] {
            let alone = folder.map(&format!("-x {genome}.fa --keep {keep}"));
            assert!(!alone.is_empty());
            assert!(
                together
                    .iter()
                    .filter(|row| row.genome == genome)
                    .eq(&alone),
                "{genome} {keep}"
            );
            assert_eq!(
                folder.map(&format!("-x all.idx --genomes {genome} --keep {keep}")),
                alone
            );
        }
    }
}

#[test]
fn a_query_goes_to_the_nearest_genome_of_a_collection() {
    let rng = &mut Rng::with_seed(19);
    let root = random(rng, 20_000);
    let mut texts: Vec<_> = (0..4).map(|_| substituted(rng, &root, 200)).collect();
    texts.push(substituted(rng, &texts[2], 2000));
    let folder = Folder::with(named(&texts));
    folder.ok("index g0.fa g1.fa g2.fa g3.fa -o all.idx");
    let rows = folder.map("-x all.idx");
    assert_eq!(
        (rows.len(), &rows[0].genome[..], &rows[0].query),
        (1, "g2", &(0..20_000))
    );
}
