//! The anchors of a merge: the MUMs of the first representative with each contig of the second, less
//! those that lie inside another on either side.
//!
//! Leaving out the inner ones loses only matches to other copies of a repeat. It lets a table of K-mers
//! find the same anchors as the filter does, at a small part of the cost of an index.

use super::node::Representative;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::pairwise::Pairing;
use crate::search::seeded::{Finder, Selection};
use crate::search::{Options, Search};
use crate::seq::{Match, PackedGenome, Side, Strand, TextPos};

/// What [`select`] keeps of the output of `mumph -x FIRST.fa SECOND.fa`.
pub(super) fn find(first: &Representative, second: &Representative) -> Result<Vec<Pairing>> {
    let (reference, query) = rayon::join(|| first.packed(), || second.packed());
    let (mut finder, min_length) = (Finder::new(&reference), Options::default().min_length);
    let (mut anchors, mut hard) = (Vec::new(), Vec::new());
    for contig in 0..query.records() {
        let finder = finder.as_mut();
        match finder.and_then(|finder| finder.outermost_mums(&query, contig..contig + 1)) {
            Some(mums) => {
                let long = mums.iter().filter(|mum| mum.len as usize >= min_length);
                anchors.extend(long.map(to_pairing));
            }
            None => hard.push(contig),
        }
    }
    drop(finder);
    if !hard.is_empty() {
        anchors.extend(select(through_index(&reference, second, &hard)?, second));
        anchors.sort_by_key(|anchor| anchor.second);
    }
    Ok(anchors)
}

/// The anchors among the MUMs of two representatives, in the order of the second.
pub(super) fn select(mut mums: Vec<Pairing>, second: &Representative) -> Vec<Pairing> {
    mums.sort_unstable_by_key(|mum| (mum.second, *mum));
    mums.dedup();
    let mut anchors = Vec::with_capacity(mums.len());
    for own in mums.chunk_by(|a, b| second.contig_of(a.second) == second.contig_of(b.second)) {
        let matches: Vec<Match> = own.iter().map(to_match).collect();
        let outermost = Selection::outermost_mums(&matches);
        anchors.extend(outermost.along(Side::Query).iter().map(|&at| own[at]));
    }
    anchors
}

/// The MUMs of some `contigs` of the second, for which the table is too small or too slow.
fn through_index(
    reference: &PackedGenome,
    second: &Representative,
    contigs: &[usize],
) -> Result<Vec<Pairing>> {
    let index = IndexBuilder::new().add_packed(reference).build()?;
    let query = second.pack(contigs.iter().copied());
    let mums = Search::new(&index, &Options::default())?.collect(&query)?;
    let pairings = mums.iter().map(|mum| {
        let place = index.checked(index.catalog.place(mum.reference))?;
        Ok(Pairing {
            first: reference.start(place.record as usize) + place.offset as usize,
            second: second.contig(contigs[mum.record as usize]).start + mum.query as usize,
            ..to_pairing(mum)
        })
    });
    pairings.collect()
}

fn to_pairing(mum: &Match) -> Pairing {
    Pairing {
        first: mum.start(Side::Reference) as usize,
        second: mum.start(Side::Query) as usize,
        len: mum.len as usize,
        reverse: mum.strand() == Strand::Reverse,
    }
}

fn to_match(pairing: &Pairing) -> Match {
    let (reference, strand) = (
        TextPos(pairing.first as u64),
        Strand::reverse_if(pairing.reverse),
    );
    Match::new(reference, pairing.second as u64, pairing.len as u32, strand)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::pairwise::column::{Column, complement_letter};

    /// Contigs of changed copies of a few pieces, on either strand.
    fn patchwork(rng: &mut Rng, pieces: &[Vec<u8>]) -> Representative {
        let mut representative = Representative::default();
        for _ in 0..rng.usize(1..12) {
            let piece = &pieces[rng.usize(..pieces.len())];
            let mut copy = piece[rng.usize(..piece.len() / 2)..].to_vec();
            for _ in 0..rng.usize(..6) {
                let at = rng.usize(..copy.len());
                copy[at] = b"ACGTN"[rng.usize(..5)];
            }
            if rng.bool() {
                copy = copy.into_iter().rev().map(complement_letter).collect();
            }
            representative.columns.extend(Column::of_letters(&copy));
            if rng.usize(..3) == 0 {
                representative.end_contig();
            }
        }
        representative.end_contig();
        representative
    }

    #[test]
    fn the_table_and_the_index_give_the_same_anchors() {
        let mut total = 0;
        for seed in 0..300 {
            let rng = &mut Rng::with_seed(seed);
            let mut piece = |len| Vec::from_iter((0..len).map(|_| b"ACGT"[rng.usize(..4)]));
            let pieces = [
                piece(300),
                piece(120),
                piece(50),
                piece(7).repeat(20),
                b"AT".repeat(30),
            ];
            let [first, second] = [(); 2].map(|()| patchwork(rng, &pieces));
            let all: Vec<usize> = (0..second.ends.len()).collect();
            let expected = select(
                through_index(&first.packed(), &second, &all).unwrap(),
                &second,
            );
            assert_eq!(find(&first, &second).unwrap(), expected, "seed {seed}");
            total += expected.len();
        }
        assert!(total > 500);
    }
}
