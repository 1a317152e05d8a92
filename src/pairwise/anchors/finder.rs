//! Searches an index for anchors.

use super::anchor::{Anchor, Stretch, excerpt};
use crate::error::Result;
use crate::index::{Damaged, Index};
use crate::pairwise::parameters::Parameters;
use crate::pairwise::records::Records;
use crate::search::{Mode, Options, Search};
use crate::seq::{GenomeId, Match, PackedGenome};

/// Stretches in one search. It bounds the matches that are held only to be dropped.
pub(super) const STRETCHES_AT_ONCE: usize = 1 << 12;

/// Finds anchors for many comparisons at once, and gives each a list of its own.
///
/// The lists are numbered by group of query records, and within a group by the genome that is aligned alone.
pub(crate) struct Finder<'a> {
    index: &'a Index,
    /// The stretch of the reference that each record of the index stands for, unless it is the reference.
    stands_for: Option<&'a [Stretch]>,
    options: Options,
    /// The genomes that are each aligned alone, in order; none if all compete for the query.
    alone: Vec<GenomeId>,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(index: &'a Index, parameters: &Parameters) -> Result<Self> {
        let is_choice = parameters.per_genome || parameters.genomes.is_some();
        let options = Options {
            min_length: parameters.min_match.max(index.shortest_match()),
            strand: parameters.strand,
            // The genomes that are not wanted must not make a match repeated.
            per_genome: is_choice && index.genomes() > 1,
            genomes: parameters.genomes.clone(),
            ..Options::default()
        };
        let scope = Search::new(index, &options)?.scope;
        let genomes = (0..index.genomes() as u32).map(GenomeId);
        let alone = genomes.filter(|&genome| parameters.per_genome && scope.wants(genome));
        Ok(Self {
            index,
            stands_for: None,
            alone: alone.collect(),
            options,
        })
    }

    /// Itself, for an index of the [`excerpt`] of these stretches of the reference.
    pub(crate) fn of_excerpt(self, stretches: &'a [Stretch]) -> Self {
        let stands_for = Some(stretches);
        Self { stands_for, ..self }
    }

    /// Prepares the index for listing occurrences, which threads should not each do.
    pub(crate) fn prepare_listing(&self) -> Result<()> {
        Search::new(self.index, &self.options(Mode::MaxMatch, None)).map(drop)
    }

    pub(crate) fn min_match(&self) -> usize {
        self.options.min_length
    }

    /// The number of lists for each group of query records.
    pub(crate) fn genomes(&self) -> usize {
        self.alone.len().max(1)
    }

    /// The anchors of all of `query`, whose records make one group or a group each.
    pub(crate) fn in_whole(
        &self,
        query: &PackedGenome,
        groups: usize,
        (mode, max_occurrences): (Mode, Option<u64>),
    ) -> Result<Vec<Vec<Anchor>>> {
        let mut lists = vec![Vec::new(); groups * self.genomes()];
        for found in self.search(query, &self.options(mode, max_occurrences))? {
            let record = found.record as usize;
            let whole = Stretch::new(record as u64, 0..query.range(record).len());
            let list = record.min(groups - 1) * self.genomes() + self.genome_of(&found);
            lists[list].push(self.anchor(&found, whole)?);
        }
        Ok(lists)
    }

    /// The anchors in each list's own `stretches`. Each stretch is searched as if it were all of the
    /// query, so no list depends on another's stretches.
    pub(crate) fn in_stretches(
        &self,
        query: &dyn Records,
        stretches: &[Vec<Stretch>],
        (mode, max_occurrences): (Mode, Option<u64>),
    ) -> Result<Vec<Vec<Anchor>>> {
        let mut requests: Vec<(Stretch, usize)> = (stretches.iter().zip(0..))
            .flat_map(|(own, list)| own.iter().map(move |&stretch| (stretch, list)))
            .filter(|(stretch, _)| stretch.len() >= self.min_match())
            .collect();
        requests.sort_unstable();
        let shared = Vec::from_iter(requests.chunk_by(|a, b| a.0 == b.0));
        let options = self.options(mode, max_occurrences);
        let mut lists = vec![Vec::new(); stretches.len()];
        for shared in shared.chunks(STRETCHES_AT_ONCE) {
            let distinct = Vec::from_iter(shared.iter().map(|requests| requests[0].0));
            for found in self.search(&excerpt(query, &distinct)?, &options)? {
                let (requests, genome) = (shared[found.record as usize], self.genome_of(&found));
                if let Ok(at) =
                    requests.binary_search_by_key(&genome, |(_, list)| list % self.genomes())
                {
                    let (stretch, list) = requests[at];
                    lists[list].push(self.anchor(&found, stretch)?);
                }
            }
        }
        Ok(lists)
    }

    pub(super) fn options(&self, mode: Mode, max_occurrences: Option<u64>) -> Options {
        Options {
            mode,
            max_occurrences,
            // An index that finds only long matches keeps both strands together, and must count them so to stay linear.
            across_strands: max_occurrences.is_some()
                && self.index.shortest_match() > 1
                && self.options.strand.is_none(),
            ..self.options.clone()
        }
    }

    pub(super) fn search(&self, query: &PackedGenome, options: &Options) -> Result<Vec<Match>> {
        Search::new(self.index, options)?.collect(query)
    }

    /// The place of a match's list within its group.
    pub(super) fn genome_of(&self, found: &Match) -> usize {
        self.alone.binary_search(&found.genome).unwrap_or(0)
    }

    /// The anchor of a match that was found in the `searched` stretch of the query.
    fn anchor(&self, found: &Match, searched: Stretch) -> Result<Anchor> {
        let (index, len) = (self.index, found.len as usize);
        let place = index.checked(index.catalog.place(found.reference))?;
        if place.offset + len as u64 > place.record_len {
            return index.checked(Err(Damaged));
        }
        let record = match self.stands_for {
            Some(stretches) => stretches[place.record as usize],
            None => Stretch::new(place.record, 0..place.record_len as usize),
        };
        let reference = record.part(place.offset as usize, len);
        let query = searched.part(found.query as usize, len);
        Ok(Anchor {
            is_unique: found.is_unique(),
            ..Anchor::new(reference, query, found.strand())
        })
    }
}
