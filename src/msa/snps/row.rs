//! One genome's letter at every site.

use std::ops::Range;

use super::sites::Sites;
use crate::msa::node::AlignedGenome;
use crate::seq::dna::OTHER;
use crate::seq::ranges::{self, RangeList};

/// The code of a site that a genome lacks. Those below it are the codes of letters.
pub(super) const GAP: u8 = OTHER + 1;

/// Where a genome differs from the consensus, in order.
pub(super) struct SparseRow {
    /// Each site with another base, and its code.
    pub(super) substitutions: Vec<(u32, u8)>,
    /// Each run of sites with no base, and its code: [`OTHER`] or [`GAP`].
    missing: Vec<(Range<u32>, u8)>,
}

fn narrow(sites: Range<usize>) -> Range<u32> {
    sites.start as u32..sites.end as u32
}

impl SparseRow {
    pub(super) fn new(genome: &AlignedGenome, sites: &Sites) -> Self {
        let (mut pieces, mut unknown) = (Vec::new(), Vec::new());
        for record in &genome.records {
            let no_bases = ranges::union(record.letters.unknown_runs());
            for (start, run) in sites.runs_of(record) {
                // A run may go on from the last sites into the columns that are none.
                let kept = run.columns().start..run.columns().end.min(sites.len());
                if !kept.is_empty() {
                    let bases = run.bases_in(start, kept.clone());
                    let parts = ranges::within(&no_bases, bases.clone());
                    unknown.extend(parts.map(|part| run.part(start, part).columns()));
                    pieces.push((kept, &record.letters, bases, run.reverse));
                }
            }
        }
        pieces.sort_unstable_by_key(|(kept, ..)| kept.start);
        let held: RangeList = pieces.iter().map(|(kept, ..)| kept.clone()).collect();
        let mut substitutions = Vec::new();
        for (kept, letters, bases, reverse) in pieces {
            letters.for_each_difference(
                bases,
                reverse,
                (&sites.packed, kept.start),
                |site, code| {
                    substitutions.push((site as u32, code));
                },
            );
        }
        let gaps = ranges::outside(&held, 0..sites.len()).into_iter();
        let mut row = Self {
            substitutions,
            missing: gaps.map(|sites| (narrow(sites), GAP)).collect(),
        };
        row.hide(&ranges::union(unknown));
        row.substitutions.shrink_to_fit();
        row
    }

    /// Turns its bases at a set of sites into N.
    pub(super) fn hide(&mut self, hidden: &[Range<usize>]) {
        if hidden.is_empty() {
            return;
        }
        let missing: RangeList = self.missing().map(|(sites, _)| sites).collect();
        let bases = (hidden.iter()).flat_map(|sites| ranges::outside(&missing, sites.clone()));
        (self.missing).extend(bases.map(|sites| (narrow(sites), OTHER)));
        self.missing.sort_by_key(|(sites, _)| sites.start);
        self.missing.shrink_to_fit();
        let mut rest = hidden.iter().peekable();
        self.substitutions.retain(|&(site, _)| {
            while rest.next_if(|sites| sites.end <= site as usize).is_some() {}
            rest.peek().is_none_or(|sites| sites.start > site as usize)
        });
    }

    /// Its code at a site.
    pub(super) fn code(&self, site: usize, consensus: &[u8]) -> u8 {
        let found = (self.substitutions).binary_search_by_key(&(site as u32), |&(site, _)| site);
        match (found, self.missing_from(site).next()) {
            (Ok(rank), _) => self.substitutions[rank].1,
            (_, Some((sites, code))) if sites.start <= site => code,
            _ => consensus[site],
        }
    }

    /// Each run of sites with no base, and its code.
    pub(super) fn missing(&self) -> impl Iterator<Item = (Range<usize>, u8)> {
        self.missing_from(0)
    }

    /// Those that end after a site.
    pub(super) fn missing_from(&self, site: usize) -> impl Iterator<Item = (Range<usize>, u8)> {
        let first = (self.missing).partition_point(|(sites, _)| sites.end as usize <= site);
        let runs = self.missing[first..].iter();
        runs.map(|(sites, code)| (sites.start as usize..sites.end as usize, *code))
    }

    /// Replaces `codes` with the genome's code at every site.
    pub(super) fn expand(&self, consensus: &[u8], codes: &mut Vec<u8>) {
        consensus.clone_into(codes);
        for &(site, code) in &self.substitutions {
            codes[site as usize] = code;
        }
        self.missing()
            .for_each(|(sites, code)| codes[sites].fill(code));
    }
}
