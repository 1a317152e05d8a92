//! Progressive alignment of whole genomes.
//!
//! A [`Node`] is the alignment of some genomes, with a representative sequence of one base a
//! column. Two nodes merge in three steps: [`anchor`] finds the MUMs of their representatives,
//! [`pair`] aligns along them, and [`splice`] lays out the parent. A [`Guide`] orders the merges.

pub(crate) mod anchor;
pub(crate) mod blocks;
mod guide;
pub(crate) mod node;
mod plan;
mod splice;
#[cfg(test)]
mod tests;

use foldhash::{HashMap, HashSet};

pub(crate) use self::guide::{Guide, Leaf};
use self::node::MAX_COLUMNS;
pub(crate) use self::node::Node;
pub(crate) use self::plan::Plan;
use crate::error::{Error, Result};
use crate::formats::input::Source;

/// Aligns two nodes that share no genome. `anchors` names the filter's output for their
/// representatives; without it the same MUMs are found here.
pub(crate) fn merge(first: Node, second: Node, anchors: Option<&Source>) -> Result<Node> {
    let (left, right) = (&first.representative, &second.representative);
    let anchors = match anchors {
        Some(source) => anchor::read(source, left, right)?,
        None => anchor::find(left, right)?,
    };
    let pairings = crate::pairwise::pair(left, right, anchors);
    let paired: usize = pairings.iter().map(|pairing| pairing.len).sum();
    let columns = left.columns.len() + right.columns.len() - paired;
    if columns > MAX_COLUMNS {
        return Err(Error::Resources(format!(
            "the alignment would have {columns} columns, and the limit is {MAX_COLUMNS}"
        )));
    }
    Ok(splice::parent(first, second, pairings))
}

/// The first name that comes twice.
pub(crate) fn repeated<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Option<String> {
    let mut seen = HashSet::default();
    let mut names = names.into_iter();
    names.find(|&name| !seen.insert(name)).map(shown)
}

/// For each of `ours`, the distinct names in `holder`, its place in `given`; or how the two differ.
fn match_names(ours: &[&[u8]], given: &[&[u8]], holder: &str) -> Result<Vec<usize>, String> {
    if let Some(name) = repeated(given.iter().copied()) {
        return Err(format!("'{name}' is given twice"));
    }
    let places: HashMap<&[u8], usize> = given.iter().copied().zip(0..).collect();
    let held: HashSet<&[u8]> = ours.iter().copied().collect();
    let unknown = ours.iter().filter(|&name| !places.contains_key(name));
    let missing = given.iter().filter(|&name| !held.contains(name));
    let faults = [
        listed(unknown).map(|names| format!("{holder} has {names}, not among the genomes")),
        listed(missing).map(|names| format!("{holder} lacks {names}")),
    ];
    let faults: Vec<String> = faults.into_iter().flatten().collect();
    if faults.is_empty() {
        Ok(ours.iter().map(|name| places[name]).collect())
    } else {
        Err(faults.join("; "))
    }
}

/// The first few of some names, for a message.
fn listed<'a>(mut names: impl Iterator<Item = &'a &'a [u8]>) -> Option<String> {
    let first = names.by_ref().take(3);
    let first: Vec<String> = first.map(|name| format!("'{}'", shown(name))).collect();
    (!first.is_empty()).then(|| match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    })
}

pub(crate) fn shown(name: &[u8]) -> String {
    String::from_utf8_lossy(name).into_owned()
}
