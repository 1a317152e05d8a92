//! One step of the progressive alignment.

use super::moves::MoveList;
use super::node::{AlignedGenome, MAX_COLUMNS, Node, Representative};
use super::{anchor, splice};
use crate::error::{Error, Result};
use crate::pairwise::Pairing;
use crate::pairwise::column::Column;
use crate::seq::ranges;

/// Aligns two nodes that share no genome. `mums` are those of their representatives. Without them,
/// the same anchors are found here.
pub(crate) fn merge(first: Node, second: Node, mums: Option<Vec<Pairing>>) -> Result<Node> {
    let pairings = pair(&first.representative, &second.representative, mums)?;
    Ok(splice::parent(first, second, pairings))
}

/// Adds genomes to a node without changing its columns, and calls `appended` after each.
///
/// Their unpaired bases get new columns at the end. Those are then marked unknown, so that no later
/// merge sees them.
pub(super) fn append(
    node: &mut Node,
    genomes: Vec<AlignedGenome>,
    appended: &dyn Fn(),
) -> Result<()> {
    let host = &mut node.representative;
    let (columns, contigs) = (host.columns.len(), host.ends.len());
    for genome in genomes {
        let Node {
            representative: guest,
            mut members,
        } = Node::leaf(genome);
        let (pairings, mut moves) = (pair(host, &guest, None)?, MoveList::default());
        for pairing in &pairings {
            moves.push(pairing.second, pairing.first, pairing.len, pairing.reverse);
        }
        let paired = ranges::union(pairings.iter().map(|one| one.second..one.second + one.len));
        for rest in guest
            .contigs()
            .flat_map(|contig| ranges::outside(&paired, contig))
        {
            moves.push(rest.start, host.columns.len(), rest.len(), false);
            host.columns.extend_from_slice(&guest.columns[rest]);
            host.end_contig();
        }
        moves.finish().apply(&mut members);
        members[0].is_appended = true;
        node.members.extend(members);
        appended();
    }
    host.columns[columns..].fill(Column::UNKNOWN);
    host.ends.truncate(contigs);
    host.end_contig();
    Ok(())
}

fn pair(
    left: &Representative,
    right: &Representative,
    mums: Option<Vec<Pairing>>,
) -> Result<Vec<Pairing>> {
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
    Ok(pairings)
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
