use fastrand::Rng;

use super::genomes::{family, random, reverse_complement};
use super::{KINDS, Trial, records};

fn as_indexed(letters: &str) -> String {
    (letters.to_uppercase()).replace(|letter| !"ACGT".contains(letter), "N")
}

#[test]
fn genomes_and_regions_are_those_of_the_input() {
    let rng = &mut Rng::with_seed(1);
    for (kind, count, len) in KINDS
        .into_iter()
        .flat_map(|kind| [(kind, 1, 130_000), (kind, 12, 4000)])
    {
        let genomes = family(rng, count, len);
        let trial = Trial::new(
            &Vec::from_iter(genomes.iter().map(|one| one.records.join("|"))),
            kind,
        );
        trial.out("extract idx --directory out", "");
        for genome in &genomes {
            let whole = trial.out(&format!("extract idx --genomes {}", genome.name), "");
            assert_eq!(whole, trial.read(&format!("out/{}", genome.file())));
            assert!(whole.lines().all(|line| line.len() <= 60));
            let letters = records(&whole).into_iter().map(|(_, letters)| letters);
            assert!(letters.eq(genome.records.iter().map(|record| as_indexed(record))));

            let (mut bed, mut expected) = (String::from("track name=x\n# note\n"), Vec::new());
            for (number, record) in genome
                .records
                .iter()
                .enumerate()
                .filter(|(_, one)| !one.is_empty())
            {
                let start = rng.usize(..record.len().div_ceil(4));
                let (end, letters) = (rng.usize(start + 1..=record.len()), as_indexed(record));
                let (title, letters) = (
                    format!("r{number}:{}-{end}", start + 1),
                    &letters[start..end],
                );
                bed += &format!(
                    "r{number} {start} {end}\nr{number}\t{start}\t{end}\ta gene\t0\t-\r\n"
                );
                expected.push((title.clone(), letters.to_owned()));
                expected.push((title + "/rc", reverse_complement(letters)));
            }
            let out = trial.out(
                &format!("extract idx --bed - --genomes {}", genome.name),
                &bed,
            );
            let found = records(&out).into_iter();
            assert!(
                found
                    .map(|(title, letters)| (title.to_owned(), letters))
                    .eq(expected)
            );
        }
    }
}

#[test]
fn regions_are_spelled_as_in_samtools() {
    let letters = random(&mut Rng::with_seed(2), 1200);
    let trial = Trial::new(&["ACGT"], "");
    trial.write(
        "x.fa",
        &format!(">a\n{letters}\n>a:1-2\nGATTACA\n>HLA-A*01:01\nCCGGA\n"),
    );
    for (region, expected) in [
        ("a", &letters[..]),
        ("a:1,001-1,010", &letters[1000..1010]),
        ("a:1190", &letters[1189..]),
        ("a:1190-", &letters[1189..]),
        ("a:-3", &letters[..3]),
        ("a:1199-5000", &letters[1198..]),
        ("a:1-2", "GATTACA"),
        ("{a}:1-2", &letters[..2]),
        ("a:1-2:2-4", "ATT"),
        ("HLA-A*01:01", "CCGGA"),
        ("HLA-A*01:01:4-5", "GA"),
    ] {
        let out = trial.out(&format!("extract x.fa {region}"), "");
        assert_eq!(records(&out), [(region, expected.into())]);
    }
}

#[test]
fn what_cannot_be_given_gets_a_clear_word() {
    let trial = Trial::new(&["GATTACA|CCC", "TTTT"], "");
    for (status, arguments, bed, words) in [
        (
            1,
            "r0",
            "",
            "several genomes have a record 'r0': choose with --genomes",
        ),
        (1, "r7:1-2", "", "no record is named 'r7'"),
        (
            1,
            "r1 --genomes g1",
            "",
            "no record of those genomes is named 'r1'",
        ),
        (1, "--genomes g9", "", "no genome 'g9'"),
        (
            1,
            "r1:4-5",
            "",
            "starts past the end of 'r1', which has 3 bases",
        ),
        (1, "r1:3-2", "", "ends before it starts"),
        (0, "r1:2-9", "", "cut at the end"),
        (
            1,
            "--bed -",
            "r1 0 2\nr1 x 2\n",
            "<stdin>:2: not a row of BED",
        ),
        (1, "--bed -", "\nr9 0 2\n", "<stdin>:2: no record"),
        (1, "--bed -", "r1 0 2 a 0 rev\n", "the strand"),
        (0, "--bed -", "", "has no region"),
        (1, "--directory .", "", "g0.fa: the file exists"),
    ] {
        trial.says(status, &format!("extract idx {arguments}"), bed, words);
    }
    assert_eq!(trial.out("extract idx --bed -", ""), "");
    assert_eq!(
        trial.out("extract idx r0:2-3 --genomes g0,g1", ""),
        ">r0:2-3 g0\nAT\n>r0:2-3 g1\nTT\n"
    );
}

#[test]
fn a_name_with_slashes_stays_in_the_directory() {
    let trial = Trial::new(&["ACGT"], "");
    trial.out("index - --genome-by record -o two", ">../a/b\nACGT\n");
    trial.out("extract two --directory out", "");
    assert_eq!(trial.read("out/.._a_b.fa"), ">../a/b\nACGT\n");
    trial.out("index - --genome-by record -o two", ">a/b\nAC\n>a_b\nGT\n");
    trial.says(
        1,
        "extract two --directory out",
        "",
        "would share this file",
    );
}
