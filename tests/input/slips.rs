//! A slip on the command line, or by another program, loses nothing.

use std::io::Read;
use std::os::unix::fs::MetadataExt;

use crate::{Folder, await_some, dna, expected, gzip};

/// Each command up to the name of an output that holds no sequences, with the inputs that follow it.
const OUTPUTS: [(&str, &str); 16] = [
    ("-x ref.fa -o", "query.fa"),
    ("-x ref.fa --summary", "query.fa"),
    ("index -o", "ref.fa"),
    ("ems -x ref.fa -o", "query.fa"),
    ("mummer -o", "ref.fa query.fa"),
    ("dist -o", "ref.fa query.fa"),
    ("dist -x ref.fa -o", "query.fa"),
    ("align -f maf -o", "ref.fa query.fa"),
    ("align --summary", "ref.fa query.fa"),
    ("node leaf -o", "ref.fa"),
    ("map -x ref.fa -o", "query.fa"),
    ("diff -f vcf -o", "ref.fa query.fa"),
    ("diff --rearrangements", "ref.fa query.fa"),
    ("nucmer --delta", "ref.fa query.fa"),
    ("multi -o", "ref.fa query.fa"),
    ("man -o", ""),
];

#[test]
fn only_force_replaces_a_file_of_sequences() {
    let folder = Folder::new();
    let genomes = [
        ("a.fa", b">a\nACGT\n".to_vec()),
        ("packed", gzip("@a\nACGT\n+\nIIII\n")),
        ("a.gbk", b"LOCUS a 4 bp\nORIGIN\n 1 acgt\n//\n".to_vec()),
    ];
    for (command, inputs) in OUTPUTS {
        for (name, genome) in &genomes {
            folder.write(name, genome);
            folder.refuses(&format!("mumph -q {command} {name} {inputs}"), "--force");
            assert_eq!(folder.read(name), *genome);
        }
        folder.succeeds(&format!("mumph {command} a.fa {inputs} --force"));
        assert_ne!(folder.read("a.fa"), genomes[0].1);
        // An earlier result is no file of sequences, even in MUMmer's format.
        folder.succeeds(&format!("mumph {command} a.fa {inputs}"));
    }
}

#[test]
fn only_force_replaces_an_input() {
    let folder = Folder::new();
    folder.refuses("mumph -x ref.fa query.fa -o ./query.fa", "also an input");
    folder.refuses(
        "mumph -x ref.fa query.fa --force >> query.fa",
        "also an input",
    );
    folder.refuses(
        "mumph -x ref.fa query.fa --force -o out --summary ./out",
        "two outputs",
    );
    folder.succeeds("mumph -x ref.fa query.fa -o query.fa --force");
    assert_eq!(folder.read("query.fa"), expected().as_bytes());
}

#[test]
fn a_replaced_file_keeps_its_group_and_mode() {
    let folder = Folder::new();
    // Root may choose any group, and another user the last of their own.
    folder
        .succeeds("touch out; chmod 640 out; chgrp 4242 out || chgrp $(id -G | sed 's/.* //') out");
    let state = || {
        folder
            .path("out")
            .metadata()
            .map(|file| (file.gid(), file.mode()))
            .unwrap()
    };
    let before = state();
    folder.succeeds("mumph -x ref.fa query.fa -o out");
    assert_eq!((state(), folder.read("out")), (before, expected().into()));
}

#[test]
fn a_broken_pipe_is_an_error_on_a_named_output() {
    let folder = Folder::new();
    folder.write("many.fa", folder.query.repeat(5000));
    folder.succeeds("mkfifo pipe");
    let script = "head -c 1 pipe > /dev/null & mumph -q -x ref.fa many.fa -o pipe";
    folder.refuses(script, "pipe: Broken pipe");
    folder.succeeds("set -o pipefail; mumph -x ref.fa many.fa -o /dev/stdout | head -c 1");
}

#[test]
fn an_index_that_changes_during_a_search_ends_the_run() {
    let folder = Folder::new();
    folder.write("other.fa", format!(">other\n{}\n", dna(9, 20_000)));
    folder.succeeds("mumph index other.fa -o other");
    for (change, is_harmless) in [
        ("truncate -s 100 idx", false),
        ("cp other idx", false),
        ("dd if=other of=idx bs=1k count=2 conv=notrunc", false),
        ("mumph index other.fa -o idx", true),
        ("touch idx", true),
    ] {
        folder.succeeds("mumph index ref.fa -o idx");
        let mut running = folder.start("exec mumph -q -x idx");
        running.send(format!("{}>", folder.query));
        let mut rows = vec![0; expected().len()];
        running
            .0
            .stdout
            .as_mut()
            .unwrap()
            .read_exact(&mut rows)
            .unwrap();
        // A file's times move in steps of a few milliseconds.
        folder.succeeds(&format!("sleep 0.02; {change}"));
        // The run may have ended already.
        let mut input = running.0.stdin.take().unwrap();
        let _ = std::io::Write::write_all(&mut input, &folder.query.as_bytes()[1..]);
        drop(input);
        let status = await_some(|| running.0.try_wait().unwrap());
        let message = std::io::read_to_string(running.0.stderr.take().unwrap()).unwrap();
        let rest = std::io::read_to_string(running.0.stdout.take().unwrap()).unwrap();
        if is_harmless {
            assert_eq!(
                (status.code(), &*rest),
                (Some(0), Folder::ROWS),
                "{change}: {message}"
            );
        } else {
            assert_eq!((status.code(), &*rest), (Some(1), ""), "{change}");
            assert!(
                message.starts_with("mumph: idx: the index was cut"),
                "{message}"
            );
        }
    }
}

#[test]
fn a_glob_after_an_output_of_sequences_replaces_no_genome() {
    let folder = Folder::new();
    folder.refuses(
        "mumph align --core *.fa",
        "query.fa: the output would replace",
    );
    folder.succeeds("cp ref.fa same.fa");
    for _ in 0..2 {
        folder.succeeds("mumph align --core core.fa ref.fa same.fa");
    }
}
