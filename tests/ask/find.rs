use fastrand::Rng;

use super::genomes::{mutated, random, reverse_complement};
use super::{KINDS, Trial, records, rows};

fn joined(row: &[&str]) -> String {
    row.join(" ").trim_end().into()
}

fn found(trial: &Trial, options: &str, query: &str) -> Vec<String> {
    let table = trial.out(&format!("find -x idx {options}"), &format!(">q\n{query}\n"));
    rows(&table).iter().map(|row| joined(&row[1..])).collect()
}

#[test]
fn each_planted_copy_has_its_row_count_and_sequence() {
    let rng = &mut Rng::with_seed(1);
    let [gene, absent, a, b] = [1000, 900, 3000, 2000].map(|len| random(rng, len));
    let (variant, remote) = (mutated(rng, &gene, 50), mutated(rng, &gene, 260));
    let turned = reverse_complement(&variant);
    let genomes = [
        format!("{a}{gene}{gene}{b}"),
        format!("{a}{remote}{b}{}", &gene[..700]),
        format!("{b}|{a}NNNN{turned}{b}"),
    ];
    for kind in KINDS {
        let (trial, queries) = (
            Trial::new(&genomes, kind),
            format!(">gene\n{gene}\n>absent\n{absent}\n"),
        );
        let table = trial.out("find -x idx --matrix m.Rtab --sequences s.fa", &queries);
        assert_eq!(
            table.replace('\t', " "),
            "query genome ref ref_start ref_end strand identity coverage note\n\
             gene g0 r0 3000 4000 + 1.0000 1.0000 \n\
             gene g0 r0 4000 5000 + 1.0000 1.0000 \n\
             gene g2 r1 3004 4004 - 0.9500 1.0000 \n"
        );
        assert_eq!(table, trial.out("find -x idx -t 3", &queries));
        assert_eq!(
            trial.read("m.Rtab"),
            "Gene\tg0\tg1\tg2\ngene\t2\t0\t1\nabsent\t0\t0\t0\n"
        );
        assert_eq!(
            records(&trial.read("s.fa"))[2],
            ("gene|g2|r1:3005-4004/rc", variant.clone())
        );
        assert_eq!(
            found(
                &trial,
                "--min-coverage 0.7 --genomes g1 --matrix m.Rtab",
                &gene
            ),
            ["g1 r0 6000 6700 + 1.0000 0.7000"]
        );
        assert_eq!(trial.read("m.Rtab"), "Gene\tg1\nq\t1\n");
        assert_eq!(found(&trial, "--min-identity 0.951", &gene).len(), 2);
    }
}

#[test]
fn copies_with_mismatches_and_indels_are_found_down_to_the_threshold() {
    let rng = &mut Rng::with_seed(2);
    let (mut genome, mut queries) = (random(rng, 200_000), String::new());
    for number in 0..200 {
        let len = rng.usize(400..3000);
        let gene = random(rng, len);
        let mut copy = mutated(rng, &gene, len * 17 / 100);
        copy.replace_range(len / 3..len / 3 + 3, "");
        copy.insert_str(len / 2, &random(rng, 3));
        genome += &if rng.bool() {
            copy
        } else {
            reverse_complement(&copy)
        };
        genome += &random(rng, 50);
        queries += &format!(">q{number}\n{gene}\n");
    }
    let table = Trial::new(&[genome], "").out("find -x idx", &queries);
    let rows = rows(&table);
    assert!((196..=200).contains(&rows.len()), "{}", rows.len());
    assert!(
        rows.iter()
            .all(|row| ("0.81".."0.85").contains(&row[6]) && row[7] > "0.97")
    );
}

#[test]
fn a_copy_across_the_ends_of_contigs_is_split() {
    let rng = &mut Rng::with_seed(3);
    let [gene, a, b] = [1000, 2000, 2000].map(|len| random(rng, len));
    let (head, tail) = gene.split_at(600);
    let genomes = [
        format!("{}|{a}{head}", reverse_complement(&format!("{tail}{b}"))),
        // A circular sequence that starts elsewhere, and a scaffold.
        format!("{tail}{head}"),
        format!("{a}{head}{}{tail}{b}", "N".repeat(900)),
        // Both parts, but not at the ends of contigs; and the same end twice.
        format!("{a}{head}{b}|{b}{tail}{a}"),
        format!("{a}{head}|{b}{head}"),
    ];
    for kind in KINDS {
        let trial = Trial::new(&genomes, kind);
        assert_eq!(
            found(&trial, "--matrix m.Rtab", &gene),
            [
                "g0 r1 2000 2600 + 1.0000 0.6000 split",
                "g0 r0 2000 2400 - 1.0000 0.4000 split",
                "g1 r0 400 1000 + 1.0000 0.6000 split",
                "g1 r0 0 400 + 1.0000 0.4000 split",
                "g2 r0 2000 2600 + 1.0000 0.6000 split",
                "g2 r0 3500 3900 + 1.0000 0.4000 split",
            ]
        );
        assert!(trial.read("m.Rtab").ends_with("q\t1\t1\t1\t0\t0\n"));
    }
}

#[test]
fn a_plasmid_is_found_across_a_transposon_and_in_many_contigs() {
    let rng = &mut Rng::with_seed(4);
    let [plasmid, transposon] = [30_000, 1500].map(|len| random(rng, len));
    let parts = [0, 7000, 14_000, 21_000]
        .map(|start| &plasmid[start..(start + 7077).max(30_000 * (start / 21_000))]);
    let genomes = [
        format!("{}{transposon}{}", &plasmid[..14_009], &plasmid[14_000..]),
        [parts[2], parts[0], &reverse_complement(parts[3]), parts[1]].join("|"),
    ];
    for kind in KINDS {
        let rows = found(&Trial::new(&genomes, kind), "", &plasmid);
        assert_eq!(rows[0], "g0 r0 0 31509 + 0.9521 1.0000");
        let contigs = Vec::from_iter(rows[1..].iter().map(|row| &row[..5]));
        assert_eq!(contigs, ["g1 r1", "g1 r3", "g1 r0", "g1 r2"]);
    }
}

#[test]
fn a_primer_is_found_and_what_cannot_be_gets_a_warning() {
    let rng = &mut Rng::with_seed(5);
    let genome = random(rng, 100_000);
    let trial = Trial::new(&[&genome], "");
    let primer = format!(">p\n{}\n", reverse_complement(&genome[500..518]));
    let [table, message] = trial.ends(0, "find -x idx --min-identity 1 --min-coverage 1", &primer);
    assert_eq!(joined(&rows(&table)[0]), "p g0 r0 500 518 - 1.0000 1.0000");
    assert_eq!(message, "");
    let absent = format!(">a\n{}\n", random(rng, 1000));
    for (status, options, input, words) in [
        (
            0,
            "",
            &primer[..],
            "copies above 80% identity that are missed",
        ),
        (
            0,
            "",
            ">short\nACGTAC\n>none\n",
            "2 of 2 sequences cannot be found, present or not",
        ),
        (0, "", &absent, "no genome has a copy"),
        (0, "", &absent.repeat(2), "two sequences are named 'a'"),
        (0, "", "", "no sequence to look for"),
        (1, "--genomes g7", "", "no genome 'g7'"),
        (2, "--min-identity 80", "", "from 0 to 1"),
    ] {
        trial.says(status, &format!("find -x idx {options}"), input, words);
    }
}

#[test]
fn what_the_k_of_a_link_index_hides_gets_a_warning_with_the_remedy() {
    let genome = random(&mut Rng::with_seed(6), 20_000);
    let trial = Trial::new(&[&genome], "--min-length 32");
    let [gene, primer] = [1000, 18].map(|len| format!(">q\n{}\n", &genome[..len]));
    trial.says(0, "find -x idx", &gene, "'q' under 91%");
    trial.says(0, "find -x idx", &gene, "mumph index idx --min-length 1");
    trial.says(0, "find -x idx", &primer, "cannot be found, present or not");
    let [table, message] = trial.ends(0, "find -x idx --min-identity 0.95", &gene);
    assert_eq!((rows(&table).len(), &*message), (1, ""));
}
