//! `mumph tree`, as users run it.

use assert_cmd::Command;
use assert_cmd::assert::Assert;

/// A comma stands for a tab.
fn tree(matrix: &str) -> Assert {
    exactly(&matrix.replace(',', "\t"))
}

fn exactly(matrix: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mumph"));
    command.arg("tree").write_stdin(matrix).assert()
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
fn matrices_are_read_as_other_programs_write_them() {
    let rows = "0 0.3 0.8|0.3 0 0.9|0.8 0.9 0";
    // The header, what stands before each row's distances, and their delimiter.
    for (header, names, delimiter) in [
        (r#""a" "b" "c""#, [r#""a" "#, r#""b" "#, r#""c" "#], " "),
        ("a\tb\tc", ["a\t", "b\t", "c\t"], "\t"),
        (r#""","a","b","c""#, [r#""a","#, r#""b","#, r#""c","#], ","),
        (r#""";"a";"b";"c""#, [r#""a";"#, r#""b";"#, r#""c";"#], ";"),
        ("sample,a,b,c", ["a,", "b,", "c,"], ","),
        (",a,b,c", ["0,", "1,", "2,"], ","),
        ("a,b,c", ["", "", ""], ","),
        ("    3", ["a         ", "b         ", "c         "], "\n "),
    ] {
        let rows = if delimiter == ";" {
            rows.replace('.', ",")
        } else {
            rows.into()
        };
        let rows = names.iter().zip(rows.split('|'));
        let rows = rows.map(|(name, row)| format!("{name}{}\n", row.replace(' ', delimiter)));
        let matrix = format!("{header}\n{}", rows.collect::<String>());
        exactly(&matrix)
            .success()
            .stdout("((a:0.1,b:0.2):0.25,c:0.45);\n");
    }
    for (matrix, expected) in [
        ("3\na 0\nb 3 0\nc 8\n 9 0\n", "((a:1,b:2):2.5,c:4.5);\n"),
        ("3\n1\n2 3\n3 8\n9\n", "((1:1,2:2):2.5,3:4.5);\n"),
        (",a,b\na,,2\nb,2,\n", "(a:1,b:1);\n"),
        (",a,b,c\na,,,\nb,3,,\nc,8,9,\n", "((a:1,b:2):2.5,c:4.5);\n"),
        (
            "\"X1.a\" \"b\"\n\"1-a\" 0 1e-04\n\"b\" 1e-04 0\n",
            "(1-a:0.00005,b:0.00005);\n",
        ),
        (
            "\"a b\" \"c\\\"\"\n\"a b\" 0 2\n\"c\\\"\" 2 0\n",
            "('a b':1,'c\"':1);\n",
        ),
        (
            ",\"a,b\",c\n\"a,b\",0.0,2.0\nc,2.0,0.0\n",
            "('a,b':1,c:1);\n",
        ),
        (
            "2\nE. coli    0.0000 2.0000\nstrain 1   2.0000 0.0000\n",
            "('E. coli':1,'strain 1':1);\n",
        ),
        (
            "2\nChimpanzee0.0000 2.0000\nHomo sapie2.0000 0.0000\n",
            "(Chimpanzee:1,'Homo sapie':1);\n",
        ),
        (
            "2\nstrain 1  \nstrain 2   2.0\n",
            "('strain 1':1,'strain 2':1);\n",
        ),
        ("2\nGCF000005845.2\nb 2.0\n", "(GCF000005845.2:1,b:1);\n"),
    ] {
        exactly(matrix).success().stdout(expected);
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
        ("g,a,b\na,0,NA\nb,NA,0\n", "have no distance"),
        ("g,a,b\na,0,-1\n", ":2: '-1' is not a distance"),
        ("g,a,b\na,0,1e308\n", ":2: '1e308' is not a distance"),
        ("99999999999\na 0\n", ":2: the row of 'a'"),
    ] {
        let done = tree(matrix).code(1).stdout("");
        let error = String::from_utf8_lossy(&done.get_output().stderr);
        assert!(error.contains(message), "{error}");
    }
}
