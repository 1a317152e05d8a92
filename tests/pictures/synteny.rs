//! Multi-MUMs drawn as synteny.

use assert_cmd::Command;

use crate::common::{BLUE, VERMILION, pixels, plot, stderr, svg, texts};

/// Three genomes of 3,000 bases. The middle third of `b` is inverted, in two collinear multi-MUMs.
const INVERSION: &str = "mum genome record start end strand
0 a r 0 1000 +\n0 b r 0 1000 +\n0 c r 0 1000 +
1 a r 1000 1499 +\n1 b r 1501 2000 -\n1 c r 1000 1499 +
2 a r 1500 2000 +\n2 b r 1000 1500 -\n2 c r 1500 2000 +
3 a r 2000 3000 +\n3 b r 2000 3000 +\n3 c r 2000 3000 +\n";

/// For each ribbon of a colour: the `x` of its first side's top and bottom, of its second side's
/// top and bottom, and the `y` of its top and bottom.
fn ribbons(svg: &str, [red, green, blue]: [u8; 3]) -> Vec<[f32; 6]> {
    let start = format!("<path fill=\"#{red:02x}{green:02x}{blue:02x}\" fill-opacity");
    let ribbon = |path: &str| {
        let numbers = path
            .split('"')
            .nth(5)
            .unwrap()
            .split([' ', 'M', 'C', 'H', 'z']);
        let numbers: Vec<f32> = numbers.filter_map(|number| number.parse().ok()).collect();
        [0, 6, 13, 8, 1, 7].map(|at| numbers[at])
    };
    svg.lines()
        .filter(|line| line.starts_with(&start))
        .map(ribbon)
        .collect()
}

#[test]
fn an_inversion_is_one_twisted_ribbon_of_the_other_colour() {
    let picture = svg(INVERSION, &[]);
    let (forward, inverted) = (ribbons(&picture, BLUE), ribbons(&picture, VERMILION));
    assert_eq!((forward.len(), inverted.len()), (4, 2));
    assert!(
        forward
            .iter()
            .all(|ribbon| ribbon[0] == ribbon[1] && ribbon[2] == ribbon[3])
    );
    let [left, _, right, _, top, bottom] = inverted[0];
    assert_eq!(
        inverted[0][..4],
        [forward[0][2], forward[1][0], forward[1][0], forward[0][2]]
    );

    let pixel = pixels(
        &plot(INVERSION, &["-f", "png"])
            .success()
            .get_output()
            .stdout,
    );
    let [red, _, blue] = pixel((left + right) / 2.0, top + 5.0);
    assert!(red > blue + 50);
    let [red, _, blue] = pixel(left - 20.0, (top + bottom) / 2.0);
    assert!(blue > red + 50);
    assert_eq!(pixel(left + 20.0, (top + bottom) / 2.0), [255; 3]);
}

#[test]
fn genomes_keep_their_order_when_some_lack_a_match() {
    let mums = "0 b r 0 50 +\n0 c r 0 50 +\n1 a r 0 50 +\n1 b r 60 110 +\n";
    let names = |picture: String| texts(&picture).concat().replace("r", "")[..3].to_owned();
    assert_eq!(names(svg(mums, &[])), "abc");
    assert_eq!(names(svg(mums, &["--genomes", "c,a,b"])), "cab");
    assert_eq!(ribbons(&svg(mums, &["--genomes", "a,c"]), BLUE).len(), 0);
    assert!(stderr(&plot(mums, &["--genomes", "a,x"]).code(1)).contains("genome 'x'"));
}

#[test]
fn contigs_follow_the_finished_genome_and_turn_round_when_asked() {
    let mums = "0 draft c2 0 500 +\n0 whole r 0 500 -\n1 draft c1 0 500 +\n1 whole r 500 1000 +\n";
    assert_eq!(ribbons(&svg(mums, &[]), VERMILION).len(), 1);
    let arranged = svg(mums, &["--arrange"]);
    let straight = |ribbon: &&[f32; 6]| ribbon[0] == ribbon[1] && ribbon[2] == ribbon[3];
    assert_eq!(ribbons(&arranged, BLUE).iter().filter(straight).count(), 2);
    assert!(texts(&arranged).contains(&"record turned round"));
}

#[test]
fn a_chromosome_that_is_mostly_inverted_is_not_turned_round() {
    let mums = "0 a r 0 200 +\n0 b r 0 200 +\n1 a r 200 800 +\n1 b r 200 800 -\n\
                2 a r 800 1000 +\n2 b r 800 1000 +\n";
    assert_eq!(svg(mums, &["--arrange"]), svg(mums, &[]));
}

#[test]
fn two_chance_matches_near_each_other_make_no_ribbon() {
    let mums = "0 a r 0 9000000 +\n0 b r 0 9000000 +\n1 a r 100 120 +\n1 b r 520000 520020 -\n\
                2 a r 20100 20120 +\n2 b r 500000 500020 -\n";
    let picture = svg(mums, &[]);
    assert!(ribbons(&picture, VERMILION).is_empty() && picture.contains("ribbons not drawn: 1"));
}

#[test]
fn both_outputs_of_multi_are_drawn_and_only_tsv_is_cut_short() {
    let folder = tempfile::tempdir().unwrap();
    let draw = |name: &str| {
        let path = folder.path().join(name);
        let genomes = ["A", "B", "C"].map(|name| format!("tests/data/strains/{name}.fa.gz"));
        let mut multi = Command::new(env!("CARGO_BIN_EXE_mumph"));
        multi
            .arg("multi")
            .args(genomes)
            .arg("-o")
            .arg(&path)
            .assert()
            .success();
        let done = plot("", &[path.to_str().unwrap()]).success();
        let picture = String::from_utf8_lossy(&done.get_output().stdout).into_owned();
        assert!(
            ["A", "B", "C"]
                .iter()
                .all(|name| texts(&picture).contains(name))
        );
        let counts = [BLUE, VERMILION].map(|colour| ribbons(&picture, colour).len());
        assert!(counts[0] >= 2);
        (
            picture.contains("ends at its last"),
            stderr(&done).contains("NAME.mums"),
        )
    };
    assert_eq!(draw("multi.tsv"), (true, true));
    assert_eq!(draw("multi.mums"), (false, false));
}

#[test]
fn a_mums_file_gives_the_ribbons_of_its_tsv_or_the_line_at_fault() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.mums");
    let lengths = "/x/a.fa * 100\n/x/a.fa r1 40\n/x/a.fa r2 60\nb * 100\nb r 100\n";
    let draw = |mums: &str, lengths: &str| {
        std::fs::write(&path, mums.replace(' ', "\t")).unwrap();
        std::fs::write(path.with_extension("lengths"), lengths).unwrap();
        plot("", &[path.to_str().unwrap()])
    };
    let done = draw("40 0,0 +,+\n30 70,70 +,-\n5 50, +,\n", lengths).success();
    let tsv = svg(
        "0 a r1 0 40 +\n0 b r 0 40 +\n1 a r2 30 60 +\n1 b r 70 100 -\n",
        &[],
    );
    for colour in [BLUE, VERMILION] {
        let drawn = ribbons(&String::from_utf8_lossy(&done.get_output().stdout), colour);
        assert!(drawn.len() == 1 && drawn == ribbons(&tsv, colour));
    }
    for (mums, lengths, message) in [
        (
            "20 0,0 +,+\n20 30,0 +,+",
            lengths,
            "m.mums:2: 20 bases from 30 do not lie in one record",
        ),
        ("20 0,100 +,+", lengths, "do not lie in one record of 'b'"),
        (
            "20 0 +",
            lengths,
            "has 2 genomes, but this line has 1 starts",
        ),
        ("20 0,0 +,x", lengths, "the strand 'x'"),
        ("20 0,0", lengths, "this one has 2"),
        ("20 0,0 +,+", "a r 100\n", "m.lengths:1: a line of .lengths"),
        (
            "20 0 +",
            "a * 1\na r 4000000001\n",
            "m.lengths:2: 4000000001 positions",
        ),
    ] {
        let error = stderr(&draw(mums, lengths).code(1));
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn too_many_genomes_and_none_are_told() {
    let many: String = (0..120)
        .map(|genome| format!("0 g{genome} r 0 50 +\n"))
        .collect();
    assert!(texts(&svg(&many, &[])).contains(&"100 of 120 genomes"));
    assert!(stderr(&plot(&many, &[])).contains("--genomes"));
    let header = INVERSION.lines().next().unwrap();
    assert_eq!(texts(&svg(header, &[])), ["No multi-MUMs"]);
    assert!(stderr(&plot(header, &[])).contains("no multi-MUMs"));
}
