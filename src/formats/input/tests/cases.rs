//! Small files with known results, each saved in every form and read in steps of several sizes.

use super::forms::{Form, Packing};
use super::{parse, record};

const TWO: &[(&str, &str)] = &[("a", "ACGTAC"), ("b", "GGT")];

#[rustfmt::skip]
const ORDINARY: &[(&str, &[(&str, &str)])] = &[
    ("", &[]),
    ("\n \n\t\n", &[]),
    ("; only a comment", &[]),
    (">a\nACGTAC\n>b\nGGT\n", TWO),
    (">a one\nACG\nTAC\n>b\ttwo > 1\nG\nG\nT", TWO),
    ("\n\n>a\n\nACG\n \nTAC\n\n>b\nGGT\n\n\n", TWO),
    (";x\n>a\n;>y\nACG ; the start\nTAC\n; z\n>b\nGGT\n;", TWO),
    ("> a\nACGTAC\n  >\t b \nGGT \n\u{1a}", TWO),
    (">a\n  1 ACG TAC 6\n>b\n\tG\u{a0}GT\u{c}\n", TWO),
    (">a\nACGTAC\n\u{feff}>b\nGGT\n", TWO),
    (">a\nacgtACGTuU\n", &[("a", "acgtACGTuU")]),
    (">a\nNRYKMSWBDHVX-.*_?~=nx\n", &[("a", "NRYKMSWBDHVX-.*_?~=nx")]),
    (">a\nACGTACGTEFILPQACGTACGT\n", &[("a", "ACGTACGTEFILPQACGTACGT")]),
    (">a\n>b\nNNNN\n>c", &[("a", ""), ("b", "NNNN"), ("c", "")]),
    (">gi|1|\"x'#1#é𝔸, d\nAC\n", &[("gi|1|\"x'#1#é𝔸,", "AC")]),
    ("@a\nACGTAC\n+\nIIIIII\n@b\nGGT\n+\nIII\n", TWO),
    ("@a x\nACGTAC\n+a x\n@IIIII\n@b y\nGGT\n+b y\n+>;", TWO),
    ("@a x\nACGTAC\n+a\n;IIIII\n@b y\nGGT\n+b\n@@@\n", TWO),
    ("@a\nACG\nTAC\n+\nII\n@I\n+I\n@b\nG\nGT\n+\n@\n@@\n", TWO),
    ("\n@a\n\nACGTAC\n\n+\n\nIIIIII\n\n;c\n@b\nGGT\n+\nIII\n\n\n", TWO),
    ("@ a\nACG TAC \n+ \nIII III \n\u{feff}@ b\nGGT \n+\nIII \n", TWO),
    ("@a\n\n+\n\n@é\nn\n+\n#\n@c\n\n+\n", &[("a", ""), ("é", "n"), ("c", "")]),
];

#[rustfmt::skip]
const REFUSED: &[(&str, &str)] = &[
    (">a\nACGT\nACGT>b\nAC\n", "f:3: record 'a': '>' inside a sequence line"),
    (">a\nACGT 4>b\nAC\n", "f:2: record 'a': '>' inside a sequence line"),
    (">a\nAC\n\n> \nAC\n", "f:4: the header has no name"),
    (">a\nAC\n>p\nMKVLAAGIEQRLLDEF\n", "f:3: record 'p': this looks like protein"),
    (">a\nAC\nAC\0\0\0\0\n", "f:3: byte 0x00 in a sequence line"),
    (">a\nAC\n>b\0\0\0\0", "f:3: byte 0x00 in a header line"),
    (">a\nAC\u{2013}GT\n", "f:2: byte 0xE2 in a sequence line"),
    (">a\nAC\n<html>\n", "f:3: record 'a': a line that starts with '<'"),
    (">a\nAC\n{\"error\":\"rate limit\"}\n", "f:3: record 'a': a line that starts with '{'"),
    (">a\nAC\n# a note\nAC\n", "f:3: record 'a': a line that starts with '#'"),
    (">a\nAC\n@b\nAC\n+\nII\n", "f:3: record 'a': a line that starts with '@' in FASTA"),
    ("@a\nAC\n+\nII\n>b\nAC\n", "f:5: a line that starts with '>' in FASTQ"),
    ("@a\nAC\n+\nII\n@b", "f:5: record 'b': the file is cut short"),
    ("@a\nAC\n+\nII\n@b\nAC\n", "f:5: record 'b': the file is cut short"),
    ("@a\nAC\n+\nII\n@bb\nAC\n+b", "f:7: record 'bb': the file is cut short"),
    ("@a\nAC\n+\nII\n@b\nAC\n+\n", "f:7: record 'b': 2 bases but 0 quality values"),
    ("@a\nAC\n+\nII\n@b\nAC\n+\nI", "f:8: record 'b': 2 bases but 1 quality values"),
    ("@a\nAC\n+\nII\n@b\nAC\n+\nIII\n", "f:8: record 'b': 2 bases but 3 quality values"),
    ("@a\nACG\n+\nII\n@b\nAC\n+\nII\n", "f:4: record 'a': 3 bases but 2 quality values"),
    ("@a\nACGT\n+\nII\n@b\nAC\n+\nII\n", "f:6: record 'a': its qualities are followed by"),
    ("@a\nAC\n+\nII@b\nAC\n+\nII\n", "f:4: record 'a': 2 bases but 4 quality values"),
    ("@a\nAC\n+\nII\n@b\nAC\n+c\nII\n@d", "f:7: record 'b': its '+' line has another name"),
    ("@a\nAC\n@b\nAC\n+\nII\n", "f:3: record 'a': a new header before its '+' line"),
    ("@a\nAC\n+\nII\n@\nAC\n+\nII\n", "f:5: the header has no name"),
    ("@a\nAC\n+\nII\n@b\nAC\n+\nI\0\n", "f:8: byte 0x00 in a quality line"),
    ("@a\nAC\n+\nII\n@p\nMEFILPQ\n+\nIIIIIII\n", "f:5: record 'p': this looks like protein"),
    ("ID   X1; SV 1\n", "f:1: this looks like EMBL"),
    ("@HD\tVN:1.6\n@SQ\tSN:a\tLN:4\n", "f:1: this looks like SAM"),
    ("r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n", "f:1: this looks like SAM"),
    ("\n<!DOCTYPE html>\n<html>", "f:2: this looks like a web page"),
    ("ACGTACGT\nACGT\n", "f:1: this looks like sequence without a header"),
    ("chr1\t100\t6\t60\t61\n", "f:1: this looks like a .fai index"),
    ("sample,fasta\na,a.fa\n", "f:1: this looks like a sample sheet"),
    ("x/a.fa\nx/b.fa\n", "f:1: this looks like a list of files"),
    ("My genes\n>a\nAC\n", "f:1: not FASTA or FASTQ: a record starts with '>' or '@', but this line is 'My genes'"),
];

fn steps(form: Form) -> &'static [usize] {
    match form.packing {
        Packing::None => &[1, 2, 3, 7, usize::MAX],
        _ => &[1, usize::MAX],
    }
}

#[test]
fn ordinary_files_read_alike_in_every_form() {
    for form in Form::all() {
        for (text, records) in ORDINARY {
            let expected = Ok(records.iter().map(|(name, s)| record(name, s)).collect());
            let bytes = form.save(text);
            for &step in steps(form) {
                assert_eq!(parse(&bytes, step), expected, "{text:?} {form:?} {step}");
            }
        }
    }
}

#[test]
fn faults_are_named_alike_in_every_form() {
    for form in Form::all() {
        for (text, expected) in REFUSED {
            let bytes = form.save(text);
            for &step in steps(form) {
                let message = parse(&bytes, step).expect_err(text);
                assert!(message.starts_with(expected), "{message} {form:?} {step}");
            }
        }
    }
}

#[test]
fn latin_1_names_keep_their_bytes() {
    let records = parse(b">caf\xe9 d\xe9j\xe0\nAC\xa0GT\n", 1);
    assert_eq!(records, Ok(vec![record(b"caf\xe9", "ACGT")]));
}

#[test]
fn binary_files_are_named() {
    let tar = [&b"a.fa"[..], &[0; 253], b"ustar\0", &[0; 249], b">a\nAC\n"].concat();
    let cases = [
        (Packing::Bgzf.pack(b"BAM\x01\0\0\0\0"), "looks like BAM"),
        (b"\x89MUMPH\r\n\x01\0".to_vec(), "looks like a mumph index"),
        (b"PK\x03\x04\x14\0\0\0".to_vec(), "looks like a ZIP archive"),
        (Packing::Gzip.pack(&tar), "looks like a tar archive"),
        (b"\xff\xfe\0\0>\0\0\0".to_vec(), "looks like UTF-32"),
        (vec![0; 100], "looks like binary data"),
        (
            b"\xff\xfe>\0a\0\n\0A".to_vec(),
            "f:2: the UTF-16 text is cut",
        ),
        (
            b">\0a\0\n\0\0\xd8A\0".to_vec(),
            "f:2: the UTF-16 text is damaged",
        ),
    ];
    for (bytes, expected) in cases {
        for step in [1, usize::MAX] {
            let message = parse(&bytes, step).unwrap_err();
            assert!(message.contains(expected), "{message}");
        }
    }
}
