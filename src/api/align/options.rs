//! What a caller may choose of an alignment.

use std::path::PathBuf;

/// The options of [`align`](crate::align). The defaults are those of `mumph align`.
///
/// ```
/// let options = mumph::AlignOptions::default().soft_core(0.0).cluster_snps(25);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AlignOptions {
    pub(crate) reference: Option<Vec<u8>>,
    pub(crate) soft_core: f64,
    pub(crate) mask: Option<PathBuf>,
    pub(crate) cluster_snps: u32,
    pub(crate) keep_flagged: bool,
    pub(crate) plain_names: bool,
}

impl Default for AlignOptions {
    fn default() -> Self {
        Self {
            reference: None,
            soft_core: 0.95,
            mask: None,
            cluster_snps: 10,
            keep_flagged: false,
            plain_names: false,
        }
    }
}

impl AlignOptions {
    /// The genome whose positions the variants and the mask have. By default it is the first,
    /// or without a mask the first that is not flagged.
    pub fn reference(mut self, name: impl AsRef<[u8]>) -> Self {
        self.reference = Some(name.as_ref().into());
        self
    }

    /// A core column has a base of at least this share of the unflagged genomes. The default is 0.95.
    pub fn soft_core(mut self, share: f64) -> Self {
        self.soft_core = share;
        self
    }

    /// A BED file of the reference's stretches that give no variant and no core column.
    pub fn mask(mut self, path: impl Into<PathBuf>) -> Self {
        self.mask = Some(path.into());
        self
    }

    /// Genomes that are at most so many SNPs apart are in one cluster. The default is 10.
    pub fn cluster_snps(mut self, snps: u32) -> Self {
        self.cluster_snps = snps;
        self
    }

    /// Whether to treat every genome as [`Flag::Ok`](crate::Flag::Ok), and to take reads for a genome.
    pub fn keep_flagged(mut self, keep: bool) -> Self {
        self.keep_flagged = keep;
        self
    }
}
