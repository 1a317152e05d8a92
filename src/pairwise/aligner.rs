//! Aligns queries with the genomes of an index.

use rayon::prelude::*;

use super::alignment::Alignment;
use super::anchors::{Anchor, CrowdedWords, Finder};
use super::chains::chains;
use super::choice::Cover;

use super::extension::{Comparison, align_clusters};
use super::frame::GenomePair;
use super::parameters::{Clustering, Keep, Parameters};
use super::rounds::Rounds;
use super::scoring::Scoring;
use super::segment::{self, Segment};
use crate::error::Result;
use crate::index::Index;
use crate::search::Mode;
use crate::seq::{GenomeId, PackedGenome, Side};

const UNKNOWN_QUALITY: u8 = 255;

/// Aligns queries with one index. Threads can share it.
pub(crate) struct Aligner<'a> {
    index: &'a Index,
    parameters: Parameters,
    finder: Finder<'a>,
    crowded: CrowdedWords,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(index: &'a Index, parameters: &Parameters) -> Result<Self> {
        let finder = Finder::new(index, parameters)?;
        if !matches!(parameters.keep, Keep::Clusters(rules) if rules.anchors.is_unique()) {
            finder.prepare_listing()?;
        }
        Ok(Self {
            index,
            parameters: parameters.clone(),
            finder,
            crowded: CrowdedWords::default(),
        })
    }

    /// The share of a `usual` batch of queries at which one should close; `None` if it must be a whole file.
    pub(crate) fn batch_weight(&self, usual: usize) -> Option<usize> {
        (!self.is_one_to_one()).then(|| usual / self.finder.genomes().div_ceil(8))
    }

    fn is_one_to_one(&self) -> bool {
        matches!(self.parameters.keep, Keep::OneToOne | Keep::Duplications)
    }

    /// The alignments of all records of `query`: by record, by genome if each is aligned alone, and by start.
    pub(crate) fn align(&self, query: &PackedGenome) -> Result<Vec<Alignment>> {
        let comparison = Comparison {
            genomes: GenomePair([self.index, query]),
            min_match: self.finder.min_match(),
            scoring: match self.parameters.keep {
                Keep::OneToOne | Keep::Duplications => Scoring::STRICT,
                Keep::Best | Keep::All => Scoring::MAPPING,
                Keep::Clusters(rules) => Scoring::nucmer(rules.break_length),
            },
        };
        // From outside the pool, every parallel step would have to wake a thread in it.
        let mut alignments = rayon::scope(|_| match &self.parameters.keep {
            Keep::Clusters(rules) => self.every_cluster(comparison, query, rules),
            _ => self.in_rounds(comparison, query),
        })?;
        alignments.sort_by_key(|found| {
            let genome = self.parameters.per_genome.then_some(found.genome);
            let place = (found.reference_record, found.reference.start, found.strand);
            (
                found.query_record,
                genome,
                found.query.start,
                !found.is_primary,
                -found.score,
                place,
            )
        });
        Ok(alignments)
    }

    fn in_rounds(&self, comparison: Comparison, query: &PackedGenome) -> Result<Vec<Alignment>> {
        let (finder, count) = (&self.finder, query.records() as u64);
        // Records that compete for the reference share a cover.
        let (exclusive, size): (&[Side], _) = match self.is_one_to_one() {
            true => (&Side::BOTH, count.max(1)),
            false => (&[Side::Query], 1),
        };
        let groups = count.div_ceil(size);
        let records = (0..groups).flat_map(|group| {
            std::iter::repeat_n(group * size..(group + 1) * size, finder.genomes())
        });
        let mut rounds = Rounds::new(comparison, exclusive, records.collect());
        let in_whole = |search| finder.in_whole(query, groups as usize, search);

        rounds.add(in_whole((Mode::MumRef, None))?)?;
        let repeats = rounds.anchors_with_repeats(finder, &self.crowded)?;
        let for_copies = (self.parameters.keep == Keep::Duplications).then(|| repeats.clone());
        rounds.add(repeats)?;
        let qualities = match self.parameters.mapping_quality {
            true => rounds.contest(finder, &self.crowded)?.concat(),
            false => Vec::new(),
        };

        let of_each =
            |lists: Vec<Vec<Anchor>>,
             align: &(dyn Fn(&Cover, _) -> Result<Vec<Segment>> + Sync)| {
                let covers = rounds.covers.par_iter().zip(lists);
                covers
                    .map(|(cover, anchors)| align(cover, anchors))
                    .collect::<Result<Vec<_>>>()
            };
        let secondary = match (for_copies, self.parameters.keep) {
            (Some(lists), _) => of_each(lists, &|cover, anchors| {
                let mut rest = cover.rest_of_query();
                rest.add(comparison, anchors).map(|()| rest.segments)
            })?,
            (_, Keep::All) => {
                let lists = in_whole((Mode::MaxMatch, Some(self.parameters.max_occurrences)))?;
                of_each(lists, &|cover, anchors| cover.others(comparison, anchors))?
            }
            _ => Vec::new(),
        };
        let primary = rounds.covers.into_iter().flat_map(|cover| cover.segments);
        let qualities = qualities
            .into_iter()
            .chain(std::iter::repeat(UNKNOWN_QUALITY));
        let primary = primary
            .zip(qualities)
            .map(|(segment, quality)| self.alignment(&segment, quality, true));
        let secondary = secondary.into_iter().flatten();
        primary
            .chain(secondary.map(|segment| self.alignment(&segment, 0, false)))
            .collect()
    }

    /// A single round with no choice.
    fn every_cluster(
        &self,
        comparison: Comparison,
        query: &PackedGenome,
        rules: &Clustering,
    ) -> Result<Vec<Alignment>> {
        let mut alignments = Vec::new();
        for anchors in self.finder.in_whole(query, 1, (rules.anchors, None))? {
            let mut clusters = chains(comparison.genomes, anchors, Some(rules))?;
            let frames = clusters.par_chunk_by_mut(|a, b| a.frame == b.frame);
            let aligned = frames.map(|clusters| align_clusters(comparison, rules, clusters));
            for segment in aligned.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                alignments.push(self.alignment(&segment, UNKNOWN_QUALITY, true)?);
            }
        }
        Ok(alignments)
    }

    fn alignment(
        &self,
        segment: &Segment,
        mapping_quality: u8,
        is_primary: bool,
    ) -> Result<Alignment> {
        let (index, frame) = (self.index, segment.frame);
        let [_, genome] = index.checked(index.catalog.records.get(frame.reference))?;
        let ranges = Side::BOTH.map(|side| segment.range(side));
        let [reference, query] = ranges.map(|range| range.start as u64..range.end as u64);
        Ok(Alignment {
            genome: GenomeId(genome as u32),
            reference_record: frame.reference,
            reference,
            query_record: frame.query,
            query,
            strand: frame.strand,
            cigar: segment::cigar(&segment.steps),
            score: segment.score,
            mapping_quality,
            is_primary,
        })
    }
}
