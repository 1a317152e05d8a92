//! The layout for collections: the paper's run-length BWT with its samples.

pub(crate) mod bwt;
mod layout;
mod locate;
pub(crate) mod phi;
pub(crate) mod starts;
pub(crate) mod uniques;
pub(crate) mod walk;

pub(crate) use self::layout::{RunIndex, is_collection};
