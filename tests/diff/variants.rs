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
        let fields = match kind {
            1 if len >= 50 => format!("SVTYPE=INS;SVLEN={len}"),
            2 if len >= 50 => format!("SVTYPE=DEL;SVLEN=-{len}"),
            _ => ".".into(),
        };
        planted += &format!(
            "r0\t{}\t.\t{}\t{}\t.\tPASS\t{fields}\tGT\t1\n",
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

/// The position, the lengths of the alleles, the filter, the fields and the genotype of each record.
fn outlines(vcf: &str) -> Vec<String> {
    let outline = |row: &Vec<&str>| {
        let len = |allele: &str| {
            if allele == "*" {
                "*".into()
            } else {
                allele.len().to_string()
            }
        };
        let lens = Vec::from_iter(row[4].split(',').map(len)).join(",");
        format!(
            "{} {}>{lens} {} {} {}",
            row[1],
            row[3].len(),
            row[6],
            row[7],
            row[9]
        )
    };
    rows(vcf).iter().map(outline).collect()
}

/// Moves the bases at some places so many steps on in the alphabet.
fn changed(letters: &str, places: &[usize], steps: usize) -> String {
    let mut letters = letters.to_owned();
    for &at in places {
        let code = ("ACGT".find(&letters[at..=at]).unwrap() + steps) % 4;
        letters.replace_range(at..=at, &"ACGT"[code..=code]);
    }
    letters
}

#[test]
fn changes_where_both_records_end_are_kept() {
    let reference = format!("ATGC{}TTAG", random(&mut Rng::with_seed(4), 992));
    let mut queries =
        Vec::from_iter([0, 1, 2, 997, 998, 999].map(|at| changed(&reference, &[at], 1)));
    queries.push(format!("AT{}", &reference[3..]));
    queries.push(format!("{}CCAG", &reference[..998]));
    for query in queries {
        for written in [other_strand(&query), query.clone()] {
            let trial = Trial::new(&[&reference, &written]);
            let vcf = trial.out("diff g0.fa g1.fa -f vcf --callable x.bed");
            assert_eq!(
                (rows(&vcf).len(), consensus(&reference, &vcf)),
                (1, query.clone())
            );
            assert_eq!(trial.read("x.bed"), "r0\t0\t1000\n");
        }
    }
    // A query that merely ends earlier has lost nothing.
    let trial = Trial::new(&[&reference[..], &reference[7..990]]);
    assert!(rows(&trial.out("diff g0.fa g1.fa -f vcf --callable x.bed")).is_empty());
    assert_eq!(trial.read("x.bed"), "r0\t7\t990\n");
}

#[test]
fn a_contig_that_is_all_repeat_gives_filtered_snps() {
    let rng = &mut Rng::with_seed(5);
    let [a, b, c, repeat] = [(); 4].map(|()| random(rng, 2000));
    let trial = Trial::new(&[
        format!("{a}{repeat}{b}{repeat}{c}"),
        format!(
            "{}|{b}|{c}|{}",
            changed(&a, &[700], 1),
            changed(&repeat, &[1000], 1)
        ),
    ]);
    let table = trial.out("diff g0.fa g1.fa -o x.vcf --callable x.bed");
    let vcf = trial.read("x.vcf");
    assert_eq!(
        Vec::from_iter(rows(&vcf).iter().map(|row| row[6])),
        ["PASS", "Repeat"]
    );
    assert_eq!(summary(&table)["snps"], "1");
    let (bed, doubted) = (trial.read("x.bed"), number(rows(&vcf)[1][1]));
    assert!(
        rows(&bed)
            .iter()
            .all(|row| !(number(row[1])..number(row[2])).contains(&doubted))
    );
}

/// A reference of 3,000 bases, in which the 100 from base 1,000 on cannot be deleted at any other place.
fn with_fixed_deletion() -> String {
    let rng = &mut Rng::with_seed(6);
    format!(
        "{}AC{}GT{}",
        random(rng, 999),
        random(rng, 98),
        random(rng, 1899)
    )
}

#[test]
fn a_mask_takes_out_each_variant_that_it_touches() {
    let reference = with_fixed_deletion();
    let query = changed(&reference, &[499, 500, 2000], 1);
    let trial = Trial::new(&[&reference, &format!("{}{}", &query[..1000], &query[1100..])]);
    let whole = [
        "500 1>1 PASS . 1",
        "501 1>1 PASS . 1",
        "1000 101>1 PASS SVTYPE=DEL;SVLEN=-100 1",
        "2001 1>1 PASS . 1",
    ];
    assert_eq!(outlines(&trial.out("diff g0.fa g1.fa -f vcf")), whole);
    std::fs::write(
        trial.0.path().join("m.bed"),
        "r0\t400\t500\nr0\t1090\t1200\n",
    )
    .unwrap();
    let table = trial.out("diff g0.fa g1.fa -o x.vcf -o x.bed --mask m.bed");
    assert_eq!(outlines(&trial.read("x.vcf")), [whole[1], whole[3]]);
    assert_eq!(
        trial.read("x.bed"),
        "r0\t0\t400\nr0\t500\t999\nr0\t1200\t3000\n"
    );
    assert_eq!(
        [summary(&table)["snps"], summary(&table)["deletions"]],
        ["2", "0"]
    );
    std::fs::write(trial.0.path().join("m.bed"), "r0\t1\t2\nchr1\t1\t2\n").unwrap();
    let [_, message] = trial.ends(1, "diff g0.fa g1.fa --mask m.bed");
    assert!(
        message.contains("m.bed:2: the reference 'g0' has no record 'chr1'"),
        "{message}"
    );
}

#[test]
fn two_haplotypes_give_phased_genotypes() {
    let reference = with_fixed_deletion();
    let first = changed(&reference, &[100, 300, 400, 2800], 1);
    let second = changed(&changed(&reference, &[200, 300, 1050], 1), &[400], 2);
    let first = format!("{}{}", &first[..1000], &first[1100..]);
    let trial = Trial::new(&[&reference[..], &first, &second[..2500]]);
    let table = trial.out("diff g0.fa g1.fa g2.fa --diploid child -o x.vcf --callable x.bed");
    let expected = [
        "101 1>1 PASS . 1|0",
        "201 1>1 PASS . 0|1",
        "301 1>1 PASS . 1|1",
        "401 1>1,1 PASS . 1|2",
        "1000 101>1 PASS SVTYPE=DEL;SVLEN=-100 1|0",
        "1051 1>1,* PASS . 2|1",
        "2801 1>1 PASS . 1|.",
    ];
    assert_eq!(outlines(&trial.read("x.vcf")), expected);
    assert!(trial.read("x.vcf").contains("\tFORMAT\tchild\n"));
    assert_eq!(trial.read("x.bed"), "r0\t0\t2500\n");
    assert_eq!([1, 2].map(|row| rows(&table)[row][1]), ["g1", "g2"]);
    for (line, cause) in [
        ("g1.fa", "needs two queries"),
        ("g0.fa g1.fa g2.fa", "needs two queries"),
        ("g1.fa g2.fa -o x.paf", "run each haplotype alone"),
    ] {
        let [out, message] = trial.ends(2, &format!("diff g0.fa {line} --diploid child"));
        assert!(out.is_empty() && message.contains(cause), "{message}");
    }
}

#[test]
fn units_of_a_satellite_that_are_out_of_register_give_no_snp_that_passes() {
    let rng = &mut Rng::with_seed(7);
    let [left, unit, right] = [20_000, 500, 20_000].map(|len| random(rng, len));
    let mut units =
        |count| Vec::from_iter((0..count).map(|_| substituted(rng, &unit, 70))).concat();
    let [a, lost, gained, b] = [30, 12, 12, 30].map(&mut units);
    let trial = Trial::new(&[
        format!("{left}{a}{lost}{b}{right}"),
        format!("{left}{}{gained}{b}{right}", changed(&a, &[5000], 1)),
    ]);
    let vcf = trial.out("diff g0.fa g1.fa -f vcf");
    let passing = rows(&vcf).into_iter().filter(|row| row[6] == "PASS");
    assert_eq!(Vec::from_iter(passing.map(|row| row[1])), ["25001"]);
    assert!(rows(&vcf).len() > 50);
}
