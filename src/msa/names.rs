//! Matches the names in a tree or a node with those of the genomes.

use foldhash::{HashMap, HashSet};

use crate::seq::shown;

/// How the names in a tree or a node differ from the genomes' names.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NameMismatch {
    #[error("'{}' is given twice", shown(.0))]
    Repeated(Vec<u8>),
    #[error("{}", differences(holder, unknown, missing))]
    Different {
        /// "the tree" or "the node".
        holder: &'static str,
        /// Only the holder has these.
        unknown: Vec<Vec<u8>>,
        /// Only the genomes have these.
        missing: Vec<Vec<u8>>,
    },
}

/// The first name that comes twice.
pub(crate) fn repeated<'a>(names: impl IntoIterator<Item = &'a [u8]>) -> Option<&'a [u8]> {
    let mut seen = HashSet::default();
    names.into_iter().find(|&name| !seen.insert(name))
}

/// For each of `ours`, the distinct names in `holder`, its place in `given`.
pub(crate) fn places(
    ours: &[&[u8]],
    given: &[&[u8]],
    holder: &'static str,
) -> Result<Vec<usize>, NameMismatch> {
    if let Some(name) = repeated(given.iter().copied()) {
        return Err(NameMismatch::Repeated(name.to_vec()));
    }
    let places: HashMap<&[u8], usize> = given.iter().copied().zip(0..).collect();
    let held: HashSet<&[u8]> = ours.iter().copied().collect();
    let unknown = ours.iter().filter(|&name| !places.contains_key(name));
    let missing = given.iter().filter(|&name| !held.contains(name));
    let unknown: Vec<_> = unknown.map(|name| name.to_vec()).collect();
    let missing: Vec<_> = missing.map(|name| name.to_vec()).collect();
    if unknown.is_empty() && missing.is_empty() {
        return Ok(ours.iter().map(|name| places[name]).collect());
    }
    Err(NameMismatch::Different {
        holder,
        unknown,
        missing,
    })
}

fn differences(holder: &str, unknown: &[Vec<u8>], missing: &[Vec<u8>]) -> String {
    let mut faults = Vec::new();
    if !unknown.is_empty() {
        let names = listed(unknown);
        faults.push(format!("{holder} has {names}, not among the genomes"));
    }
    if !missing.is_empty() {
        faults.push(format!("{holder} lacks {}", listed(missing)));
    }
    faults.join("; ")
}

/// The first few of some names, for a message.
pub(crate) fn listed(names: &[impl AsRef<[u8]>]) -> String {
    const SHOWN: usize = 3;
    let first = names.iter().take(SHOWN);
    let first: Vec<_> = first
        .map(|name| format!("'{}'", shown(name.as_ref())))
        .collect();
    match names.len().saturating_sub(SHOWN) {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}
