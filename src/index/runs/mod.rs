//! The layout for collections: the paper's run-length BWT with its samples.

pub(crate) mod bwt;
pub(super) mod directory;
mod layout;
mod locate;
pub(super) mod long_lcps;
pub(super) mod moves;
mod rows;
pub(crate) mod starts;
pub(crate) mod walk;

pub(crate) use self::layout::RunIndex;
