//! Roots a tree halfway between its two most distant leaves.

use super::joining::Branch;
use super::rooted::{Tree, TreeNode};

/// Lengths are rounded to whole multiples of the inverse of this, which hides rounding errors.
const PRECISION: f64 = 1e10;

/// Each node's neighbours, with the length of the branch to them.
type Graph = Vec<Vec<(usize, f64)>>;

/// A tree hung from one of its nodes.
struct Hung {
    /// Each node after its parent.
    order: Vec<usize>,
    /// Each node's parent, and the branch to it.
    above: Vec<Option<(usize, f64)>>,
    depth: Vec<f64>,
}

impl Hung {
    fn from(graph: &Graph, top: usize) -> Self {
        let (mut above, mut depth) = (vec![None; graph.len()], vec![0.0; graph.len()]);
        let (mut order, mut pending) = (Vec::new(), vec![top]);
        while let Some(node) = pending.pop() {
            order.push(node);
            for &(child, length) in &graph[node] {
                if child != top && above[child].is_none() {
                    (above[child], depth[child]) = (Some((node, length)), depth[node] + length);
                    pending.push(child);
                }
            }
        }
        Self {
            order,
            above,
            depth,
        }
    }

    /// The first of the deepest leaves, never the top itself.
    fn deepest(&self, leaves: usize) -> usize {
        let below = (0..leaves).rev().filter(|&leaf| leaf != self.order[0]);
        (below.max_by(|&a, &b| self.depth[a].total_cmp(&self.depth[b]))).expect("two leaves")
    }
}

/// `names` are the leaves'. Of two children, the one that holds the earlier leaf comes first.
pub(crate) fn root(branches: &[Branch], names: &[&[u8]]) -> Tree {
    let mut graph: Graph = vec![Vec::new(); branches.len() + 1];
    for &Branch { ends, length } in branches {
        graph[ends[0]].push((ends[1], length));
        graph[ends[1]].push((ends[0], length));
    }
    if names.len() > 1 {
        add_midpoint(&mut graph, names.len());
    }
    let root = graph.len() - 1;
    let hung = Hung::from(&graph, root);
    let mut first_leaf: Vec<usize> = (0..graph.len()).collect();
    for &node in hung.order.iter().rev() {
        if let Some((parent, _)) = hung.above[node] {
            first_leaf[parent] = first_leaf[parent].min(first_leaf[node]);
        }
    }
    for neighbours in &mut graph {
        neighbours.sort_by_key(|&(node, _)| first_leaf[node]);
    }

    // A walk takes each node's last child first, so backwards it is the post-order.
    let (mut nodes, mut places) = (Vec::new(), vec![None; graph.len()]);
    for node in Hung::from(&graph, root).order.into_iter().rev() {
        places[node] = Some(nodes.len());
        nodes.push(TreeNode {
            name: names.get(node).map_or(Vec::new(), |name| name.to_vec()),
            children: (graph[node].iter().filter_map(|&(child, _)| places[child])).collect(),
            length: hung.above[node].map(|(_, length)| (length * PRECISION).round() / PRECISION),
        });
    }
    Tree { nodes }
}

/// Splits a branch by a new node.
fn add_midpoint(graph: &mut Graph, leaves: usize) {
    let hung = Hung::from(graph, Hung::from(graph, 0).deepest(leaves));
    let mut below = hung.deepest(leaves);
    let half = hung.depth[below] / 2.0;
    let (above, length) = loop {
        let (above, length) = hung.above[below].expect("the top has depth 0");
        if hung.depth[above] <= half {
            break (above, length);
        }
        below = above;
    };
    let (middle, upper) = (graph.len(), (half - hung.depth[above]).min(length));
    let halves = vec![(above, upper), (below, length - upper)];
    for &(node, length) in &halves {
        graph[node].retain(|&(other, _)| other != above && other != below);
        graph[node].push((middle, length));
    }
    graph.push(halves);
}
