//! Every format describes the same alignments, and they replay against both sequences.

use fastrand::Rng;

use crate::genomes::{family, random, reverse_complement};
use crate::{Trial, number, rows};

/// Names and positions of two letters that an alignment pairs, and its strand.
type Pair = (String, usize, String, usize, bool);

fn runs(cigar: &str) -> impl Iterator<Item = (usize, char)> {
    let runs = cigar.split_inclusive(|letter: char| !letter.is_ascii_digit());
    runs.map(|run| (number(&run[..run.len() - 1]), run.chars().last().unwrap()))
}

fn tag<'a>(row: &[&'a str], name: &str) -> &'a str {
    row.iter().find_map(|cell| cell.strip_prefix(name)).unwrap()
}

/// A record of a genome as a writer spells it.
fn letters(genome: &str, name: &str) -> String {
    let record = genome.split('|').nth(number(&name[1..])).unwrap();
    record
        .to_uppercase()
        .replace(|letter| !"ACGT".contains(letter), "N")
}

/// The pairs of an alignment whose `starts` count along the strands that align.
fn pairs(names: [&str; 2], mut at: [usize; 2], is_reverse: bool, cigar: &str) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for letter in runs(cigar).flat_map(|(len, letter)| std::iter::repeat_n(letter, len)) {
        if "M=X".contains(letter) {
            pairs.push((names[0].into(), at[0], names[1].into(), at[1], is_reverse));
        }
        at[0] += usize::from("M=XD".contains(letter));
        at[1] += usize::from(letter != 'D');
    }
    pairs
}

/// Checks every column of a row against the sequences.
fn replay_paf(row: &[&str], [reference, query]: [&str; 2]) -> Vec<Pair> {
    let (reference, query) = (letters(reference, row[5]), letters(query, row[0]));
    assert_eq!([reference.len(), query.len()], [row[6], row[1]].map(number));
    let mut old = &reference[number(row[7])..number(row[8])];
    let new = &query[number(row[2])..number(row[3])];
    let (new, start) = match row[4] {
        "+" => (new.into(), number(row[2])),
        _ => (reverse_complement(new), query.len() - number(row[3])),
    };
    let (mut new, mut cs, mut equal, mut columns) = (&new[..], String::new(), 0, 0);
    for (len, letter) in runs(tag(row, "cg:Z:")) {
        let (a, b);
        (a, old) = old.split_at(if letter == 'I' { 0 } else { len });
        (b, new) = new.split_at(if letter == 'D' { 0 } else { len });
        let mut both = a.chars().zip(b.chars());
        assert!(
            both.all(|(a, b)| (a == b && a != 'N') == (letter == '=')),
            "{row:?}"
        );
        cs += &match letter {
            '=' => format!(":{len}"),
            'X' => a
                .chars()
                .zip(b.chars())
                .map(|(a, b)| format!("*{a}{b}"))
                .collect(),
            'I' => format!("+{b}"),
            _ => format!("-{a}"),
        };
        equal += if letter == '=' { len } else { 0 };
        columns += len;
    }
    assert_eq!([old, new], ["", ""]);
    assert_eq!(cs.to_lowercase(), tag(row, "cs:Z:"));
    assert_eq!(
        [equal, columns, columns - equal],
        [row[9], row[10], tag(row, "NM:i:")].map(number)
    );
    pairs(
        [row[5], row[0]],
        [number(row[7]), start],
        row[4] == "-",
        tag(row, "cg:Z:"),
    )
}

fn replay_sam(text: &str, query: &str) -> Vec<Pair> {
    let (rows, mut all) = (rows(text), Vec::new());
    let primary = rows.iter().filter(|row| number(row[1]) & 0x900 == 0);
    let names = (0..query.split('|').count()).map(|record| format!("r{record}"));
    assert!(primary.map(|row| row[0].to_owned()).eq(names));
    for row in rows.iter().filter(|row| number(row[1]) & 4 == 0) {
        let (is_reverse, whole) = (number(row[1]) & 16 != 0, letters(query, row[0]));
        let whole = if is_reverse {
            reverse_complement(&whole)
        } else {
            whole
        };
        let ends = [runs(row[5]).next(), runs(row[5]).last()];
        let [before, after] = ends.map(|run| run.filter(|run| run.1 == 'H').map_or(0, |run| run.0));
        assert_eq!(row[9], &whole[before..whole.len() - after]);
        all.extend(pairs(
            [row[2], row[0]],
            [number(row[3]) - 1, 0],
            is_reverse,
            row[5],
        ));
    }
    all
}

fn replay_chain(text: &str) -> Vec<Pair> {
    let mut all = Vec::new();
    for (count, chain) in text.split_terminator("\n\n").enumerate() {
        let words: Vec<_> = chain.split_whitespace().collect();
        assert_eq!(number(words[12]), count + 1);
        let runs = words[13..].iter().zip(["M", "D", "I"].iter().cycle());
        let cigar: String = runs.map(|(len, letter)| format!("{len}{letter}")).collect();
        all.extend(pairs(
            [words[2], words[7]],
            [words[5], words[10]].map(number),
            words[9] == "-",
            &cigar,
        ));
        let last = all.last().unwrap();
        assert_eq!([last.1 + 1, last.3 + 1], [words[6], words[11]].map(number));
    }
    all
}

fn replay_delta(text: &str) -> Vec<Pair> {
    let mut all = Vec::new();
    for records in text.split('>').skip(1) {
        let (header, alignments) = records.split_once('\n').unwrap();
        let header: Vec<_> = header.split(' ').collect();
        for alignment in alignments.split_terminator("\n0\n") {
            let numbers: Vec<i64> = alignment
                .split_whitespace()
                .map(|word| word.parse().unwrap())
                .collect();
            let (mut cigar, mut left) = (String::new(), numbers[1] - numbers[0] + 1);
            for &distance in &numbers[7..] {
                cigar += &format!(
                    "{}M1{}",
                    distance.abs() - 1,
                    if distance > 0 { 'D' } else { 'I' }
                );
                left -= distance.abs() - i64::from(distance < 0);
            }
            let [reference, _, first, last] = [0, 1, 2, 3].map(|at| numbers[at] as usize);
            let start = if first > last {
                number(header[3]) - first
            } else {
                first - 1
            };
            all.extend(pairs(
                [header[0], header[1]],
                [reference - 1, start],
                first > last,
                &format!("{cigar}{left}M"),
            ));
        }
    }
    all
}

#[test]
fn all_formats_replay_against_both_sequences() {
    for seed in 0..4 {
        let genomes = family(&mut Rng::with_seed(seed), 2, 12_000);
        let [reference, query] = [0, 1].map(|at| genomes[at].records.join("|"));
        let [reference, query] = if seed % 2 == 0 {
            [&reference, &query]
        } else {
            [&query, &reference]
        };
        let trial = Trial::new(&[reference, query]);
        for command in ["map --keep all -x g0.fa g1.fa", "diff g0.fa g1.fa"] {
            let written = |format: &str| trial.out(&format!("{command} -f {format}"));
            let paf = written("paf");
            let mut expected: Vec<_> = (rows(&paf).iter())
                .flat_map(|row| replay_paf(row, [reference, query]))
                .collect();
            expected.sort();
            assert!(expected.len() > 3000);
            let with_m = written("sam --cigar m");
            assert!(rows(&with_m).iter().all(|row| !row[5].contains(['=', 'X'])));
            for mut found in [
                replay_sam(&written("sam"), query),
                replay_sam(&with_m, query),
                replay_chain(&written("chain")),
                replay_delta(&written("delta")),
            ] {
                found.sort();
                assert!(found == expected, "{command}, seed {seed}");
            }
        }
    }
}

#[test]
fn n_against_n_is_a_mismatch() {
    let rng = &mut Rng::with_seed(1);
    let letters = format!("{}N{}", random(rng, 74), random(rng, 75));
    let trial = Trial::new(&[&letters, &letters]);
    let paf = trial.out("map -x g0.fa g1.fa");
    let tags = ["cg:Z:", "cs:Z:", "NM:i:"].map(|name| tag(&rows(&paf)[0], name));
    assert_eq!(tags, ["74=1X75=", ":74*nn:75", "1"]);
    let paf = trial.out("map -x g0.fa g1.fa --cigar m");
    assert_eq!(tag(&rows(&paf)[0], "cg:Z:"), "150M");
}

#[test]
fn an_alignment_that_starts_in_a_repeat_reaches_the_first_base() {
    let rng = &mut Rng::with_seed(2);
    let [repeat, rest, other] = [90, 500, 500].map(|len| random(rng, len));
    // The difference keeps the repeat out of the first unique match.
    let trial = Trial::new(&[
        format!("{repeat}A{rest}{repeat}G{other}"),
        format!("{repeat}C{rest}"),
    ]);
    let paf = trial.out("map -x g0.fa g1.fa");
    assert_eq!(
        rows(&paf)[0][2..9],
        ["0", "591", "+", "r0", "1182", "0", "591"]
    );
    let delta = trial.out("nucmer --mum --delta - g0.fa g1.fa");
    assert!(delta.contains("\n1 591 1 591 1 1 0\n"), "{delta}");
}
