//! MUMmer's delta format.
//!
//! Two lines name the files and the program. Each pair of records then has a line `>reference query
//! length length`, and each of its alignments a line with four 1-based ends and three counts of
//! errors. The distances from one gap column to the next follow, a line each and 0 at the end. A
//! distance is positive where the gap is in the query, and negative where it is in the reference.

mod reader;
mod writer;

pub(crate) use self::reader::DeltaFile;
pub(crate) use self::writer::{has_blank, joined};
pub(super) use self::writer::{header, write};
