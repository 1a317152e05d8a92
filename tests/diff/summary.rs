//! The table on standard output, the warnings, and the requests that are refused.

use fastrand::Rng;

use crate::genomes::{random, substituted};
use crate::{Trial, rows, summary};

#[test]
fn identity_counts_gaps_and_leaves_out_n() {
    let rng = &mut Rng::with_seed(1);
    let [a, b, c, d, e] = [(); 5].map(|()| random(rng, 400));
    let trial = Trial::new(&[
        format!("{a}A{b}ACGTA{c}{d}GGG{e}"),
        format!("{a}C{b}NNNNN{c}TCA{d}{e}"),
    ]);
    let expected = format!(
        "reference query ref_bases query_bases ref_aligned query_aligned identity snps insertions deletions \
         inversions relocations translocations replacements\ng0 g1 2009 2009 2009 2009 {:.10} 1 1 1 0 0 0 0\n",
        2000.0 / 2007.0
    );
    assert_eq!(
        trial.ends(0, "diff g0.fa g1.fa"),
        [expected.replace(' ', "\t"), "".into()]
    );
}

#[test]
fn overlapping_alignments_count_a_base_once() {
    let genome = random(&mut Rng::with_seed(2), 9000);
    let contigs = [
        &genome[..4000],
        &genome[3000..7000],
        &genome[6500..],
        &genome[100..900],
    ]
    .join("|");
    let trial = Trial::new(&[&genome, &contigs]);
    for (line, expected) in [
        ("diff g0.fa g1.fa", ["9000", "11300"]),
        ("diff g1.fa g0.fa", ["9000", "9000"]),
    ] {
        let text = trial.out(line);
        assert_eq!(
            rows(&text)[1][4..7],
            [expected[0], expected[1], "1.0000000000"]
        );
        assert_eq!(rows(&text)[1][7..], ["0"; 7]);
    }
}

#[test]
fn unrelated_genomes_have_no_alignment_and_no_identity() {
    let rng = &mut Rng::with_seed(3);
    let trial = Trial::new(&[random(rng, 50_000), random(rng, 50_000)]);
    let [text, warning] = trial.ends(0, "diff g0.fa g1.fa -o x.paf -o x.vcf");
    assert_eq!(
        [summary(&text)["identity"], summary(&text)["query_aligned"]],
        ["", "0"]
    );
    assert!(warning.contains("g1.fa: nothing aligns with g0.fa"));
    assert!(trial.read("x.paf").is_empty() && rows(&trial.read("x.vcf")).is_empty());
    assert!(trial.ends(0, "nucmer g0.fa g1.fa")[1].contains("nothing aligns"));
    assert_eq!(trial.read("out.delta").lines().count(), 2);
}

#[test]
fn a_poor_comparison_gets_a_warning() {
    let rng = &mut Rng::with_seed(4);
    let [shared, a, b] = [1000, 9000, 9000].map(|len| random(rng, len));
    let trial = Trial::new(&[
        format!("{shared}{a}"),
        format!("{b}{shared}"),
        format!("{a}|{a}"),
    ]);
    assert!(trial.ends(0, "diff g0.fa g1.fa")[1].contains("at most 10.0% of it"));
    assert!(trial.ends(0, "diff g0.fa g2.fa")[1].contains("covers g0.fa 2.0 times"));
}

#[test]
fn each_query_has_the_row_that_it_has_alone() {
    let rng = &mut Rng::with_seed(5);
    let genome = random(rng, 20_000);
    let trial = Trial::new(&[
        genome.clone(),
        substituted(rng, &genome, 50),
        substituted(rng, &genome, 20),
    ]);
    trial.out("index g0.fa -o idx");
    let together = trial.out("diff -t 3 idx g1.fa g2.fa -o all.tsv");
    assert_eq!(together, trial.read("all.tsv"));
    for query in [1, 2] {
        let alone = trial.out(&format!("diff -t 1 g0.fa g{query}.fa"));
        assert_eq!(rows(&together)[query], rows(&alone)[1]);
    }
    let namesakes = trial.out("diff idx g1.fa ./g1.fa");
    assert_eq!(
        [1, 2].map(|row| rows(&namesakes)[row][1]),
        ["g1.fa", "./g1.fa"]
    );
}

#[test]
fn what_cannot_be_done_is_refused_and_leaves_no_file() {
    let [genome, unrelated] = [6, 7].map(|seed| random(&mut Rng::with_seed(seed), 1000));
    let trial = Trial::new(&[&genome, &unrelated]);
    trial.out("index g0.fa g1.fa -o idx");
    std::fs::write(
        trial.0.path().join("odd.fa"),
        format!(">a\n{genome}\n>a\nACGT\n"),
    )
    .unwrap();
    for (status, line, cause) in [
        (
            2,
            "g0.fa g0.fa g1.fa -o x.vcf",
            "only the summary can describe 2 queries",
        ),
        (2, "g0.fa g1.fa -o x.vcf -o x.bam", "x.bam: end the name in"),
        (1, "idx g1.fa -o x.vcf", "idx: this index holds 2 genomes"),
        (1, "g0.fa absent.fa -o x.vcf", "absent.fa"),
        (1, "g0.fa g1.fa -o x.vcf --rearrangements g1.fa", "g1.fa"),
        (
            1,
            "odd.fa g1.fa -o x.vcf",
            "odd.fa: VCF cannot hold the record 'a'",
        ),
    ] {
        let [out, message] = trial.ends(status, &format!("diff {line}"));
        assert!(out.is_empty() && message.contains(cause), "{message}");
        assert!(!trial.0.path().join("x.vcf").exists());
    }
}

#[test]
fn one_genome_that_is_mostly_repeats_is_compared() {
    let flank = random(&mut Rng::with_seed(8), 1000);
    let genome = format!("{flank}{}", "TTAGGG".repeat(2000));
    let [out, message] = Trial::new(&[&genome]).ends(0, "diff g0.fa g0.fa");
    assert_eq!(summary(&out)["query_aligned"], genome.len().to_string());
    assert!(
        message.contains("most of it repeats another part"),
        "{message}"
    );
}

#[test]
fn queries_are_named_as_in_every_other_command() {
    let rng = &mut Rng::with_seed(9);
    let genome = random(rng, 5000);
    let [a, b] = [50, 20].map(|period| substituted(rng, &genome, period));
    let trial = Trial::new(&[&genome, &a, &b, &format!("{a}|{b}")]);
    std::fs::write(trial.0.path().join("list"), "g1.fa\ng2.fa\n").unwrap();
    std::fs::write(
        trial.0.path().join("sheet.csv"),
        "sample,fasta\ng1,g1.fa\ng2,g2.fa\n",
    )
    .unwrap();
    trial.out("index g1.fa g0.fa g2.fa -o idx");
    let expected = trial.out("diff g0.fa g1.fa g2.fa");
    for queries in ["--list list", "--samples sheet.csv", "idx --exclude g0"] {
        assert_eq!(trial.out(&format!("diff g0.fa {queries}")), expected);
    }
    let by_record = trial.out("diff g0.fa g3.fa --genome-by record");
    assert_eq!(
        by_record.replace("\tr0", "\tg1").replace("\tr1", "\tg2"),
        expected
    );
    let [out, message] = trial.ends(2, "diff g0.fa idx -f vcf");
    assert!(out.is_empty() && message.contains("only the summary can describe 2 or more queries"));
}
