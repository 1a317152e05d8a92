//! The sites of a VCF, from one haplotype or from the two of a sample.

use std::ops::Range;

use super::findings::{Differences, Filter, Variant};

/// An allele other than the reference's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alternative<'a> {
    Codes(&'a [u8]),
    /// The haplotype lacks the position, because a variant that starts further left holds it.
    Overlapped,
}

/// A stretch of the reference, and what each haplotype has there.
pub(crate) struct Site<'a> {
    pub(crate) record: u64,
    /// 0-based.
    pub(crate) start: u64,
    pub(crate) reference: &'a [u8],
    pub(crate) alternatives: Vec<Alternative<'a>>,
    pub(crate) filter: Filter,
    /// For each haplotype, 0 for the reference or the number of its alternative, from 1. It is `None`
    /// where the haplotype is not callable.
    pub(crate) genotype: Vec<Option<usize>>,
}

/// The sites of one or two haplotypes, in the reference's order. Variants of the same stretch share one.
/// A site passes if one of its variants does, and then has only those that do.
pub(crate) fn sites<'a>(haplotypes: &'a [&'a Differences]) -> impl Iterator<Item = Site<'a>> {
    let place = |variant: &Variant| (variant.record, variant.start, variant.end());
    let mut done = vec![0; haplotypes.len()];
    std::iter::from_fn(move || {
        let next = haplotypes
            .iter()
            .zip(&done)
            .filter_map(|(own, &done)| own.variants.get(done));
        let first = next.min_by_key(|variant| (place(variant), variant.filter))?;
        let mut site = Site {
            record: first.record,
            start: first.start,
            reference: &first.reference,
            alternatives: Vec::new(),
            filter: first.filter,
            genotype: Vec::new(),
        };
        for (own, done) in haplotypes.iter().zip(&mut done) {
            let here = own
                .variants
                .get(*done)
                .filter(|variant| place(variant) == place(first));
            let before = own.variants[..*done].last().filter(|before| {
                before.record == first.record
                    && before.start < first.start
                    && first.start < before.end()
            });
            *done += usize::from(here.is_some());
            let allele = match (here, before) {
                (Some(variant), _) if variant.filter != site.filter => None,
                (Some(variant), _) => Some(site.number(Alternative::Codes(&variant.alternative))),
                _ if !is_callable(own, first) => None,
                (_, Some(_)) => Some(site.number(Alternative::Overlapped)),
                _ => Some(0),
            };
            site.genotype.push(allele);
        }
        // By custom the spelled allele comes first.
        if site.alternatives[0] == Alternative::Overlapped {
            site.alternatives.reverse();
            site.genotype.reverse();
        }
        Some(site)
    })
}

impl<'a> Site<'a> {
    /// The number of an allele, which is added if it is new.
    fn number(&mut self, allele: Alternative<'a>) -> usize {
        if !self.alternatives.contains(&allele) {
            self.alternatives.push(allele);
        }
        1 + self
            .alternatives
            .iter()
            .take_while(|&&own| own != allele)
            .count()
    }
}

/// Whether a haplotype is callable all over another's variant.
fn is_callable(haplotype: &Differences, variant: &Variant) -> bool {
    let callable = &haplotype.callable;
    let later = callable.partition_point(|(record, range)| {
        (*record, range.start) <= (variant.record, variant.start)
    });
    let holder = callable[..later].last();
    holder.is_some_and(|(record, range)| *record == variant.record && variant.end() <= range.end)
}

/// The stretches that are callable in all haplotypes, each after its record, in order.
pub(crate) fn callable_in_all(haplotypes: &[&Differences]) -> Vec<(u64, Range<u64>)> {
    let lists = haplotypes.iter().map(|own| own.callable.clone());
    let shared = lists.reduce(|ours, theirs| {
        let overlaps = ours.iter().flat_map(|(record, range)| {
            let first =
                theirs.partition_point(|other| (other.0, other.1.end) <= (*record, range.start));
            let met = theirs[first..]
                .iter()
                .take_while(|other| (other.0, other.1.start) < (*record, range.end));
            met.map(|(_, other)| {
                (
                    *record,
                    range.start.max(other.start)..range.end.min(other.end),
                )
            })
        });
        overlaps.collect()
    });
    shared.unwrap_or_default()
}
