//! Multi-MUMs against brute force from their definition.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::genomes::Genomes;
use super::mum::{MultiMum, Occurrence};
use super::request::{MultiSearch, MultiTuning};
use super::sorted::SortedMums;
use crate::index::construction::IndexBuilder;
use crate::seq::{GenomeId, PackedGenome, Strand};

/// The letters of each record of each genome.
type Spelled = Vec<Vec<Vec<u8>>>;

/// An occurrence, with the bases before and after it as its strand reads them.
type Flanked = (Occurrence, [Option<u8>; 2]);

fn oriented(letters: &[u8], strand: Strand) -> Vec<u8> {
    let complement = |letter| b"TGCAN"[b"ACGT".iter().position(|base| base == letter).unwrap_or(4)];
    match strand {
        Strand::Forward => letters.to_vec(),
        Strand::Reverse => letters.iter().rev().map(complement).collect(),
    }
}

/// Every string of bases on either strand, with all its occurrences.
fn all_strings(genomes: &Spelled) -> BTreeMap<Vec<u8>, Vec<Flanked>> {
    let mut strings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (genome, records) in (0..).map(GenomeId).zip(genomes) {
        for (record, forward) in (0..).zip(records) {
            for strand in Strand::BOTH {
                let letters = oriented(forward, strand);
                let base = |at: usize| {
                    letters
                        .get(at)
                        .copied()
                        .filter(|letter| b"ACGT".contains(letter))
                };
                for first in 0..letters.len() {
                    for end in (first + 1..).take_while(|end| base(end - 1).is_some()) {
                        let start = [first, letters.len() - end][strand as usize] as u32;
                        let occurrence = Occurrence {
                            genome,
                            record,
                            start,
                            strand,
                        };
                        let flanks = [base(first.wrapping_sub(1)), base(end)];
                        strings
                            .entry(letters[first..end].to_vec())
                            .or_default()
                            .push((occurrence, flanks));
                    }
                }
            }
        }
    }
    strings
}

fn brute_force(genomes: &Spelled, min_length: u32, min_genomes: usize) -> Vec<MultiMum> {
    let mut mums = Vec::new();
    for (string, places) in all_strings(genomes) {
        let (first, flanks) = places[0];
        let extends = |side: usize| {
            flanks[side].is_some() && places.iter().all(|place| place.1[side] == flanks[side])
        };
        if string.len() >= min_length as usize
            && places.len() >= min_genomes
            && places.is_sorted_by(|a, b| a.0.genome < b.0.genome)
            && !extends(0)
            && !extends(1)
            && first.strand == Strand::Forward
        {
            mums.push(MultiMum {
                occurrences: places.iter().map(|place| place.0).collect(),
                len: string.len() as u32,
            });
        }
    }
    mums.sort_by_key(|mum| (mum.occurrences[0], mum.len));
    mums
}

/// A copy of `parent` with substitutions, N, deletions, inversions and duplications on either strand.
fn descendant(parent: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut letters = parent.to_vec();
    for _ in 0..rng.usize(..4) {
        let start = rng.usize(..=letters.len());
        let end = letters.len().min(start + rng.usize(..15));
        let stretch = &letters[start..end];
        let (replaced, replacement) = match rng.u8(..8) {
            0 => (start..end, Vec::new()),
            1 => (start..end, oriented(stretch, Strand::Reverse)),
            2 => (end..end, oriented(stretch, Strand::reverse_if(rng.bool()))),
            3 => (0..0, stretch.repeat(rng.usize(1..4))),
            _ => (start..end.min(start + 1), vec![b"ACGTN"[rng.usize(..5)]]),
        };
        letters.splice(replaced, replacement);
    }
    letters
}

/// Related genomes, each cut into records of either orientation.
fn drafts(rng: &mut Rng) -> Spelled {
    let alphabet: &[u8] = [&b"ACGT"[..], b"ACGT", b"AT", b"AAAC"][rng.usize(..4)];
    let root = (0..rng.usize(1..45)).map(|_| alphabet[rng.usize(..alphabet.len())]);
    let mut family = vec![root.collect::<Vec<_>>()];
    let mut draft = || {
        let mut letters = descendant(&family[rng.usize(..family.len())], rng);
        family.push(letters.clone());
        let mut records: Vec<_> = (0..rng.usize(..3))
            .map(|_| letters.split_off(rng.usize(..=letters.len())))
            .collect();
        records.push(letters);
        (records
            .iter()
            .map(|record| oriented(record, Strand::reverse_if(rng.bool()))))
        .collect()
    };
    let mut genomes: Spelled = (0..6).map(|_| draft()).collect();
    genomes.truncate(rng.usize(2..=6));
    genomes
}

fn packed(genomes: &Spelled) -> Vec<PackedGenome> {
    let pack = |(number, records): (usize, &Vec<Vec<u8>>)| {
        let mut genome = PackedGenome::named(number.to_string().as_bytes());
        records.iter().for_each(|record| genome.push(b"r", record));
        genome
    };
    genomes.iter().enumerate().map(pack).collect()
}

#[test]
fn multi_mums_equal_brute_force() {
    let (mut of_all, mut partial, mut reversed) = (0, 0, 0);
    let small = MultiTuning {
        first_prefix: 2,
        batch: 20,
        task: 10,
        held: 12,
    };
    let listed = |mut mums: SortedMums| {
        mums.sort();
        Vec::from_iter(mums.iter().map(Result::unwrap))
    };
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let spelled = drafts(rng);
        // The later genomes come from an index.
        let packed = packed(&spelled);
        let (held, indexed) = packed.split_at(rng.usize(..=packed.len()));
        let index = (indexed
            .iter()
            .fold(IndexBuilder::new(), IndexBuilder::add_packed))
        .build()
        .unwrap();
        let all = Vec::from_iter((0..indexed.len() as u32).map(GenomeId));
        let search = MultiSearch {
            genomes: &Genomes::new(held).with_index(&index, &all).unwrap(),
            min_length: rng.u32(1..8),
            min_genomes: rng.usize(2..=spelled.len()),
            tuning: [small, small, MultiTuning::default()][seed as usize % 3],
        };
        let found = listed(search.run(&|_| (), &|_| Ok(())).unwrap());
        let expected = brute_force(&spelled, search.min_length, search.min_genomes);
        assert_eq!(found, expected, "seed {seed}");
        let by_intervals = listed(search.by_intervals(&|_| (), &|_| Ok(())).unwrap());
        assert_eq!(by_intervals, expected, "seed {seed}");
        for MultiMum { occurrences, .. } in &found {
            of_all += usize::from(occurrences.len() == spelled.len());
            partial += usize::from(occurrences.len() < spelled.len());
            reversed += usize::from(occurrences[1].strand == Strand::Reverse);
        }
    }
    let counts = [of_all, partial, reversed];
    assert!(counts.iter().all(|&count| count > 400), "{counts:?}");
}
