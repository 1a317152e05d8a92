use fastrand::Rng;
use foldhash::HashMap;

use super::finder::K;
use super::{Repeats, doubtful, for_each_sampled_kmer};
use crate::pairwise::results::{Alignment, Cigar, Operation};
use crate::seq::{GenomeId, PackedGenome, Strand};

fn random(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

fn turned(letters: &[u8]) -> Vec<u8> {
    let complement = |letter| b"ACGTN".iter().position(|own| own == letter);
    let places = letters.iter().rev().filter_map(complement);
    places.map(|place| b"TGCAN"[place]).collect()
}

fn changed(letters: &[u8], places: &[usize]) -> Vec<u8> {
    let mut letters = letters.to_vec();
    for &at in places {
        letters[at] = turned(&letters[at..=at])[0];
    }
    letters
}

fn packed(letters: &[u8]) -> PackedGenome {
    let mut genome = PackedGenome::default();
    genome.push(b"short", b"ACGT");
    genome.push(b"long", letters);
    genome
}

#[test]
fn a_kmer_is_sampled_on_both_strands_or_on_neither() {
    let rng = &mut Rng::with_seed(1);
    let letters = [random(rng, 4001), b"N".into(), random(rng, 3990)].concat();
    let [forward, reverse] = [letters.clone(), turned(&letters)].map(|letters| {
        let mut sampled = HashMap::default();
        for_each_sampled_kmer(&packed(&letters), |hash, start| {
            let kmer = letters[start - 4..][..K].to_vec();
            assert!(!kmer.contains(&b'N'));
            sampled.insert(hash, turned(&kmer).min(kmer));
        });
        sampled
    });
    assert!(forward == reverse && (850..1150).contains(&forward.len()));
}

/// The SNPs that are believed where the query is aligned from end to end, on either strand. It lacks
/// the reference's bases in `lost`.
fn believed(reference: &[u8], whole: &[u8], lost: std::ops::Range<usize>) -> Vec<usize> {
    let query = [&whole[..lost.start], &whole[lost.end..]].concat();
    let operation = |at: usize| match reference[at] == whole[at] {
        _ if lost.contains(&at) => Operation::Deletion,
        true => Operation::Equal,
        false => Operation::Mismatch,
    };
    let mut cigar = Cigar::default();
    (0..reference.len()).for_each(|at| cigar.push(operation(at), 1));
    let strands = [(Strand::Reverse, turned(&query)), (Strand::Forward, query)];
    let [reverse, forward] = strands.map(|(strand, query)| {
        let alignment = Alignment {
            genome: GenomeId(0),
            reference_record: 1,
            reference: 0..reference.len() as u64,
            query_record: 1,
            query: 0..query.len() as u64,
            strand,
            cigar: cigar.clone(),
            score: 0,
            mapping_quality: 0,
            is_primary: true,
        };
        let [a, b] = [packed(reference), packed(&query)];
        doubtful(
            [(&a, &Repeats::new(&a)), (&b, &Repeats::new(&b))],
            &[alignment],
        )
    });
    assert_eq!(forward, reverse);
    let is_doubted = |at: usize| {
        forward
            .iter()
            .any(|(_, range)| range.contains(&(at as u64)))
    };
    let snps = (0..reference.len()).filter(|&at| operation(at) == Operation::Mismatch);
    snps.filter(|&at| whole[at] != b'N' && !is_doubted(at))
        .collect()
}

#[test]
fn a_snp_in_a_repeat_needs_a_stretch_that_spans_it() {
    let rng = &mut Rng::with_seed(2);
    let [left, middle, right, repeat] = [(); 4].map(|()| random(rng, 1000));
    let reference = [&left[..], &repeat, &middle, &turned(&repeat), &right].concat();
    let mut query = changed(&reference, &[500, 1200, 1800, 3500]);
    assert_eq!(
        believed(&reference, &query, 1500..1549),
        [500, 1200, 1800, 3500]
    );
    assert_eq!(believed(&reference, &query, 1500..1550), [500, 3500]);
    query[3100..3110].fill(b'N');
    assert_eq!(believed(&reference, &query, 0..0), [500, 1200, 1800]);
}

#[test]
fn a_snp_in_terminal_repeats_needs_copies_that_agree_in_both_genomes() {
    let rng = &mut Rng::with_seed(3);
    let [end, body] = [(); 2].map(|()| random(rng, 1000));
    let virus = [&end[..], &body, &turned(&end)].concat();
    let [both, one] = [&[300, 2699][..], &[300]].map(|places| changed(&virus, places));
    assert_eq!(believed(&virus, &both, 0..0), [300, 2699]);
    assert_eq!(believed(&virus, &one, 0..0), [0; 0]);
    assert_eq!(believed(&one, &both, 0..0), [0; 0]);
}
