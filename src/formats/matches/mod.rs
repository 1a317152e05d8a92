//! The formats of exact matches.

mod chunks;
pub(crate) mod ems;
mod mummer;
mod paf;
mod targets;
mod tsv;
mod writer;

pub(crate) use self::chunks::{Emit, emit_in_order};
pub(crate) use self::mummer::MummerStyle;
pub(crate) use self::targets::target_name;
pub(crate) use self::writer::{MatchFormat, MatchWriter};
