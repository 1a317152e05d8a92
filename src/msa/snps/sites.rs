//! Numbers the columns that the outputs need, along the reference and on its strand.

use std::ops::Range;

use crate::msa::moves::{MoveList, Moves};
use crate::msa::node::{AlignedGenome, AlignedRecord, Representative, Ungapped, with_starts};
use crate::seq::dna::PackedDna;
use crate::seq::ranges::{self, RangeList};

/// Positions in one record of the reference, 0-based and half-open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ReferenceStretch {
    pub(crate) record: usize,
    pub(crate) bases: Range<usize>,
}

/// The columns of the reference, with other chosen columns next to their neighbours among them.
pub(super) struct Sites {
    /// The code of the representative's base at each site, and some base where it has none.
    pub(super) consensus: Vec<u8>,
    /// The same at two bits a site.
    pub(super) packed: PackedDna,
    /// The reference from end to end, each stretch after the site of its first base.
    stretches: Vec<(usize, ReferenceStretch)>,
    /// From columns to sites. The columns that are no sites come after all that are.
    moves: Moves,
}

impl Sites {
    /// `chosen` are the columns that are sites even where the reference lacks them.
    pub(super) fn new(
        representative: &Representative,
        reference: &AlignedGenome,
        chosen: &[Range<usize>],
    ) -> Self {
        let mut layout = SiteOrder {
            representative,
            chosen,
            consensus: Vec::new(),
            moves: MoveList::default(),
            placed: Vec::new(),
        };
        let (mut stretches, mut spans) = (Vec::new(), spans(representative, reference).into_iter());
        for (record, aligned) in reference.records.iter().enumerate() {
            let mut start = 0;
            for (run, span) in aligned.runs.iter().zip(&mut spans) {
                let own = run.columns();
                let mut flanks = [span.start..own.start, own.end..span.end];
                if run.reverse {
                    flanks.reverse();
                }
                let [before, after] = flanks;
                layout.place_chosen(before, run.reverse);
                let bases = start..start + own.len();
                start = bases.end;
                stretches.push((layout.consensus.len(), ReferenceStretch { record, bases }));
                layout.place(own, run.reverse);
                layout.place_chosen(after, run.reverse);
            }
        }
        stretches.dedup_by(|(site, next), (first, last)| {
            let goes_on = next.record == last.record && *site == *first + last.bases.len();
            if goes_on {
                last.bases.end = next.bases.end;
            }
            goes_on
        });
        for columns in layout.unplaced() {
            layout.place_chosen(columns, false);
        }
        let mut next = layout.consensus.len();
        for columns in layout.unplaced() {
            layout.moves.push(columns.start, next, columns.len(), false);
            next += columns.len();
        }
        let mut packed = PackedDna::default();
        packed.extend(&layout.consensus);
        Self {
            packed,
            consensus: layout.consensus,
            stretches,
            moves: layout.moves.finish(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.consensus.len()
    }

    /// The sites that the reference has.
    pub(super) fn of_reference(&self) -> RangeList {
        let stretches = self.stretches.iter();
        stretches
            .map(|(site, own)| *site..site + own.bases.len())
            .collect()
    }

    /// Where these columns have gone. Those that are no sites lie past the last site.
    pub(super) fn moved(&self, columns: impl IntoIterator<Item = Range<usize>>) -> RangeList {
        let runs: Vec<_> = columns.into_iter().map(Ungapped::forward).collect();
        ranges::union(self.moves.follow(&runs).into_iter().map(Ungapped::columns))
    }

    /// Where the runs of a record have gone, each after the position of its first base.
    pub(super) fn runs_of(
        &self,
        record: &AlignedRecord,
    ) -> impl Iterator<Item = (usize, Ungapped)> + use<> {
        with_starts(self.moves.follow(&record.runs))
    }

    /// The sites from the first base of a stretch of the reference to its last.
    pub(super) fn spanned_by(&self, stretch: &ReferenceStretch) -> Range<usize> {
        let site = |base: usize| {
            let begun = |(_, own): &(usize, ReferenceStretch)| {
                (own.record, own.bases.start) <= (stretch.record, base)
            };
            let (site, own) = &self.stretches[self.stretches.partition_point(begun) - 1];
            site + base - own.bases.start
        };
        match stretch.bases.is_empty() {
            true => 0..0,
            false => site(stretch.bases.start)..site(stretch.bases.end - 1) + 1,
        }
    }

    /// The reference's record and position at a site, or the last before it, or else its first.
    pub(super) fn position(&self, site: usize) -> (usize, usize) {
        let begun = self.stretches.partition_point(|(first, _)| *first <= site);
        let (first, own) = &self.stretches[begun.saturating_sub(1)];
        let position = own.bases.start + site.saturating_sub(*first);
        (own.record, position.min(own.bases.end - 1))
    }

    /// The reference's bases at a set of sites.
    pub(super) fn on_reference(&self, sites: &[Range<usize>]) -> Vec<ReferenceStretch> {
        let parts = self.stretches.iter().flat_map(|(first, own)| {
            let base = move |site: usize| own.bases.start + site - first;
            ranges::within(sites, *first..first + own.bases.len()).map(move |part| {
                ReferenceStretch {
                    record: own.record,
                    bases: base(part.start)..base(part.end),
                }
            })
        });
        parts.collect()
    }
}

/// For each run of the reference, its columns, and those after it up to the next run or a contig's end.
/// It also has those from a contig's start on that no earlier run has. A run may go through several contigs.
fn spans(representative: &Representative, reference: &AlignedGenome) -> RangeList {
    let mut spans: RangeList = reference.runs().map(Ungapped::columns).collect();
    let mut order: Vec<(usize, usize)> = spans.iter().map(|span| span.start).zip(0..).collect();
    order.sort_unstable();
    let contig_at = |column: usize| representative.contig(representative.contig_of(column));
    let mut given = 0;
    for (rank, &(start, run)) in order.iter().enumerate() {
        let next = order.get(rank + 1).map_or(usize::MAX, |&(next, _)| next);
        let end = contig_at(spans[run].end - 1).end.min(next);
        spans[run] = contig_at(start).start.max(given)..end;
        given = end;
    }
    spans
}

struct SiteOrder<'a> {
    representative: &'a Representative,
    chosen: &'a [Range<usize>],
    consensus: Vec<u8>,
    moves: MoveList,
    placed: RangeList,
}

impl SiteOrder<'_> {
    /// Makes these columns the next sites.
    fn place(&mut self, columns: Range<usize>, reverse: bool) {
        (self.moves).push(columns.start, self.consensus.len(), columns.len(), reverse);
        let own = self.representative.columns[columns.clone()].iter();
        match reverse {
            false => self.consensus.extend(own.map(|column| column.base())),
            true => (self.consensus).extend(own.rev().map(|column| 3 - column.base())),
        }
        self.placed.push(columns);
    }

    fn place_chosen(&mut self, columns: Range<usize>, reverse: bool) {
        let mut parts = ranges::within(self.chosen, columns);
        while let Some(part) = if reverse {
            parts.next_back()
        } else {
            parts.next()
        } {
            self.place(part, reverse);
        }
    }

    fn unplaced(&self) -> RangeList {
        let placed = ranges::union(self.placed.iter().cloned());
        ranges::outside(&placed, 0..self.representative.columns.len())
    }
}
