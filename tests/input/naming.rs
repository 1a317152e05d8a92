//! The ways to name genomes that all commands share, and files that are not what they are given as.

use crate::indexing::strains;
use crate::{Folder, dna};

#[test]
fn an_index_and_a_node_stand_for_their_genomes() {
    let folder = strains();
    folder.succeeds("mumph index g0.fa g1.fa -o idx && mumph align -q g2.fa g3.fa g4.fa -o a.node && mv a.node node");
    for command in ["dist", "multi -k 2", "index"] {
        for (files, exclude) in [
            ("g?.fa", ""),
            ("g0.fa g2.fa g4.fa", "--exclude g1,g3 --exclude g5"),
            ("g2.fa g3.fa g4.fa g5.fa", "--exclude g0,g1"),
        ] {
            folder.succeeds(&format!(
                "mumph {command} {files} > plain && mumph {command} idx node g5.fa {exclude} > stored"
            ));
            assert!(
                folder.read("plain") == folder.read("stored"),
                "{command} {exclude}"
            );
        }
    }
    folder.refuses(
        "mumph dist node g3.fa",
        "node already has a genome named 'g3'",
    );
    folder.refuses("cat node | mumph dist - g0.fa", "looks like a mumph node");
}

#[test]
fn excluding_a_genome_gives_the_bytes_of_a_build_without_it() {
    let folder = strains();
    // The genomes of this index alternate, and dropping five of six changes its layout.
    folder.succeeds(
        "sed s/#1#/#1#x/ g0.fa > more.fa; mumph index --genome-by pansn g?.fa more.fa -o idx",
    );
    for (exclude, rest) in [
        ("s2#1", "g[01345].fa more.fa"),
        ("s0#1", "g[1-5].fa"),
        ("s0#1,s1#1,s2#1,s3#1,s4#1", "g5.fa"),
    ] {
        folder.succeeds(&format!(
            "set -e; mumph index --genome-by pansn {rest} -o without
             mumph index idx --exclude {exclude} | cmp - without
             mumph index --genome-by pansn g?.fa more.fa --exclude {exclude} | cmp - without"
        ));
    }
    folder.succeeds(
        "cmp <(mumph multi idx --exclude s1#1) <(mumph multi --genome-by pansn g[02-5].fa more.fa)",
    );
}

#[test]
fn an_excluded_name_must_be_known_and_leave_a_genome() {
    let folder = strains();
    folder.succeeds("mumph index g0.fa g1.fa -o idx; cp g2.fa a,b.fa");
    for (arguments, expected) in [
        ("index idx --exclude g0,g9", "no genome is named 'g9'"),
        ("dist g?.fa --exclude g1.fa", "no genome is named 'g1.fa'"),
        ("multi -x idx --exclude g9", "no genome is named 'g9'"),
        ("index idx --exclude g0,g1", "leaves no genome"),
    ] {
        let run = folder.run(&format!("mumph {arguments} -o out")).code(2);
        let message = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(message.contains(expected), "{message}");
        assert!(!folder.path("out").exists());
    }
    let (matrix, _) = folder.succeeds("mumph dist idx a,b.fa --exclude a,b");
    assert!(matrix.starts_with("genome\tg0\tg1\n"), "{matrix}");
}

#[test]
fn info_lists_the_records_of_an_index_and_of_a_node() {
    let folder = Folder::new();
    folder.succeeds("mumph index ref.fa query.fa -o idx && mumph align ref.fa query.fa -o a.node");
    for file in ["idx", "a.node"] {
        let info = |option| folder.succeeds(&format!("mumph info {file} {option}")).0;
        let records =
            "genome record length\nref chr1 300\nref chr2 200\nquery q1 161\nquery q2 30\n";
        assert_eq!(info("--records"), records.replace(' ', "\t"));
        assert_eq!(info("--genomes"), "ref\nquery\n");
        let json: serde_json::Value = serde_json::from_str(&info("--json --verify")).unwrap();
        assert_eq!(
            [&json["genomes"], &json["records"], &json["bases"]],
            [2, 4, 691]
        );
    }
}

#[test]
fn a_sheet_is_listed_as_written_or_with_all_its_faults() {
    let folder = Folder::new();
    folder.write(
        "good.csv",
        "\u{feff}fasta;sample\r\n\r\n no/such.fa ;\"\"\"a\"\r\n",
    );
    let (rows, _) = folder.succeeds("mumph info --sheet good.csv");
    assert_eq!(rows, "sample\tfasta\tline\n\"a\tno/such.fa\t3\n");
    folder.write("bad.csv", "sample,fasta\na,\nb,x\nb,y\n");
    let faults = "bad.csv:2: sample 'a' has no fasta file; bad.csv:4: sample 'b' is also on line 3";
    folder.refuses("mumph info --sheet bad.csv", faults);
}

/// Pieces from anywhere in `genome`, on either strand, with a share of wrong bases.
fn reads(genome: &str, depth: f64, lengths: std::ops::Range<usize>, errors: f64) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    let count = 2.0 * depth * genome.len() as f64 / (lengths.start + lengths.end) as f64;
    let read = |_| {
        let len = rng.usize(lengths.clone());
        let mut read = genome.as_bytes()[rng.usize(..genome.len() - len)..][..len].to_vec();
        if rng.bool() {
            read.reverse();
            (read.iter_mut()).for_each(|base| *base = b"TGAC"[usize::from(*base >> 1 & 3)]);
        }
        let letter = |base| match rng.f64() < errors {
            true => ['A', 'C', 'G', 'T'][rng.usize(..4)],
            false => char::from(base),
        };
        read.into_iter().map(letter).collect()
    };
    (0..count as usize).map(read).collect()
}

/// The contigs of an assembly, which overlap by the assembler's K.
fn contigs(genome: &str, seed: u64, lengths: std::ops::Range<usize>) -> Vec<String> {
    let (mut rng, mut rest, mut contigs) = (fastrand::Rng::with_seed(seed), genome, Vec::new());
    while let len = rng.usize(lengths.clone())
        && len < rest.len()
    {
        contigs.push(rest[..len].to_owned());
        rest = &rest[len - 55..];
    }
    contigs
}

#[test]
fn reads_are_told_from_assemblies_by_their_shape() {
    let folder = Folder::new();
    let repeat = dna(4, 1000);
    let genome = String::from_iter((10..20).map(|seed| dna(seed, 19_000) + &repeat));
    folder.write("whole.fa", format!(">chr\n{genome}\n"));
    let mixture = [1, 2]
        .map(|seed| contigs(&genome, seed, 500..4000))
        .concat();
    for (what, records, expected) in [
        (
            "short reads",
            reads(&genome, 10.0, 150..151, 0.01),
            "like reads",
        ),
        (
            "few short reads",
            reads(&genome, 0.3, 50..251, 0.01),
            "like reads",
        ),
        (
            "merged pairs",
            reads(&genome, 3.0, 300..600, 0.01),
            "like reads",
        ),
        (
            "long reads",
            reads(&genome, 8.0, 8000..16_000, 0.002),
            "like reads",
        ),
        (
            "noisy reads",
            reads(&genome, 20.0, 500..15_000, 0.08),
            "like reads",
        ),
        (
            "amplicons",
            reads(&genome[..500], 200.0, 450..499, 0.05),
            "like reads",
        ),
        ("a poor assembly", contigs(&genome, 1, 200..600), ""),
        ("an assembly", contigs(&genome, 1, 200..3000), ""),
        ("two strains", mixture, "several haplotypes"),
        (
            "viruses",
            vec![genome[..5000].to_owned(); 200],
            "several haplotypes",
        ),
    ] {
        // Each kind has the other's format.
        let record = |(number, bases): (usize, &String)| match expected {
            "like reads" => format!(">r{number}\n{bases}\n"),
            _ => format!("@r{number}\n{bases}\n+\n{}\n", "I".repeat(bases.len())),
        };
        folder.write(
            "x",
            String::from_iter(records.iter().enumerate().map(record)),
        );
        for command in ["dist --method sketch", "multi"] {
            let (_, warnings) = folder.succeeds(&format!("mumph {command} whole.fa x"));
            for doubt in ["like reads", "several haplotypes"] {
                assert_eq!(
                    warnings.contains(doubt),
                    doubt == expected,
                    "{what}: {warnings}"
                );
            }
        }
    }
}

#[test]
fn distances_to_an_index_leave_out_its_excluded_genomes() {
    let folder = strains();
    folder.succeeds("mumph index g[0-3].fa -o all && mumph index g[023].fa -o rest");
    for method in ["mumi", "ani"] {
        let dist = |arguments| {
            folder
                .succeeds(&format!("mumph dist --method {method} {arguments}"))
                .0
        };
        assert_eq!(
            dist("-x all g1.fa g4.fa g5.fa --exclude g1,g4"),
            dist("-x rest g1.fa g5.fa")
        );
    }
}
