//! The MUMs between two representatives.

use super::node::Representative;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::pairwise::Pairing;
use crate::search::{Batch, Options, Search};
use crate::seq::Strand;

/// What `mumph -x FIRST.fa SECOND.fa` reports.
pub(crate) fn find(first: &Representative, second: &Representative) -> Result<Vec<Pairing>> {
    let mut builder = IndexBuilder::new();
    for (number, contig) in first.contigs().enumerate() {
        builder = builder.add_record("first", number.to_string(), first.letters(contig));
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
