//! Stage 3: aligns base by base along a chain, and on from its ends.

pub(super) mod banded;
mod evidence;
pub(super) mod fill;
pub(super) mod follow;
pub(super) mod known;
mod lanes;
mod seed;
#[cfg(test)]
mod tests;
