//! One step of the progressive alignment.

use super::anchor::{self, Pairing};
use super::node::{MAX_COLUMNS, Node};
use super::splice;
use crate::error::{Error, Result};

/// Aligns two nodes that share no genome. `anchors` are the MUMs of their representatives, which
/// are found here if they are not given.
pub(crate) fn merge(first: Node, second: Node, anchors: Option<Vec<Pairing>>) -> Result<Node> {
    let (left, right) = (&first.representative, &second.representative);
    let anchors = anchors.map_or_else(|| anchor::find(left, right), Ok)?;
    let [ours, theirs] = [left, right].map(|side| crate::pairwise::Contigs {
        columns: &side.columns,
        ends: &side.ends,
    });
    let pairings = crate::pairwise::pair(ours, theirs, anchors)?.pairings;
    let paired: usize = pairings.iter().map(|pairing| pairing.len).sum();
    let columns = left.columns.len() + right.columns.len() - paired;
    if columns > MAX_COLUMNS {
        return Err(Error::Resources(format!(
            "the alignment would have {columns} columns, and the limit is {MAX_COLUMNS}"
        )));
    }
    Ok(splice::parent(first, second, pairings))
}
