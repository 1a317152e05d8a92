//! Neighbour joining must recover any tree from its path lengths.

use fastrand::Rng;

use super::*;
use crate::distance::Matrix;

fn parse(text: &str) -> Result<Tree, String> {
    Tree::parse("in", text.as_bytes()).map_err(|error| error.to_string())
}

fn newick(tree: &Tree) -> String {
    String::from_utf8(tree.to_newick()).unwrap()
}

/// The path lengths between the leaves, which are named by their numbers, and each leaf's depth.
fn paths(tree: &Tree) -> (Vec<Vec<f64>>, Vec<f64>) {
    let leaves = tree
        .nodes()
        .iter()
        .filter(|node| node.children.is_empty())
        .count();
    let (mut between, mut depths) = (vec![vec![0.0; leaves]; leaves], vec![0.0; leaves]);
    let mut below: Vec<Vec<usize>> = Vec::new();
    for node in tree.nodes() {
        let mut own: Vec<usize> = node
            .children
            .iter()
            .flat_map(|&child| below[child].clone())
            .collect();
        own.extend(str::from_utf8(&node.name).unwrap().parse::<usize>());
        for &inside in &own {
            let length = node.length.unwrap_or(0.0);
            depths[inside] += length;
            for outside in (0..leaves).filter(|leaf| !own.contains(leaf)) {
                between[inside][outside] += length;
                between[outside][inside] += length;
            }
        }
        below.push(own);
    }
    (between, depths)
}

fn matrix(between: &[Vec<f64>], order: &[usize]) -> Matrix {
    let row = |(at, &a): (usize, &usize)| order[..at].iter().map(|&b| between[a][b]).collect();
    Matrix {
        names: order.iter().map(|leaf| leaf.to_string().into()).collect(),
        rows: order.iter().enumerate().map(row).collect(),
    }
}

#[test]
fn a_tree_is_recovered_and_rooted_at_its_midpoint() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let leaves = rng.usize(2..30);
        let mut subtrees: Vec<_> = (0..leaves).map(|leaf| leaf.to_string()).collect();
        while subtrees.len() > 1 {
            // Few lengths, 0 among them, make many ties.
            let [a, b] = [(); 2].map(|()| {
                let subtree = subtrees.swap_remove(rng.usize(..subtrees.len()));
                format!("{subtree}:0.{}", rng.u8(..4))
            });
            subtrees.push(format!("({a},{b})"));
        }
        let (expected, _) = paths(&parse(&subtrees[0]).unwrap());
        let mut order: Vec<_> = (0..leaves).collect();
        let tree = Tree::neighbour_joining(&matrix(&expected, &order));

        let (between, depths) = paths(&tree);
        let close = |a: f64, b: f64| (a - b).abs() < 1e-8;
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        assert!(
            between
                .concat()
                .into_iter()
                .zip(expected.concat())
                .all(|(a, b)| close(a, b)),
            "seed {seed}"
        );
        assert!(
            close(2.0 * largest(&depths), largest(&expected.concat())),
            "seed {seed}"
        );
        assert_eq!(tree.nodes().len(), 2 * leaves - 1);
        assert_eq!(parse(&newick(&tree)).unwrap(), tree, "seed {seed}");
        rng.shuffle(&mut order);
        assert_eq!(
            Tree::neighbour_joining(&matrix(&expected, &order)),
            tree,
            "seed {seed}"
        );
    }
}

#[test]
fn users_newick_is_read() {
    for (text, expected) in [
        ("a", "a;"),
        ("(a,b,c,(d));", "(a,b,c,(d));"),
        (
            "[&R] ( a:1e-2 ,\n b [x[y]]: 2 )95/0.9:0 ;\n[end]",
            "(a:0.01,b:2):0;",
        ),
        (
            "('it''s (a):b',\"c d\",e_f,g#1)'root';",
            "('it''s (a):b','c d','e_f','g#1');",
        ),
    ] {
        assert_eq!(newick(&parse(text).unwrap()), format!("{expected}\n"));
    }
}

#[test]
fn bad_newick_is_placed() {
    for (text, column, cause) in [
        (" ", 2, "the file is empty"),
        ("(a,b", 5, "expected ',' or ')', but the file ends"),
        ("(a b,c);", 4, "expected ',' or ')', found \"b,c);\""),
        ("(a,);", 4, "expected a leaf's name, found \");\""),
        ("(a,b));", 6, "expected ';', found \");\""),
        ("(a,a);", 5, "two leaves are named 'a'"),
        ("(a:x,b);", 4, "expected a branch's length, found \"x,b);\""),
        ("(a,'b);", 4, "this quote is never closed"),
        ("(a,b[);", 5, "this comment is never closed"),
        (
            "a;b;",
            3,
            "text follows the tree's ';', but one tree is needed",
        ),
    ] {
        let expected = format!("in:2: bad Newick tree at column {column}: {cause}");
        assert_eq!(parse(&format!("\n{text}")).unwrap_err(), expected);
    }
}

#[test]
fn depth_costs_no_stack() {
    let rungs: String = (0..200_000).map(|leaf| format!(",{leaf})")).collect();
    let ladder = format!("{}a{rungs};\n", "(".repeat(200_000));
    assert!(newick(&parse(&ladder).unwrap()) == ladder);
}
