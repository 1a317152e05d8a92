//! Neighbour joining, in cubic time and in the space of the matrix.

use rayon::prelude::*;

/// Rows in one task of the search for neighbours.
const TASK_ROWS: usize = 256;

/// A branch of an unrooted tree. Leaves are numbered from 0, and inner nodes after them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub(super) ends: [usize; 2],
    pub(super) length: f64,
}

/// `rows[i]` has leaf `i`'s distances to those before it. A negative length comes out as 0.
pub(super) fn join(mut rows: Vec<Vec<f64>>) -> Vec<Branch> {
    let leaves = rows.len();
    let get = |rows: &[Vec<f64>], a: usize, b: usize| rows[a.max(b)][a.min(b)];
    let mut sums = vec![0.0; leaves];
    for (a, row) in rows.iter().enumerate() {
        for (b, distance) in row.iter().enumerate() {
            sums[a] += distance;
            sums[b] += distance;
        }
    }
    // The node that each row stands for.
    let mut nodes: Vec<usize> = (0..leaves).collect();
    let mut branches = Vec::new();
    let mut connect = |ends, length: f64| {
        let length = length.max(0.0);
        branches.push(Branch { ends, length });
    };
    for parent in leaves..(2 * leaves).saturating_sub(2) {
        let count = rows.len();
        let shares: Vec<_> = sums.iter().map(|sum| sum / (count - 2) as f64).collect();
        let (high, low) = neighbours(&rows, &shares);
        let between = rows[high][low];
        let length = (between + shares[low] - shares[high]) / 2.0;
        connect([nodes[low], parent], length);
        connect([nodes[high], parent], between - length);

        // The parent takes the lower row, and the last row moves to the higher.
        (nodes[low], sums[low]) = (parent, 0.0);
        for other in (0..count).filter(|&other| other != low && other != high) {
            let both = get(&rows, low, other) + get(&rows, high, other);
            let distance = (both - between) / 2.0;
            rows[low.max(other)][low.min(other)] = distance;
            sums[other] += distance - both;
            sums[low] += distance;
        }
        let last = rows.pop().expect("three rows are left");
        if high < last.len() {
            for (other, &distance) in last.iter().enumerate().filter(|&(at, _)| at != high) {
                rows[high.max(other)][high.min(other)] = distance;
            }
        }
        nodes.swap_remove(high);
        sums.swap_remove(high);
    }
    if let [a, b] = nodes[..] {
        connect([a, b], rows[1][0]);
    }
    branches
}

/// The row and column to join: of equally good pairs, the first.
fn neighbours(rows: &[Vec<f64>], shares: &[f64]) -> (usize, usize) {
    let best = (1..rows.len())
        .into_par_iter()
        .with_min_len(TASK_ROWS)
        .map(|row| (least(&rows[row], shares) - shares[row], row))
        .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (_, row) = best.expect("three rows are left");
    let least = least(&rows[row], shares);
    let mut pairs = rows[row].iter().zip(shares);
    let column = pairs.position(|(distance, share)| distance - share == least);
    (row, column.expect("distances are finite"))
}

/// The least of a row's distances less their columns' shares, in lanes that the compiler vectorises.
fn least(row: &[f64], shares: &[f64]) -> f64 {
    const LANES: usize = 8;
    let mut least = [f64::INFINITY; LANES];
    let mut lower = |row: &[f64], shares: &[f64]| {
        for (least, (distance, share)) in least.iter_mut().zip(row.iter().zip(shares)) {
            let value = distance - share;
            *least = if value < *least { value } else { *least };
        }
    };
    let ((whole, rest), (whole_shares, rest_shares)) = (
        row.as_chunks::<LANES>(),
        shares[..row.len()].as_chunks::<LANES>(),
    );
    (whole.iter().zip(whole_shares)).for_each(|(row, shares)| lower(row, shares));
    lower(rest, rest_shares);
    least.into_iter().fold(f64::INFINITY, f64::min)
}
