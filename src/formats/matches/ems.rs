//! Extended matching statistics as tab-separated values.

use serde::Serialize;

use super::tsv::{Name, write_rows};
use crate::index::results::{Checked, Index};
use crate::seq::TextPos;

pub(crate) const HEADER: &[u8] = b"query\tposition\tref\tref_start\tlen\tslen\n";

#[derive(Serialize)]
#[serde(untagged)]
enum Start {
    At(u64),
    Nowhere(char),
}

/// Appends the rows of the record `query` from position `first` on, given `(pos, len, slen)` of each.
pub(crate) fn write(
    index: &Index,
    query: &[u8],
    first: usize,
    statistics: impl Iterator<Item = (TextPos, u32, u32)>,
    out: &mut Vec<u8>,
) -> Checked<()> {
    let rows = (first..)
        .zip(statistics)
        .map(|(position, (pos, len, slen))| {
            let (record, start) = match (len > 0).then(|| index.location(pos)).transpose()? {
                Some(location) => (location.record, Start::At(location.start)),
                None => (&b"."[..], Start::Nowhere('.')),
            };
            Ok((Name(query), position, Name(record), start, len, slen))
        });
    write_rows(rows, out)
}
