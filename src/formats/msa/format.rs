//! The formats of a whole alignment.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MsaFormat {
    Maf,
    Xmfa,
    Gfa,
    Vcf,
    Node,
}
