//! Reads a row of PAF, and checks all of it against the two sequences.

use std::ops::Range;

use crate::genomes::{Genome, reverse_complement};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub query_record: usize,
    pub query: Range<usize>,
    pub is_reverse: bool,
    pub genome: String,
    pub reference_record: usize,
    pub reference: Range<usize>,
    pub quality: usize,
    pub is_primary: bool,
    pub cigar: String,
    pub edits: usize,
}

/// Upper case, with N for what is no base.
fn plain(letters: &str) -> String {
    let upper = letters.to_ascii_uppercase();
    upper.replace(|letter| !"ACGT".contains(letter), "N")
}

impl Row {
    pub fn replayed(line: &str, genomes: &[Genome], query: &Genome) -> Self {
        let fields: Vec<&str> = line.split('\t').collect();
        let number = |field: usize| fields[field].parse::<usize>().unwrap();
        let tag = |name: &str| {
            fields[12..]
                .iter()
                .find_map(|tag| tag.strip_prefix(name))
                .unwrap()
        };
        let record = |field: usize| fields[field].rsplit('r').next().unwrap().parse().unwrap();
        let row = Self {
            query_record: record(0),
            query: number(2)..number(3),
            is_reverse: fields[4] == "-",
            genome: tag("gn:Z:").into(),
            reference_record: record(5),
            reference: number(7)..number(8),
            quality: number(11),
            is_primary: tag("tp:A:") == "P",
            cigar: tag("cg:Z:").into(),
            edits: tag("NM:i:").parse().unwrap(),
        };
        let genome = genomes
            .iter()
            .find(|genome| genome.name == row.genome)
            .unwrap();
        let (theirs, ours) = (
            &genome.records[row.reference_record],
            &query.records[row.query_record],
        );
        assert_eq!((number(1), number(6)), (ours.len(), theirs.len()));
        let (theirs, mut ours) = (
            plain(&theirs[row.reference.clone()]),
            plain(&ours[row.query.clone()]),
        );
        if row.is_reverse {
            ours = reverse_complement(&ours);
        }
        let (cs, equal, columns) = replay(&row.cigar, &theirs, &ours);
        assert_eq!(
            (tag("cs:Z:"), number(9), number(10)),
            (&cs[..], equal, columns)
        );
        assert_eq!(row.edits, columns - equal);
        row
    }
}

/// The `cs` string of a CIGAR that spells both sequences, its equal columns, and all its columns.
fn replay(cigar: &str, mut reference: &str, mut query: &str) -> (String, usize, usize) {
    let (mut cs, mut equal, mut columns) = (String::new(), 0, 0);
    let runs: Vec<_> = cigar.split_inclusive(['=', 'X', 'I', 'D']).collect();
    assert!(runs[0].ends_with(['=', 'X']) && cigar.ends_with(['=', 'X']));
    for run in runs {
        let (len, operation) = run.split_at(run.len() - 1);
        let len: usize = len.parse().unwrap();
        let (theirs, ours);
        (theirs, reference) = reference.split_at(if operation == "I" { 0 } else { len });
        (ours, query) = query.split_at(if operation == "D" { 0 } else { len });
        for (a, b) in theirs.chars().zip(ours.chars()) {
            assert_eq!(a == b && a != 'N', operation == "=", "{a} and {b} in {run}");
            if operation == "X" {
                cs += &format!("*{a}{b}").to_lowercase();
            }
        }
        match operation {
            "=" => (cs, equal) = (cs + &format!(":{len}"), equal + len),
            "I" => cs += &format!("+{ours}").to_lowercase(),
            "D" => cs += &format!("-{theirs}").to_lowercase(),
            _ => {}
        }
        columns += len;
    }
    assert_eq!((reference, query), ("", ""));
    (cs, equal, columns)
}
