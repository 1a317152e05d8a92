//! The kinds of file that an alignment gives, and what each is read from.

use crate::formats::msa::MsaFormat::{self, Gfa, Html, Maf, Png, Svg, Vcf, Xmfa};
use crate::formats::msa::snps::FastaColumns::{self, Core, Snps};

/// What a file holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MsaOutput {
    Whole(MsaFormat),
    Summary,
    CoreBlocks,
    Fasta(FastaColumns),
    ConstantSites,
    SnpDistances,
    Clusters,
}

impl MsaOutput {
    pub(super) fn needs_blocks(self) -> bool {
        matches!(
            self,
            Self::Whole(Maf | Xmfa | Gfa | Svg | Png) | Self::Summary | Self::CoreBlocks
        )
    }

    pub(super) fn needs_distances(self) -> bool {
        matches!(
            self,
            Self::Whole(Html) | Self::SnpDistances | Self::Clusters
        )
    }

    /// Whether it holds the core's columns, or counts its SNPs.
    pub(super) fn is_of_core(self) -> bool {
        self.needs_distances() || matches!(self, Self::Fasta(Core | Snps) | Self::ConstantSites)
    }

    pub(super) fn needs_table(self) -> bool {
        self.is_of_core() || matches!(self, Self::Whole(Vcf) | Self::Fasta(_) | Self::Summary)
    }
}
