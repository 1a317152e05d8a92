//! Planted rearrangements are each found once, and nothing else is.

use fastrand::Rng;

use crate::genomes::{random, reverse_complement, substituted};
use crate::{Trial, number, other_strand, rows, summary};

/// A kind, and the block that it befell.
type Event = (&'static str, char);

/// Genomes are spelled in blocks: a letter for each, in lower case if it is turned. `|` parts records.
const CASES: [(&str, &str, &[Event]); 23] = [
    ("ABC", "AbC", &[("inversion", 'B')]),
    ("BAD", "BaD", &[("inversion", 'A')]),
    ("AB", "Ab", &[("inversion", 'B')]),
    ("AHC", "AhC", &[("inversion", 'H')]),
    ("ABCDE", "AbCdE", &[("inversion", 'B'), ("inversion", 'D')]),
    ("ABCE", "ACBE", &[("relocation", 'B')]),
    ("ABCE", "ACbE", &[("relocation", 'B')]),
    ("ABC|EF", "AC|EBF", &[("translocation", 'B')]),
    ("ABC|EF", "AC|EbF", &[("translocation", 'B')]),
    ("AB|CE", "A|CEB", &[("translocation", 'B')]),
    (
        "AB|CD",
        "AD|CB",
        &[("translocation", 'B'), ("translocation", 'D')],
    ),
    ("AC", "ABC", &[("insertion", 'B')]),
    ("AC", "AGC", &[("insertion", 'G')]),
    ("ABCGE", "ACE", &[("deletion", 'B'), ("deletion", 'G')]),
    ("ABC", "ADC", &[("deletion", 'B'), ("insertion", 'D')]),
    ("ABCE", "ABCbE", &[("duplication", 'B')]),
    (
        "ABCDE|FH",
        "AbCE|FDGH",
        &[
            ("inversion", 'B'),
            ("translocation", 'D'),
            ("insertion", 'G'),
        ],
    ),
    ("AGC", "AgC", &[("inversion", 'G')]),
    // Circles that start elsewhere, and drafts.
    ("ABC|DE", "CAB|ED", &[]),
    ("ABCEF", "FAbCE", &[("inversion", 'B')]),
    ("ABCDE", "c|A|E", &[]),
    ("c|A|E", "ABCDE", &[]),
    ("ABC", "AC|B", &[("deletion", 'B')]),
];

fn len(block: char) -> usize {
    let lens = [5000, 1500, 6000, 2000, 7000, 4000, 60, 300];
    lens[usize::from(block.to_ascii_uppercase() as u8 - b'A')]
}

fn spelled(genome: &str) -> String {
    let block = |block: char| {
        let letters = || {
            random(
                &mut Rng::with_seed(block.to_ascii_uppercase().into()),
                len(block),
            )
        };
        match block {
            '|' => "|".into(),
            'A'..='Z' => letters(),
            _ => reverse_complement(&letters()),
        }
    };
    genome.chars().map(block).collect()
}

/// The record, the start and the end of the last copy of a block, if the genome has one.
fn place(genome: &str, block: char, is_reverse: bool) -> Option<[usize; 3]> {
    genome.split('|').enumerate().find_map(|(number, record)| {
        let at = record.to_uppercase().rfind(block)?;
        let before = if is_reverse {
            &record[at + 1..]
        } else {
            &record[..at]
        };
        let start: usize = before.chars().map(len).sum();
        Some([number, start, start + len(block)])
    })
}

#[test]
fn each_planted_event_is_found_once_and_within_50_bases() {
    let rng = &mut Rng::with_seed(1);
    for (reference, query, events) in CASES {
        for is_reverse in [false, true] {
            let records = spelled(query);
            let letters = Vec::from_iter(
                records
                    .split('|')
                    .map(|record| substituted(rng, record, 100)),
            )
            .join("|");
            let letters = if is_reverse {
                other_strand(&letters)
            } else {
                letters
            };
            let trial = Trial::new(&[spelled(reference), letters]);
            let text = trial.out("diff g0.fa g1.fa --rearrangements x.tsv");
            let table = trial.read("x.tsv");
            let context = format!("{reference} to {query}:\n{table}");
            assert_eq!(rows(&table).len() - 1, events.len(), "{context}");
            for &(kind, block) in events {
                let fits = |cells: &[&str], place: Option<[usize; 3]>| match place {
                    Some([record, start, end]) => {
                        cells[0] == format!("r{record}")
                            && number(cells[1]).abs_diff(start) <= 50
                            && number(cells[2]).abs_diff(end) <= 50
                    }
                    None => cells[1] == cells[2],
                };
                let is_it = |row: &Vec<&str>| {
                    row[0] == kind
                        && fits(&row[1..], place(reference, block, false))
                        && fits(
                            &row[4..],
                            place(query, block, is_reverse).filter(|_| kind != "deletion"),
                        )
                };
                assert!(rows(&table).iter().any(is_it), "{context}");
            }
            for kind in ["inversion", "relocation", "translocation"] {
                let planted = events.iter().filter(|event| event.0 == kind).count();
                assert_eq!(number(summary(&text)[&*format!("{kind}s")]), planted);
            }
        }
    }
}

/// The kinds and the positions of the rows, in hundreds of bases.
fn rounded_rows(reference: &str, query: &str) -> Vec<String> {
    let table = Trial::new(&[spelled(reference), spelled(query)])
        .out("diff g0.fa g1.fa --rearrangements -");
    let rounded = |row: &Vec<&str>| {
        let positions = [2, 3, 5, 6].map(|at| (number(row[at]) + 50) / 100);
        format!("{} {positions:?} {}", row[0], row[7])
    };
    rows(&table)[1..].iter().map(rounded).collect()
}

#[test]
fn an_event_within_another_is_found_with_it() {
    let expected = [
        "inversion [50, 145, 50, 145] -",
        "inversion [65, 125, 70, 130] +",
    ];
    assert_eq!(rounded_rows("ABCDE", "AdCbE"), expected);
    let expected = [
        "inversion [50, 145, 50, 85] -",
        "deletion [65, 125, 70, 70] -",
    ];
    assert_eq!(rounded_rows("ABCDE", "AdbE"), expected);
}

#[test]
fn an_insertion_and_a_tandem_copy_have_their_places() {
    assert_eq!(rounded_rows("AC", "cBa"), ["insertion [50, 50, 60, 75] -"]);
    let found = rounded_rows("ABC", "ABBC");
    let either = [
        "duplication [50, 65, 50, 65] +",
        "duplication [50, 65, 65, 80] +",
    ];
    assert!(
        found.len() == 1 && either.contains(&&*found[0]),
        "{found:?}"
    );
}

#[test]
fn the_body_of_a_record_is_an_inversion_only_if_it_is_reversed() {
    assert_eq!(
        rounded_rows("BACH", "BcaH"),
        ["inversion [15, 125, 15, 125] -"]
    );
    let ends = [
        "inversion [0, 15, 113, 128] -",
        "inversion [125, 128, 0, 3] -",
    ];
    assert_eq!(rounded_rows("BACH", "hACb"), ends);
}
