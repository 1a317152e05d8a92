//! One step of the progressive alignment.

use super::anchor;
use super::node::{MAX_COLUMNS, Node};
use super::splice;
use crate::error::{Error, Result};
use crate::pairwise::Pairing;

/// Aligns two nodes that share no genome. `mums` are those of their representatives. Without them,
/// the same anchors are found here.
pub(crate) fn merge(first: Node, second: Node, mums: Option<Vec<Pairing>>) -> Result<Node> {
    let (left, right) = (&first.representative, &second.representative);
    let anchors = match mums {
        Some(mums) => anchor::select(mums, right),
        None => anchor::find(left, right)?,
    };
    let [ours, theirs] = [left, right].map(|side| crate::pairwise::Contigs {
        columns: &side.columns,
        ends: &side.ends,
    });
    let pairings = crate::pairwise::pair(ours, theirs, anchors)?;
    let pairs: usize = pairings.iter().map(|pairing| pairing.len).sum();
    let columns = left.columns.len() + right.columns.len() - pairs;
    if columns > MAX_COLUMNS {
        return Err(Error::Resources(format!(
            "the alignment would have {columns} columns, and the limit is {MAX_COLUMNS}"
        )));
    }
    Ok(splice::parent(first, second, pairings))
}

/// The least and the likely bytes of memory to align leaves of so many columns each, which hold so many
/// `bases` in all.
pub(crate) fn memory_needed(columns: &[usize], bases: usize) -> (u64, u64) {
    /// For each column of the longer child. Most of it is the table of its K-mers.
    const MERGE_BYTES: usize = 30;
    /// For each column of the finished alignment, while it is written.
    const OUTPUT_BYTES: usize = 8;
    let mut columns = columns.to_vec();
    columns.sort_unstable_by_key(|&count| std::cmp::Reverse(count));
    let least = match columns[..] {
        [longest, next, ..] => (OUTPUT_BYTES * longest).max(MERGE_BYTES * next * 2 / 3),
        _ => OUTPUT_BYTES * columns.iter().sum::<usize>(),
    };
    let at_once = rayon::current_num_threads().min(columns.len() / 2);
    let merges = MERGE_BYTES * columns[..at_once].iter().sum::<usize>();
    // A representative outgrows its genomes, and they keep the runs of their columns.
    (
        (bases / 4 + least) as u64,
        (bases * 3 / 4 + least.max(merges) * 3 / 2) as u64,
    )
}
