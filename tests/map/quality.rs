//! The mapping quality, against the differences of each read from every copy.

use fastrand::Rng;

use crate::genomes::{mutated, named, random, reverse_complement, substituted};
use crate::{Folder, map, pieces};

/// Copies of one sequence along a random tree, of which many are equal in places.
fn copies(rng: &mut Rng, count: usize, len: usize) -> Vec<String> {
    let mut copies = vec![random(rng, len)];
    while copies.len() < count {
        let (parent, changes) = (rng.usize(..copies.len()), rng.usize(..len / 60));
        copies.push(mutated(rng, &copies[parent].clone(), changes));
    }
    copies
}

#[test]
fn a_tie_has_quality_0_and_no_quality_exceeds_the_lead() {
    // With 400 copies the search is cut short.
    for (count, len, read_len) in [
        (3, 3000, 300),
        (50, 1500, 300),
        (400, 600, 300),
        (20, 16_000, 15_000),
    ] {
        let rng = &mut Rng::with_seed(count as u64);
        let copies = copies(rng, count, len);
        let starts =
            Vec::from_iter((0..40_000 / read_len + 8).map(|_| rng.usize(..len - read_len)));
        let reads = Vec::from_iter(starts.iter().map(|&start| {
            let copy = rng.usize(..count);
            mutated(rng, &copies[copy][start..start + read_len], 1)
        }));
        let records = Vec::from_iter(copies.iter().map(|copy| match rng.usize(..8) {
            0 => reverse_complement(copy),
            _ => copy.clone(),
        }));
        let rows = map(&records.join("|"), &reads.join("|"), "");
        assert_eq!(rows.len(), reads.len());
        let (mut clear, mut sure) = (0, 0);
        for (row, (read, start)) in rows.iter().zip(reads.iter().zip(starts)) {
            let differences = |copy: &String| {
                read.bytes()
                    .zip(copy[start..].bytes())
                    .filter(|(a, b)| a != b)
                    .count()
            };
            let mut all = Vec::from_iter(copies.iter().map(differences));
            let own = all.swap_remove(row.reference_record);
            let lead = all.into_iter().min().unwrap().saturating_sub(own);
            assert!(
                row.quality <= 18 * lead,
                "{count} copies, a lead of {lead}: {row:?}"
            );
            (clear, sure) = (
                clear + usize::from(lead >= 2),
                sure + usize::from(row.quality >= 30),
            );
        }
        assert!(
            clear > 0 && 2 * sure > clear,
            "{count} copies: {sure} of {clear}"
        );
    }
}

#[test]
fn a_read_inside_a_tandem_array_is_in_doubt() {
    for period in [37, 100, 400] {
        let [left, unit, right] = pieces(1, [500, period, 500]);
        let array = unit.repeat(2000 / period);
        let rows = map(
            &format!("{left}{array}{right}"),
            &format!("{}|{}{}", &array[50..350], &left[300..], &array[..100]),
            "",
        );
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| row.quality)),
            [0, 60],
            "{period}"
        );
    }
}

#[test]
fn each_genome_has_the_rows_that_it_has_alone_whatever_its_repeats() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let units = [(); 2].map(|()| random(rng, 250));
        let parts = Vec::from_iter((0..120).map(|number| match number % 3 {
            0 => random(rng, 300),
            kind => substituted(rng, &units[kind - 1], 400),
        }));
        let texts = [(); 4].map(|()| {
            let mut own = parts.clone();
            own.retain(|_| rng.usize(..8) > 0);
            rng.shuffle(&mut own[40..70]);
            own.insert(rng.usize(..80), "|".into());
            substituted(rng, &own.concat(), 150)
        });
        let folder = Folder::with(named(&texts));
        folder.ok("index g0.fa g1.fa g2.fa -o all.idx");
        for keep in ["best", "one-to-one"] {
            let together = folder.map(&format!("-x all.idx --per-genome --keep {keep}"));
            for genome in ["g0", "g1", "g2"] {
                let own = together.iter().filter(|row| row.genome == genome).cloned();
                let alone = folder.map(&format!("-x {genome}.fa --keep {keep}"));
                assert_eq!(Vec::from_iter(own), alone, "{seed} {genome} {keep}");
            }
        }
    }
}
