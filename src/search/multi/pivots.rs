//! Multi-MUMs from the matches with one genome after another.
//!
//! That genome, the *pivot*, is indexed, and every other is searched against it. A string that the
//! pivot has once occurs in another genome as often as that genome's matches cover it, so the
//! multi-MUMs are intersections of those matches.

use rayon::prelude::*;

use super::mum::Occurrence;
use super::once::keep_those_once_in_pivot;
use super::request::{MultiProgress, MultiSearch};
use super::sorted::SortedMums;
use super::sweep::{self, PivotMatch, Sweep};
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::search::driver::Search;
use crate::search::options::{Mode, Options};
use crate::seq::{GenomeId, Match};

impl MultiSearch<'_> {
    /// A string that k of N genomes have is in one of any N - k + 1. The smallest are the cheapest to index.
    pub(super) fn pivots(&self) -> Vec<GenomeId> {
        let outlines = &self.genomes.outlines;
        let mut pivots: Vec<_> = (0..outlines.len() as u32).map(GenomeId).collect();
        pivots.sort_by_cached_key(|genome| outlines[genome.index()].size());
        pivots.truncate(outlines.len() + 1 - self.min_genomes);
        pivots
    }

    pub(super) fn by_pivots(&self, progress: MultiProgress) -> Result<SortedMums> {
        let mut was_pivot = vec![false; self.genomes.outlines.len()];
        let mut all = SortedMums::new(self.tuning.held);
        for pivot in self.pivots() {
            self.of_pivot(pivot, &was_pivot, progress, &mut all)?;
            was_pivot[pivot.index()] = true;
        }
        Ok(all)
    }

    /// Adds the multi-MUMs that `pivot` has, and no earlier pivot.
    fn of_pivot(
        &self,
        pivot: GenomeId,
        was_pivot: &[bool],
        progress: MultiProgress,
        mums: &mut SortedMums,
    ) -> Result<()> {
        let sequence = self.genomes.sequence(pivot.index())?;
        let index = IndexBuilder::new().add_packed(&sequence).build()?;
        let options = Options::default().min_length(self.min_length as usize);
        let options = options.mode(Mode::MumRef);
        let search = Search::new(&index, &options)?;
        let matches_of = |genome: GenomeId| {
            let query = self.genomes.sequence(genome.index())?;
            let on_pivot = |found: &Match| {
                let place = index.checked(index.catalog.place(found.reference))?;
                let occurrence = Occurrence {
                    genome,
                    record: found.record,
                    start: found.query as u32,
                    strand: found.strand(),
                };
                Ok(PivotMatch::new(&place, found.len, occurrence))
            };
            let found = search.collect(&query)?;
            let mut matches = found.iter().map(on_pivot).collect::<Result<_>>()?;
            sweep::drop_those_inside_two(&mut matches);
            progress(query.dna.len() as u64);
            Ok(matches)
        };
        let genomes = (0..was_pivot.len() as u32).into_par_iter().map(GenomeId);
        let others = genomes.filter(|&genome| genome != pivot);
        let matches: Vec<Vec<_>> = others.map(matches_of).collect::<Result<_>>()?;
        let sweep = Sweep {
            pivot,
            was_pivot,
            min_length: self.min_length,
            min_genomes: self.min_genomes,
        };
        sweep.candidates(&matches, self.tuning.held.div_ceil(16), |candidates| {
            mums.extend(keep_those_once_in_pivot(
                candidates,
                &index,
                &sequence,
                &options,
                self.tuning,
            )?)
        })
    }
}
