//! Compares whole genomes with one reference.

use std::ops::Range;
use std::sync::OnceLock;

use super::calls::{Caller, Calls};
use super::findings::{DiffSummary, Differences, RearrangementKind};
use super::layout::Layout;
use super::orientation::Oriented;
use super::register::out_of_register;
use super::{columns, rearrangements};
use crate::error::Result;
use crate::index::Index;
use crate::pairwise::aligner::Aligner;
use crate::pairwise::alignment::Alignment;
use crate::pairwise::parameters::{Keep, Parameters};
use crate::pairwise::repeats::{Repeats, doubtful};
use crate::seq::{GenomeId, PackedGenome, ranges};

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
