//! Aligns queries with the genomes of an index.

use rayon::prelude::*;

use super::alignment::Alignment;
use super::anchors::{self, Anchor, RecordStretch};
use super::choice::cover::Cover;
use super::choice::quality::Rivals;
use super::choice::round::AnchorCopies;
use super::cigar::CigarRun;
use super::extension::follow::PairComparison;
use super::frame::GenomePair;
use super::parameters::{Anchors, FEW_COPIES, Keep, Parameters};
use super::scoring::{BREAKPOINT, MATCH, Scoring};
use super::segment::Segment;
use crate::error::Result;
use crate::index::Index;
use crate::search::{Mode, Options, Search};
use crate::seq::ranges::RangeSet;
use crate::seq::{GenomeId, PackedGenome, Side};

/// Where alignments may share the reference, each needs only the score that chance does not reach.
const SIGNIFICANT: i64 = 45 * MATCH as i64;
/// A segment with this much support from unique anchors has no rival but those that they show.
const CERTAIN: i64 = 10_000 * MATCH as i64;
const UNKNOWN_QUALITY: u8 = 255;

/// Aligns queries with one index. Threads can share it.
pub(crate) struct Aligner<'a> {
    index: &'a Index,
    parameters: Parameters,
    /// The searches for unique anchors, for those of a few copies, of every copy, and of any one copy.
    unique: Options,
    few: Options,
    every: Options,
    any: Options,
    /// The genomes that are each aligned alone, in order; none if all compete for the query.
    apart: Vec<GenomeId>,
}

impl<'a> Aligner<'a> {
    pub(crate) fn new(index: &'a Index, parameters: &Parameters) -> Result<Self> {
        let is_choice = parameters.per_genome || parameters.genomes.is_some();
        let options = |mode, max_occurrences| Options {
            min_length: parameters.min_match.max(index.shortest_match()),
            mode,
            max_occurrences,
            strand: parameters.strand,
            // The genomes that are not wanted must not make a match repeated.
            per_genome: is_choice && index.genomes() > 1,
            genomes: parameters.genomes.clone(),
            ..Options::default()
        };
        let unique = match parameters.anchors {
            Anchors::Unique => options(Mode::Mum, None),
            _ => options(Mode::MumRef, None),
        };
        let few = options(Mode::MaxMatch, Some(FEW_COPIES));
        // The first search that lists occurrences prepares the index for that, which threads should not each do.
        let is_repeated = parameters.anchors == Anchors::Repeated;
        let scope = Search::new(index, if is_repeated { &few } else { &unique })?.scope;
        let genomes = (0..index.genomes() as u32).map(GenomeId);
        Ok(Self {
            index,
            parameters: parameters.clone(),
            apart: genomes
                .filter(|&genome| parameters.per_genome && scope.wants(genome))
                .collect(),
            few,
            every: options(Mode::MaxMatch, Some(parameters.max_occurrences)),
            any: options(Mode::Mem, None),
            unique,
        })
    }

    /// The share of a `usual` batch of queries at which one should close; `None` if it must be a whole file.
    pub(crate) fn batch_weight(&self, usual: usize) -> Option<usize> {
        (!self.is_one_to_one()).then(|| usual / self.apart.len().div_ceil(8).max(1))
    }

    fn is_one_to_one(&self) -> bool {
        matches!(self.parameters.keep, Keep::OneToOne | Keep::Duplications)
    }

    /// The alignments of all records of `query`: by record, by genome if each is aligned alone, and by start.
    pub(crate) fn align(&self, query: &PackedGenome) -> Result<Vec<Alignment>> {
        // From outside the pool, every parallel step would have to wake a thread in it.
        rayon::scope(|_| AlignmentJob::new(self, query).run())
    }
}

/// The alignment of one query.
struct AlignmentJob<'a> {
    aligner: &'a Aligner<'a>,
    query: &'a PackedGenome,
    comparison: PairComparison<'a>,
    /// For each record, or for all together if the reference is exclusive: one for each genome that is aligned alone.
    covers: Vec<Cover>,
}

impl<'a> AlignmentJob<'a> {
    fn new(aligner: &'a Aligner<'a>, query: &'a PackedGenome) -> Self {
        let parameters = &aligner.parameters;
        let (exclusive, breakpoint, groups): (&[Side], _, _) = match parameters.keep {
            Keep::OneToOne | Keep::Duplications => (&Side::BOTH, BREAKPOINT, 1),
            Keep::Best | Keep::All => (&[Side::Query], SIGNIFICANT, query.records()),
            Keep::Untrimmed => (&[], SIGNIFICANT, query.records()),
        };
        let comparison = PairComparison {
            genomes: GenomePair([aligner.index, query]),
            parameters,
            breakpoint: match parameters.min_chain {
                0 => breakpoint,
                bases => breakpoint.min(bases.min(1000) as i64 * i64::from(MATCH) * 3 / 4),
            },
            scoring: Scoring::STRICT.stretched((parameters.break_length.min(1 << 20) / 2) as u32),
        };
        let covers = (0..groups * aligner.apart.len().max(1)).map(|_| Cover::new(exclusive));
        Self {
            aligner,
            query,
            comparison,
            covers: covers.collect(),
        }
    }

    fn run(mut self) -> Result<Vec<Alignment>> {
        let (aligner, comparison) = (self.aligner, self.comparison);
        let Parameters {
            keep,
            anchors,
            mapping_quality,
            ..
        } = aligner.parameters;
        let uses_repeats = anchors == Anchors::Repeated;
        let whole = self.stretches(|_| RangeSet::default());
        self.add(&aligner.unique, &whole, AnchorCopies::One)?;
        let is_certain = |segment: &&Segment| segment.support >= CERTAIN;
        let certain = self
            .covers
            .iter()
            .map(|cover| held(cover.segments.iter().filter(is_certain)));
        let certain: Vec<_> = certain.collect();
        if uses_repeats {
            match keep {
                Keep::Untrimmed => self.add(&aligner.every, &whole, AnchorCopies::Few)?,
                _ => self.add(&aligner.few, &self.left(), AnchorCopies::Few)?,
            }
            self.add(&aligner.any, &self.left(), AnchorCopies::Many)?;
        }
        if uses_repeats && mapping_quality && keep != Keep::Untrimmed {
            let doubtful = self.stretches(|number| {
                let mut settled = certain[number].clone();
                for unaligned in self.outside(number, &held(&self.covers[number].segments)) {
                    settled.insert(unaligned.record, unaligned.range);
                }
                settled
            });
            let anchors = self.search(&aligner.few, &doubtful, AnchorCopies::Few)?;
            let covers = self.covers.par_iter_mut().zip(anchors).zip(&certain);
            covers.try_for_each(|((cover, mut anchors), certain)| {
                // Another genome's doubts must not change this one's alignments.
                anchors.retain(|anchor| !is_within(anchor, certain));
                cover.contest(comparison, anchors)
            })?;
        }
        let mut alignments = Vec::new();
        for cover in &mut self.covers {
            let rivals = Rivals::new(std::mem::take(&mut cover.rivals));
            for segment in &cover.segments {
                let is_known = mapping_quality && keep != Keep::Untrimmed;
                let quality = if is_known {
                    rivals.quality(segment)
                } else {
                    UNKNOWN_QUALITY
                };
                alignments.push(aligner.alignment(segment, quality, true)?);
            }
        }
        for segment in self.secondary(&whole)? {
            alignments.push(aligner.alignment(&segment, 0, false)?);
        }
        alignments.sort_by_key(|found| {
            let genome = aligner.parameters.per_genome.then_some(found.genome);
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

    /// The segments that are kept besides the primary ones.
    fn secondary(&mut self, whole: &[RecordStretch]) -> Result<Vec<Segment>> {
        let (aligner, comparison) = (self.aligner, self.comparison);
        match aligner.parameters.keep {
            Keep::All => {
                let anchors = self.search(&aligner.every, whole, AnchorCopies::Few)?;
                let covers = self.covers.par_iter().zip(anchors);
                let others = covers.map(|(cover, anchors)| cover.others(comparison, anchors));
                Ok(others
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect())
            }
            Keep::Duplications => {
                let mut left = self.left();
                let mut settled = Vec::new();
                for cover in &mut self.covers {
                    cover.set_exclusive(&[Side::Query]);
                    settled.push(held(&std::mem::take(&mut cover.segments)));
                }
                for (options, copies) in [
                    (&aligner.few, AnchorCopies::Few),
                    (&aligner.any, AnchorCopies::Many),
                ] {
                    self.add(options, &left, copies)?;
                    left = self.stretches(|number| {
                        let mut all = settled[number].clone();
                        let segments = self.covers[number].segments.iter();
                        segments.for_each(|segment| {
                            all.insert(segment.frame.query.into(), segment.range(Side::Query))
                        });
                        all
                    });
                }
                Ok(self
                    .covers
                    .drain(..)
                    .flat_map(|cover| cover.segments)
                    .collect())
            }
            _ => Ok(Vec::new()),
        }
    }

    fn add(
        &mut self,
        options: &Options,
        stretches: &[RecordStretch],
        copies: AnchorCopies,
    ) -> Result<()> {
        let (anchors, comparison) = (self.search(options, stretches, copies)?, self.comparison);
        let covers = self.covers.par_iter_mut().zip(anchors);
        covers.try_for_each(|(cover, anchors)| cover.add(comparison, anchors, copies))
    }

    /// Each cover's anchors in `stretches` of the query.
    fn search(
        &self,
        options: &Options,
        stretches: &[RecordStretch],
        copies: AnchorCopies,
    ) -> Result<Vec<Vec<Anchor>>> {
        let Aligner { index, apart, .. } = self.aligner;
        let mut all = vec![Vec::new(); self.covers.len()];
        if stretches.is_empty() {
            return Ok(all);
        }
        let search = Search::new(index, options)?;
        let is_whole = stretches.len() == self.query.records()
            && stretches
                .iter()
                .all(|stretch| stretch.range.len() == stretch.record_len);
        let matches = match is_whole {
            true => search.collect(self.query)?,
            false => search.collect(&anchors::excerpt(self.query, stretches)?)?,
        };
        for found in matches
            .iter()
            .filter(|found| copies != AnchorCopies::Many || !found.is_unique())
        {
            let (genome, reference) = anchors::in_index(index, found)?;
            let query = anchors::in_query(stretches, found);
            let group = if self.aligner.is_one_to_one() {
                0
            } else {
                query.record as usize
            };
            let number = group * apart.len().max(1) + apart.binary_search(&genome).unwrap_or(0);
            all[number].push(Anchor::new(reference, query, found.strand()));
        }
        Ok(all)
    }

    /// The stretches of the query that some cover does not hold.
    fn left(&self) -> Vec<RecordStretch> {
        self.stretches(|number| held(&self.covers[number].segments))
    }

    /// The stretches, long enough for an anchor, that are outside what some cover has `settled`.
    fn stretches(&self, settled: impl Fn(usize) -> RangeSet<u64>) -> Vec<RecordStretch> {
        let mut open = RangeSet::default();
        for number in 0..self.covers.len() {
            for stretch in self.outside(number, &settled(number)) {
                open.insert(stretch.record, stretch.range);
            }
        }
        let records = (0..self.query.records()).map(|record| self.record(record));
        let parts = records.flat_map(|record| {
            let ranges = open.inside(record.record, record.range.clone()).into_iter();
            ranges.map(move |range| RecordStretch { range, ..record })
        });
        parts
            .filter(|stretch| stretch.range.len() >= self.aligner.parameters.min_match)
            .collect()
    }

    /// The stretches of a cover's records that are not in `ranges`.
    fn outside(&self, number: usize, ranges: &RangeSet<u64>) -> Vec<RecordStretch> {
        let group = number / self.aligner.apart.len().max(1);
        let records = if self.aligner.is_one_to_one() {
            0..self.query.records()
        } else {
            group..group + 1
        };
        records
            .flat_map(|record| self.record(record).outside(ranges))
            .collect()
    }

    fn record(&self, record: usize) -> RecordStretch {
        RecordStretch::whole(record as u64, self.query.range(record).len())
    }
}

impl Aligner<'_> {
    fn alignment(
        &self,
        segment: &Segment,
        mapping_quality: u8,
        is_primary: bool,
    ) -> Result<Alignment> {
        let frame = segment.frame;
        let [_, genome] = self
            .index
            .checked(self.index.catalog.records.get(frame.reference))?;
        let [reference, query] = Side::BOTH
            .map(|side| segment.range(side))
            .map(|range| range.start as u64..range.end as u64);
        let runs = segment.steps.iter().map(|step| CigarRun {
            operation: step.operation,
            len: step.len,
        });
        Ok(Alignment {
            genome: GenomeId(genome as u32),
            reference_record: frame.reference,
            reference,
            query_record: frame.query,
            query,
            strand: frame.strand,
            cigar: runs.collect(),
            score: segment.score,
            mapping_quality,
            is_primary,
        })
    }
}

/// The positions of the query that `segments` hold.
fn held<'a>(segments: impl IntoIterator<Item = &'a Segment>) -> RangeSet<u64> {
    super::segment::held(segments, Side::Query)
}

fn is_within(anchor: &Anchor, ranges: &RangeSet<u64>) -> bool {
    let (frame, diagonal) = (anchor.frame, anchor.diagonal);
    let range = frame.turn(Side::Query, diagonal.b..diagonal.end().1);
    ranges.outside(frame.query.into(), range).is_empty()
}
