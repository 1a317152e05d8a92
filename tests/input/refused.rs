//! Bad input gets one line that names the file and the cause, and status 1.

use crate::{Folder, gzip};

#[test]
fn malformed_files_are_refused_as_reference_and_as_query() {
    let folder = Folder::new();
    let whole = gzip(&folder.query);
    let mut wrong_checksum = whole.clone();
    wrong_checksum[whole.len() - 6] ^= 1;
    let bam = gzip(b"BAM\x01\0\0\0\0");
    let cases: [(&[u8], &str); 10] = [
        (&whole[..whole.len() - 1], "the gzip data is cut short"),
        (&wrong_checksum, "the gzip data is damaged"),
        (b"@a\nACGT\n+\nIII", "bad:4: record 'a': 4 bases but 3"),
        (b">a\nACGT>b\nAC\n", "bad:2: record 'a': '>' inside"),
        (
            b">p\nMKVLAAGIEQRLLDEF\n",
            "bad:1: record 'p': this looks like protein",
        ),
        (b"LOCUS       X\n", "bad:1: this looks like GenBank"),
        (b"@HD\tVN:1.6\n", "bad:1: this looks like SAM"),
        (&bam, "bad:1: this looks like BAM"),
        (b"<!DOCTYPE html>", "bad:1: this looks like a web page"),
        (&[b'>'; 2 << 20], "bad:1: the header is longer than"),
    ];
    for (bytes, expected) in cases {
        folder.write("bad", bytes);
        for command in [
            "index ref.fa bad",
            "-x bad query.fa",
            "-x ref.fa query.fa bad",
            "ems -x ref.fa bad",
            "dist ref.fa bad",
            "align ref.fa bad",
        ] {
            folder.refuses(&format!("mumph {command} -o out.maf"), expected);
        }
        let piped = expected.replace("bad:", "<stdin>:");
        folder.refuses("cat bad 2>/dev/null | mumph -x ref.fa", &piped);
    }
}

#[test]
fn an_index_given_as_sequence_is_called_an_index() {
    let folder = Folder::new();
    folder.succeeds("mumph index ref.fa -o x");
    for script in ["mumph -x ref.fa x", "mumph dist ref.fa <(cat x)"] {
        folder.refuses(script, ":1: this looks like a mumph index");
    }
}

#[test]
fn references_without_sequence_or_with_one_name_are_refused() {
    let folder = Folder::new();
    folder.write("empty.fa", "");
    folder.write("headers.fa", ">a\n>b\n");
    folder.write("d/ref.fna", &folder.query);
    for (command, expected) in [
        ("index ref.fa empty.fa query.fa", "empty.fa: no sequence"),
        ("index ref.fa headers.fa", "headers.fa: no sequence"),
        ("dist ref.fa empty.fa query.fa", "empty.fa: no sequence"),
        ("dist ref.fa d/ref.fna", "'ref' is also that of ref.fa"),
        ("align ref.fa empty.fa query.fa", "empty.fa: no sequence"),
        ("-x empty.fa query.fa", "empty.fa: "),
        ("index ref.fa d/ref.fna", "'ref' is also that of ref.fa"),
    ] {
        folder.refuses(&format!("mumph {command} -o out.maf"), expected);
    }
}

/// Nobody ever writes to `silent`, so a command that began its work there would not return.
#[test]
fn missing_files_and_bad_outputs_are_found_before_the_work() {
    let folder = Folder::new();
    folder.succeeds("mkfifo silent; mkdir d");
    for (command, expected) in [
        ("index silent none.fa -o out", "none.fa: No such file"),
        ("index silent d -o out", "d: this is a folder"),
        ("-x ref.fa silent none.fa", "none.fa: No such file"),
        ("-x silent none.fa", "none.fa: No such file"),
        ("-x none silent", "none: No such file"),
        ("index silent -o no/out", "the folder no does not exist"),
        (
            "-x silent query.fa -o no/out",
            "the folder no does not exist",
        ),
        (
            "ems -x silent query.fa -o no/out",
            "the folder no does not exist",
        ),
        (
            "dist silent ref.fa -o no/out",
            "the folder no does not exist",
        ),
        (
            "align silent ref.fa -o a.maf -o no/a.gfa",
            "the folder no does not exist",
        ),
        (
            "align silent ref.fa -o a.maf -o ./a.maf",
            "two outputs have this name",
        ),
        ("index silent -o d", "not a folder"),
    ] {
        folder.refuses(&format!("exec mumph {command}"), expected);
    }
}

#[test]
fn an_unwritable_folder_or_file_is_refused() {
    let folder = Folder::new();
    // Root may write anywhere, unless it gives up that capability.
    let user = "$(test $UID = 0 && echo setpriv --bounding-set=-dac_override --inh-caps=-all)";
    folder.succeeds("mkdir -m 555 locked; echo kept > kept; chmod 444 kept");
    let script = |output| format!("{user} mumph index ref.fa -o {output}");
    folder.refuses(&script("locked/out"), "cannot write in the folder locked");
    folder.refuses(&script("kept"), "kept: Permission denied");
}

#[test]
fn an_output_that_is_also_an_input_is_refused_and_kept() {
    let folder = Folder::new();
    folder.write("list", "ref.fa\n");
    folder.write("sheet", "sample,fasta\na,ref.fa\n");
    folder.succeeds("mumph index ref.fa -o index; ln -s query.fa link");
    let contents = || {
        folder
            .names()
            .iter()
            .map(|name| folder.read(name))
            .collect()
    };
    let before: Vec<_> = contents();
    for command in [
        "index ref.fa -o ./ref.fa",
        "index --list list -o ref.fa",
        "index --list list -o list",
        "index --samples sheet -o sheet",
        "dist ref.fa query.fa -o query.fa",
        "info index -o index",
        "-x index query.fa -o index",
        "-x index query.fa -o link",
        "-x index -o query.fa < query.fa",
        "-x index query.fa >> query.fa",
        "ems -x ref.fa query.fa -o ref.fa",
    ] {
        folder.refuses(&format!("mumph {command}"), "also an input");
    }
    assert!(contents() == before);
}
