//! The MUMs of two small genomes from a hash table of K-mers, with no index.

pub(crate) mod copies;
mod extend;
pub(crate) mod scan;
pub(crate) mod seeds;
