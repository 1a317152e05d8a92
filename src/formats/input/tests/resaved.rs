//! Random records, saved in random forms, read back as they were.

use std::fs;

use fastrand::Rng;

use super::forms::Form;
use super::{parse, record};
use crate::formats::input::{Source, read};
use crate::seq::Record;

fn random_text(rng: &mut Rng, alphabet: &str, len: usize) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..len).map(|_| rng.choice(&alphabet).unwrap()).collect()
}

/// A habit of writing files.
struct Style {
    fastq: bool,
    width: usize,
    /// One line in this many is untidy.
    untidy: usize,
}

impl Style {
    fn line(&self, rng: &mut Rng, text: &mut String, line: &str, extras: &[&str]) {
        text.push_str(line);
        if rng.usize(..self.untidy) == 0 {
            text.push_str(rng.choice(extras).unwrap());
        }
        text.push('\n');
    }

    fn wrapped(&self, rng: &mut Rng, text: &mut String, letters: &str, extras: &[&str]) {
        for line in letters.as_bytes().chunks(self.width) {
            self.line(rng, text, str::from_utf8(line).unwrap(), extras);
        }
    }

    fn write(&self, rng: &mut Rng, text: &mut String, name: &str, letters: &str) {
        let header = format!("{}{name}", if self.fastq { '@' } else { '>' });
        self.line(rng, text, &header, &[" é > x", "\t1", "\n", "\n;note"]);
        self.wrapped(rng, text, letters, &[" ", " 60", "\n", "\n\t\n", "\n;>x"]);
        if self.fastq {
            self.line(rng, text, "+", &[name, " ", "\n"]);
            let qualities = random_text(rng, "@+>;I!~5", letters.len());
            self.wrapped(rng, text, &qualities, &[" ", "\n"]);
        }
    }
}

/// A file's text and its records, none longer than `longest`.
fn random_file(rng: &mut Rng, longest: usize) -> (String, Vec<Record>) {
    let style = Style {
        fastq: rng.bool(),
        width: rng
            .choice([1, 2, 31, 32, 33, 60, 64, usize::MAX, usize::MAX])
            .unwrap(),
        untidy: rng.choice([1, 5, 1_000_000]).unwrap(),
    };
    let (mut text, mut records) = (String::new(), Vec::new());
    for _ in 0..rng.usize(1..6) {
        let (name_len, len) = (rng.usize(1..12), rng.usize(..=longest));
        let name = random_text(rng, "abcXYZ019|#\"'.:>@+;é", name_len);
        let alphabets = ["ACGT", "N", "ACGTacgtUuNnRYKMSWBDHV-.*_?~"];
        let alphabet = rng.choice(alphabets).unwrap();
        let letters = random_text(rng, alphabet, len);
        style.write(rng, &mut text, &name, &letters);
        records.push(record(name, letters));
    }
    if rng.bool() {
        text.pop();
    }
    (text, records)
}

#[test]
fn short_records_survive_any_form_and_read_size() {
    let forms = Form::all();
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let longest = rng.choice([3, 200]).unwrap();
        let (text, records) = random_file(rng, longest);
        let form = rng.choice(&forms).unwrap();
        let step = rng.choice([1, 5, 100, 333, usize::MAX]).unwrap();
        assert_eq!(parse(&form.save(&text), step), Ok(records), "seed {seed}");
    }
}

#[test]
fn records_longer_than_a_buffer_survive_from_a_file() {
    let (forms, folder) = (Form::all(), tempfile::tempdir().unwrap());
    // The name says nothing true about the content.
    let path = folder.path().join("a b.fa.gz");
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (text, records) = random_file(rng, 150_000);
        let bytes = match seed % 4 {
            0 => rng.choice(&forms).unwrap().save(&text),
            1 => text.replace('\n', "\r\n").into_bytes(),
            _ => text.into_bytes(),
        };
        fs::write(&path, bytes).unwrap();
        let mut found = Vec::new();
        read(&Source::new(&path), &mut found).unwrap();
        assert!(found == records, "seed {seed}");
    }
}
