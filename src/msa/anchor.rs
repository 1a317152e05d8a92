//! The MUMs between two representatives: found here, or read from the filter's output.

use std::ops::Range;

use super::node::Representative;
use super::shown;
use crate::error::{Error, Result};
use crate::formats::anchors::{self, Span};
use crate::formats::input::Source;
use crate::index::construction::IndexBuilder;
use crate::search::{Batch, Options, Search};
use crate::seq::Strand;

/// Columns of the first node, paired one to one with as many of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pairing {
    /// The lowest column on each side.
    pub(crate) first: usize,
    pub(crate) second: usize,
    pub(crate) len: usize,
    /// The second's columns run backwards, complemented.
    pub(crate) reverse: bool,
}

/// What `mumph -x FIRST.fa SECOND.fa` reports.
pub(crate) fn find(first: &Representative, second: &Representative) -> Result<Vec<Pairing>> {
    let mut builder = IndexBuilder::new();
    for (number, contig) in first.contigs().enumerate() {
        let name = Representative::contig_name(number);
        builder = builder.add_record("first", name, first.letters(contig));
    }
    let index = builder.build()?;
    let mut batch = Batch::default();
    for contig in second.contigs() {
        batch.push(b"", &second.letters(contig));
    }
    let hits = Search::new(&index, &Options::default())?.collect(&batch)?;
    let anchors = hits.iter().map(|hit| {
        let place = index.checked(index.catalog.place(hit.reference))?;
        Ok(Pairing {
            first: first.contig(place.record as usize).start + place.offset as usize,
            second: second.contig(hit.record as usize).start + hit.query as usize,
            len: hit.len as usize,
            reverse: hit.strand() == Strand::Reverse,
        })
    });
    anchors.collect()
}

/// Reads the filter's output, and refuses a row that is no match between these two.
pub(crate) fn read(
    source: &Source,
    first: &Representative,
    second: &Representative,
) -> Result<Vec<Pairing>> {
    let mut pairings = Vec::new();
    anchors::read(source, &mut |anchor| {
        let refuse = |cause: String| {
            let advice = "anchors come from `mumph -x FIRST.fa SECOND.fa`, on the files of `mumph node fasta`";
            Error::input(source, Some(anchor.line), format!("{cause}; {advice}"))
        };
        let left = locate(&anchor.reference, first, "first").map_err(refuse)?;
        let right = locate(&anchor.query, second, "second").map_err(refuse)?;
        let pairing = Pairing {
            first: left.start,
            second: right.start,
            len: left.len(),
            reverse: anchor.strand == Strand::Reverse,
        };
        let (left, right) = (&first.columns[left], &second.columns[right]);
        let equal = if pairing.reverse {
            (left.iter().zip(right.iter().rev())).all(|(a, b)| a.matches(b.complement()))
        } else {
            left.iter().zip(right).all(|(a, &b)| a.matches(b))
        };
        if !equal || left.len() != right.len() || left.is_empty() {
            return Err(refuse("the two nodes do not match here".into()));
        }
        pairings.push(pairing);
        Ok(())
    })?;
    Ok(pairings)
}

fn locate(span: &Span, node: &Representative, which: &str) -> Result<Range<usize>, String> {
    let name = || shown(span.record);
    let contig = (node.contig_named(span.record))
        .ok_or_else(|| format!("the {which} node has no record '{}'", name()))?;
    if span.range.end > contig.len() as u64 {
        return Err(format!(
            "record '{}' of the {which} node ends at {}",
            name(),
            contig.len()
        ));
    }
    Ok(contig.start + span.range.start as usize..contig.start + span.range.end as usize)
}
