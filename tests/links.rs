//! `mumph index --min-length`, and the commands on such an index beside the default one.

use std::fs;
use std::path::Path;
use std::process::Command;

/// A folder with the eight strains `A.fa.gz` to `H.fa.gz`, and `default` and `links`, which index seven.
struct Folder(tempfile::TempDir);

const SEVEN: &str = "A.fa.gz B.fa.gz C.fa.gz D.fa.gz E.fa.gz F.fa.gz G.fa.gz";

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let strains = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/strains");
        for name in SEVEN.split(' ').chain(["H.fa.gz"]) {
            fs::copy(strains.join(name), folder.0.path().join(name)).unwrap();
        }
        folder.output(&format!("index {SEVEN} -o default"));
        folder.output(&format!("index {SEVEN} --min-length 32 -o links"));
        folder
    }

    /// The exit status, standard output and standard error.
    fn run(&self, arguments: &str) -> (i32, Vec<u8>, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
        let done = command
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .output()
            .unwrap();
        (
            done.status.code().unwrap(),
            done.stdout,
            String::from_utf8(done.stderr).unwrap(),
        )
    }

    #[track_caller]
    fn output(&self, arguments: &str) -> Vec<u8> {
        let (status, output, said) = self.run(arguments);
        assert_eq!(status, 0, "{arguments}: {said}");
        output
    }

    #[track_caller]
    fn table(&self, arguments: &str) -> String {
        let table = String::from_utf8(self.output(arguments)).unwrap();
        assert!(table.lines().count() > 1, "{arguments}: {table}");
        table
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn matches_are_those_of_the_default_index_on_both_strands() {
    let folder = Folder::new();
    for (options, theirs) in [
        ("--per-genome", "-l 32 --across-strands"),
        (
            "--per-genome -m mumref --whole-query --across-strands -l 50",
            "-q",
        ),
        (
            "--per-genome --genomes B,F -f paf",
            "-l 32 --across-strands",
        ),
        ("-m maxmatch", "-l 32"),
        ("-m maxmatch --max-occurrences 3 -f mummer", "-l 32"),
    ] {
        let expected = folder.table(&format!("-x default H.fa.gz {options} {theirs}"));
        for threads in [1, 3] {
            let found = folder.table(&format!("-x links H.fa.gz {options} -t {threads}"));
            assert!(found == expected, "{options}");
        }
    }
}

#[test]
fn the_comparisons_give_what_they_give_on_the_default_index() {
    let folder = Folder::new();
    for command in [
        "dist -x INDEX H.fa.gz",
        "dist --method ani -x INDEX H.fa.gz",
        "multi -x INDEX",
        "info INDEX --records",
    ] {
        let [ours, theirs] =
            ["links", "default"].map(|index| folder.table(&command.replace("INDEX", index)));
        assert_eq!(ours, theirs, "{command}");
    }
    let [ours, theirs] = ["links", "default"]
        .map(|index| folder.table(&format!("map -x {index} -l 32 --per-genome H.fa.gz")));
    assert_eq!(ours, theirs);
    folder.output("index A.fa.gz --min-length 32 -o one");
    assert_eq!(
        folder.table("diff one H.fa.gz"),
        folder.table("diff A.fa.gz H.fa.gz")
    );
    let info: serde_json::Value =
        serde_json::from_slice(&folder.output("info links --verify --json")).unwrap();
    assert_eq!(
        (&info["layout"], &info["min_length"]),
        (&"links".into(), &32.into())
    );
    assert!(2 * folder.read("links").len() < folder.read("default").len());
}

#[test]
fn the_bytes_depend_only_on_the_genomes_and_k() {
    let folder = Folder::new();
    let (links, default) = (folder.read("links"), folder.read("default"));
    folder.output("index A.fa.gz --min-length 32 -o grown");
    for name in SEVEN.split(' ').skip(1) {
        folder.output(&format!("index grown {name} -o grown"));
    }
    assert!(folder.read("grown") == links);
    folder.output("index links H.fa.gz -o eight");
    folder.output("index links --min-length 20 -o finer");
    for arguments in [
        format!("index {SEVEN} --min-length 32 -t 1"),
        format!("index {SEVEN} --min-length 32 -t 5 --max-memory 60M"),
        "index default --min-length 32".into(),
        "index finer --min-length 32".into(),
        "index eight --exclude H".into(),
    ] {
        assert!(folder.output(&arguments) == links, "{arguments}");
    }
    assert!(folder.output("index links --min-length 1") == default);
}

#[test]
fn what_it_cannot_answer_is_refused_with_the_way_to_an_index_that_can() {
    let folder = Folder::new();
    for (arguments, expected) in [
        (
            "-x links -l 31 H.fa.gz",
            "32 bases or more, and this run needs those of 31; `mumph index links --min-length 31 -o NEW`",
        ),
        (
            "-x links -l 12 H.fa.gz",
            "`mumph index links --min-length 1 -o NEW`",
        ),
        (
            "ems -x links H.fa.gz",
            "`mumph index links --min-length 1 -o NEW`",
        ),
        (
            "mummer -mum -l 40 links H.fa.gz",
            "counts both strands together",
        ),
        ("index A.fa.gz --min-length 19 -o new", "at least 20"),
    ] {
        let (status, output, said) = folder.run(arguments);
        assert!(
            status == 2 && output.is_empty() && said.contains(expected),
            "{arguments}: {said}"
        );
    }
    let (status, _, said) = folder.run("index A.fa.gz --min-length 32 --max-memory 1M -o new");
    assert!(
        status == 1 && said.contains("out of memory after"),
        "{said}"
    );
    assert!(!folder.0.path().join("new").exists());
}

#[test]
fn damage_gives_an_error_or_the_right_rows() {
    let folder = Folder::new();
    let query = mumph::Options::default().min_length(32).per_genome(true);
    let mut letters = String::new();
    std::io::Read::read_to_string(
        &mut flate2::read::GzDecoder::new(&folder.read("H.fa.gz")[..]),
        &mut letters,
    )
    .unwrap();
    let letters = String::from_iter(letters.lines().skip(1));
    let (path, sound) = (folder.0.path().join("damaged"), folder.read("links"));
    let index = mumph::Index::open(folder.0.path().join("links")).unwrap();
    let (expected, mut refused) = (index.find_matches(&letters, &query).unwrap(), 0);
    for at in (0..sound.len()).step_by(sound.len() / 200) {
        let mut bytes = sound.clone();
        bytes[at] ^= 4;
        fs::write(&path, bytes).unwrap();
        match mumph::Index::open(&path)
            .and_then(|index| Ok(index.find_matches(&letters, &query)? == expected))
        {
            Ok(is_right) => assert!(is_right, "byte {at}"),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 100, "{refused}");
}
