//! The files of distances and trees.

mod newick;
pub(crate) mod parts;
