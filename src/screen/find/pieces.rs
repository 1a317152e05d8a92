//! Extends seeds into local alignments.

use std::ops::Range;

use crate::index::{Checked, Index};
use crate::pairwise::{self, results::Operation};
use crate::seq::dna::OTHER;
use crate::seq::{GenomeId, Strand};

/// A seed that may be there by chance is extended only if most of so many bases beside it agree too.
const FLANK: usize = 32;
const FLANK_EQUAL: usize = 19;
/// The bases of the query that an extension is given at first, and those of the reference beyond as many.
const WINDOW: usize = 2048;
const SLACK: usize = 128;

/// A local alignment of a query with a record of the index.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) genome: GenomeId,
    pub(crate) record: u64,
    pub(crate) strand: Strand,
    pub(crate) reference: Range<usize>,
    /// On the strand of the query that runs with the reference.
    pub(super) query: Range<usize>,
    pub(super) equal: usize,
    /// Gaps count. A column in which the reference has N does not, since it is evidence of nothing.
    pub(super) columns: usize,
    /// The letters of the query that stand against N.
    pub(super) unknown: usize,
}

impl Piece {
    pub(crate) fn identity(&self) -> f64 {
        self.equal as f64 / self.columns as f64
    }

    /// The letters of the query that it accounts for.
    pub(crate) fn covered(&self) -> usize {
        self.query.len() - self.unknown
    }

    /// Its range on the forward strand of a query of that length.
    pub(crate) fn forward_query(&self, query_len: usize) -> Range<usize> {
        match self.strand {
            Strand::Forward => self.query.clone(),
            Strand::Reverse => query_len - self.query.end..query_len - self.query.start,
        }
    }
}

/// One strand of a query, and one record of the index.
pub(super) struct Pair<'a> {
    pub(super) index: &'a Index,
    pub(super) record: u64,
    pub(super) record_len: usize,
    /// Codes.
    pub(super) query: &'a [u8],
}

/// What an extension adds to a piece.
#[derive(Default)]
struct Growth {
    reference: usize,
    query: usize,
    equal: usize,
    columns: usize,
    unknown: usize,
}

impl Pair<'_> {
    /// Whether the flanks of a `seed` fail to show that it is more than chance. A primer has no flanks to fail.
    pub(super) fn is_chance(&self, seed: &Piece) -> Checked<bool> {
        let mut has_flank = false;
        for is_forward in [true, false] {
            if seed.equal >= FLANK {
                break;
            }
            let [reference, query] = self.beyond(seed, is_forward, [FLANK; 2])?;
            let equal = reference.iter().zip(&query).filter(|(a, b)| a == b).count();
            if equal >= FLANK_EQUAL {
                return Ok(false);
            }
            has_flank |= reference.len().min(query.len()) == FLANK;
        }
        Ok(has_flank)
    }

    /// The best alignment through a `seed`.
    pub(super) fn extended(&self, seed: &Piece) -> Checked<Piece> {
        let [before, after] = [self.growth(seed, false)?, self.growth(seed, true)?];
        let Piece {
            reference, query, ..
        } = seed;
        Ok(Piece {
            reference: reference.start - before.reference..reference.end + after.reference,
            query: query.start - before.query..query.end + after.query,
            equal: before.equal + seed.equal + after.equal,
            columns: before.columns + seed.columns + after.columns,
            unknown: before.unknown + after.unknown,
            ..*seed
        })
    }

    /// Extends in ever larger windows, so that a short piece of a long query costs little.
    fn growth(&self, seed: &Piece, is_forward: bool) -> Checked<Growth> {
        let left = match is_forward {
            true => self.query.len() - seed.query.end,
            false => seed.query.start,
        };
        let mut window = WINDOW.min(left);
        while window > 0 {
            let lens = [window + window / 8 + SLACK, window];
            let [reference, query] = self.beyond(seed, is_forward, lens)?;
            let mut growth = Growth::default();
            for run in pairwise::extend(&reference, &query).runs() {
                let len = run.len as usize;
                let in_reference = len * usize::from(run.operation != Operation::Insertion);
                let unknown = match run.operation {
                    Operation::Equal => 0,
                    _ => (reference[growth.reference..][..in_reference].iter())
                        .filter(|&&code| code == OTHER)
                        .count(),
                };
                growth.reference += in_reference;
                growth.query += len * usize::from(run.operation != Operation::Deletion);
                growth.equal += len * usize::from(run.operation == Operation::Equal);
                growth.columns += len - unknown;
                growth.unknown += unknown * usize::from(run.operation == Operation::Mismatch);
            }
            if window == left || growth.query < window / 2 {
                return Ok(growth);
            }
            window = (4 * window).min(left);
        }
        Ok(Growth::default())
    }

    /// Whether a record ends, or has N, within `reach` bases of one end of a piece.
    pub(super) fn ends_near(&self, piece: &Piece, is_forward: bool, reach: usize) -> Checked<bool> {
        let [reference, _] = self.beyond(piece, is_forward, [reach + 1, 0])?;
        Ok(reference.len() <= reach || reference.contains(&OTHER))
    }

    /// The codes of the reference and of the query that follow a piece, or that precede it, read away from it.
    fn beyond(&self, piece: &Piece, is_forward: bool, lens: [usize; 2]) -> Checked<[Vec<u8>; 2]> {
        let beside = |range: &Range<usize>, len: usize, whole: usize| match is_forward {
            true => range.end..whole.min(range.end + len),
            false => range.start.saturating_sub(len)..range.start,
        };
        let range = beside(&piece.reference, lens[0], self.record_len);
        let query = &self.query[beside(&piece.query, lens[1], self.query.len())];
        let mut both = [Vec::new(), query.to_vec()];
        if !range.is_empty() {
            let range = range.start as u64..range.end as u64;
            self.index.extract(self.record, range, &mut both[0])?;
        }
        if !is_forward {
            both.iter_mut().for_each(|codes| codes.reverse());
        }
        Ok(both)
    }
}
