//! `mumph multi`, as users run it.

use std::fs;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use tempfile::TempDir;

/// All three have GATTACAGGC, `b` on the reverse strand of its second record. Only `a` and `c` have TTCCCTGAGT.
const GENOMES: [(&str, &str); 3] = [
    ("a.fa", ">chr\nGATTACAGGCNTTCCCTGAGT\n"),
    ("b.fa", ">x\nAAAA\n>y\nTTGCCTGTAATCT\n"),
    ("c.fa", ">chr\nttccctgagtcgattacaggct\n"),
];

const OF_ALL: &str = "\
mum genome record start end strand
0 a chr 0 10 +
0 b y 2 12 -
0 c chr 11 21 +
";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in GENOMES {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn mumph(folder: &TempDir, arguments: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command.current_dir(folder).args(arguments.split(' '));
    command.assert()
}

fn stderr(run: &Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stderr).into()
}

#[test]
fn files_and_an_index_give_the_same_table() {
    let folder = folder();
    mumph(&folder, "index a.fa b.fa c.fa -o idx").success();
    let of_two = format!("{OF_ALL}1 a chr 11 21 +\n1 c chr 0 10 +\n");
    for genomes in ["a.fa b.fa c.fa", "-x idx", "idx"] {
        for (options, expected) in [("-t 1", OF_ALL), ("-t 2 --min-genomes 2", &of_two)] {
            let run = mumph(&folder, &format!("multi -l 8 {genomes} {options}"));
            run.success().stdout(expected.replace(' ', "\t"));
        }
    }
}

#[test]
fn a_mums_file_gets_its_lengths() {
    let folder = folder();
    mumph(&folder, "multi -l 8 -k 2 a.fa b.fa c.fa -o core.mums").success();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("core.mums"), "10\t0,6,11\t+,-,+\n10\t11,,0\t+,,+\n");
    let path = format!("{}/", folder.path().canonicalize().unwrap().display());
    let lengths =
        "a.fa * 21\na.fa chr 21\nb.fa * 17\nb.fa x 4\nb.fa y 13\nc.fa * 22\nc.fa chr 22\n";
    assert_eq!(read("core.lengths").replace(&path, ""), lengths);
}

#[test]
fn an_empty_result_gets_a_warning() {
    let run = mumph(&folder(), "multi a.fa b.fa c.fa").success();
    assert!(stderr(&run).contains("0 multi-MUMs"), "{}", stderr(&run));
    run.stdout("mum\tgenome\trecord\tstart\tend\tstrand\n");
}

#[test]
fn impossible_requests_leave_no_file() {
    let folder = folder();
    for (arguments, status, message) in [
        ("b.fa -o out.mums", 2, "--genome-by record"),
        ("a.fa b.fa -k 3 -o out.mums", 2, "only 2 genomes"),
        ("a.fa b.fa -k 1 -o out.mums", 2, "--min-genomes"),
        ("a.fa d.fa -o out.mums", 1, "d.fa"),
        ("a.fa b.fa -o c.fa", 1, "--force"),
    ] {
        let run = mumph(&folder, &format!("multi {arguments}")).code(status);
        assert!(stderr(&run).contains(message), "{}", stderr(&run));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), GENOMES.len());
    }
}
