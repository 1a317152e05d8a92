//! Rooted trees of genomes. Nothing here recurses, so a tree may have any depth.

mod joining;
mod midpoint;
#[cfg(test)]
mod tests;

use super::Matrix;

/// A rooted tree with at least one leaf, and distinct names on its leaves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tree {
    pub(crate) nodes: Vec<Node>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Node {
    /// A leaf's name; empty for an inner node.
    pub(crate) name: Vec<u8>,
    /// Places in [`Tree::nodes`]; none for a leaf. A parsed tree may have any number.
    pub(crate) children: Vec<usize>,
    /// The length of the branch above it.
    pub(crate) length: Option<f64>,
}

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

    /// In post-order: leaves from left to right, each node after its children, the root last.
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn root(&self) -> usize {
        self.nodes.len() - 1
    }
}
