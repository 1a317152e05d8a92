//! Builds the suffix-array layout from the packed text, in passes whose memory can be chosen.

mod buckets;
mod cover;
mod plan;
mod text;
mod ties;

pub(super) use self::plan::SuffixPlan;
pub(crate) use self::plan::SuffixTuning;
pub(super) use self::text::PackedText;
