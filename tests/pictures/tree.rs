//! Trees as pictures, and their names in Newick.

use assert_cmd::Command;
use assert_cmd::assert::Assert;

use crate::common::{lines, pixels, stderr, texts};

const INK: [u8; 3] = [0x22; 3];
const GREY: [u8; 3] = [0x66; 3];

/// Its tree is `((a:1,b:2):2.5,c:4.5);`.
const MATRIX: &str = "genome\ta\tb\tc\na\t0\t3\t8\nb\t3\t0\t9\nc\t8\t9\t0\n";

fn tree(input: &str, arguments: &[&str]) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command
        .arg("tree")
        .args(arguments)
        .write_stdin(input)
        .assert()
}

fn svg(input: &str) -> String {
    String::from_utf8_lossy(&tree(input, &["-f", "svg"]).success().get_output().stdout).into_owned()
}

#[test]
fn branches_measure_their_lengths_against_the_scale_bar() {
    let picture = svg(MATRIX);
    assert_eq!(texts(&picture), ["a", "b", "c", "1"]);
    let bar = lines(&picture, GREY)[0][2];
    let level: Vec<_> = lines(&picture, INK)
        .into_iter()
        .filter(|line| line.len() == 3)
        .collect();
    let lengths: Vec<f32> = level
        .iter()
        .map(|line| (100.0 * line[2] / bar).round() / 100.0)
        .collect();
    assert_eq!(lengths, [1.0, 2.0, 2.5, 4.5]);
    assert_eq!(svg("((a:1,b:2)0.9:2.5,c:4.5);\n"), picture);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tree.png");
    tree(MATRIX, &["-o", path.to_str().unwrap()])
        .success()
        .stderr("");
    let pixel = pixels(&std::fs::read(path).unwrap());
    assert!(
        level
            .iter()
            .all(|line| pixel(line[0] + line[2] / 2.0, line[1]) == INK)
    );
}

#[test]
fn five_hundred_names_do_not_overlap() {
    let newick = (1..500).fold("n0:1".to_owned(), |tree, leaf| {
        format!("({tree},n{leaf}:1):0.1")
    });
    let picture = svg(&newick);
    let attribute =
        |line: &str, at: usize| line.split('"').nth(at).unwrap().parse::<f32>().unwrap();
    let names = picture.lines().filter(|line| line.contains(">n"));
    let names: Vec<_> = names
        .map(|line| [attribute(line, 3), attribute(line, 5)])
        .collect();
    assert_eq!(names.len(), 500);
    assert!(names.is_sorted_by(|[above, size], [below, _]| *size >= 10.0 && above + 1.2 * size <= *below));
}

#[test]
fn odd_trees_are_drawn() {
    assert_eq!(
        texts(&svg("genome\t<b>&\n<b>&\t0\n")),
        ["&lt;b&gt;&amp;", "Every branch has length 0."]
    );
    for newick in [
        "(a:1e-300,b:0);",
        "(a:1e300,(b:-1):1e300);",
        "(a,b,c);",
        "((a:1e308):1e308,b:1);",
    ] {
        let picture = svg(newick);
        assert!(
            !picture.contains("NaN") && !picture.contains("inf"),
            "{newick}"
        );
    }
}

#[test]
fn plain_names_need_no_quotes() {
    let matrix = "genome\tx_1.2\ty z\nx_1.2\t0\t2\ny z\t2\t0\n";
    let quoted = tree(matrix, &[]).success().stdout("('x_1.2':1,'y z':1);\n");
    assert!(stderr(&quoted).contains("--plain-names"));
    tree(matrix, &["--plain-names"])
        .success()
        .stdout("(x_1_2:1,y_z:1);\n")
        .stderr("");
    let clash = tree(&matrix.replace("y z", "x.1.2"), &["--plain-names"]).code(1);
    assert!(stderr(&clash).contains("x_1_2"));
}
