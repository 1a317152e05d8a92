//! The searches of the suffix-array layout.

mod lookups;
mod periods;
mod statistics;

pub(super) use self::lookups::Lookups;
pub(super) use self::statistics::statistics;
