//! The files of a multiple alignment.

pub(crate) mod anchors;
mod format;
pub(crate) mod gfa;
pub(crate) mod mask;
pub(crate) mod names;
mod node;
pub(crate) mod rows;
pub(crate) mod snps;
pub(crate) mod summary;

pub(crate) use self::format::MsaFormat;
