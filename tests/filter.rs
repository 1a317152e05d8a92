//! The filter's formats and options, through the binary.

use std::fs;

use assert_cmd::Command;
use tempfile::TempDir;

/// `one` has the query's GATTACAG on the forward strand; `two` has it too, and CCGTTAAGC reversed.
const FILES: [(&str, &str); 3] = [
    ("one.fa", ">chr first\nCCNNGATTACAGTT\n"),
    ("two.fa", ">chr\nTGATTACAGA\n>plasmid\nAGCTTAACGGA\n"),
    ("query.fa", ">q\nAGATTACAGCCGTTAAGCC\n>none\nNNNN\n"),
];

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        fs::write(folder.path().join(name), text).unwrap();
    }
    run(&folder, "index one.fa two.fa -o idx");
    folder
}

fn mumph(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn run(folder: &TempDir, arguments: &str) -> String {
    let assert = mumph(folder, arguments).assert().success();
    String::from_utf8(assert.get_output().stdout.clone()).unwrap()
}

fn tabs(text: &str) -> String {
    text.replace(' ', "\t")
}

#[test]
fn tsv_is_zero_based_on_the_forward_strand() {
    let (folder, header) = (
        folder(),
        "query query_start query_end strand genome ref ref_start ref_end length\n",
    );
    let reverse = "q 9 18 - two plasmid 1 10 9\n";
    assert_eq!(
        run(&folder, "-x idx -l 8 query.fa"),
        tabs(&[header, reverse].concat())
    );
    let rows = [
        "q 1 9 + one chr 4 12 8\n",
        "q 1 9 + two chr 1 9 8\n",
        reverse,
    ];
    assert_eq!(
        run(&folder, "-x idx -l 8 query.fa --per-genome --no-header"),
        tabs(&rows.concat())
    );
    assert_eq!(
        run(
            &folder,
            "-x idx -l 8 query.fa --per-genome --no-header --genomes one"
        ),
        tabs(rows[0])
    );
    assert_eq!(
        run(&folder, "-x one.fa -l 8 query.fa --no-header"),
        tabs(rows[0])
    );
}

#[test]
fn paf_and_mummer_name_the_genome_where_records_share_a_name() {
    let folder = folder();
    let paf = |target| {
        tabs(&format!(
            "q 19 9 18 - {target} 11 1 10 9 9 255 cg:Z:9= cs:Z::9 gn:Z:two tp:A:P NM:i:0\n"
        ))
    };
    assert_eq!(
        run(&folder, "-x idx -l 9 -f paf query.fa"),
        paf("two#1#plasmid")
    );
    assert_eq!(
        run(&folder, "-x two.fa -l 9 -f paf query.fa"),
        paf("plasmid")
    );
    assert_eq!(
        run(&folder, "-x idx -l 9 -f mummer query.fa"),
        "> q\n> q Reverse\n  two#1#plasmid         2         2         9\n> none\n> none Reverse\n"
    );
}

#[test]
fn ems_has_a_row_for_every_position() {
    let folder = folder();
    fs::write(folder.path().join("short.fa"), ">s\nTACNG\n").unwrap();
    let rows = run(&folder, "ems -x one.fa short.fa");
    let expected = "query position ref ref_start len slen\ns 0 chr 7 3 1\ns 1 chr 8 2 1\n";
    assert!(rows.starts_with(&tabs(expected)), "{rows}");
    assert_eq!(rows.lines().nth(4), Some(&*tabs("s 3 . . 0 0")));
    assert_eq!(rows.lines().count(), 6);
}

#[test]
fn info_counts_genomes_records_and_letters() {
    let folder = folder();
    let info: serde_json::Value =
        serde_json::from_str(&run(&folder, "info idx --json --verify")).unwrap();
    // The text has 33 bases, a separator after each of four stretches, and its end.
    assert_eq!(
        ["genomes", "records", "bases", "n"].map(|key| &info[key]),
        [2, 3, 35, 38]
    );
    assert_eq!(
        info["bytes"],
        fs::metadata(folder.path().join("idx")).unwrap().len()
    );
    assert_eq!(run(&folder, "info idx --genomes"), "one\ntwo\n");
}

#[test]
fn conflicting_options_are_bad_usage_and_an_unknown_genome_is_bad_data() {
    let folder = folder();
    for (arguments, status, message) in [
        ("-x idx query.fa -l 0", 2, "--min-length"),
        ("-x idx query.fa --max-occurrences 2", 2, "-m maxmatch"),
        (
            "-x idx query.fa -m mem --across-strands",
            2,
            "--across-strands",
        ),
        ("-x idx query.fa -m mem --whole-query", 2, "--whole-query"),
        ("-x idx query.fa -m mem --genomes one", 2, "--per-genome"),
        ("-x idx query.fa --genome-by record", 2, "is an index"),
        ("-x - -", 2, "only once"),
        ("-l 5 info idx", 2, "--min-length stands before"),
        ("index one.fa -o idx.gz", 2, "cannot be compressed"),
        ("mummer -nonsense idx query.fa", 2, "nonsense"),
        (
            "-x idx query.fa --genomes one,three",
            1,
            "no genome 'three'",
        ),
    ] {
        let assert = mumph(&folder, arguments).assert().code(status).stdout("");
        let stderr = String::from_utf8_lossy(&assert.get_output().stderr);
        assert!(stderr.contains(message), "{arguments}: {stderr}");
    }
}

#[test]
fn completions_and_man_pages_know_the_options() {
    let folder = folder();
    assert!(run(&folder, "completions bash").contains("--per-genome"));
    assert!(run(&folder, "man").contains(r"\-\-per\-genome"));
    assert!(run(&folder, "man index").contains(r"\-\-genome\-by"));
}

/// Several batches, with one record that is cut many times among thousands of short ones.
#[test]
fn the_bytes_are_the_same_at_any_thread_count() {
    let (folder, mut rng) = (folder(), fastrand::Rng::with_seed(7));
    let genome: String = (0..150_000)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect();
    let mut strain = genome.clone().into_bytes();
    for _ in 0..60 {
        strain[rng.usize(..genome.len())] = b'A';
    }
    let strain = String::from_utf8(strain).unwrap();
    let mut query = format!(
        ">long\n{}\n",
        [&strain[9000..], &genome[..], &strain[..90_000]].concat()
    );
    for read in 0..9000 {
        query += &format!(">r{read}\n{}\n", &strain[rng.usize(..140_000)..][..200]);
    }
    fs::write(
        folder.path().join("big.fa"),
        format!(">a\n{genome}\n>b\n{strain}\n"),
    )
    .unwrap();
    fs::write(folder.path().join("reads.fa"), query).unwrap();
    run(&folder, "index big.fa --genome-by record -o big -t 1");
    run(&folder, "index big.fa --genome-by record -o again -t 7");
    let [big, again] = ["big", "again"].map(|name| fs::read(folder.path().join(name)).unwrap());
    assert!(big == again);
    for options in ["-m mum", "-m mem", "--per-genome", "-m maxmatch -f mummer"] {
        let [one, two, seven] = [1, 2, 7]
            .map(|threads| run(&folder, &format!("-x big reads.fa {options} -t {threads}")));
        assert!(one.lines().count() > 300, "{options}");
        assert!(one == two && one == seven, "{options}");
    }
}
