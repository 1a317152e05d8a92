//! A match as the search holds it.

use std::ops::Range;

use super::Strand;
use super::batch::Pattern;
use super::ranking::sorted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Hit {
    /// Its start in the index's text; [`Catalog::place`](crate::index::catalog::Catalog::place) says where that is.
    pub(crate) text: u64,
    /// The query record's number in its batch.
    pub(crate) record: u32,
    /// Its 0-based start on the forward strand of that record.
    pub(crate) start: u32,
    pub(crate) len: u32,
    /// The reference genome under `per_genome`, else 0.
    pub(crate) genome: u32,
    reverse: u32,
    unique: u32,
}

impl Hit {
    #[inline(always)]
    pub(super) fn new(
        pattern: &Pattern,
        range: Range<usize>,
        text: u64,
        genome: u32,
        unique: bool,
    ) -> Self {
        Self {
            text,
            record: pattern.record,
            len: range.len() as u32,
            start: pattern.forward_start(range),
            genome,
            reverse: (pattern.strand == Strand::Reverse).into(),
            unique: unique.into(),
        }
    }

    pub(crate) fn strand(&self) -> Strand {
        if self.reverse == 0 {
            Strand::Forward
        } else {
            Strand::Reverse
        }
    }

    pub(crate) fn end(&self) -> u32 {
        self.start + self.len
    }

    /// Whether it occurs once in the reference, or in its genome under `per_genome`.
    pub(super) fn is_unique(&self) -> bool {
        self.unique != 0
    }
}

/// Two 32-bit keys as one.
#[inline(always)]
fn pair(major: u32, minor: u32) -> u64 {
    u64::from(major) << 32 | u64::from(minor)
}

/// The sort key of a hit. Distinct hits have distinct keys, so every sort gives the same bytes.
pub(super) type Key = (u128, u64);

/// Compares with fewer branches than three numbers would.
#[inline(always)]
fn key(first: u64, second: u64, third: u64) -> Key {
    (u128::from(first) << 64 | u128::from(second), third)
}

/// The orders of output.
#[derive(Clone, Copy)]
pub(super) enum Sorting {
    ByQuery,
    ByStrandAndText,
    AlongEachStrand,
}

impl Sorting {
    #[inline(always)]
    pub(super) fn key(self, hit: &Hit) -> Key {
        let Hit {
            text,
            record,
            start,
            len,
            genome,
            reverse,
            ..
        } = *hit;
        match self {
            Self::ByQuery => key(
                pair(record, genome),
                pair(start, len),
                text << 1 | u64::from(reverse),
            ),
            Self::ByStrandAndText => key(pair(record, reverse), text, start.into()),
            Self::AlongEachStrand => {
                let start = if reverse == 0 { start } else { !hit.end() };
                key(pair(record, reverse), pair(genome, start), text)
            }
        }
    }

    /// What [`key`](Self::key) sorts by first.
    #[inline(always)]
    fn leading(self, hit: &Hit) -> [u64; 4] {
        let (record, reverse) = (hit.record.into(), hit.reverse.into());
        match self {
            Self::ByQuery => [record, hit.genome.into(), hit.start.into(), 0],
            Self::ByStrandAndText => [record, reverse, hit.text, 0],
            Self::AlongEachStrand => [record, reverse, self.key(hit).0 as u64, 0],
        }
    }

    pub(super) fn sort(self, hits: &mut Vec<Hit>) {
        if !hits.is_sorted_by_key(|hit| self.key(hit)) {
            *hits = sorted(hits, |hit| self.leading(hit), |hit| self.key(hit));
        }
    }
}
