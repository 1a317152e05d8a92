//! `mumph tree`, as users run it.

use assert_cmd::Command;
use assert_cmd::assert::Assert;

/// A comma stands for a tab.
fn tree(matrix: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command
        .arg("tree")
        .write_stdin(matrix.replace(',', "\t"))
        .assert()
}

#[test]
fn every_form_of_a_matrix_gives_its_tree() {
    for matrix in [
        "genome,a,b,c\na,0,3,8\nb,3,0,9\nc,8,9,0\n",
        "\u{feff},c,a,b\r\nc,0,8,9\r\n\r\na,8,0.0,3e0\r\nb,9,3,0",
        "  3\na  0 3 8\nb  3 0 9\nc  8 9 0\n",
        ",3\na\nb,3\nc,8,9\n",
    ] {
        tree(matrix).success().stdout("((a:1,b:2):2.5,c:4.5);\n");
    }
}

#[test]
fn small_and_flat_matrices_have_trees() {
    for (matrix, expected) in [
        ("genome,a\na,0\n", "a;\n"),
        ("genome,1\n1,0\n", "1;\n"),
        (
            "genome,it's (b),a_1\nit's (b),0,1\na_1,1,0\n",
            "('a_1':0.5,'it''s (b)':0.5);\n",
        ),
        ("3\na\nb 0\nc 0 0\n", "(a:0,(b:0,c:0):0);\n"),
        ("3\na\nb 1\nc 1 4\n", "((a:0,b:2):0,c:2);\n"),
    ] {
        tree(matrix).success().stdout(expected);
    }
}

#[test]
fn bad_matrices_are_refused() {
    for (matrix, message) in [
        ("", "<stdin>: no distances"),
        (">chr1\nACGT\n", "<stdin>:1: not a distance matrix"),
        (
            "g,a,b\na,0,1\nb,1\n",
            ":3: the row of 'b' has 1 distances, and needs 2",
        ),
        ("g,a,b\na,0,1\n", "not square: it has 2 columns and 1 rows"),
        ("g,a\na,0\nb,0\n", ":3: the matrix is not square"),
        (
            "g,a,b\nb,0,1\na,1,0\n",
            ":2: this row is 'b', but the header has 'a'",
        ),
        ("g,a,a\na,0,1\na,1,0\n", ":3: two genomes are named 'a'"),
        ("g,a,b\na,0,1\nb,2,0\n", ":3: the matrix is not symmetric"),
        (
            "g,a,b\na,100,9\nb,9,100\n",
            ":2: the distance of 'a' to itself is 100",
        ),
        ("g,a,b\na,0,NaN\n", ":2: 'NaN' is not a distance"),
        ("g,a,b\na,0,-1\n", ":2: '-1' is not a distance"),
        ("g,a,b\na,0,1e308\n", ":2: '1e308' is not a distance"),
        ("99999999999\na 0\n", ":2: the row of 'a'"),
    ] {
        let done = tree(matrix).code(1).stdout("");
        let error = String::from_utf8_lossy(&done.get_output().stderr);
        assert!(error.contains(message), "{error}");
    }
}
