//! The one spelling of a variant: shortest and leftmost (Tan, Abecasis and Kang 2015).

use std::collections::VecDeque;
use std::ops::Range;

use super::findings::{Counts, Variant};
use crate::seq::PackedGenome;

/// Trims a site's alleles, moves them as far left as they go, and returns their new start.
///
/// `base` gives the record's code at a position. The first allele is its stretch at `start`, and some
/// other must differ from it. Any may be empty at first. None is at the end: they get the base before
/// them, or at the start of the record the base after them, as VCF asks.
fn left_align(
    base: impl Fn(usize) -> Option<u8>,
    mut start: usize,
    alleles: &mut [Vec<u8>],
) -> usize {
    let mut queues: Vec<VecDeque<u8>> = (alleles.iter_mut())
        .map(|allele| std::mem::take(allele).into())
        .collect();
    loop {
        if queues.iter().any(VecDeque::is_empty) {
            if start == 0 {
                let after = base(queues[0].len());
                queues.iter_mut().for_each(|queue| queue.extend(after));
                break;
            }
            start -= 1;
            let before = base(start).expect("a site lies in its record");
            queues.iter_mut().for_each(|queue| queue.push_front(before));
        } else if queues.iter().all(|queue| queue.back() == queues[0].back()) {
            queues.iter_mut().for_each(|queue| _ = queue.pop_back());
        } else {
            break;
        }
    }
    while (queues.iter()).all(|queue| queue.len() > 1 && queue[0] == queues[0][0]) {
        queues.iter_mut().for_each(|queue| _ = queue.pop_front());
        start += 1;
    }
    for (allele, queue) in alleles.iter_mut().zip(queues) {
        *allele = queue.into();
    }
    start
}

/// Spells the edits of one record as variants that are each [left-aligned](left_align), and of which
/// no two share a position. Edits that would share one become a single variant, so that applying all
/// variants still gives the query.
///
/// `edits` are in order and do not overlap. Either allele of one may be empty. Each variant comes with
/// the counts of its edits.
pub(super) fn normalise(
    reference: &PackedGenome,
    edits: impl IntoIterator<Item = Variant>,
) -> Vec<(Variant, Counts)> {
    let mut done: Vec<(Variant, Counts)> = Vec::new();
    // The edit that each variant spells, unless it is the same. A variant may have moved far from it.
    let mut origins: Vec<Option<Box<Variant>>> = Vec::new();
    for mut edit in edits {
        let mut counts = Counts::of(&edit);
        while edit.reference != edit.alternative {
            let variant = left_aligned(reference, &edit);
            let Some((before, more)) = done.pop_if(|(before, _)| before.end() > variant.start)
            else {
                origins.push((edit != variant).then(|| edit.into()));
                done.push((variant, counts));
                break;
            };
            let origin = origins.pop().flatten().map_or(before, |origin| *origin);
            edit = joined(reference, origin, edit);
            counts += more;
        }
    }
    done
}

/// The codes of a stretch of a record, as far as that goes.
fn codes(genome: &PackedGenome, record: u64, range: Range<u64>) -> Vec<u8> {
    let (record, mut codes) = (genome.range(record as usize), Vec::new());
    let place = |at: u64| record.end.min(record.start + at as usize);
    genome.append_codes(place(range.start)..place(range.end), &mut codes);
    codes
}

fn left_aligned(reference: &PackedGenome, edit: &Variant) -> Variant {
    if edit.reference.len() == 1 && edit.alternative.len() == 1 {
        return edit.clone();
    }
    let mut alleles = [edit.reference.to_vec(), edit.alternative.to_vec()];
    let base = |at: usize| codes(reference, edit.record, at as u64..at as u64 + 1).pop();
    let start = left_align(base, edit.start as usize, &mut alleles);
    Variant::new(edit.record, start as u64, &alleles[0], &alleles[1])
}

/// One edit that makes both changes.
fn joined(reference: &PackedGenome, first: Variant, second: Variant) -> Variant {
    let between = codes(reference, first.record, first.end()..second.start);
    let old = [&first.reference, &between[..], &second.reference].concat();
    let new = [&first.alternative, &between[..], &second.alternative].concat();
    Variant::new(first.record, first.start, &old, &new)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pairwise::records::spell;
    use crate::seq::dna;

    fn codes(letters: &str) -> Vec<u8> {
        let mut codes = Vec::new();
        dna::encode(letters.as_bytes(), &mut codes);
        codes
    }

    fn applied(reference: &[u8], variants: &[Variant]) -> Vec<u8> {
        let mut query = reference.to_vec();
        for variant in variants.iter().rev() {
            let range = variant.start as usize..variant.end() as usize;
            assert_eq!(reference[range.clone()], *variant.reference);
            query.splice(range, variant.alternative.iter().copied());
        }
        query
    }

    #[test]
    fn alleles_are_trimmed_moved_left_and_padded() {
        for (reference, start, alleles, expected) in [
            ("GCACACAT", 5, &["CA", ""][..], "0 GCA G"),
            ("GCACACAT", 7, &["", "CA", "CACA"], "0 G GCA GCACA"),
            ("AAAC", 2, &["A", ""], "0 AA A"),
            ("GCATT", 1, &["CAT", "CGT"], "2 A G"),
            ("GCATT", 2, &["A", "GCC"], "2 A GCC"),
        ] {
            let mut alleles: Vec<_> = alleles.iter().map(|allele| codes(allele)).collect();
            let start = left_align(|at| codes(reference).get(at).copied(), start, &mut alleles);
            let alleles: Vec<_> = alleles.iter().map(|allele| spell(allele)).collect();
            assert_eq!(format!("{start} {}", alleles.join(" ")), expected);
        }
    }

    #[test]
    fn normal_variants_rebuild_the_query_and_cannot_move() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let letters = rng.u8(2..=4);
            let reference: Vec<u8> = (0..40).map(|_| rng.u8(..letters)).collect();
            let (mut edits, mut start) = (Vec::new(), rng.usize(..3));
            while start < 36 {
                let end = start + rng.usize(..3);
                let new = Vec::from_iter((0..rng.usize(..3)).map(|_| rng.u8(..letters)));
                edits.push(Variant::new(0, start as u64, &reference[start..end], &new));
                start = end + rng.usize(..8);
            }
            let mut packed = PackedGenome::default();
            packed.push(b"record", spell(&reference).as_bytes());
            let (variants, _): (Vec<_>, Vec<_>) =
                normalise(&packed, edits.clone()).into_iter().unzip();
            assert_eq!(applied(&reference, &variants), applied(&reference, &edits));
            assert!(variants.is_sorted_by(|a, b| a.end() <= b.start));
            for variant in &variants {
                let (old, new) = (&variant.reference, &variant.alternative);
                let is_shortest = old.len().min(new.len()) == 1;
                assert!(!old.is_empty() && !new.is_empty() && old != new);
                assert!(old.last() != new.last() || (variant.start == 0 && is_shortest));
                assert!(old[0] != new[0] || is_shortest);
            }
        }
    }
}
