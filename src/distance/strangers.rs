//! Says which genomes share so little with the others that their distances say little.

use crate::seq::shown;

/// Two genomes that share less than this are as good as unrelated.
pub(super) const NEXT_TO_NOTHING: f64 = 0.05;

/// The warning, if there are `strangers`, who share next to nothing with `others`.
pub(super) fn warning(strangers: &[&[u8]], others: &str) -> Option<String> {
    const NAMED: usize = 5;
    let names = Vec::from_iter(strangers.iter().take(NAMED).map(|name| shown(name))).join("', '");
    let who = match strangers.len() {
        0 => return None,
        1 => format!("'{names}' shares"),
        2..=NAMED => format!("'{names}' share"),
        count => format!("'{names}' and {} more share", count - NAMED),
    };
    Some(format!(
        "{who} next to nothing (under {}%) with {others}, so the distances say little; check for another species or a wrong file, and leave it out",
        100.0 * NEXT_TO_NOTHING
    ))
}
