//! Entry points for the targets in `tests/fuzz`. Only a fuzzing build has this module.

mod index;

pub use index::index;

/// Reads any bytes as sequence and as a sample sheet, and panics on an inconsistency.
pub fn reader(bytes: &[u8]) {
    crate::formats::input::fuzzing::check(bytes);
}
