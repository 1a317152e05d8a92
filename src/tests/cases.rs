use super::properties::search;
use super::random::{Generator, index};
use crate::{Options, Strand};

/// Name, reference records, query, and forward MUMs of three bases or more as (reference start, query start, length).
type Case = (
    &'static str,
    &'static [&'static str],
    &'static str,
    &'static [(usize, usize, usize)],
);

const CASES: &[Case] = &[
    ("mismatch on each side", &["CGATTC"], "AGATTG", &[(1, 1, 4)]),
    ("twice in the reference", &["GATCGAT"], "GAT", &[]),
    ("in two records", &["GAT", "CGAT"], "GAT", &[]),
    ("twice in the query", &["GAT"], "GATCGAT", &[]),
    (
        "N does not match N",
        &["GATNCCA"],
        "GATNCCA",
        &[(0, 0, 3), (4, 4, 3)],
    ),
    (
        "N is not A",
        &["GATACCA"],
        "GATNCCA",
        &[(0, 0, 3), (4, 4, 3)],
    ),
    (
        "a run of N keeps its positions",
        &["NNNNNGATNNNCCA"],
        "CCAGAT",
        &[(11, 0, 3), (5, 3, 3)],
    ),
    (
        "no match crosses records",
        &["GAT", "CCA"],
        "GATCCA",
        &[(0, 0, 3), (0, 3, 3)],
    ),
    ("case and U", &["gauuaca"], "GATTACA", &[(0, 0, 7)]),
    ("a reference without a base", &["NNN", ""], "GATTACA", &[]),
    ("an empty query", &["GATTACA"], "", &[]),
];

#[test]
fn cases_hold_in_every_configuration() {
    let mut random = Generator::new(0);
    for &(name, records, query, expected) in CASES {
        let reference: Vec<_> = records
            .iter()
            .map(|record| (0, record.as_bytes().to_vec()))
            .collect();
        for _ in 0..50 {
            let mut options = Options::default().min_length(3).strand(Strand::Forward);
            options.tuning = random.options(options.mode, 1).tuning;
            let rows = search(
                &index(&reference, random.build_tuning()),
                &[query.into()],
                &options,
            );
            let found: Vec<_> = rows
                .iter()
                .map(|row| (row.ref_start, row.start, row.len))
                .collect();
            assert_eq!(found, expected, "{name} with {options:?}");
        }
    }
}
