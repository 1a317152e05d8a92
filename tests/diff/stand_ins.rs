//! `mumph nucmer` and `mumph delta-filter`.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::genomes::{random, reverse_complement};
use crate::{Trial, number};

/// The four ends of each alignment of a delta file, sorted, in hundreds of bases.
fn ends(delta: &str) -> Vec<[usize; 4]> {
    let lines = delta.lines().map(|line| Vec::from_iter(line.split(' ')));
    let alignments = lines.filter(|words| words.len() == 7);
    let mut ends: Vec<_> = alignments
        .map(|words| [0, 1, 2, 3].map(|at| (number(words[at]) + 50) / 100))
        .collect();
    ends.sort();
    ends
}

#[test]
fn the_options_of_nucmer_choose_its_alignments() {
    let rng = &mut Rng::with_seed(1);
    let [long, short, repeat, spacer] = [3000, 400, 1000, 600].map(|len| random(rng, len));
    let trial = Trial::new(&[
        format!("{long}{repeat}{short}{spacer}{repeat}"),
        format!("{long}|{}|{repeat}", reverse_complement(&short)),
    ]);
    let (long, short, copies) = (
        [0, 30, 0, 30],
        [40, 44, 4, 0],
        [[30, 40, 0, 10], [50, 60, 0, 10]],
    );
    for (options, expected) in [
        ("--mum", &[long, short][..]),
        ("--mumreference -t 2", &[long, short]),
        ("--maxmatch", &[long, copies[0], short, copies[1]]),
        ("-maxmatch -f", &[long, copies[0], copies[1]]),
        ("--maxm --reverse", &[short]),
        ("--maxmatch --mum", &[long, short]),
        ("-l 500", &[long]),
        ("--mincluster=500", &[long]),
        ("--c 500 -b 100 -g 50 -D 3 -d 0.2", &[long]),
        ("-L500", &[long]),
        (
            "--delta --extend --simplify --optimize --nobanded",
            &[long, short],
        ),
    ] {
        trial.out(&format!("nucmer {options} -p x.1 g0.fa g1.fa"));
        assert_eq!(ends(&trial.read("x.1.delta")), expected, "{options}");
    }
    trial.out("nucmer --maxmatch --nosimplify g0.fa g0.fa");
    assert_eq!(
        ends(&trial.read("out.delta")),
        [[0, 60, 0, 60], [30, 40, 50, 60], [50, 60, 30, 40]]
    );
}

#[test]
fn an_extension_follows_noextend_and_breaklen() {
    let rng = &mut Rng::with_seed(2);
    let [anchor, tail, other, last] = [1000, 500, 100, 1000].map(|len| random(rng, len));
    // A difference in every ten bases leaves no anchor.
    let changed = |(at, letter): (usize, char)| {
        if at % 10 == 0 {
            reverse_complement(&String::from(letter))
        } else {
            letter.into()
        }
    };
    let similar: String = tail.chars().enumerate().map(changed).collect();
    let trial = Trial::new(&[
        format!("{anchor}{tail}{other}{last}"),
        format!("{anchor}{similar}{}{last}", random(rng, 100)),
    ]);
    let found = |options| ends(&trial.out(&format!("nucmer {options} --delta - g0.fa g1.fa")));
    assert_eq!(found("--noextend"), [[0, 10, 0, 10], [16, 26, 16, 26]]);
    assert_eq!(found("-b 20"), [[0, 15, 0, 15], [16, 26, 16, 26]]);
    assert_eq!(found("-b 2000"), [[0, 26, 0, 26]]);
}

/// The expected ends are those of MUMmer 3.23.
#[test]
fn clusters_end_and_overlap_where_nucmers_do() {
    let rng = &mut Rng::with_seed(4);
    let [left, unit, right] = [3000, 100, 3000].map(|len| random(rng, len));
    let found = |options: &str, middles: [&str; 2]| {
        let trial = Trial::new(&middles.map(|middle| format!("{left}{middle}{right}")));
        ends(&trial.out(&format!("nucmer {options} --delta - g0.fa g1.fa")))
    };
    assert_eq!(found("-c 20", [&unit, &unit]), [[0, 61, 0, 61]]);
    assert_eq!(
        found("--mumreference", [&unit[..80], &"N".repeat(80)]),
        [[0, 61, 0, 61]]
    );
    assert_eq!(
        found("--mumreference", [&unit, &"N".repeat(100)]),
        [[0, 30, 0, 30], [31, 61, 31, 61]]
    );
    let unrelated = [(); 2].map(|()| random(rng, 1400));
    assert_eq!(found("-b 2500", [&unrelated[0], &unrelated[1]]).len(), 2);
    assert_eq!(
        found("-b 3000", [&unrelated[0], &unrelated[1]]),
        [[0, 74, 0, 74]]
    );
    let (five, three) = (unit.repeat(5), unit.repeat(3));
    assert_eq!(
        found("-l 100 -c 500", [&five, &three]),
        [[0, 33, 0, 33], [32, 65, 30, 63]]
    );
    assert_eq!(found("--maxmatch", [&five, &five]), [[0, 65, 0, 65]]);
    assert_eq!(
        found("--maxmatch --nosimplify", [&three, &three]),
        [[0, 63, 0, 63], [30, 32, 31, 33], [31, 33, 30, 32]]
    );
}

#[test]
fn maxmatch_aligns_every_copy_and_sam_says_whether_there_are_several() {
    let rng = &mut Rng::with_seed(5);
    let [unit, single] = [200; 2].map(|len| random(rng, len));
    let copies: String = (0..1001).map(|_| random(rng, 100) + &unit).collect();
    let query = format!("{unit}|{}N{}", &single[..90], &single[91..]);
    let trial = Trial::new(&[format!("{copies}|{single}"), query]);
    let sam = trial.out("nucmer --maxmatch --sam-long - g0.fa g1.fa");
    let lines = sam.lines().filter(|line| !line.starts_with('@'));
    let rows = Vec::from_iter(lines.map(|line| Vec::from_iter(line.split('\t'))));
    assert_eq!(rows.len(), 1002);
    assert!(
        rows[..1001]
            .iter()
            .all(|row| row[4] == "10" && row.contains(&"MD:Z:200"))
    );
    let mismatch = format!("MD:Z:90{}109", &single[90..91]);
    assert!(rows[1001][4] == "30" && rows[1001].contains(&&mismatch[..]));
}

#[test]
fn the_first_number_of_the_version_is_nucmers() {
    for option in ["--version", "-V"] {
        let text = Trial::new(&["A"]).out(&format!("nucmer {option}"));
        let (before, after) = text.split_once("version 3.1,").unwrap();
        assert!(!before.contains(|letter| "0123456789.".contains(letter)));
        assert!(after.contains(env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn an_option_that_cannot_be_honoured_is_refused_by_name() {
    let trial = Trial::new(&["ACGT", "ACGT"]);
    for option in [
        "--banded",
        "--nooptimize",
        "--nodelta",
        "--save",
        "--batch",
        "--unknown",
    ] {
        let [_, message] = trial.ends(2, &format!("nucmer {option} g0.fa g1.fa"));
        assert!(message.contains(option), "{message}");
        assert!(!trial.0.path().join("out.delta").exists());
    }
    assert!(trial.ends(2, "delta-filter -e 1 x.delta")[1].contains("-e"));
    assert!(trial.ends(2, "delta-filter -i 101 x.delta")[1].contains("from 0 to 100"));
}

#[test]
fn links_act_as_the_programs_of_their_names() {
    let genome = random(&mut Rng::with_seed(3), 1000);
    let trial = Trial::new(&[&genome, &genome]);
    let [_, filtered] = [
        ("nucmer", "-mum -o -p pair g0.fa g1.fa"),
        ("delta-filter", "-q -r pair.delta"),
    ]
    .map(|(name, line)| {
        let link = trial.0.path().join(name);
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_mumph"), &link).unwrap();
        trial.run_as(link, line).stdout
    });
    let folder = trial.0.path().canonicalize().unwrap();
    let expected = format!(
        "{0}/g0.fa {0}/g1.fa\nNUCMER\n>r0 r0 1000 1000\n1 1000 1 1000 0 0 0\n0\n",
        folder.display()
    );
    assert_eq!(String::from_utf8(filtered).unwrap(), expected);
    assert!(
        trial
            .read("pair.coords")
            .ends_with("|   100.00  | r0\tr0\n")
    );
}

#[test]
fn each_filter_keeps_its_alignments() {
    let all = [
        [0, 50, 0, 50],
        [10, 20, 80, 90],
        [45, 55, 55, 45],
        [60, 65, 60, 65],
        [80, 90, 20, 30],
    ];
    let mut delta = String::from("a b\nNUCMER\n>r q 9000 9000\n");
    for ([a, b, c, d], errors) in all
        .map(|ends| ends.map(|end| 100 * end))
        .into_iter()
        .zip([0, 100, 10, 0, 10])
    {
        let (c, d) = if c < d { (c + 1, d) } else { (c, d + 1) };
        writeln!(delta, "{} {b} {c} {d} {errors} {errors} 0\n0", a + 1).unwrap();
    }
    let trial = Trial::new(&["A"]);
    fs::write(trial.0.path().join("x.delta"), &delta).unwrap();
    for (options, kept) in [
        ("-i 90", &[0, 1, 2, 3, 4][..]),
        ("-i 90.1", &[0, 2, 3, 4]),
        ("-l 1000", &[0, 1, 2, 4]),
        ("-l 1000.0", &[0, 1, 2, 4]),
        ("-u 60", &[0, 3]),
        ("-q", &[0, 1, 2, 3]),
        ("-r", &[0, 2, 3, 4]),
        ("-m", &[0, 1, 2, 3, 4]),
        ("-1", &[0, 2, 3]),
        ("-rq -o 40", &[0, 3]),
        ("-g", &[0, 3]),
    ] {
        let expected = Vec::from_iter(kept.iter().map(|&at| all[at]));
        assert_eq!(
            ends(&trial.out(&format!("delta-filter {options} x.delta"))),
            expected,
            "{options}"
        );
    }
    fs::write(trial.0.path().join("x.delta"), delta + "1 2 3\n").unwrap();
    let [out, message] = trial.ends(1, "delta-filter -1 x.delta");
    assert!(out.is_empty() && message.contains("x.delta:14: expected the seven numbers"));
}

/// A filter that tried all pairs would make 10^11 steps here, and the test would never end.
#[test]
fn the_filters_take_400_000_alignments_of_one_repeat() {
    let mut delta = String::from("a b\nNUCMER\n>r q 1000000 1000000\n");
    for (a, b) in (0..633).flat_map(|a| (0..633).map(move |b| (400 * a, 400 * b))) {
        writeln!(
            delta,
            "{} {} {} {} 3 3 0\n0",
            a + 1,
            a + 300,
            b + 1,
            b + 300
        )
        .unwrap();
    }
    let trial = Trial::new(&["A"]);
    fs::write(trial.0.path().join("x.delta"), delta).unwrap();
    let diagonal = Vec::from_iter((0..633).map(|copy| [0, 3, 0, 3].map(|end| 4 * copy + end)));
    assert_eq!(ends(&trial.out("delta-filter -1 x.delta")), diagonal);
}
