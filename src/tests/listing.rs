//! φ, and the searches that list occurrences, on the repeats that are hard for them.

use fastrand::Rng;

use super::brute::{self, Record};
use super::properties::{search, seeds};
use super::random::{Generator, chosen_index};
use crate::index::phi::Direction;
use crate::search::{Mode, Options};
use crate::seq::TextPos;
use crate::seq::dna::OTHER;

#[test]
fn phi_leads_to_every_copy_in_sorted_order() {
    let mut steps = 0;
    for seed in seeds(150) {
        let mut random = Generator::new(seed);
        let index = chosen_index(&random.reference(6, 25), random.choice());
        let text: Vec<_> = (0..index.n)
            .map(|at| index.text.letter(TextPos(at)).unwrap())
            .collect();
        let len = random.rng.usize(1..34);
        let phi = index.phi(len).unwrap();
        let copies = |at: usize| {
            (0..text.len()).filter({
                let (text, word) = (&text, &text[at..at + len]);
                move |&other| text[other..].starts_with(word)
            })
        };
        let order = |&at: &usize| {
            let bases = text[at..].iter().take_while(|&&letter| letter < OTHER);
            let end = Some(&OTHER).filter(|_| !phi.ends_sort_first);
            bases.chain(end).collect::<Vec<_>>()
        };
        let starts = (text.windows(len).enumerate()).filter(|(_, word)| !word.contains(&OTHER));
        for (at, _) in starts.step_by(7) {
            let from_here = |direction| {
                let next = |&row: &TextPos| phi.neighbour(row, direction, len);
                Vec::from_iter(std::iter::successors(Some(TextPos(at as u64)), next))
            };
            let [up, down] = Direction::BOTH.map(from_here);
            let rows = up.iter().rev().chain(&down[1..]);
            let mut rows: Vec<_> = rows.map(|row| row.0 as usize).collect();
            assert!(rows.iter().map(order).is_sorted(), "seed {seed}");
            rows.sort_unstable();
            assert_eq!(rows, Vec::from_iter(copies(at)), "seed {seed}");
            steps += rows.len() - 1;
        }
    }
    assert!(steps > 10_000, "{steps}");
}

/// Copies of `monomer` with substitutions and N, between random flanks.
fn satellite(monomer: &[u8], copies: usize, rng: &mut Rng) -> Vec<u8> {
    let flank =
        |rng: &mut Rng| Vec::from_iter((0..rng.usize(..9)).map(|_| b"ACGT"[rng.usize(..4)]));
    let mut letters = [flank(rng), monomer.repeat(copies), flank(rng)].concat();
    for _ in 0..rng.usize(..=letters.len() / 12) {
        let at = rng.usize(..letters.len());
        letters[at] = b"ACGTACGTN"[rng.usize(..9)];
    }
    letters
}

/// One genome has few copies or none, which is what the census of high-copy K-mers is for.
#[test]
fn satellites_of_unequal_length_equal_brute_force() {
    let mut total = 0;
    for seed in seeds(200) {
        let mut random = Generator::new(seed);
        let rng = &mut random.rng;
        let monomer = Vec::from_iter((0..rng.usize(1..10)).map(|_| b"ACGT"[rng.usize(..4)]));
        let reference: Vec<Record> = ([80, 25, 50].into_iter().enumerate())
            .map(|(genome, most)| {
                (
                    genome,
                    satellite(&monomer, rng.usize(..most) / monomer.len(), rng),
                )
            })
            .collect();
        let queries = [0, 1].map(|_| satellite(&monomer, 70 / monomer.len(), rng));
        let index = chosen_index(&reference, random.choice());
        let mode = [Mode::Mem, Mode::MumRef, Mode::MaxMatch][seed as usize % 3];
        let options = Options {
            per_genome: true,
            across_strands: false,
            min_length: random.rng.usize(2..16),
            ..random.options(mode, 3)
        };
        let mut expected = brute::matches(&reference, &queries, &options);
        if mode == Mode::Mem {
            expected.dedup_by_key(|row| (row.query, row.start, row.len, row.strand, row.genome));
        }
        let mut found = search(&index, &queries, &options);
        found.sort_unstable();
        assert_eq!(found, expected, "seed {seed}, {options:?}");
        total += found.len();
    }
    assert!(total > 5000, "only {total} matches were compared");
}
