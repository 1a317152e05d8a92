//! Names and letters as other programs need them.

use fastrand::Rng;

use crate::Folder;
use crate::genomes::{mutated, named, random};

#[test]
fn gfa_ignores_case_and_keeps_a_pansn_name() {
    let (folder, letters) = (Folder::with(&[]), random(&mut Rng::with_seed(1), 500));
    let masked = letters[..200].to_lowercase() + &letters[200..];
    folder.write("one.fa", &format!(">HG1#1#chr6\n{masked}\n"));
    folder.write("two.fa", &format!(">chr6\n{letters}\n"));
    assert_eq!(
        folder.ok("align one.fa two.fa -f gfa", &[]),
        format!("H\tVN:Z:1.0\nS\t1\t{letters}\nP\tHG1#1#chr6\t1+\t*\nP\ttwo#1#chr6\t1+\t*\n")
    );
}

#[test]
fn xmfa_names_the_files_where_it_knows_them() {
    let letters = random(&mut Rng::with_seed(2), 100);
    let mut genomes = named(&[&letters, &letters]);
    genomes[0].name = "my strain".into();
    let folder = Folder::with(&genomes);
    let xmfa = folder.ok("align -o a.node -o - -f xmfa", &genomes);
    for line in [
        "#Sequence1File\tmy%20strain.fa\n",
        "#Sequence2File\tg1.fa\n",
        "+ my_strain\n",
    ] {
        assert!(xmfa.contains(line), "{xmfa}");
    }
    assert!(folder.ok("node export a.node -f xmfa", &genomes) == xmfa);
    assert!(
        folder
            .ok("node export a.node -f xmfa", &[])
            .contains("#Sequence2File\tg1\n")
    );
}

#[test]
fn plain_names_are_offered_and_reach_every_output_but_the_node() {
    let rng = &mut Rng::with_seed(3);
    let letters = random(rng, 500);
    let mut genomes = named(&[mutated(rng, &letters, 2), letters]);
    (genomes[0].name, genomes[1].name) = ("GCF_1.2".into(), "b(1)".into());
    let folder = Folder::with(&genomes);
    let line =
        "align -o a.maf -o a.vcf -o a.node --snps a.fa --snp-distances a.tsv --reference b(1)";
    let said = folder.warnings(line, &genomes);
    assert!(
        said.contains("first dot, as in 'GCF_1.2'; give --plain-names"),
        "{said}"
    );
    assert!(said.contains("as in 'b(1)'; give --plain-names"), "{said}");
    assert_eq!(
        folder.warnings(&format!("{line} --plain-names"), &genomes),
        ""
    );
    for (file, part) in [
        ("a.maf", "s GCF_1_2.r0 "),
        ("a.vcf", "FORMAT\tGCF_1_2\tb_1_\n"),
        ("a.fa", ">b_1_\n"),
        ("a.tsv", "\nGCF_1_2\t0\t2\n"),
    ] {
        assert!(folder.read(file).contains(part), "{file}");
    }
    assert!(
        folder
            .ok("node export a.node -q --full -", &[])
            .starts_with(">GCF_1.2\n")
    );
}

#[test]
fn vcf_escapes_a_record_name_that_it_cannot_hold_and_says_so() {
    let rng = &mut Rng::with_seed(4);
    let (letters, folder) = (random(rng, 500), Folder::with(&[]));
    folder.write("a.fa", &format!(">#a,<b>#é\n{letters}\n"));
    folder.write("b.fa", &format!(">b\n{}\n", mutated(rng, &letters, 2)));
    let said = folder.warnings("align a.fa b.fa -o a.vcf", &[]);
    assert!(
        said.contains("VCF cannot hold the name '#a,<b>#é'"),
        "{said}"
    );
    let vcf = folder.read("a.vcf");
    assert_eq!(vcf.matches("%23a%2C%3Cb%3E#é").count(), 3, "{vcf}");
}
