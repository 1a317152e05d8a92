//! A reference record's name in the formats that have no column for its genome.

use std::borrow::Cow;

use crate::formats::input::pansn_haplotype;
use crate::index::results::{Checked, Index, Place};

/// The record's own name or, where genomes share record names, PanSN's `genome#1#record`.
pub(crate) fn target_name<'a>(index: &'a Index, place: &Place) -> Checked<Cow<'a, [u8]>> {
    let record = index.catalog.record_names.get(place.record)?;
    if !index.catalog.shares_names || pansn_haplotype(record).is_some() {
        return Ok(record.into());
    }
    // The readers of these formats split at blanks, which a genome's name may hold.
    let genome = index.catalog.genome_names.get(place.genome.0.into())?;
    let plain = |&byte: &u8| {
        if byte.is_ascii_whitespace() {
            b'_'
        } else {
            byte
        }
    };
    let prefix = genome.iter().map(plain).chain(*b"#1#");
    Ok(prefix.chain(record.iter().copied()).collect())
}
