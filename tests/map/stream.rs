//! `mumph map` as a filter.

use fastrand::Rng;

use crate::genomes::{named, random, reverse_complement, substituted};
use crate::{Folder, pieces};

/// A reference with a repeat, and reads of it that fill several batches.
fn reads() -> (Folder, Vec<usize>) {
    let [a, b, repeat] = pieces(1, [20_000, 20_000, 400]);
    let (rng, reference) = (&mut Rng::with_seed(2), format!("{a}{repeat}{b}{repeat}"));
    let starts: Vec<_> = (0..1200)
        .map(|_| rng.usize(..reference.len() - 1000))
        .collect();
    let reads = starts.iter().map(|&start| {
        let read = substituted(rng, &reference[start..start + 1000], 50);
        if rng.bool() {
            reverse_complement(&read)
        } else {
            read
        }
    });
    let reads = Vec::from_iter(reads).join("|") + "|" + &random(rng, 500) + "||ACGT|NNNN";
    (Folder::with(named(&[reference, reads])), starts)
}

#[test]
fn each_read_finds_its_place_at_any_thread_count() {
    let (folder, starts) = reads();
    let rows = folder.map("-x g0.fa -t 1");
    assert_eq!(rows.len(), starts.len());
    for (number, (row, start)) in rows.iter().zip(starts).enumerate() {
        assert!(
            row.query_record == number
                && row.reference.start.abs_diff(start) < 30
                && row.quality == 60
        );
    }
    assert_eq!(folder.map("-x g0.fa -t 3"), rows);
    let chains = folder.ok("map -x g0.fa g1.fa -f chain");
    let headers = chains.lines().filter(|line| line.starts_with("chain"));
    let numbers = headers.map(|line| line.rsplit(' ').next().unwrap().parse::<usize>().unwrap());
    assert!(numbers.eq(1..=rows.len()));
}

#[test]
fn the_name_of_the_output_gives_its_format() {
    let [text] = pieces(3, [500]);
    let folder = Folder::with(named(&[&text, &text]));
    for (file, holds) in [
        ("a.sam", "\t500M\t"),
        ("a.delta", "\nNUCMER\n"),
        ("a.paf", "cg:Z:500M"),
    ] {
        folder.ok(&format!("map -x g0.fa g1.fa --cigar m -o {file}"));
        assert!(
            std::fs::read_to_string(folder.path.path().join(file))
                .unwrap()
                .contains(holds)
        );
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let folder = Folder::with(named(&pieces(4, [500, 500])));
    for (options, cause) in [
        ("--genomes g7", "no genome 'g7'"),
        ("--max-occurrences 5", "needs --keep all"),
    ] {
        let output = folder.run(&format!("map -x g0.fa g1.fa {options}"));
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause)
        );
    }
}
