//! One genome, ready to be compared with any number of others.

use std::ops::Range;

use super::copies::Copies;
use super::outermost::Selection;
use super::scan;
use super::seeds::Seeds;
use crate::seq::{Match, PackedGenome, Side};

/// The positions of its matches count over all records of a genome, end to end.
pub(crate) struct Finder<'a> {
    seeds: Seeds<'a>,
    copies: Copies,
}

impl<'a> Finder<'a> {
    /// `None` if the genome is too long.
    pub(crate) fn new(reference: &'a PackedGenome) -> Option<Self> {
        Some(Self {
            seeds: Seeds::new(reference)?,
            copies: Copies::default(),
        })
    }

    /// Maximal matches of some `records` of a query, among which are their
    /// [outermost MUMs](Selection::outermost_mums). `None` if repeats make the search too long.
    pub(crate) fn matches(
        &mut self,
        query: &PackedGenome,
        records: Range<usize>,
    ) -> Option<Vec<Match>> {
        let range = query.start(records.start)..query.start(records.end);
        scan::matches(&self.seeds, &mut self.copies, query, range)
    }

    /// Those MUMs alone, in the query's order.
    pub(crate) fn outermost_mums(
        &mut self,
        query: &PackedGenome,
        records: Range<usize>,
    ) -> Option<Vec<Match>> {
        let matches = self.matches(query, records)?;
        let mums = Selection::outermost_mums(&matches);
        Some(
            mums.along(Side::Query)
                .iter()
                .map(|&at| matches[at])
                .collect(),
        )
    }
}
