//! The files of distances and trees.

mod delimited;
mod matrix;
mod newick;
mod parts;
mod phylip;
mod read;
mod rows;

pub(crate) use self::matrix::{MatrixFormat, NEAREST_HEADER, push_header, push_nearest, push_row};
pub(crate) use self::parts::gather;
