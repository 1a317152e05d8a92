//! `mumph show-coords`, `mumph show-snps` and the hint for a mistyped command, through the binary.

use std::fs;
use std::io::Write;

use assert_cmd::Command;
use tempfile::TempDir;

/// The query's first record has a SNP and an extra base. Its second is reversed, and lacks a base.
const DELTA: &str = "r.fa q.fa.gz\nNUCMER\n>r a 24 13\n1 12 1 13 2 2 0\n-9\n0\n>r b 24 13\n11 24 13 1 1 1 0\n6\n0\n";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    write("x.delta", DELTA.as_bytes());
    write("r.fa", b">r\nACGTTGCAAGCTGGATCCATTAGC\n");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(b">a\nacgAtgcaTagct\n>b\nGCTAATGGTCCAG\n")
        .unwrap();
    write("q.fa.gz", &gzip.finish().unwrap());
    folder
}

/// Standard output with blanks for tabs, or standard error if the run must fail.
fn run(folder: &TempDir, status: i32, line: &str, input: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command.current_dir(folder).args(line.split(' '));
    let done = command.write_stdin(input).assert().code(status);
    let output = done.get_output();
    let text = [&output.stdout, &output.stderr][usize::from(status != 0)];
    String::from_utf8_lossy(text).replace('\t', " ")
}

#[test]
fn the_tables_give_the_planted_differences() {
    let folder = folder();
    assert_eq!(
        run(&folder, 0, "show-coords -THcld x.delta", ""),
        "1 12 1 13 12 13 84.62 24 13 50.00 100.00 1 1 r a\n11 24 13 1 14 13 92.86 24 13 58.33 100.00 1 -1 r b\n"
    );
    assert_eq!(
        run(&folder, 0, "show-snps -THx1 x.delta", ""),
        "4 T A 4 4 4 0 0 GTT GAT 1 1 r a\n8 . T 9 4 5 0 0 A.A ATA 1 1 r a\n16 T . 8 6 6 0 0 ATC A.C 1 -1 r b\n"
    );
    let chosen = run(&folder, 0, "show-coords -H -I 90 x.delta", "");
    assert_eq!(
        run(&folder, 0, "show-snps -STHC x.delta", &chosen),
        "16 T . 8 6 6 1 -1 r b\n"
    );
}

#[test]
fn a_link_acts_as_the_program_of_its_name() {
    let folder = folder();
    for name in ["show-coords", "show-snps"] {
        let link = folder.path().join(name);
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_mumph"), &link).unwrap();
        let mut command = Command::new(link);
        let done = command.current_dir(&folder).args(["-qT", "x.delta"]).ok();
        assert_eq!(
            String::from_utf8_lossy(&done.unwrap().stdout).replace('\t', " "),
            run(&folder, 0, &format!("{name} -qT x.delta"), "")
        );
    }
}

#[test]
fn files_that_do_not_fit_are_refused() {
    let folder = folder();
    for (from, to, cause) in [
        (
            " 24 13\n",
            " 25 13\n",
            "r.fa: record 'r' has 24 bases, and 25",
        ),
        (">r b", ">r c", "q.fa.gz: record 'c' is in the delta file"),
        ("r.fa", "gone.fa", "<stdin>:1: show-snps needs the sequence"),
        ("r.fa", "my r.fa", "<stdin>:1: expected two paths"),
    ] {
        let message = run(&folder, 1, "show-snps -", &DELTA.replace(from, to));
        assert!(message.contains(cause), "{message}");
    }
    assert!(run(&folder, 1, "show-coords -", "a b\nPROMER\n").contains("promer"));
    for (row, cause) in [("1 2 3 4 r a", "no alignment"), ("[S1]", "expected a row")] {
        assert!(run(&folder, 1, "show-snps -S x.delta", row).contains(cause));
    }
}

#[test]
fn a_mistyped_command_gets_a_suggestion() {
    let folder = folder();
    for (line, meant) in [
        ("algn a.fa b.fa --snps s.fa", "'align'"),
        ("mapp -x r.fa q.fa.gz", "'map'"),
        ("-t 2 indx r.fa", "'index'"),
        ("zzz", "unrecognized"),
    ] {
        let message = run(&folder, 2, line, "");
        assert!(message.contains(meant), "{message}");
        assert!(!message.contains("--index"), "{message}");
    }
    fs::copy(folder.path().join("r.fa"), folder.path().join("algn")).unwrap();
    assert!(run(&folder, 0, "algn -x r.fa", "").contains("0 24 +"));
    assert!(run(&folder, 1, "reads -x r.fa", "").contains("reads: No such file"));
}
