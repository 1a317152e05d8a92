//! The same engine in the merges of `mumph align`: drafts, repeats and biased composition.

use fastrand::Rng;

use crate::genomes::{named, reverse_complement, substituted};
use crate::{Folder, pieces, rich_in_at};

/// The number of columns that hold a base of every genome.
fn core(texts: &[String]) -> usize {
    count("core", texts)
}

/// A column of the first genome's summary.
fn count(column: &str, texts: &[String]) -> usize {
    let folder = Folder::with(named(texts));
    let files: Vec<_> = folder.genomes.iter().map(|genome| genome.file()).collect();
    let summary = folder.ok(&format!("align {} -o a.maf --summary -", files.join(" ")));
    let mut cells = summary.lines().map(|line| line.split('\t'));
    let mut first = cells.next().unwrap().zip(cells.next().unwrap());
    first
        .find(|&(name, _)| name == column)
        .unwrap()
        .1
        .parse()
        .unwrap()
}

#[test]
fn the_core_does_not_fall_with_drafts_whose_contigs_overlap() {
    let ([genome], rng) = (pieces(1, [30_000]), &mut Rng::with_seed(2));
    let drafts = (0..24).map(|_| {
        let text = substituted(rng, &genome, 400);
        let cuts: Vec<_> = (1..10)
            .map(|number| 3000 * number + rng.usize(..1000))
            .collect();
        let starts = [0].iter().chain(&cuts);
        let ends = cuts.iter().map(|cut| cut + 77).chain([text.len()]);
        let mut contigs: Vec<_> = (starts.zip(ends))
            .map(|(&start, end)| match rng.bool() {
                true => text[start..end].to_owned(),
                false => reverse_complement(&text[start..end]),
            })
            .collect();
        rng.shuffle(&mut contigs);
        contigs.join("|")
    });
    assert!(core(&Vec::from_iter(drafts)) > 29_700);
}

#[test]
fn a_circle_that_was_assembled_twice_over_aligns_once() {
    let [once] = pieces(3, [8000]);
    let twice = substituted(&mut Rng::with_seed(4), &once, 400).repeat(2);
    assert!(core(&[once.clone(), twice.clone()]) > 7950);
    assert!(core(&[twice, once]) > 7950);
}

#[test]
fn sequence_that_is_twice_in_both_genomes_aligns_whole() {
    let [repeat] = pieces(5, [20_000]);
    let other = substituted(&mut Rng::with_seed(6), &repeat, 100);
    for between in ["", "|"] {
        assert!(
            count(
                "aligned",
                &[&repeat, &other].map(|text| format!("{text}{between}{text}"))
            ) > 39_950
        );
    }
}

#[test]
fn unrelated_genomes_stay_apart_however_rich_in_at() {
    assert!(core(&[7, 8].map(|seed| rich_in_at(seed, 400))) < 200);
}
