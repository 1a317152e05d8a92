//! The files of distances and trees.

mod matrix;
mod newick;
mod parts;

pub(crate) use self::matrix::{MatrixFormat, push_header, push_row};
pub(crate) use self::parts::gather;
