//! Stage 4: chooses among alignments that overlap, and says how sure the choice is.
//!
//! A `cover` trims the segments that lose. The filters of `delta_filter` keep or drop whole alignments.

mod cover;
pub(crate) mod delta_filter;
pub(super) mod quality;
mod series;

pub(super) use self::cover::Cover;
