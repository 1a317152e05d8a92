//! What every format says about an alignment.

use std::borrow::Cow;

use crate::error::Result;
use crate::formats::matches::target_name;
use crate::index::results::{Index, Place};
use crate::pairwise::results::{Alignment, Cigar, Operation, Records};
use crate::seq::{GenomeId, PackedGenome};

/// How a CIGAR spells a pair of letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CigarStyle {
    /// `=` or `X`.
    #[default]
    Exact,
    /// `M`, whether they are equal or not.
    Match,
}

impl CigarStyle {
    /// The runs of a CIGAR, each as its letter and its length.
    pub(super) fn runs(self, cigar: &Cigar) -> impl Iterator<Item = (u8, u64)> {
        let letter = move |operation| match (self, operation) {
            (Self::Match, Operation::Equal | Operation::Mismatch) => b'M',
            _ => Operation::letter(operation),
        };
        let alike = (cigar.runs()).chunk_by(move |a, b| letter(a.operation) == letter(b.operation));
        alike.map(move |runs| {
            let len = runs.iter().map(|run| u64::from(run.len)).sum();
            (letter(runs[0].operation), len)
        })
    }
}

/// An alignment with the names and lengths of its records.
pub(super) struct NamedAlignment<'a> {
    pub(super) alignment: &'a Alignment,
    pub(super) genome: &'a [u8],
    pub(super) reference: Cow<'a, [u8]>,
    pub(super) reference_len: u64,
    pub(super) query: &'a [u8],
    pub(super) query_len: u64,
}

impl<'a> NamedAlignment<'a> {
    pub(super) fn new(
        alignment: &'a Alignment,
        index: &'a Index,
        queries: &'a PackedGenome,
    ) -> Result<Self> {
        let genome = index.catalog.genome_names.get(alignment.genome.0.into());
        Ok(Self {
            alignment,
            genome: index.checked(genome)?,
            reference: reference_name(index, alignment.reference_record)?,
            reference_len: index.length(alignment.reference_record)?,
            query: queries.name(alignment.query_record.into())?,
            query_len: queries.length(alignment.query_record.into())?,
        })
    }
}

/// A record's name, with its genome's before it if that is needed to tell it from another.
pub(super) fn reference_name(index: &Index, record: u64) -> Result<Cow<'_, [u8]>> {
    let [_, genome] = index.checked(index.catalog.records.get(record))?;
    let place = Place {
        genome: GenomeId(genome as u32),
        record,
        ..Place::default()
    };
    index.checked(target_name(index, &place))
}
