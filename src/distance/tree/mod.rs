//! Rooted trees of genomes. Nothing here recurses, so a tree may have any depth.

mod from_matrix;
mod joining;
mod midpoint;
mod rooted;
#[cfg(test)]
mod tests;

pub(crate) use self::rooted::{Tree, TreeNode};
