//! The public methods that join several layers.

mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod genome;
pub(crate) mod matches;
