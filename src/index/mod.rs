//! The index: its structures, their file, and their construction.

pub(crate) mod bisection;
mod bits;
pub(crate) mod catalog;
pub(crate) mod construction;
mod extract;
mod file;
pub(crate) mod grammar;
mod handle;
mod info;
pub(crate) mod kmers;
pub(crate) mod links;
mod open;
mod part;
pub(crate) mod phi;
mod replay;
pub(crate) mod runs;
mod spool;
pub(crate) mod suffix_array;
mod table;
mod tiling;

pub use self::handle::Index;
pub(crate) use self::handle::Layout;
pub(crate) use self::part::{Checked, Damaged};

/// What writers may know of an index.
pub(crate) mod results {
    pub(crate) use super::catalog::Place;
    pub(crate) use super::handle::Index;
    pub(crate) use super::part::Checked;
}
