//! `mumph dist`, as users run it.

use std::fs;

use assert_cmd::Command;

/// Of 1,000 bases, `b` differs from `a` in one; `c` is half of `a`, in two contigs; `d` is unrelated.
const MATRIX: &str = "genome\ta\tb\tc\td\n\
    a\t0.00000000\t0.00100000\t0.33333333\t1.00000000\n\
    b\t0.00100000\t0.00000000\t0.33333333\t1.00000000\n\
    c\t0.33333333\t0.33333333\t0.00000000\t1.00000000\n\
    d\t1.00000000\t1.00000000\t1.00000000\t0.00000000\n";
const ALL: &str = "a.fa b.fa c.fa d.fa";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let [a, d] = [(); 2].map(|()| {
            (0..1000)
                .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
                .collect::<String>()
        });
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("a.fa", &format!(">r\n{a}\n"));
        folder.write("b.fa", &format!(">r\n{}N{}\n", &a[..700], &a[701..]));
        folder.write(
            "c.fa",
            &format!(">x\n{}\n>y\n{}\n", &a[200..500], &a[..200]),
        );
        folder.write("d.fa", &format!(">r\n{d}\n"));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// Standard output on success, else standard error.
    fn run(&self, arguments: &str, status: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
        let done = command
            .current_dir(&self.0)
            .args(arguments.split(' '))
            .assert()
            .code(status);
        let output = done.get_output().clone();
        String::from_utf8(if status == 0 {
            output.stdout
        } else {
            output.stderr
        })
        .unwrap()
    }

    fn refuses(&self, arguments: &str, status: i32, message: &str) {
        let error = self.run(&format!("dist {arguments} -o out"), status);
        assert!(error.contains(message), "{arguments}: {error}");
        assert!(!self.0.path().join("out").exists());
    }
}

#[test]
fn the_matrix_is_the_same_every_way() {
    let folder = Folder::new();
    folder.write(
        "sheet.csv",
        "sample,fasta\na,a.fa\nb,b.fa\nc,c.fa\nd,d.fa\n",
    );
    assert_eq!(folder.run(&format!("dist {ALL} -t 1"), 0), MATRIX);
    assert_eq!(folder.run("dist --samples sheet.csv -t 3", 0), MATRIX);
    for count in [1, 2, 6] {
        let mut gather = String::from("dist --gather");
        for part in (1..=count).rev() {
            folder.run(
                &format!("dist --samples sheet.csv --part {part}/{count} -o {part}.gz"),
                0,
            );
            gather += &format!(" {part}.gz");
        }
        assert_eq!(folder.run(&gather, 0), MATRIX);
    }
}

#[test]
fn sketches_are_the_same_every_way() {
    let folder = Folder::new();
    let command = format!("dist {ALL} --method sketch");
    let matrix = folder.run(&format!("{command} -t 1"), 0);
    // `a` has 982 words of 19 bases. `b` lacks 19 of them, and `c` has 464.
    let first = matrix.lines().nth(1).unwrap().split('\t').skip(1);
    let expected = [0.0, 19.0 / 1945.0, 518.0 / 1446.0, 1.0];
    for (distance, expected) in first.zip(expected) {
        assert!(
            (distance.parse::<f64>().unwrap() - expected).abs() < 0.02,
            "{matrix}"
        );
    }
    assert_eq!(folder.run(&format!("{command} -t 3"), 0), matrix);
    for part in 1..=3 {
        folder.run(&format!("{command} --part {part}/3 -o {part}"), 0);
    }
    assert_eq!(folder.run("dist --gather 3 1 2", 0), matrix);
}

#[test]
fn queries_get_their_rows_of_the_matrix() {
    let (folder, rows) = (Folder::new(), MATRIX.lines().collect::<Vec<_>>());
    folder.run(&format!("index {ALL} -o idx"), 0);
    let expected = format!("{}\n{}\n{}\n", rows[0], rows[3], rows[1]);
    assert_eq!(folder.run("dist -x idx c.fa a.fa", 0), expected);
    assert_eq!(
        folder.run("dist -x a.fa b.fa", 0),
        "genome\ta\nb\t0.00100000\n"
    );
}

#[test]
fn phylip_pads_names() {
    let expected = "2\na          0.00000000 0.00100000\nb          0.00100000 0.00000000\n";
    assert_eq!(Folder::new().run("dist a.fa b.fa -f phylip", 0), expected);
}

#[test]
fn bad_requests_are_refused() {
    let folder = Folder::new();
    folder.write("empty.fa", "");
    folder.write("blank.csv", "sample,fasta\nmy strain,a.fa\n");
    folder.refuses("a.fa empty.fa", 1, "empty.fa: no sequence");
    folder.refuses("a.fa a.fa", 1, "is also that of a.fa");
    folder.refuses("--samples blank.csv -f phylip", 2, "'my strain'");
    folder.refuses("a.fa --part 3/2", 2, "I from 1 to N");
    folder.refuses("a.fa --part 0/2", 2, "I from 1 to N");
    folder.refuses("-x a.fa b.fa -f phylip", 2, "square");
    folder.refuses("-x a.fa b.fa --method sketch", 2, "cannot be used with");
    folder.refuses("-x - -", 2, "only once");
    folder.refuses("a.fa --gather b.fa", 2, "cannot be used with");
}

#[test]
fn only_all_parts_of_one_matrix_are_gathered() {
    let folder = Folder::new();
    let part = |name: &str, part: &str| {
        let text = folder.run(&format!("dist {ALL} --part {part}"), 0);
        folder.write(name, &text);
        text
    };
    part("one", "1/2");
    part("third", "2/3");
    let two = part("two", "2/2");
    part("sketched", "2/2 --method sketch");
    folder.write("cut", &two[..two.len() - 9]);
    folder.write("ragged", &two.replace("\t0.33333333\n", "\n"));
    folder.write("renamed", &two.replace("\td\n", "\te\n"));
    folder.write("matrix", MATRIX);
    folder.write("d.fa", ">r\nACGT\n");
    part("stale", "2/2");
    for (parts, message) in [
        ("two", "part 1/2 of this matrix is missing"),
        ("one two one", "one:1: part 1/2 is repeated"),
        (
            "one third",
            "third:1: this is part 2/3, but one is part 1/2",
        ),
        (
            "one stale",
            "stale:1: this part was computed from other genomes",
        ),
        (
            "one renamed",
            "renamed:2: this part was computed from other genomes",
        ),
        (
            "one sketched",
            "sketched:1: this part was computed by another --method than one",
        ),
        ("one cut", "cut: the part is cut short"),
        ("one ragged", "ragged:4: the part is damaged"),
        ("one matrix", "matrix:1: not a part"),
    ] {
        folder.refuses(&format!("--gather {parts}"), 1, message);
    }
    assert!(folder.run("tree one", 1).contains("--gather"));
}

#[test]
fn parts_of_the_first_release_are_gathered_with_new_ones() {
    let folder = Folder::new();
    folder.write("old", include_str!("data/formats/version-1.distances.part"));
    folder.run(&format!("dist {ALL} --part 2/2 -o new"), 0);
    assert_eq!(folder.run("dist --gather old new", 0), MATRIX);
}

#[test]
fn top_lists_the_nearest_genomes_first() {
    let folder = Folder::new();
    folder.run("index d.fa c.fa b.fa -o idx", 0);
    let expected = "query\tgenome\tdistance\tquery_aligned_share\n\
        a\tb\t0.00100000\t0.99900000\n\
        a\tc\t0.33333333\t0.50000000\n";
    assert_eq!(folder.run("dist -x idx --top 2 a.fa", 0), expected);
    assert_eq!(folder.run("dist -x idx --top 9 a.fa", 0).lines().count(), 4);
    folder.refuses("a.fa b.fa --top 1", 2, "--index");
}

#[test]
fn ani_counts_the_differing_columns_whatever_the_order_and_the_set() {
    let folder = Folder::new();
    let mut letters = fs::read(folder.0.path().join("a.fa")).unwrap();
    for at in (150..900).step_by(150) {
        letters[at] = if letters[at] == b'A' { b'C' } else { b'A' };
    }
    folder.write("e.fa", str::from_utf8(&letters).unwrap());
    let expected = "genome\ta\tc\td\te\n\
        a\t0.00000000\t0.00000000\t1.00000000\t0.00500000\n\
        c\t0.00000000\t0.00000000\t1.00000000\t0.00600000\n\
        d\t1.00000000\t1.00000000\t0.00000000\t1.00000000\n\
        e\t0.00500000\t0.00600000\t1.00000000\t0.00000000\n";
    let (ani, all) = ("dist --method ani", "a.fa c.fa d.fa e.fa");
    assert_eq!(folder.run(&format!("{ani} {all} -t 1"), 0), expected);
    folder.run(&format!("index {all} -o idx"), 0);
    assert_eq!(folder.run(&format!("{ani} -x idx {all} -t 3"), 0), expected);
    for part in 1..=2 {
        folder.run(&format!("{ani} {all} --part {part}/2 -o {part}"), 0);
    }
    assert_eq!(folder.run("dist --gather 2 1", 0), expected);
    assert!(
        folder
            .run(&format!("{ani} e.fa c.fa"), 0)
            .contains("e\t0.00000000\t0.00600000\n")
    );
    let nearest = folder.run(&format!("{ani} -x idx --top 2 e.fa"), 0);
    assert!(
        nearest.ends_with("e\te\t0.00000000\t1.00000000\ne\ta\t0.00500000\t1.00000000\n"),
        "{nearest}"
    );
}
