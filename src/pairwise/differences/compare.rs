//! Compares whole genomes with one reference.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::calls::{Caller, Calls};
use super::findings::{DiffSummary, Differences, RearrangementKind};
use super::orientation::Oriented;
use super::refill::refill;
use super::register::out_of_register;
use super::replacements::drop_chance_runs;
use super::runs::{Genomes, Path, in_genome};
use super::synteny::{Outline, synteny_blocks};
use super::unknown::is_unknown;
use super::{columns, junctions, rearrangements};
use crate::error::Result;
use crate::index::Index;
use crate::pairwise::aligner::Aligner;
use crate::pairwise::alignment::Alignment;
use crate::pairwise::parameters::{Keep, Parameters};
use crate::pairwise::repeats::{Repeats, doubtful};
use crate::seq::{GenomeId, PackedGenome, Side, ranges};

/// Finds what differs between the genome of an index and other genomes. Threads may share it.
pub(crate) struct Comparer<'a> {
    aligner: Aligner<'a>,
    reference: PackedGenome,
    repeats: OnceLock<Repeats>,
}

impl<'a> Comparer<'a> {
    /// `index` holds one genome.
    pub(crate) fn new(index: &'a Index) -> Result<Self> {
        Self::with_mapping_quality(index, false)
    }

    /// A mapping quality costs a search, and is of use only where the alignments are written.
    pub(crate) fn with_mapping_quality(index: &'a Index, mapping_quality: bool) -> Result<Self> {
        let parameters = Parameters {
            keep: Keep::Duplications,
            mapping_quality,
            min_match: (Parameters::default().min_match).max(index.shortest_match()),
            ..Parameters::default()
        };
        let records = Vec::from_iter(0..index.catalog.records.len());
        Ok(Self {
            aligner: Aligner::new(index, &parameters)?,
            reference: index.checked(index.extract_genome(GenomeId(0), &records))?,
            repeats: OnceLock::new(),
        })
    }

    pub(crate) fn reference(&self) -> &PackedGenome {
        &self.reference
    }

    /// The lengths, what aligns and the identity alone, which takes less time.
    pub(crate) fn summary(&self, query: &PackedGenome) -> Result<DiffSummary> {
        Ok(columns::summary(
            [&self.reference, query],
            &self.align(query)?,
        ))
    }

    /// In the query's order, and without overlap there.
    fn align(&self, query: &PackedGenome) -> Result<Vec<Alignment>> {
        let oriented = Oriented::new(query)?;
        let mut alignments = self.aligner.align(&oriented.genome)?;
        oriented.restore(&mut alignments);
        Ok(alignments)
    }

    /// `mask` has stretches of the reference that give no variant, each after its record.
    pub(crate) fn differences(
        &self,
        query: &PackedGenome,
        mask: &[(u64, Range<u64>)],
    ) -> Result<Differences> {
        let genomes = [&self.reference, query];
        let mut alignments = self.align(query)?;
        let repeats = [
            self.repeats.get_or_init(|| Repeats::new(&self.reference)),
            &Repeats::new(query),
        ];
        let Layout {
            paths,
            placed,
            displaced,
            sources,
        } = Layout::new(genomes, repeats, &alignments);
        let rearrangements = rearrangements::find(genomes, [&placed, &displaced], &sources);

        let through_records = |stretches: &[(u64, Range<u64>)]| {
            ranges::union(stretches.iter().map(|(record, range)| {
                let start = self.reference.start(*record as usize);
                start + range.start as usize..start + range.end as usize
            }))
        };
        let recut = Vec::from_iter(paths.iter().map(|path| path.as_alignment(genomes)));
        let caller = Caller {
            genomes,
            repeats,
            doubtful: through_records(&doubtful(
                [0, 1].map(|side| (genomes[side], repeats[side])),
                &recut,
            )),
            out_of_register: out_of_register(&paths, repeats[0]),
            mask: &through_records(mask),
        };
        drop(recut);
        let mut calls = Calls::default();
        paths
            .into_iter()
            .for_each(|path| caller.add(&path, &mut calls));
        let (mut callable, mut uncallable) = (Vec::new(), Vec::new());
        for (record, range, reason) in caller.stretches(&calls) {
            match reason {
                None => callable.push((record, range)),
                Some(reason) => uncallable.push((record, range, reason)),
            }
        }

        let count = |kind| rearrangements.iter().filter(|row| row.kind == kind).count() as u64;
        let [snps, insertions, deletions, replacements] = calls.counts.0.map(u64::from);
        let summary = DiffSummary {
            snps,
            insertions,
            deletions,
            replacements,
            inversions: count(RearrangementKind::Inversion),
            relocations: count(RearrangementKind::Relocation),
            translocations: count(RearrangementKind::Translocation),
            ..columns::summary(genomes, &alignments)
        };
        alignments.retain(|alignment| alignment.is_primary);
        Ok(Differences {
            summary,
            alignments,
            variants: calls.variants,
            rearrangements,
            callable,
            uncallable,
        })
    }
}

/// How the query lies along the reference.
struct Layout<'a> {
    /// In the reference's order, and without overlap there.
    paths: Vec<Path>,
    /// The parts between the long gaps of those paths that are surely the same copy in both genomes.
    placed: Vec<Outline>,
    /// The alignments of unique sequence that lie in such gaps.
    displaced: Vec<Outline>,
    /// The alignments that are not displaced, those of further copies too, in the query's order.
    sources: Vec<&'a Alignment>,
}

impl<'a> Layout<'a> {
    fn new(genomes: Genomes, repeats: [&Repeats; 2], alignments: &'a [Alignment]) -> Self {
        let (one_to_one, mut sources): (Vec<_>, Vec<_>) =
            alignments.iter().partition(|one| one.is_primary);
        let outline = |records, ranges: [Range<usize>; 2], strand| {
            let unique = |side: usize| {
                let repeated = ranges::within(repeats[side].ranges(), ranges[side].clone());
                ranges[side].len() - ranges::size(repeated)
            };
            let unique = unique(0).min(unique(1));
            Outline {
                records,
                ranges,
                strand,
                unique,
            }
        };
        let outlines = Vec::from_iter(one_to_one.iter().map(|one| {
            let records = Side::BOTH.map(|side| one.record(side) as usize);
            outline(
                records,
                Side::BOTH.map(|side| in_genome(genomes, one, side)),
                one.strand,
            )
        }));
        let (mut paths, mut displaced) = (Vec::new(), Vec::new());
        for block in synteny_blocks(&outlines, |records, gap| is_unknown(genomes, records, gap)) {
            if !block.is_displaced {
                let members = Vec::from_iter(block.members.iter().map(|&at| one_to_one[at]));
                paths.push(Path::along(genomes, &members, block.is_placed));
                sources.extend(members);
            } else if block.is_placed {
                displaced.extend(block.members.iter().map(|&at| outlines[at].clone()));
            }
        }
        sources.sort_unstable_by_key(|one| (one.query_record, one.query.start));
        paths.par_iter_mut().for_each(|path| refill(genomes, path));
        junctions::recut(genomes, &mut paths);
        paths
            .par_iter_mut()
            .for_each(|path| drop_chance_runs(&mut path.runs));
        // A displaced alignment has not moved if its sequence has turned out to be in its place.
        let aligned = [0, 1].map(|side| {
            let parts = paths
                .iter()
                .flat_map(|path| path.parts().map(|ranges| ranges[side].clone()));
            ranges::union(parts)
        });
        displaced.retain(|one: &Outline| {
            let taken = |side: usize| {
                ranges::size(ranges::within(&aligned[side], one.ranges[side].clone()))
            };
            (0..2).all(|side| 2 * taken(side) < one.ranges[side].len())
        });
        let placed = paths.iter().filter(|path| path.is_placed).flat_map(|path| {
            path.parts()
                .map(|ranges| outline(path.records, ranges, path.strands[1]))
        });
        Self {
            placed: placed.collect(),
            paths,
            displaced,
            sources,
        }
    }
}
