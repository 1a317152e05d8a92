//! Reads the variants off the paths, and says which stretches of the reference they describe in full.

use std::ops::Range;

use super::findings::{Counts, Filter, Uncallable, Variant};
use super::normalise::normalise;
use super::replacements::is_replacement;
use super::runs::{EqualRun, Genomes, Path, in_record, is_long};
use super::unknown::is_unknown;
use crate::pairwise::repeats::Repeats;
use crate::seq::dna::OTHER;
use crate::seq::ranges::{self, RangeList};

/// What the variants are judged by. Ranges are of the reference, through all its records.
pub(super) struct Caller<'a> {
    pub(super) genomes: Genomes<'a>,
    pub(super) repeats: [&'a Repeats; 2],
    /// Where no SNP or short indel is believed.
    pub(super) doubtful: RangeList,
    /// Where no variant of any length is.
    pub(super) out_of_register: RangeList,
    pub(super) mask: &'a [Range<usize>],
}

/// What the paths say.
#[derive(Default)]
pub(super) struct Calls {
    pub(super) variants: Vec<Variant>,
    /// The changes that pass.
    pub(super) counts: Counts,
    covered: RangeList,
    /// For each [`Uncallable`], the ranges that it holds for, in any order.
    hidden: [Vec<Range<usize>>; 4],
    /// The variants that pass although they touch what is doubtful.
    believed: RangeList,
}

fn touches(set: &[Range<usize>], range: &Range<usize>) -> bool {
    ranges::within(set, range.clone()).next().is_some()
}

impl Caller<'_> {
    /// Adds the variants of a path, which lies after all that were added before.
    pub(super) fn add(&self, path: &Path, calls: &mut Calls) {
        let [span, _] = path.span();
        let record_start = self.genomes[0].start(path.records[0]);
        // A base parts two paths, so that no callable stretch holds a breakpoint.
        if let Some(last) = calls.covered.last_mut()
            && last.end == span.start
            && span.start > record_start
        {
            last.end -= 1;
        }
        ranges::push(&mut calls.covered, span.clone());
        let (mut unknown, flanked) = (Vec::new(), self.between_unique_runs(path));
        let edits = path
            .runs
            .windows(2)
            .flat_map(|pair| self.edits(path, pair, &mut unknown));
        let variants = normalise(self.genomes[0], edits);
        let unknown = ranges::union(unknown);
        for (mut variant, counts) in variants {
            let own = record_start + variant.start as usize..record_start + variant.end() as usize;
            let mut hide = |reason: Uncallable| {
                calls.hidden[reason as usize].push(own.start.max(span.start)..own.end);
            };
            if touches(self.mask, &own) {
                hide(Uncallable::Masked);
            } else if touches(&unknown, &own) {
                hide(Uncallable::Unknown);
            } else if own.start < span.start {
                // The path starts in the tandem repeat that holds this indel.
                hide(Uncallable::Repeat);
            } else {
                let is_flanked =
                    is_long([variant.reference.len() - 1, variant.alternative.len() - 1])
                        && flanked.start <= own.start
                        && own.end <= flanked.end;
                let is_doubtful = touches(&self.doubtful, &own);
                if touches(&self.out_of_register, &own) || (is_doubtful && !is_flanked) {
                    hide(Uncallable::Repeat);
                    variant.filter = Filter::Repeat;
                } else if is_doubtful {
                    calls.believed.push(own);
                }
                if variant.passes() {
                    calls.counts += counts;
                }
                calls.variants.push(variant);
            }
        }
        calls.hidden[Uncallable::Unknown as usize].extend(unknown);
    }

    /// The changes between a pair of runs. What N hides there is added to `unknown`.
    fn edits(
        &self,
        path: &Path,
        pair: &[EqualRun],
        unknown: &mut Vec<Range<usize>>,
    ) -> Vec<Variant> {
        let (from, to) = (pair[0].end(), pair[1].start);
        let (gap, record) = (
            path.forward(from, to),
            self.genomes[0].range(path.records[0]),
        );
        let edit = |start: usize, old: &[u8], new: &[u8]| {
            Variant::new(
                path.records[0] as u64,
                (start - record.start) as u64,
                old,
                new,
            )
        };
        let codes = || path.codes(self.genomes, from, to);
        if gap[0].len() == gap[1].len() {
            let [old, new] = codes();
            let columns = || gap[0].clone().zip(old.iter().zip(&new));
            let snps = || columns().filter(|(_, (old, new))| old != new && **old.max(new) != OTHER);
            if !is_replacement([snps().count(); 2]) {
                let hidden = columns().filter(|(_, (old, new))| **old.max(new) == OTHER);
                hidden.for_each(|(at, _)| ranges::push(unknown, at..at + 1));
                return snps()
                    .map(|(at, (&old, &new))| edit(at, &[old], &[new]))
                    .collect();
            }
        }
        if is_unknown(self.genomes, path.records, &gap) {
            let margin = usize::from(gap[0].is_empty() && gap[0].start > record.start);
            ranges::push(unknown, gap[0].start - margin..gap[0].end);
            return Vec::new();
        }
        let [old, new] = codes();
        vec![edit(gap[0].start, &old, &new)]
    }

    /// The reference's range from the first to the last run that holds sequence which is unique in
    /// both genomes. A long indel in it is placed by its flanks, whatever repeats it lies in.
    fn between_unique_runs(&self, path: &Path) -> Range<usize> {
        let unique = |run: &EqualRun| {
            let sides = path.forward(run.start, run.end());
            let [ours, theirs] = [0, 1]
                .map(|side| ranges::outside(self.repeats[side].ranges(), sides[side].clone()));
            ours.first()
                .zip(ours.last())
                .filter(|_| !theirs.is_empty())
                .map(|(first, last)| first.start..last.end)
        };
        let mut unique = path.runs.iter().filter_map(unique);
        let first = unique.next().unwrap_or_default();
        first.start..unique.next_back().unwrap_or(first).end
    }

    /// Each stretch of the reference after its record, in order, with the reason if it is not callable.
    pub(super) fn stretches(&self, calls: &Calls) -> Vec<(u64, Range<u64>, Option<Uncallable>)> {
        let reference = self.genomes[0];
        let unaligned = ranges::outside(&calls.covered, 0..reference.dna.len());
        let bases = Vec::from_iter(reference.stretches().iter().map(|(bases, _)| bases.clone()));
        let except = |set: &[Range<usize>], kept: &[Range<usize>]| {
            Vec::from_iter(
                set.iter()
                    .flat_map(|range| ranges::outside(kept, range.clone())),
            )
        };
        let hidden = Uncallable::ALL.map(|reason| {
            let more = match reason {
                Uncallable::Masked => self.mask.to_vec(),
                Uncallable::Unknown => except(&unaligned, &bases),
                Uncallable::Unaligned => unaligned.clone(),
                Uncallable::Repeat => [
                    except(&self.doubtful, &calls.believed),
                    self.out_of_register.clone(),
                ]
                .concat(),
            };
            ranges::union(calls.hidden[reason as usize].iter().cloned().chain(more))
        });
        let mut stretches = Vec::new();
        for record in 0..reference.records() {
            let mut rest = vec![reference.range(record)];
            let mut add = |range: Range<usize>, reason| {
                stretches.push((record as u64, in_record(reference, record, &range), reason));
            };
            for (reason, set) in Uncallable::ALL.into_iter().zip(&hidden) {
                let parts = rest
                    .iter()
                    .flat_map(|range| ranges::within(set, range.clone()));
                parts.for_each(|part| add(part, Some(reason)));
                rest = except(&rest, set);
            }
            rest.into_iter().for_each(|range| add(range, None));
        }
        stretches.sort_unstable_by_key(|(record, range, _)| (*record, range.start));
        stretches
    }
}
