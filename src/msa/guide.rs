//! The order of the merges, and their running side by side.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::merge::merge;
use super::names::{self, NameMismatch};
use super::node::{AlignedGenome, Node};
use crate::distance::results::{Tree, TreeNode};
use crate::error::Result;

/// A subtree of so many genomes is large,
const LARGE_SUBTREE: usize = 32;
/// and one with under this part of them is small beside it.
const SMALL_PART: usize = 8;

/// What a leaf of the guide tree stands for.
pub(crate) enum Leaf {
    /// It comes from [`AlignedGenome::new`].
    Genome(AlignedGenome),
    Node(Node),
}

/// A binary tree. Its leaves are numbered from 0 as their names were given, and its merges follow,
/// each after its children.
#[derive(Debug)]
pub(crate) struct Guide {
    pub(crate) leaves: usize,
    pub(crate) merges: Vec<[usize; 2]>,
}

impl Guide {
    /// Says how the tree's leaves differ from `names`, if they do. More than two children merge
    /// from left to right. The first leaves are nodes, which hold `node_sizes` genomes each.
    pub(crate) fn new(
        tree: &Tree,
        names: &[&[u8]],
        node_sizes: &[usize],
    ) -> Result<Self, NameMismatch> {
        let leaves = tree.nodes().iter().filter(|node| node.children.is_empty());
        let leaves: Vec<&[u8]> = leaves.map(|leaf| &leaf.name[..]).collect();
        let mut places = names::places(&leaves, names, "the tree")?.into_iter();
        let mut builder = GuideBuilder {
            sizes: node_sizes.to_vec(),
            children: vec![None; names.len()],
        };
        builder.sizes.resize(names.len(), 1);
        let mut numbers = Vec::new();
        for node in tree.nodes() {
            let children = node.children.iter().map(|&child| numbers[child]);
            let merged = children.reduce(|first, second| builder.join(first, second));
            numbers.extend(merged.or_else(|| places.next()));
        }
        Ok(Self {
            leaves: names.len(),
            merges: builder.merges(names.len()),
        })
    }

    pub(crate) fn root(&self) -> usize {
        self.leaves + self.merges.len() - 1
    }

    /// The two children of a node, unless it is a leaf.
    pub(crate) fn children(&self, node: usize) -> Option<[usize; 2]> {
        node.checked_sub(self.leaves)
            .map(|merge| self.merges[merge])
    }

    /// Runs every merge, and calls `merged` after each.
    ///
    /// Each worker takes the next leaf and climbs from it. The first to reach a merge leaves its
    /// node there, and the second does the merge. So no thread waits, and no call recurses.
    pub(crate) fn run(&self, leaves: Vec<Leaf>, merged: &(dyn Fn() + Sync)) -> Result<Node> {
        let mut parents = vec![None; self.root() + 1];
        for (merge, children) in self.merges.iter().enumerate() {
            (children.iter()).for_each(|&child| parents[child] = Some(merge));
        }
        // In the merges' order, few nodes wait at a time.
        let mut order: Vec<_> = leaves.into_iter().enumerate().collect();
        order.sort_by_key(|&(leaf, _)| parents[leaf]);
        let queue = Mutex::new(order.into_iter());
        let waiting: Vec<Mutex<Option<Leaf>>> = self.merges.iter().map(|_| None.into()).collect();
        let outcome = OnceLock::new();
        let climb = |mut at: usize, mut held: Leaf| -> Result<Option<Node>> {
            while let Some(step) = parents[at] {
                let mut slot = waiting[step].lock().unwrap_or_else(PoisonError::into_inner);
                let Some(mut other) = slot.take() else {
                    *slot = Some(held);
                    return Ok(None);
                };
                drop(slot);
                if at != self.merges[step][0] {
                    std::mem::swap(&mut held, &mut other);
                }
                held = Leaf::Node(merge(held.into_node(), other.into_node(), None)?);
                at = self.leaves + step;
                merged();
            }
            Ok(Some(held.into_node()))
        };
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        rayon::scope(|scope| {
            for _ in 0..rayon::current_num_threads().min(self.leaves) {
                scope.spawn(|_| {
                    while let Some((at, leaf)) = next().filter(|_| outcome.get().is_none()) {
                        if let Some(result) = climb(at, leaf).transpose() {
                            outcome.get_or_init(|| result);
                        }
                    }
                });
            }
        });
        outcome.into_inner().expect("one worker reaches the root")
    }
}

/// A tree with only the leaves whose names pass a test. It has no node if none does.
pub(crate) fn pruned(tree: &Tree, test: impl Fn(&[u8]) -> bool) -> Tree {
    let (mut nodes, mut places) = (Vec::new(), Vec::<Option<usize>>::new());
    for node in tree.nodes() {
        let children: Vec<usize> = node
            .children
            .iter()
            .filter_map(|&child| places[child])
            .collect();
        let is_kept = !children.is_empty() || node.children.is_empty() && test(&node.name);
        places.push(is_kept.then_some(nodes.len()));
        nodes.extend(is_kept.then(|| TreeNode {
            children,
            ..node.clone()
        }));
    }
    Tree { nodes }
}

/// Joins subtrees, and keeps the tree from growing deep.
///
/// A merge takes time for every genome and column of its children. So a tree that adds genomes to a
/// large subtree one by one would take quadratic time, and on one thread. Instead, two small subtrees
/// in a row first join each other. No part of the resulting tree changes if it is built again, so the
/// jobs of a plan give the same alignment.
struct GuideBuilder {
    /// The genomes below each node.
    sizes: Vec<usize>,
    /// None for a leaf, and for a node that has been taken apart.
    children: Vec<Option<[usize; 2]>>,
}

impl GuideBuilder {
    fn join(&mut self, first: usize, second: usize) -> usize {
        let by_size = |[a, b]: [usize; 2]| {
            if self.sizes[a] >= self.sizes[b] {
                [a, b]
            } else {
                [b, a]
            }
        };
        let [larger, smaller] = by_size([first, second]);
        let mut children = [first, second];
        if let Some([large, earlier]) = self.children[larger].map(by_size)
            && self.sizes[large] >= LARGE_SUBTREE
            && self.sizes[earlier].max(self.sizes[smaller]) * SMALL_PART < self.sizes[large]
        {
            self.children[larger] = None;
            children = [large, self.join(earlier, smaller)];
        }
        self.sizes
            .push(self.sizes[children[0]] + self.sizes[children[1]]);
        self.children.push(Some(children));
        self.children.len() - 1
    }

    /// The merges that are left, numbered on from the leaves.
    fn merges(self, leaves: usize) -> Vec<[usize; 2]> {
        let (mut numbers, mut merges) = (Vec::from_iter(0..leaves), Vec::new());
        for children in &self.children[leaves..] {
            numbers.push(leaves + merges.len());
            merges.extend(children.map(|children| children.map(|child| numbers[child])));
        }
        merges
    }
}

impl Leaf {
    /// Its columns, and the bases of its genomes.
    pub(crate) fn size(&self) -> (usize, usize) {
        match self {
            Self::Genome(genome) => (genome.len(), genome.len()),
            Self::Node(node) => node.size(),
        }
    }

    fn into_node(self) -> Node {
        match self {
            Self::Genome(genome) => Node::leaf(genome),
            Self::Node(node) => node,
        }
    }
}
