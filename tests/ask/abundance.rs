use fastrand::Rng;

use super::genomes::{draft, mutated, random, reverse_complement};
use super::{KINDS, Trial, rows};

/// FASTA of reads from either strand, in which one base in `period` is changed, lost or gets a neighbour.
fn reads(rng: &mut Rng, genome: &str, depth: usize, (len, period): (usize, usize)) -> String {
    let mut text = String::new();
    for _ in 0..genome.len() * depth / len {
        let mut read = String::new();
        for base in genome[rng.usize(..genome.len() - len)..][..len].chars() {
            match rng.usize(..4 * period) {
                0 | 1 => read += &random(rng, 1),
                2 => read += &format!("{base}{}", random(rng, 1)),
                3 => {}
                _ => read.push(base),
            }
        }
        text += &format!(
            ">read\n{}\n",
            if rng.bool() {
                read
            } else {
                reverse_complement(&read)
            }
        );
    }
    text
}

const SHORT: (usize, usize) = (150, 100);
const LONG: (usize, usize) = (2000, 20);

/// Three strains, each with close kin. The second is a draft whose contigs overlap, so that it lacks no
/// sequence of its reads. The last genome equals the third.
fn strains(rng: &mut Rng) -> (Vec<String>, Vec<String>) {
    let ancestor = random(rng, 60_000);
    let mut genomes = Vec::from_iter((0..3).map(|_| mutated(rng, &ancestor, 300)));
    for (parent, snps) in [(0, 2), (0, 40), (1, 5), (1, 60), (2, 20)] {
        genomes.push(mutated(rng, &genomes[parent], snps));
    }
    genomes.push(genomes[2].clone());
    let mut indexed = genomes.clone();
    indexed[1] = draft(rng, &genomes[1], 6, 55).0;
    (genomes, indexed)
}

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

#[test]
fn planted_shares_are_found_and_close_kin_get_none() {
    let rng = &mut Rng::with_seed(1);
    let (genomes, indexed) = strains(rng);
    for (kind, style) in KINDS
        .into_iter()
        .flat_map(|kind| [(kind, SHORT), (kind, LONG)])
    {
        let (trial, depths) = (Trial::new(&indexed, kind), [70, 25, 5]);
        let sample = [0, 1, 2].map(|at| reads(rng, &genomes[at], depths[at], style));
        let [table, message] = trial.ends(0, "abundance -x idx", &sample.concat());
        assert!(table.starts_with("genome\tshare\treads\tdepth\tcovered\tsame_as\n"));
        assert!(!message.contains("warning"), "{message}");
        let rows = rows(&table);
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| row[0])),
            ["g0", "g1", "g2"],
            "{table}"
        );
        for (row, depth) in rows.iter().zip(depths) {
            assert!(
                (100.0 * number(row[1]) - depth as f64).abs() < 2.0,
                "{table}"
            );
            assert!((number(row[3]) - depth as f64).abs() < 2.5, "{table}");
        }
        assert_eq!([rows[0][5], rows[2][5]], ["", "g8"]);

        let host = random(rng, 50_000) + &"A".repeat(300) + &"CA".repeat(200);
        trial.write("a.fa", &(reads(rng, &host, 20, style) + &sample[0]));
        trial.write("b.fa", &sample[1..].concat());
        assert_eq!(trial.out("abundance -x idx b.fa a.fa -t 3", ""), table);
    }
}

#[test]
fn shares_are_of_cells_whatever_the_lengths_and_repeats() {
    let rng = &mut Rng::with_seed(2);
    let [small, large, repeat, rare] = [20_000, 80_000, 2000, 100_000].map(|len| random(rng, len));
    let genomes = [small + &repeat.repeat(5), large, rare];
    let mut sample = reads(rng, &genomes[0], 60, SHORT) + &reads(rng, &genomes[1], 40, SHORT);
    sample += &reads(rng, &genomes[2][..10_000], 1, SHORT);
    let table = Trial::new(&genomes, "").out("abundance -x idx", &sample);
    let shares = Vec::from_iter(rows(&table).iter().map(|row| number(row[1])));
    assert!(
        (shares[0] - 0.6).abs() < 0.01 && (shares[1] - 0.4).abs() < 0.01,
        "{table}"
    );
    assert!((shares[2] - 0.001).abs() < 0.0005, "{table}");
}

#[test]
fn a_strain_that_the_index_lacks_shows_as_a_relative_with_a_warning() {
    let rng = &mut Rng::with_seed(3);
    let (mut genomes, _) = strains(rng);
    let parent = mutated(rng, &genomes[0], 100);
    let [indexed, sister] = [(); 2].map(|()| mutated(rng, &parent, 50));
    genomes.push(indexed);
    for kind in KINDS {
        let sample = reads(rng, &sister, 30, SHORT);
        let [table, message] = Trial::new(&genomes, kind).ends(0, "abundance -x idx", &sample);
        let rows = rows(&table);
        assert!(rows[0][0] == "g9" && number(rows[0][4]) < 0.8, "{table}");
        assert!(
            message.contains("a relative that is not in the index"),
            "{table}"
        );
    }
}

#[test]
fn no_reads_and_no_match_get_a_clear_word() {
    let rng = &mut Rng::with_seed(4);
    let [genome, other] = [50_000; 2].map(|len| random(rng, len));
    let trial = Trial::new(&[&genome], "");
    for (input, words) in [
        (String::new(), "has no reads"),
        (
            reads(rng, &other[..3000], 1, SHORT),
            "20 of 20 reads (100.00%) match nothing",
        ),
        (
            reads(rng, &genome[..400], 500, SHORT),
            "too little of any genome",
        ),
    ] {
        let [table, message] = trial.ends(0, "abundance -x idx", &input);
        assert!(
            rows(&table).is_empty() && message.contains(words),
            "{table}{message}"
        );
    }
    assert_eq!(trial.ends(0, "abundance -qx idx", ">a\nACGT\n")[1], "");
}

#[test]
fn errors_that_favour_some_sites_make_no_genome_present() {
    let rng = &mut Rng::with_seed(5);
    let strain = random(rng, 2000);
    let genomes = [strain.clone(), mutated(rng, &strain, 8)];
    let (trial, style) = (Trial::new(&genomes, ""), (150, 10_000));
    let most = reads(rng, &strain, 1000, style);
    for (depth, present) in [(6, 1), (30, 2)] {
        let sample = reads(rng, &genomes[1], depth, style) + &most;
        assert_eq!(rows(&trial.out("abundance -x idx", &sample)).len(), present);
    }
}
