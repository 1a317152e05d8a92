//! The public methods that join several layers.

mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
pub(crate) mod matches;
