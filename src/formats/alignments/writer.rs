//! Writes batches of alignments in any of the formats.

use super::line::{CigarStyle, NamedAlignment};
use super::{chain, delta, paf, sam};
use crate::error::Result;
use crate::formats::input::Source;
use crate::index::results::Index;
use crate::pairwise::results::{AlignedLetters, Alignment, Records};
use crate::seq::PackedGenome;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum AlignmentFormat {
    #[default]
    Paf,
    Sam,
    Delta,
    /// Its bytes must pass through [`ChainIds`](chain::ChainIds).
    Chain,
}

/// Formats alignments against one index. Threads may share it.
pub(crate) struct AlignmentWriter<'a> {
    index: &'a Index,
    header: Vec<u8>,
    encoding: Encoding,
}

enum Encoding {
    Paf(CigarStyle),
    Sam(Box<sam::SamWriter>),
    Delta,
    Chain,
}

impl<'a> AlignmentWriter<'a> {
    /// `files` are those of the reference and the query. A reference that the format cannot name is
    /// refused here.
    pub(crate) fn new(
        format: AlignmentFormat,
        style: CigarStyle,
        index: &'a Index,
        files: [&Source; 2],
    ) -> Result<Self> {
        let (header, encoding) = match format {
            AlignmentFormat::Paf => (Vec::new(), Encoding::Paf(style)),
            AlignmentFormat::Sam => {
                let sam =
                    sam::SamWriter::new(index, files[1].to_string(), style, sam::BamLimits::BAM)?;
                (sam.header()?, Encoding::Sam(Box::new(sam)))
            }
            AlignmentFormat::Delta => (delta::header(files)?, Encoding::Delta),
            AlignmentFormat::Chain => (Vec::new(), Encoding::Chain),
        };
        Ok(Self {
            index,
            header,
            encoding,
        })
    }

    pub(crate) fn header(&self) -> &[u8] {
        &self.header
    }

    /// Appends all that is to be said of `queries`. Their `alignments` are in the order of the records.
    pub(crate) fn write(
        &self,
        queries: &PackedGenome,
        alignments: &[Alignment],
        out: &mut Vec<u8>,
    ) -> Result<()> {
        self.write_each(queries, alignments, out, |_| Ok(()))
    }

    /// The same, and hands `out` to `take` after each record, which may empty it.
    pub(crate) fn write_each(
        &self,
        queries: &PackedGenome,
        mut alignments: &[Alignment],
        out: &mut Vec<u8>,
        mut take: impl FnMut(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        for record in 0..queries.count() {
            let count = alignments.partition_point(|one| u64::from(one.query_record) == record);
            let own;
            (own, alignments) = alignments.split_at(count);
            let named = own
                .iter()
                .map(|one| NamedAlignment::new(one, self.index, queries));
            match &self.encoding {
                Encoding::Paf(style) => {
                    for (named, alignment) in named.zip(own) {
                        let letters = AlignedLetters::new(alignment, self.index, queries)?;
                        paf::write(&named?, &letters, *style, out);
                    }
                }
                Encoding::Sam(sam) => sam.write(self.index, queries, record, own, out)?,
                Encoding::Delta => delta::write(named.collect::<Result<_>>()?, out),
                Encoding::Chain => {
                    for named in named {
                        chain::write(&named?, out);
                    }
                }
            }
            take(out)?;
        }
        Ok(())
    }
}
