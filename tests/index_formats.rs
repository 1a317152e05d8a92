//! An index of every released format version still opens, whole. These files never change.

use std::io::Read;
use std::path::Path;

use assert_cmd::Command;
use mumph::{Index, IndexBuilder, Mode, Options};

/// `version-N.NAME.mumph` is `mumph index --genome-by record` of `NAME.fa.gz`.
const VERSIONS: [u32; 2] = [1, 2];

#[test]
fn a_collection_in_every_format_version_answers_as_a_new_index_does() {
    answers_as_a_new_index("collection");
}

#[test]
fn a_single_genome_in_every_format_version_answers_as_a_new_index_does() {
    answers_as_a_new_index("genome");
}

fn answers_as_a_new_index(source: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/formats");
    let (file, mut fasta) = (
        std::fs::File::open(folder.join(format!("{source}.fa.gz"))).unwrap(),
        String::new(),
    );
    flate2::read::GzDecoder::new(file)
        .read_to_string(&mut fasta)
        .unwrap();
    let lines: Vec<_> = fasta.lines().collect();
    let records: Vec<_> = lines
        .chunks(2)
        .map(|record| (&record[0][1..], record[1]))
        .collect();
    let add = |builder: IndexBuilder, &(name, letters): &(&str, &str)| {
        builder.add_record(name, name, letters)
    };
    let new = records
        .iter()
        .fold(IndexBuilder::new(), add)
        .build()
        .unwrap();

    for version in VERSIONS {
        let name = format!("version-{version}.{source}.mumph");
        let path = folder.join(&name);
        Command::new(env!("CARGO_BIN_EXE_mumph"))
            .args(["info", "--verify"])
            .arg(&path)
            .assert()
            .success();
        let (old, mut compared) = (Index::open(&path).unwrap(), 0);
        for pair in records.windows(2).step_by(9) {
            let mut query = [&pair[0].1[700..], &pair[1].1[..900]].concat().into_bytes();
            (query.iter_mut().step_by(131)).for_each(|base| *base = b'A');
            let lengths = |index: &Index| {
                Vec::from_iter(
                    index
                        .ems(&query)
                        .unwrap()
                        .iter()
                        .map(|row| (row.len, row.slen)),
                )
            };
            assert_eq!(lengths(&old), lengths(&new), "{name}");
            for options in [
                Options::default(),
                Options::default().min_length(1),
                Options::default().per_genome(true),
                Options::default().mode(Mode::MaxMatch),
            ] {
                let matches = old.find_matches(&query, &options).unwrap();
                assert_eq!(
                    matches,
                    new.find_matches(&query, &options).unwrap(),
                    "{name}"
                );
                compared += matches.len();
            }
        }
        assert!(compared > 1000, "{name}");
    }
}

#[test]
fn damage_anywhere_in_a_file_of_version_1_is_refused() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/formats");
    let sound = std::fs::read(fixtures.join("version-1.collection.mumph")).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    for at in (0..sound.len()).step_by(257) {
        let mut bytes = sound.clone();
        bytes[at] ^= 1;
        std::fs::write(&file, bytes).unwrap();
        assert!(Index::open(&file).is_err(), "byte {at}");
    }
}

/// `version-3.collection.mumph` is `mumph index --genome-by record --min-length 20` of `collection.fa.gz`.
#[test]
fn a_link_index_of_version_3_answers_and_grows_as_a_new_one_does() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/formats");
    let output = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
        let done = command
            .args(arguments.split(' '))
            .current_dir(&fixtures)
            .assert();
        done.success().get_output().stdout.clone()
    };
    output("info --verify version-3.collection.mumph");
    for options in ["-m maxmatch", "--per-genome --across-strands"] {
        let [old, new] = [
            "version-3.collection.mumph",
            "collection.fa.gz --genome-by record",
        ]
        .map(|index| output(&format!("-x {index} {options} collection.fa.gz")));
        assert!(old == new && old.len() > 10_000, "{options}");
    }
    let [grown, new] = [
        "version-3.collection.mumph",
        "collection.fa.gz --min-length 20",
    ]
    .map(|first| output(&format!("index {first} ../query.fa.gz --genome-by record")));
    assert!(grown == new);
}
