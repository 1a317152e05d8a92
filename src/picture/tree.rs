//! A tree with its root on the left and a row for each leaf.

use super::drawing::{
    Align, CanvasPoint, Colour, Picture, TextStyle, round_below, shorten, text_room,
};
use crate::distance::results::Tree;

const MARGIN: f32 = 20.0;
const BRANCHES_WIDTH: f32 = 560.0;
const MAX_NAME: f32 = 420.0;

/// The room that a scale bar takes.
const SCALE_BAR_HEIGHT: f32 = 36.0;

/// The least height of a row whose name can be read.
const LEGIBLE_ROW: f32 = 13.0;

/// Beyond this height the rows shrink and only some are named, so that a PNG stays sharp.
const MAX_HEIGHT: f32 = 2000.0 * LEGIBLE_ROW;

/// Where the nodes of a tree lie.
pub(super) struct TreeLayout<'a> {
    tree: &'a Tree,
    /// The numbers of the leaves' nodes, from top to bottom.
    pub(super) leaves: Vec<usize>,
    /// For each node: its distance from the root, and its row, which is a whole number for a leaf.
    places: Vec<(f64, f32)>,
    /// The greatest distance from the root.
    pub(super) depth: f64,
}

impl<'a> TreeLayout<'a> {
    pub(super) fn new(tree: &'a Tree) -> Self {
        let nodes = tree.nodes();
        let (mut places, mut leaves) = (vec![(0.0, 0.0); nodes.len()], Vec::new());
        for (at, node) in nodes.iter().enumerate() {
            places[at].1 = match node.children[..] {
                [] => {
                    leaves.push(at);
                    (leaves.len() - 1) as f32
                }
                [only] => places[only].1,
                [first, .., last] => (places[first].1 + places[last].1) / 2.0,
            };
        }
        for (at, node) in nodes.iter().enumerate().rev() {
            for &child in &node.children {
                let length = nodes[child].length.unwrap_or(0.0).max(0.0);
                places[child].0 = f64::min(places[at].0 + length, f64::MAX);
            }
        }
        Self {
            depth: places.iter().map(|place| place.0).fold(0.0, f64::max),
            tree,
            leaves,
            places,
        }
    }

    pub(super) fn name(&self, leaf: usize) -> &'a [u8] {
        &self.tree.nodes()[leaf].name
    }

    /// For each node: its parent, its distance from the root, and its row. The root is its own parent.
    pub(super) fn nodes(&self) -> Vec<(usize, f32, f32)> {
        let places = self.places.iter().enumerate();
        let mut nodes: Vec<_> = places
            .map(|(at, &(depth, row))| (at, depth as f32, row))
            .collect();
        for (at, node) in self.tree.nodes().iter().enumerate() {
            node.children.iter().for_each(|&child| nodes[child].0 = at);
        }
        nodes
    }

    /// Draws the branches in a box of `width` with rows of `row`. Returns where each leaf's ends.
    fn draw_branches(
        &self,
        picture: &mut Picture,
        corner: CanvasPoint,
        width: f32,
        row: f32,
    ) -> Vec<CanvasPoint> {
        let point = |node: usize| {
            let (distance, rows) = self.places[node];
            let share = (distance / self.depth.max(f64::MIN_POSITIVE)) as f32;
            [corner[0] + share * width, corner[1] + (rows + 0.5) * row]
        };
        let mut lines = Vec::new();
        for (at, node) in self.tree.nodes().iter().enumerate() {
            let [x, _] = point(at);
            let ends: Vec<CanvasPoint> = node.children.iter().map(|&child| point(child)).collect();
            lines.extend(ends.iter().map(|&end| [[x, end[1]], end]));
            if let [first, .., last] = ends[..] {
                lines.push([[x, first[1]], [x, last[1]]]);
            }
        }
        picture.lines(lines, (row / 12.0).clamp(0.5, 1.5), Colour::INK);
        self.leaves.iter().map(|&leaf| point(leaf)).collect()
    }

    /// Draws the scale bar for branches of `width`. `label` words the bar's length.
    fn draw_scale_bar(
        &self,
        picture: &mut Picture,
        [x, top]: CanvasPoint,
        width: f32,
        label: impl Fn(f64) -> String,
    ) {
        let (style, y) = (
            TextStyle::new(12.0, Align::Start),
            top + SCALE_BAR_HEIGHT / 2.0,
        );
        if self.depth < f64::MIN_POSITIVE {
            return picture.text([x, y + 4.0], "Every branch has length 0.", style);
        }
        let length = round_below(self.depth / 3.0);
        let end = x + width * (length / self.depth) as f32;
        let mut lines = vec![[[x, y], [end, y]]];
        lines.extend([x, end].map(|x| [[x, y - 3.0], [x, y + 3.0]]));
        picture.lines(lines, 1.2, Colour::GREY);
        picture.text([end + 8.0, y + 4.0], label(length), style);
    }
}

/// A tall tree has a scale bar at each end.
pub(crate) fn draw_tree(tree: &Tree) -> Picture {
    let layout = TreeLayout::new(tree);
    let count = layout.leaves.len() as f32;
    let row = (900.0 / count)
        .clamp(LEGIBLE_ROW, 28.0)
        .floor()
        .min(MAX_HEIGHT / count);
    let size = (0.8 * row).clamp(10.5, 14.0);
    let names: Vec<_> = (layout.leaves.iter())
        .map(|&leaf| shorten(layout.name(leaf), size, MAX_NAME))
        .collect();
    let widest = names
        .iter()
        .map(|name| text_room(name, size))
        .fold(0.0, f32::max);
    let is_tall = row * count > 900.0;
    let top = if is_tall {
        SCALE_BAR_HEIGHT
    } else {
        MARGIN / 2.0
    };
    let bottom = top + row * count;
    let width = BRANCHES_WIDTH + widest + 2.0 * MARGIN;
    let mut picture = Picture::new(width, bottom + SCALE_BAR_HEIGHT);
    let tips = layout.draw_branches(&mut picture, [MARGIN, top], BRANCHES_WIDTH, row);
    for ([x, y], name) in tips
        .into_iter()
        .zip(names)
        .step_by((LEGIBLE_ROW / row).ceil() as usize)
    {
        picture.text(
            [x + 5.0, y + size / 3.0],
            name,
            TextStyle::new(size, Align::Start),
        );
    }
    for y in is_tall.then_some(0.0).into_iter().chain([bottom]) {
        layout.draw_scale_bar(
            &mut picture,
            [MARGIN, y],
            BRANCHES_WIDTH,
            |length| match length {
                1e-7..1e10 => length.to_string(),
                _ => format!("{length:e}"),
            },
        );
    }
    picture
}
