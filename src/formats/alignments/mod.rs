//! Gapped alignments as PAF, SAM, delta and chain.

mod chain;
pub(crate) mod delta;
mod line;
mod paf;
mod sam;
pub(crate) mod show;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use self::chain::ChainIds;
pub(crate) use self::line::CigarStyle;
pub(crate) use self::writer::{AlignmentFormat, AlignmentWriter};
