//! The VCF of `mumph diff`.

use fastrand::Rng;

use crate::genomes::{family, random, substituted};
use crate::{Trial, number, other_strand, rows, summary};

/// The reference with all variants applied. They must not overlap.
fn consensus(reference: &str, vcf: &str) -> String {
    let (mut query, mut done) = (String::new(), 0);
    for row in rows(vcf) {
        let start = number(row[1]) - 1;
        query += &reference[done..start];
        query += row[4];
        done = start + row[3].len();
        assert_eq!(row[3], &reference[start..done]);
    }
    query + &reference[done..]
}

#[test]
fn planted_variants_are_found_left_aligned_and_no_others() {
    let rng = &mut Rng::with_seed(1);
    let reference = random(rng, 60_000);
    let (mut planted, mut counts) = (String::new(), [0; 3]);
    for site in 1..150 {
        let (mut at, kind) = (400 * site, rng.usize(..3));
        let len = [1, 2, 7, 30, 60, 120][rng.usize(..6)];
        let mut alleles = match kind {
            0 => [
                &reference[at..=at],
                if &reference[at..=at] == "A" { "G" } else { "A" },
            ]
            .map(String::from),
            1 => [String::new(), random(rng, len)],
            _ => [reference[at..at + len].into(), String::new()],
        };
        while alleles.iter().any(String::is_empty) {
            at -= 1;
            alleles
                .iter_mut()
                .for_each(|allele| allele.insert_str(0, &reference[at..=at]));
            if alleles[0].chars().last() == alleles[1].chars().last() {
                alleles.iter_mut().for_each(|allele| _ = allele.pop());
            }
        }
        planted += &format!(
            "r0\t{}\t.\t{}\t{}\t.\tPASS\t.\tGT\t1\n",
            at + 1,
            alleles[0],
            alleles[1]
        );
        counts[kind] += 1;
    }
    let query = consensus(&reference, &planted);
    for query in [other_strand(&query), query] {
        let trial = Trial::new(&[&reference, &query]);
        let text = trial.out("diff g0.fa g1.fa -o x.vcf");
        assert_eq!(rows(&trial.read("x.vcf")), rows(&planted));
        assert_eq!(
            ["snps", "insertions", "deletions"].map(|name| number(summary(&text)[name])),
            counts
        );
    }
}

#[test]
fn variants_that_touch_each_other_still_rebuild_the_query() {
    let rng = &mut Rng::with_seed(2);
    let (mut reference, mut query) = (random(rng, 200), String::new());
    query.clone_from(&reference);
    for _ in 0..200 {
        let (unit_len, copies) = (rng.usize(1..4), rng.usize(1..6));
        let (unit, between) = (random(rng, unit_len), random(rng, 150));
        reference += &(unit.repeat(copies) + &between);
        let repeat = unit.repeat(rng.usize(..8));
        query += &(substituted(rng, &repeat, 4) + &between);
    }
    let vcf = Trial::new(&[&reference, &query]).out("diff g0.fa g1.fa -f vcf");
    assert_eq!(consensus(&reference, &vcf), query);
}

#[test]
fn the_other_strand_of_the_query_gives_the_same_vcf() {
    for seed in 0..6 {
        let genomes = family(&mut Rng::with_seed(seed), 2, 12_000);
        let [reference, query] = [0, 1].map(|at| genomes[at].records.join("|"));
        let [one, other] = [other_strand(&query), query]
            .map(|query| Trial::new(&[&reference, &query]).out("diff g0.fa g1.fa -f vcf"));
        assert!(rows(&one).len() > 10);
        assert_eq!(one, other);
    }
}

#[test]
fn a_run_of_n_is_no_variant_whatever_its_length() {
    let genome = random(&mut Rng::with_seed(3), 5000);
    for (hidden, len) in [(1, 1), (10, 4), (4, 10), (600, 100), (20, 100), (0, 100)] {
        let scaffold = format!(
            "{}{}{}",
            &genome[..2000],
            "N".repeat(len),
            &genome[2000 + hidden..]
        );
        let trial = Trial::new(&[&genome, &scaffold]);
        for files in ["g0.fa g1.fa", "g1.fa g0.fa"] {
            let vcf = trial.out(&format!("diff {files} -f vcf --rearrangements x.tsv"));
            assert!(rows(&vcf).is_empty(), "{hidden} as {len}: {vcf}");
            assert_eq!(rows(&trial.read("x.tsv")).len(), 1);
        }
    }
}
