//! What a search asks of which index, and which of its genomes count.

use super::options::{Mode, Options, Order};
use super::sorting::Sorting;
use crate::error::Result;
use crate::index::{Checked, Index};
use crate::seq::{GenomeId, Match};

/// The options of a search, resolved against an index.
pub(crate) struct Scope<'a> {
    pub(crate) index: &'a Index,
    pub(crate) options: &'a Options,
    /// With one genome, `per_genome` only changes which place a repeated [`Mode::Mem`] match gets.
    pub(super) per_genome: bool,
    /// For each genome, whether it is reported.
    pub(super) wanted: Option<Vec<bool>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(index: &'a Index, options: &'a Options) -> Result<Self> {
        index.require_length(options.min_length)?;
        let names = options.genomes.as_deref();
        Ok(Self {
            index,
            options,
            per_genome: options.per_genome && (index.genomes() > 1 || options.mode == Mode::Mem),
            wanted: names.map(|names| index.choose_genomes(names)).transpose()?,
        })
    }

    /// Whether a match is unique only if its reverse complement is absent, as it always is in a link index.
    pub(super) fn across_strands(&self) -> bool {
        self.options.across_strands || self.index.links().is_some()
    }

    /// How many genomes are judged apart.
    pub(super) fn genomes_judged(&self) -> usize {
        if self.per_genome {
            self.index.genomes()
        } else {
            1
        }
    }

    pub(crate) fn wants(&self, genome: GenomeId) -> bool {
        self.wanted
            .as_ref()
            .is_none_or(|wanted| wanted.get(genome.index()) == Some(&true))
    }

    pub(super) fn sorting(&self) -> Sorting {
        match (self.options.order, self.options.mode) {
            (Order::Query, _) => Sorting::ByQuery,
            (Order::Mummer, Mode::Mum) => Sorting::ByStrandAndText,
            (Order::Mummer, _) => Sorting::AlongEachStrand,
        }
    }

    /// Under `per_genome` the other genomes' matches were never reported.
    pub(super) fn keep_wanted(&self, hits: &mut Vec<Match>) -> Checked<()> {
        let mut outcome = Ok(());
        if self.wanted.is_some() && !self.per_genome {
            hits.retain(|hit| {
                let place = self.index.catalog.place(hit.reference);
                place
                    .inspect_err(|&damaged| outcome = Err(damaged))
                    .is_ok_and(|place| self.wants(place.genome))
            });
        }
        outcome
    }
}
