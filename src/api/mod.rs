//! The public methods that join several layers.

pub(crate) mod align;
pub(crate) mod diff;
pub(crate) mod distances;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod genome;
pub(crate) mod map;
pub(crate) mod matches;
