//! A rooted tree.

/// A rooted tree with at least one leaf, and distinct names on its leaves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tree {
    pub(crate) nodes: Vec<TreeNode>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TreeNode {
    /// A leaf's name; empty for an inner node.
    pub(crate) name: Vec<u8>,
    /// Places in [`Tree::nodes`]; none for a leaf. A parsed tree may have any number.
    pub(crate) children: Vec<usize>,
    /// The length of the branch above it.
    pub(crate) length: Option<f64>,
}

impl Tree {
    /// In post-order: leaves from left to right, each node after its children, the root last.
    pub(crate) fn nodes(&self) -> &[TreeNode] {
        &self.nodes
    }

    pub(crate) fn root(&self) -> usize {
        self.nodes.len() - 1
    }
}
