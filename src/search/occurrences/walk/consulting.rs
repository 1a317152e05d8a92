//! What a walk tells the census, and how the census spares it steps.

use super::{ListingWalk, Stop};
use crate::index::Checked;
use crate::search::occurrences::absence;
use crate::search::occurrences::census::Census;
use crate::search::occurrences::collectors::Collector;
use crate::search::occurrences::interval::ListedOccurrence;
use crate::seq::{GenomeId, TextPos, dna};

impl<'a, C: Collector> ListingWalk<'a, C> {
    /// The K-mer at a query position, by which the census goes, and its length.
    #[inline(always)]
    fn kmer(&self, at: usize) -> (u64, usize) {
        let len = self.min_length.min(dna::WORD_BASES);
        (self.query.word(at) & dna::mask(len), len)
    }

    /// Whether the census settles this position for all genomes.
    #[inline(always)]
    pub(super) fn ask_census(&mut self, stop: Stop<'a>, census: &Census) -> Checked<bool> {
        for (genome, filter) in &census.absences.filters {
            if self.needs.reach(*genome) > stop.at {
                let starts = stop.segment.starts.start..stop.at + 1;
                self.needs.lower(
                    *genome,
                    absence::possible_before(filter, self.query, starts)?,
                );
            }
        }
        match census.listed(self.kmer(stop.at).0) {
            _ if self.needs.greatest_reach() <= stop.at => Ok(true),
            Some(genomes) => self.serve_all(stop, genomes).map(|()| true),
            None => Ok(false),
        }
    }

    /// Follows a widening that took many steps in vain.
    #[inline(never)]
    pub(super) fn tell_census(
        &self,
        Stop { at, seed, .. }: Stop,
        waste: usize,
        census: &mut Census,
    ) -> Checked<()> {
        let (kmer, len) = self.kmer(at);
        if C::NEEDS_ONE {
            let genomes = (0..self.needs.genomes() as u32).map(GenomeId);
            let lacking = Vec::from_iter(genomes.filter(|&genome| self.needs.reach(genome) > at));
            for &genome in &lacking {
                (census.absences).charge(
                    self.index,
                    genome,
                    (waste / lacking.len()) as u64 * self.tuning.filtered_per_step,
                    self.min_length,
                )?;
            }
        }
        census.keep_within(self.tuning.census_capacity);
        census.charge(
            (kmer, len, seed.position(at)),
            waste,
            self.phi,
            self.genomes,
        )
    }

    /// Serves each genome that needs a match from its own occurrences of the K-mer here.
    #[inline(never)]
    fn serve_all<'c>(
        &mut self,
        stop: Stop<'a>,
        genomes: impl Iterator<Item = (GenomeId, &'c [TextPos])> + Clone,
    ) -> Checked<()> {
        let long = self.tuning.census_match;
        for (genome, rows) in genomes.clone() {
            if self.needs.reach(genome) > stop.at && stop.seed.end >= stop.at + long {
                self.widen(stop, long.max(self.min_length))?;
            }
            if self.needs.reach(genome) > stop.at {
                let all_rows = genomes.clone().map(|(_, rows)| rows.len()).sum();
                self.serve(stop, genome, rows, all_rows)?;
            }
        }
        Ok(())
    }

    /// Lists levels of one genome's `rows`, until it needs no more. `all_rows` counts those of all genomes.
    fn serve(
        &mut self,
        stop: Stop<'a>,
        genome: GenomeId,
        rows: &[TextPos],
        all_rows: usize,
    ) -> Checked<()> {
        let (Stop { segment, at, seed }, long) = (stop, self.tuning.census_match);
        let (text, query, limit) = (&self.index.text, self.query, long.min(seed.end - at));
        let common = |row: usize| {
            (rows.get(row)).map_or(Ok(0), |row| text.match_right(*row, query, at, limit))
        };
        let place = self.place_among(rows, at, limit)?;
        let (mut listed, mut up, mut down) =
            (place..place, common(place.wrapping_sub(1))?, common(place)?);
        let mut level = Vec::new();
        while up.max(down) >= self.min_length && self.needs.reach(genome) > at {
            let (len, before) = (up.max(down), listed.clone());
            while up == len {
                listed.start -= 1;
                up = common(listed.start.wrapping_sub(1))?;
            }
            while down == len {
                listed.end += 1;
                down = common(listed.end)?;
            }
            if len == long {
                continue;
            }
            let mut budget = Some(self.tuning.compared_per_step * all_rows);
            for &row in rows[listed.start..before.start]
                .iter()
                .chain(&rows[before.end..listed.end])
            {
                let Some(left) = budget else { break };
                let start = self.interval.extender.start_of(row, at)?;
                level.push(ListedOccurrence::new(row, at, start, at + len));
                budget = left.checked_sub(at - start);
            }
            if budget.is_none() {
                level.clear();
                self.widen(stop, len)?;
            }
            for found in level.drain(..) {
                self.offer(found, at)?;
            }
            self.close(segment);
        }
        Ok(())
    }

    /// Where the `limit` bases of the query from `at` on sort among `rows`.
    fn place_among(&self, rows: &[TextPos], at: usize, limit: usize) -> Checked<usize> {
        let (mut low, mut high) = (0, rows.len());
        while low < high {
            let middle = low.midpoint(high);
            let TextPos(row) = rows[middle];
            let common = self
                .index
                .text
                .match_right(TextPos(row), self.query, at, limit)?;
            if common == limit {
                return Ok(middle);
            }
            let is_less = match self.index.text.letter(TextPos(row + common as u64))? {
                dna::OTHER => self.phi.ends_sort_first,
                letter => letter < self.query.get(at + common),
            };
            (low, high) = if is_less {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        Ok(low)
    }
}
