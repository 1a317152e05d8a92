//! Stage 4: chooses among alignments that overlap.

pub(super) mod cover;
pub(crate) mod delta_filter;
pub(super) mod quality;
pub(super) mod round;
mod select;
