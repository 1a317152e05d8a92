//! The one spelling of a variant: shortest and leftmost (Tan, Abecasis and Kang 2015).

use std::collections::VecDeque;

use super::findings::Variant;

/// Trims a site's alleles, moves them as far left as they go, and returns their new start.
///
/// `reference` is the codes of the whole record. The first allele is its stretch at `start`, and some
/// other must differ from it. Any may be empty at first. None is at the end: they get the base before
/// them, or at the start of the record the base after them, as VCF asks.
fn left_align(reference: &[u8], mut start: usize, alleles: &mut [Vec<u8>]) -> usize {
    let mut queues: Vec<VecDeque<u8>> = (alleles.iter_mut())
        .map(|allele| std::mem::take(allele).into())
        .collect();
    loop {
        if queues.iter().any(VecDeque::is_empty) {
            if start == 0 {
                let after = reference.get(queues[0].len());
                queues.iter_mut().for_each(|queue| queue.extend(after));
                break;
            }
            start -= 1;
            (queues.iter_mut()).for_each(|queue| queue.push_front(reference[start]));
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
/// `edits` are in order and do not overlap. Either allele of one may be empty.
pub(super) fn normalise(
    reference: &[u8],
    edits: impl IntoIterator<Item = Variant>,
) -> Vec<Variant> {
    // Each variant stands with the edit that it spells. A variant may have moved far from its edit.
    let mut done: Vec<(Variant, Variant)> = Vec::new();
    for mut edit in edits {
        while edit.reference != edit.alternative {
            let variant = left_aligned(reference, &edit);
            match done.pop_if(|(before, _)| before.end() > variant.start) {
                Some((_, before)) => edit = joined(reference, before, edit),
                None => {
                    done.push((variant, edit));
                    break;
                }
            }
        }
    }
    done.into_iter().map(|(variant, _)| variant).collect()
}

fn left_aligned(reference: &[u8], edit: &Variant) -> Variant {
    let mut alleles = [edit.reference.clone(), edit.alternative.clone()];
    let start = match alleles.each_ref().map(Vec::len) {
        [1, 1] => edit.start,
        _ => left_align(reference, edit.start as usize, &mut alleles) as u64,
    };
    let [reference, alternative] = alleles;
    Variant {
        record: edit.record,
        start,
        reference,
        alternative,
    }
}

/// One edit that makes both changes.
fn joined(reference: &[u8], mut first: Variant, second: Variant) -> Variant {
    let between = &reference[first.end() as usize..second.start as usize];
    first
        .reference
        .extend(between.iter().chain(&second.reference));
    (first.alternative).extend(between.iter().chain(&second.alternative));
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pairwise::differences::records::spell;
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
            assert_eq!(reference[range.clone()], variant.reference);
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
            let start = left_align(&codes(reference), start, &mut alleles);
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
                edits.push(Variant {
                    record: 0,
                    start: start as u64,
                    reference: reference[start..end].to_vec(),
                    alternative: (0..rng.usize(..3)).map(|_| rng.u8(..letters)).collect(),
                });
                start = end + rng.usize(..8);
            }
            let variants = normalise(&reference, edits.clone());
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
