//! Multi-MUMs: the matches that many genomes share, and none has twice.

pub(crate) mod results {}
