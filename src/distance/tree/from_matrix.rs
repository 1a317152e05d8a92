//! The tree of a matrix of distances.

use super::rooted::Tree;
use super::{joining, midpoint};
use crate::distance::matrix::Matrix;

impl Tree {
    /// Joins neighbours (Saitou and Nei 1987), and roots the binary tree at its midpoint.
    ///
    /// The order of the matrix's rows changes nothing, and the tree equals its Newick text parsed.
    pub(crate) fn neighbour_joining(matrix: &Matrix) -> Self {
        let mut order: Vec<usize> = (0..matrix.names.len()).collect();
        order.sort_by_key(|&genome| &matrix.names[genome]);
        let row = |a: usize| (0..a).map(|b| matrix.get(order[a], order[b])).collect();
        let branches = joining::join((0..order.len()).map(row).collect());
        let names: Vec<_> = order.iter().map(|&at| &matrix.names[at][..]).collect();
        midpoint::root(&branches, &names)
    }
}
