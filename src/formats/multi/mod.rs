//! Multi-MUMs: TSV, and the format of Mumemto.

pub(crate) mod mumemto;
pub(crate) mod mumemto_reader;
pub(crate) mod tsv;
