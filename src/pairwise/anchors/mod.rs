//! Stage 1: the exact matches from which alignments start.

mod anchor;
mod finder;
mod repeats;

pub(super) use self::anchor::{Anchor, Stretch, excerpt};
pub(super) use self::finder::Finder;
pub(super) use self::repeats::CrowdedWords;
