//! Neighbour joining, in the space of the matrix.
//!
//! A join moves the criterion of the other pairs very little. So each row keeps a floor under its
//! values, and is searched only when that floor could beat the best pair. The tree is that of a
//! full search, in far less than its cubic time unless most pairs tie.

/// A branch of an unrooted tree. Leaves are numbered from 0, and inner nodes after them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub(crate) ends: [usize; 2],
    pub(crate) length: f64,
}

/// `rows[i]` has leaf `i`'s distances to those before it. A negative length comes out as 0.
pub(crate) fn join(rows: Vec<Vec<f64>>) -> Vec<Branch> {
    let mut floors = Floors::new(rows.len());
    join_by(rows, |rows, shares| floors.neighbours(rows, shares))
}

/// `neighbours` picks a row and a column. A row's share is its sum, over the number of rows less two.
fn join_by(
    mut rows: Vec<Vec<f64>>,
    mut neighbours: impl FnMut(&[Vec<f64>], &[f64]) -> (usize, usize),
) -> Vec<Branch> {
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

/// What one search for neighbours leaves to the next.
struct Floors {
    /// For each row: at most its [`least`], under `shares`.
    floors: Vec<f64>,
    shares: Vec<f64>,
    /// The rows, and so the columns, that were joined and now stand for other nodes.
    joined: [usize; 2],
}

impl Floors {
    fn new(leaves: usize) -> Self {
        Self {
            floors: vec![f64::NEG_INFINITY; leaves],
            shares: vec![0.0; leaves],
            joined: [0; 2],
        }
    }

    /// The row and column to join: of equally good pairs, the first.
    fn neighbours(&mut self, rows: &[Vec<f64>], shares: &[f64]) -> (usize, usize) {
        self.lower(rows, shares);
        let floors = &mut self.floors;
        let hope = |row: &usize| floors[*row] - shares[*row];
        let likely = (1..rows.len()).min_by(|a, b| hope(a).total_cmp(&hope(b)));
        let mut best = (f64::INFINITY, 0);
        for row in likely.into_iter().chain(1..rows.len()) {
            if (floors[row] - shares[row], row) < best {
                floors[row] = least(&rows[row], shares);
                let found = (floors[row] - shares[row], row);
                best = if found < best { found } else { best };
            }
        }
        let (_, row) = best;
        let mut pairs = rows[row].iter().zip(shares);
        let column = pairs.position(|(distance, share)| distance - share == floors[row]);
        self.joined = [row, column.expect("distances are finite")];
        self.joined.into()
    }

    /// Lowers the floors by as much as any share has risen, and to the values of the new columns.
    fn lower(&mut self, rows: &[Vec<f64>], shares: &[f64]) {
        let kept = (0..rows.len()).filter(|column| !self.joined.contains(column));
        let rises = kept.map(|column| shares[column] - self.shares[column]);
        let rise = rises.reduce(f64::max).expect("three rows are left");
        shares.clone_into(&mut self.shares);
        for (row, floor) in self.floors[..rows.len()].iter_mut().enumerate().skip(1) {
            let rounding = 4.0 * f64::EPSILON * (floor.abs() + rise.abs());
            *floor -= rise + rounding;
            for column in self.joined {
                if column == row {
                    *floor = f64::NEG_INFINITY;
                } else if column < row {
                    *floor = floor.min(rows[row][column] - shares[column]);
                }
            }
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Far from additive, with few values or many, and with rows of very different sums.
    #[test]
    fn floors_change_no_join() {
        for seed in 0..120 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let values = [1, 2, 10, 100_000][seed as usize % 4];
            let stems: Vec<_> = (0..rng.usize(3..90))
                .map(|_| rng.u32(..=seed as u32 % 3 * values))
                .collect();
            let mut distance =
                |a: usize, b: usize| f64::from(stems[a] + stems[b] + rng.u32(1..=values)) / 7.0;
            let rows: Vec<Vec<_>> = (0..stems.len())
                .map(|a| (0..a).map(|b| distance(a, b)).collect())
                .collect();
            let every_pair = |rows: &[Vec<f64>], shares: &[f64]| {
                let pairs = (0..rows.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
                let key = |&(a, b): &(usize, usize)| {
                    let value = rows[a][b] - shares[b];
                    (value - shares[a], a, value)
                };
                pairs
                    .min_by(|x, y| key(x).partial_cmp(&key(y)).unwrap())
                    .unwrap()
            };
            let mut floors = Floors::new(rows.len());
            join_by(rows, |rows, shares| {
                let found = floors.neighbours(rows, shares);
                assert_eq!(found, every_pair(rows, shares), "seed {seed}");
                found
            });
        }
    }
}
