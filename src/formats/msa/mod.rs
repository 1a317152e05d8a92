//! The files of a multiple alignment.

pub(crate) mod anchors;
mod format;
pub(crate) mod gfa;
mod names;
mod node;
pub(crate) mod rows;
mod summary;

pub(crate) use self::format::MsaFormat;
