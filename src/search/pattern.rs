//! The paper's patterns: the stretches of bases of a query, on each strand.

use std::ops::Range;

use crate::seq::dna::{Bases, PackedDna};
use crate::seq::{GenomeId, Match, PackedGenome, Strand, TextPos};

/// Both strands of a part.
pub(super) struct Query<'a> {
    pub(super) forward: &'a PackedDna,
    pub(super) reverse: PackedDna,
}

impl Query<'_> {
    pub(super) fn strand(&self, strand: Strand) -> Bases<'_> {
        match strand {
            Strand::Forward => self.forward.bases(),
            Strand::Reverse => self.reverse.bases(),
        }
    }
}

/// A stretch of bases on one strand, in the positions of that strand of the part searched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pattern {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) record: u32,
    pub(super) strand: Strand,
    /// Where position 0 of the record's forward strand is. It wraps if that is before the part.
    origin: usize,
}

impl Pattern {
    /// Each stretch of at least `min_length` bases within `part`, on each of `strands`.
    pub(super) fn all(
        genome: &PackedGenome,
        part: Range<usize>,
        min_length: usize,
        strands: &[Strand],
    ) -> impl Iterator<Item = Pattern> {
        let Range {
            start: from,
            end: to,
        } = part;
        let inside = (genome.stretches_in(&part).iter())
            .map(move |(stretch, record)| (stretch.start.max(from)..stretch.end.min(to), *record));
        let long = inside.filter(move |(stretch, _)| stretch.len() >= min_length);
        long.flat_map(move |(Range { start, end }, record)| {
            let origin = genome.start(record as usize);
            strands.iter().map(move |&strand| {
                let (start, end, origin) = match strand {
                    Strand::Forward => (start - from, end - from, origin.wrapping_sub(from)),
                    Strand::Reverse => (to - end, to - start, to - origin),
                };
                Pattern {
                    start,
                    end,
                    record,
                    strand,
                    origin,
                }
            })
        })
    }

    /// The match of a range of this pattern with the reference at `position`.
    #[inline(always)]
    pub(super) fn matched(
        &self,
        range: Range<usize>,
        position: TextPos,
        genome: GenomeId,
        is_unique: bool,
    ) -> Match {
        let (len, start) = (range.len() as u32, self.forward_start(range));
        let mut found = Match::new(position, start.into(), len, self.strand);
        (found.record, found.genome) = (self.record, genome);
        found.with_uniqueness(is_unique)
    }

    /// The range of this pattern's strand that a match of its record and strand has.
    pub(super) fn range_of(&self, hit: &Match) -> Range<usize> {
        let start = match self.strand {
            Strand::Forward => self.origin.wrapping_add(hit.query as usize),
            Strand::Reverse => self.origin - hit.query_end() as usize,
        };
        start..start + hit.len as usize
    }

    /// Where a range of this pattern starts on the record's forward strand.
    #[inline(always)]
    pub(super) fn forward_start(&self, range: Range<usize>) -> u32 {
        match self.strand {
            Strand::Forward => range.start.wrapping_sub(self.origin) as u32,
            Strand::Reverse => (self.origin - range.end) as u32,
        }
    }
}
