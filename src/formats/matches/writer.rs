//! The choice among the formats of exact matches.

use super::mummer::{MummerStyle, MummerWriter};
use super::{paf, tsv};
use crate::index::results::{Checked, Index};
use crate::search::results::Order;
use crate::seq::{Match, PackedGenome, Strand};

/// Bytes that most rows stay below.
const ROW: usize = 120;

#[derive(Clone, Copy, Debug)]
pub(crate) enum MatchFormat {
    Tsv { header: bool },
    Paf,
    Mummer(MummerStyle),
}

impl MatchFormat {
    pub(crate) fn order(self) -> Order {
        if let Self::Mummer(_) = self {
            Order::Mummer
        } else {
            Order::Query
        }
    }

    pub(crate) fn header(self) -> &'static [u8] {
        if let Self::Tsv { header: true } = self {
            tsv::HEADER
        } else {
            b""
        }
    }
}

/// Formats the matches against one index.
pub(crate) enum MatchWriter {
    Tsv,
    Paf,
    Mummer(MummerWriter),
}

impl MatchWriter {
    /// `strands` are those of the query that are searched.
    pub(crate) fn new(index: &Index, format: MatchFormat, strands: Vec<Strand>) -> Checked<Self> {
        Ok(match format {
            MatchFormat::Tsv { .. } => Self::Tsv,
            MatchFormat::Paf => Self::Paf,
            MatchFormat::Mummer(style) => Self::Mummer(MummerWriter::new(index, style, strands)?),
        })
    }

    /// The rows of `hits`, which follow the match `before` in the format's order.
    pub(crate) fn rows(
        &self,
        index: &Index,
        batch: &PackedGenome,
        before: Option<&Match>,
        hits: &[Match],
    ) -> Checked<Vec<u8>> {
        let mut out = Vec::with_capacity(ROW * hits.len());
        (index.catalog).prefetch(hits.iter().map(|hit| hit.reference))?;
        match self {
            Self::Tsv => tsv::write(index, batch, hits, &mut out),
            Self::Paf => paf::write(index, batch, hits, &mut out),
            Self::Mummer(writer) => writer.write(index, batch, before, hits, &mut out),
        }?;
        Ok(out)
    }

    /// What follows the `last` match of a batch, if the format has anything there.
    pub(crate) fn ending(&self, batch: &PackedGenome, last: Option<&Match>) -> Option<Vec<u8>> {
        match self {
            Self::Mummer(writer) => Some(writer.finish(batch, last)),
            _ => None,
        }
    }
}
