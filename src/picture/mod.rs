//! Pictures of results. Nothing here reads or writes a file.

mod alignment;
mod drawing;
pub(crate) mod plot;

pub(crate) use self::drawing::Format;
