//! What an outbreak team does: bad samples, clusters, and a node that grows week by week.

use fastrand::Rng;

use crate::Folder;
use crate::genomes::{Genome, draft, mutated, named, random, reverse_complement, substituted};

const TABLES: &str = "--snp-distances d.tsv --clusters c.tsv --summary s.tsv";

/// The cells of a table, less its header.
fn cells(folder: &Folder, name: &str) -> Vec<Vec<String>> {
    let text = folder.read(name);
    let rows = text.lines().skip(1);
    rows.map(|line| line.split('\t').map(String::from).collect())
        .collect()
}

fn column(folder: &Folder, name: &str, number: usize) -> Vec<String> {
    cells(folder, name)
        .into_iter()
        .map(|mut row| row.remove(number))
        .collect()
}

/// The distances of some genomes that follow each other.
fn distances(folder: &Folder, genomes: std::ops::Range<usize>) -> Vec<Vec<String>> {
    let rows = &cells(folder, "d.tsv")[genomes.clone()];
    rows.iter()
        .map(|row| row[1..][genomes.clone()].to_vec())
        .collect()
}

/// A foreign, a cut and a mixed genome, then two drafts of each of the mixture's strains.
fn bad_and_good(rng: &mut Rng) -> Vec<Genome> {
    let repeat = random(rng, 600);
    let root: String = (0..6)
        .map(|_| random(rng, 6000) + &mutated(rng, &repeat, 3))
        .collect();
    let strains = [0, 1].map(|_| mutated(rng, &root, 60));
    let [first, second] = strains.each_ref().map(|text| draft(rng, text, 9, 0).0);
    let mut texts = vec![
        random(rng, root.len()),
        mutated(rng, &root[..24_000], 4),
        format!("{first}|{second}"),
    ];
    for strain in [0, 0, 1, 1] {
        let isolate = mutated(rng, &strains[strain], 3);
        texts.push(draft(rng, &isolate, 4, 30).0);
    }
    named(&texts)
}

#[test]
fn a_bad_sample_is_flagged_and_changes_nothing_for_the_others() {
    for seed in 0..3 {
        let genomes = bad_and_good(&mut Rng::with_seed(seed));
        let folder = Folder::with(&genomes);
        let line = format!("align {TABLES} --core core.fa --full full.fa -o a.node");
        folder.ok(&line, &genomes[3..]);
        let (alone, rows) = (
            distances(&folder, 0..4),
            ["core.fa", "full.fa"].map(|name| folder.read(name)),
        );
        assert!(alone[0][2].parse::<usize>().unwrap() > 100);
        for (bad, flag) in ["foreign", "incomplete", "mixed"].into_iter().enumerate() {
            let said = folder.warnings(&line, &[&genomes[bad..=bad], &genomes[3..]].concat());
            assert!(
                said.contains(&format!("'g{bad}' is flagged {flag}: ")),
                "{said}"
            );
            assert!(said.contains("so 'g3' is the reference"), "{said}");
            assert_eq!(column(&folder, "s.tsv", 9), [flag, "ok", "ok", "ok", "ok"]);
            assert_eq!(distances(&folder, 1..5), alone);
            assert!(
                folder.read("core.fa").ends_with(&rows[0])
                    && folder.read("full.fa").ends_with(&rows[1])
            );
        }

        folder.warnings(&line, &genomes);
        assert_eq!(distances(&folder, 3..7), alone);
        assert_eq!(
            column(&folder, "c.tsv", 1),
            ["3", "4", "5", "1", "1", "2", "2"]
        );
        assert_eq!(column(&folder, "c.tsv", 2)[3..], ["g4", "g3", "g6", "g5"]);
        assert_eq!(cells(&folder, "c.tsv")[0], ["g0", "3", "NA", "NA"]);
        assert!(cells(&folder, "d.tsv")[1][4].parse::<usize>().unwrap() > 20);
        let said = folder.warnings("node export a.node --snp-distances again.tsv", &[]);
        assert!(
            !said.contains("anew") && folder.read("again.tsv") == folder.read("d.tsv"),
            "{said}"
        );

        // A workflow merges the mixture like any other genome.
        folder.write("t.nwk", "(((g2,g3),g4),(g5,g6));");
        folder.ok("node join --tree t.nwk -o joined.node", &genomes[2..]);
        for (options, good) in [("", 1..5), (" --exclude g2", 0..4)] {
            let said = folder.warnings(&format!("node export joined.node {TABLES}{options}"), &[]);
            assert!(said.contains("aligned anew: it held 'g2'"), "{said}");
            assert_eq!(distances(&folder, good), alone);
        }

        let said = folder.warnings(&format!("{line} --keep-flagged"), &genomes);
        assert!(
            !said.contains("is flagged") && said.contains("the core has 0 columns"),
            "{said}"
        );
        assert_eq!(column(&folder, "s.tsv", 9), ["ok"; 7]);
    }
}

#[test]
fn only_what_earns_a_flag_gets_one() {
    let rng = &mut Rng::with_seed(1);
    let root = random(rng, 30_000);
    let odd = [
        (substituted(rng, &root, 20), "ok"),
        (format!("{root}|{}", random(rng, 9000)), "ok"),
        (format!("{}{}", &root[..9000], &root[13_000..]), "ok"),
        (draft(rng, &root, 50, 55).0, "ok"),
        (format!("{root}|{}", random(rng, 20_000)), "mixed"),
        (
            format!("{root}|{}", substituted(rng, &root[..9000], 100)),
            "mixed",
        ),
        (
            format!("{}{}", &root[..20_000], "N".repeat(10_000)),
            "incomplete",
        ),
        (draft(rng, &root, 20, -400).0, "incomplete"),
        ("N".repeat(30_000), "incomplete"),
        (random(rng, 3000), "foreign"),
        (random(rng, 70_000), "foreign"),
    ];
    for (number, (text, flag)) in odd.into_iter().enumerate() {
        let genomes = named(&[mutated(rng, &root, 5), mutated(rng, &root, 5), text]);
        let folder = Folder::with(&genomes);
        folder.warnings(&format!("align {TABLES}"), &genomes);
        assert_eq!(
            column(&folder, "s.tsv", 9),
            ["ok", "ok", flag],
            "case {number}"
        );
    }
    // Of two equal groups, neither is the odd one.
    let other = random(rng, 20_000);
    let genomes = named(&[&root, &root, &other, &other]);
    let folder = Folder::with(&genomes);
    assert!(
        folder
            .warnings(&format!("align {TABLES}"), &genomes)
            .contains("the core has 0")
    );
    assert_eq!(column(&folder, "s.tsv", 9), ["ok"; 4]);
}

#[test]
fn the_snps_that_the_core_leaves_out_are_counted() {
    let rng = &mut Rng::with_seed(2);
    let [shared, island] = [9000, 1000].map(|len| random(rng, len));
    let changed = mutated(rng, &shared, 5) + &mutated(rng, &island, 3);
    let genomes = named(&[shared.clone(), shared + &island, changed]);
    let folder = Folder::with(&genomes);
    let said = folder.warnings("align --snp-distances d.tsv", &genomes);
    assert!(
        said.contains("leaves out 3 of 8 variable columns") && said.contains("--soft-core 0"),
        "{said}"
    );
    assert_eq!(distances(&folder, 1..3)[0], ["0", "5"]);
    assert_eq!(
        folder.warnings("align --snp-distances d.tsv --soft-core 0", &genomes),
        ""
    );
    assert_eq!(distances(&folder, 1..3)[0], ["0", "8"]);
}

#[test]
fn reads_are_refused_whatever_their_suffix() {
    let rng = &mut Rng::with_seed(3);
    let root = random(rng, 5000);
    let reads: Vec<&str> = (0..400)
        .map(|_| &root[rng.usize(..4850)..][..150])
        .collect();
    let genomes = named(&[root.clone(), reads.join("|")]);
    let folder = Folder::with(&genomes);
    let output = folder.run("align -o a.maf", &genomes);
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        said.contains("g1.fa looks like reads") && said.contains("assemble"),
        "{said}"
    );
    assert!(output.status.code() == Some(1) && !folder.path("a.maf").exists());
    assert!(
        folder
            .warnings("align -o a.maf --keep-flagged", &genomes)
            .contains("looks like reads")
    );
    assert!(mumph::align(genomes.iter().map(Genome::in_memory), &Default::default()).is_err());
}

#[test]
fn a_snp_in_both_terminal_repeats_counts() {
    let rng = &mut Rng::with_seed(4);
    let [end, body] = [1000, 6000].map(|len| random(rng, len));
    let (other_end, other_body) = (mutated(rng, &end, 1), mutated(rng, &body, 1));
    for turn in [reverse_complement, |text: &str| text.to_owned()] {
        let virus = |left: &str, body: &str, right: &str| format!("{left}{body}{}", turn(right));
        let mut texts = vec![
            virus(&end, &body, &end),
            virus(&other_end, &body, &other_end),
            virus(&end, &other_body, &end),
        ];
        texts.push(virus(&other_end, &body, &end));
        let genomes = named(&texts);
        let folder = Folder::with(&genomes);
        for reference in 0..3 {
            folder.ok(
                &format!("align --snp-distances d.tsv --reference g{reference}"),
                &genomes[..3],
            );
            assert_eq!(distances(&folder, 0..3)[1], ["2", "0", "3"]);
        }
        // Copies that differ may be each other's.
        folder.ok("align --snp-distances d.tsv g0.fa g3.fa", &[]);
        assert_eq!(distances(&folder, 0..2)[0], ["0", "0"]);
    }
}

#[test]
fn clusters_are_by_single_linkage_and_list_every_tie() {
    let rng = &mut Rng::with_seed(5);
    let parts = [(); 4].map(|()| random(rng, 2000));
    let changed = [0, 1, 2, 3].map(|part| mutated(rng, &parts[part], [6, 6, 10, 11][part]));
    let with = |some: &[usize]| -> String {
        (0..4)
            .map(|part| &*[&parts, &changed][usize::from(some.contains(&part))][part])
            .collect()
    };
    let genomes = named(&[with(&[3]), with(&[0]), with(&[]), with(&[1]), with(&[1, 2])]);
    let folder = Folder::with(&genomes);
    let expected =
        "genome cluster nearest snps\ng0 2 g2 11\ng1 1 g2 6\ng2 1 g1,g3 6\ng3 1 g2 6\ng4 1 g3 10\n";
    assert_eq!(
        folder.ok("align --clusters - -o a.node -o a.html", &genomes),
        expected.replace(' ', "\t")
    );
    assert!(folder.read("a.html").contains("Alignment of 5 genomes"));
    folder.ok("node export a.node --clusters c.tsv --cluster-snps 9", &[]);
    assert_eq!(column(&folder, "c.tsv", 1), ["2", "1", "1", "1", "3"]);
}

#[test]
fn a_node_takes_new_genomes_and_loses_excluded_ones() {
    let rng = &mut Rng::with_seed(6);
    let root = random(rng, 20_000);
    // Each has its SNPs in a part of its own, and one more than the last.
    let isolate = |number: usize| {
        let (mut text, part) = (root.clone(), 3000 * number + 500..3000 * number + 1500);
        text.replace_range(part.clone(), &mutated(rng, &root[part], number + 1));
        let cut = 3000 * rng.usize(..6) + 2500;
        format!("{}|{}", reverse_complement(&text[cut..]), &text[..cut])
    };
    let genomes = named(&Vec::from_iter((0..6).map(isolate)));
    let folder = Folder::with(&genomes);
    let check = |line: &str, order: &[usize]| {
        folder.ok(&format!("{line} --snp-distances d.tsv -o a.maf"), &[]);
        let kept: Vec<Genome> = order
            .iter()
            .map(|&number| genomes[number].clone())
            .collect();
        crate::formats::read_maf(&folder.read("a.maf"), &kept);
        let row = |&a: &usize| {
            let cells = order
                .iter()
                .map(move |&b| (usize::from(a != b) * (a + b + 2)).to_string());
            Vec::from_iter([format!("g{a}")].into_iter().chain(cells))
        };
        assert_eq!(
            cells(&folder, "d.tsv"),
            Vec::from_iter(order.iter().map(row)),
            "{line}"
        );
    };
    check("align g0.fa g1.fa g2.fa -o old.node", &[0, 1, 2]);
    check(
        "align g5.fa old.node g3.fa -o all.node --reference g3.fa",
        &[5, 0, 1, 2, 3],
    );
    check("align all.node g4.fa --exclude g0,g3", &[5, 1, 2, 4]);
    check("node export all.node --exclude g5 --exclude g1", &[0, 2, 3]);
    check(
        "node export old.node g2.fa g1.fa g0.fa --exclude g1",
        &[2, 0],
    );
    check("align g3.fa g4.fa -o new.node", &[3, 4]);
    check("align new.node old.node --exclude g4", &[3, 0, 1, 2]);
    folder.ok("index g4.fa g5.fa -o index", &[]);
    folder.write("t.nwk", "((g0,g4),(g1,g2),g5);");
    check("align old.node index --tree t.nwk", &[0, 1, 2, 4, 5]);
    assert!(folder.ok("align old.node", &[]) == folder.ok("align", &genomes[..3]));
}

#[test]
fn a_mask_may_be_as_r_saves_it() {
    let rng = &mut Rng::with_seed(7);
    let root = random(rng, 3000);
    let genomes = named(&[mutated(rng, &root, 30), root]);
    let folder = Folder::with(&genomes);
    let masks = [
        "r0\t1000\t2500\n",
        "\"r0\"\t1e+03\t2.5e3\r\n",
        "\"chrom\" \"start\" \"end\"\n\"r0\" 1e+03 2500\n",
        "\"chrom\"\t\"start\"\t\"end\"\n\"1\"\t\"r0\"\t1000\t2500\n",
    ];
    for mask in masks {
        folder.write("m.bed", mask);
        let rows = folder.ok("align --full - --mask m.bed", &genomes);
        assert_eq!(
            (rows.find('N'), rows.matches('N').count()),
            (Some(4 + 1000), 3000),
            "{mask}"
        );
    }
}
