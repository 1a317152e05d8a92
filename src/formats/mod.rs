//! Every reader and writer.

pub(crate) mod alignments;
pub(crate) mod anchors;
pub(crate) mod destination;
pub(crate) mod distances;
pub(crate) mod input;
pub(crate) mod lines;
pub(crate) mod matches;
pub(crate) mod msa;
pub(crate) mod multi;
mod percent;
pub(crate) mod regions;
pub(crate) mod screen;
pub(crate) mod table;
pub(crate) mod variants;
