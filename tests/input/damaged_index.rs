//! A damaged index gives an error or the right answer.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::process::{Command, Output};

use mumph::{Index, IndexBuilder, Options};

use crate::{Folder, MUMPH, dna, expected};

fn indexed() -> (Folder, Vec<u8>) {
    let folder = Folder::new();
    folder.succeeds("mumph index ref.fa -o index && mumph info --verify index");
    let bytes = folder.read("index");
    (folder, bytes)
}

fn run(folder: &Folder, arguments: &str) -> Output {
    let mut command = Command::new(MUMPH);
    let command = command.args(arguments.split(' '));
    command.current_dir(folder.path("")).output().unwrap()
}

fn is_refusal(output: &Output) -> bool {
    let message = String::from_utf8_lossy(&output.stderr);
    output.status.code() == Some(1) && message.lines().count() == 1 && message.contains("bad:")
}

/// Every offset near both ends, and a spread of those between.
fn offsets(len: usize) -> impl Iterator<Item = usize> {
    let step = (len / 300) | 1;
    (0..len).filter(move |&at| at < 100 || at + 20 > len || at % step == 0)
}

#[test]
fn a_cut_or_lengthened_index_is_refused() {
    let (folder, bytes) = indexed();
    let longer = [&bytes[..], b"\0"].concat();
    for bad in offsets(bytes.len())
        .map(|len| &bytes[..len])
        .chain([&*longer])
    {
        folder.write("bad", bad);
        for arguments in ["-x bad query.fa", "info bad"] {
            let output = run(&folder, arguments);
            assert!(is_refusal(&output), "{} bytes: {output:?}", bad.len());
        }
    }
}

#[test]
fn a_changed_byte_never_changes_the_answer_and_always_fails_verification() {
    let (folder, bytes) = indexed();
    let ems = run(&folder, "ems -x index query.fa").stdout;
    let mut rng = fastrand::Rng::with_seed(1);
    for at in offsets(bytes.len()) {
        let mut bad = bytes.clone();
        bad[at] ^= rng.u8(1..);
        folder.write("bad", bad);
        for (arguments, answer) in [
            ("-x bad query.fa", expected().as_bytes()),
            ("ems -x bad query.fa", &ems),
        ] {
            let output = run(&folder, arguments);
            let right = output.status.success() && output.stdout == answer;
            let refused = is_refusal(&output) && answer.starts_with(&output.stdout);
            assert!(right || refused, "byte {at}: {output:?}");
        }
        let output = run(&folder, "info --verify bad");
        assert!(is_refusal(&output), "byte {at}: {output:?}");
    }
}

#[test]
fn a_newer_index_and_other_files_are_named() {
    let (folder, mut bytes) = indexed();
    bytes[8] = 99;
    folder.write("newer", bytes);
    folder.refuses("mumph -x newer query.fa", "version 99");
    folder.refuses("mumph info ref.fa", "not a mumph index");
}

/// Blocks are checked only when first read, which an index of a few blocks cannot show.
#[test]
fn damage_in_a_large_index_is_met_or_harmless() {
    let folder = Folder::new();
    let (path, genome) = (folder.path("index"), dna(7, 40_000));
    let index = IndexBuilder::new().add_record("g", "r", &genome);
    let index = index.build().unwrap();
    index.save(&path).unwrap();
    let query = format!("{}{}", &genome[30_000..30_050], &genome[500..600]);
    let right = index.find_matches(&query, &Options::default()).unwrap();
    assert_eq!(right.len(), 2);

    let bytes = folder.read("index");
    let file = File::options().write(true).open(&path).unwrap();
    let (mut met, mut harmless) = (0, 0);
    for (at, sound) in (0..).step_by(256).zip(bytes.chunks(256)) {
        let flipped: Vec<u8> = sound.iter().map(|byte| !byte).collect();
        file.write_all_at(&flipped, at).unwrap();
        if let Ok(damaged) = Index::open(&path) {
            match damaged.find_matches(&query, &Options::default()) {
                Ok(matches) => {
                    assert_eq!(matches, right, "at {at}");
                    harmless += 1;
                }
                Err(_) => met += 1,
            }
        }
        file.write_all_at(sound, at).unwrap();
    }
    assert!(met > 0 && harmless > 0);
}
