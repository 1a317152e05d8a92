//! Compares whole genomes with one reference.

use super::blocks::CollinearBlocks;
use super::columns::ColumnTally;
use super::findings::{DiffSummary, Differences, RearrangementKind, Variant};
use super::normalise::normalise;
use super::orientation::Oriented;
use super::records::{AlignedLetters, Records};
use super::{gaps, moves};
use crate::error::Result;
use crate::index::Index;
use crate::pairwise::aligner::Aligner;
use crate::pairwise::alignment::Alignment;
use crate::pairwise::parameters::{Keep, Parameters};
use crate::seq::{PackedGenome, Side};

/// Finds what differs between the genome of an index and other genomes. Threads may share it.
pub(crate) struct Comparer<'a> {
    index: &'a Index,
    aligner: Aligner<'a>,
}

impl<'a> Comparer<'a> {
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
        let aligner = Aligner::new(index, &parameters)?;
        Ok(Self { index, aligner })
    }

    /// The numbers alone, which takes less time and memory.
    pub(crate) fn summary(&self, query: &PackedGenome) -> Result<DiffSummary> {
        Ok(self.differences(query, false)?.summary)
    }

    /// The list of variants stays empty unless `lists_variants`.
    pub(crate) fn differences(
        &self,
        query: &PackedGenome,
        lists_variants: bool,
    ) -> Result<Differences> {
        let oriented = Oriented::new(query)?;
        let mut alignments = self.aligner.align(&oriented.genome)?;
        oriented.restore(&mut alignments);
        describe([self.index, query], alignments, lists_variants)
    }
}

/// `alignments` are in the query's order, and do not overlap there. The primary ones are one to one, and
/// the others pair further copies in the query with the same reference.
pub(super) fn describe(
    genomes: [&dyn Records; 2],
    alignments: Vec<Alignment>,
    lists_variants: bool,
) -> Result<Differences> {
    let (one_to_one, copies): (Vec<_>, Vec<_>) =
        alignments.into_iter().partition(|one| one.is_primary);
    let [reference, query] = genomes;
    let bases = |genome: &dyn Records| {
        (0..genome.count())
            .map(|record| genome.length(record))
            .sum::<Result<u64>>()
    };
    let [ref_aligned, query_aligned] =
        Side::BOTH.map(|side| covered(copies.iter().chain(&one_to_one), side));
    let mut tally = ColumnTally {
        summary: DiffSummary {
            ref_bases: bases(reference)?,
            query_bases: bases(query)?,
            ref_aligned,
            query_aligned,
            ..DiffSummary::default()
        },
        edits: lists_variants.then(Vec::new),
        long_indels: Vec::new(),
    };
    for alignment in &one_to_one {
        tally.add_alignment(
            alignment,
            &AlignedLetters::new(alignment, reference, query)?,
        );
    }
    let blocks = CollinearBlocks::new(&one_to_one);
    let (mut rearrangements, long_edits) = gaps::find(&blocks, genomes)?;
    for edit in long_edits {
        tally.add_edit(edit.record, edit.start, &edit.reference, &edit.alternative);
    }
    gaps::mark_duplications(&mut rearrangements, &copies);
    rearrangements.extend(tally.long_indels);
    rearrangements.extend(moves::find(blocks));
    rearrangements.sort_by_key(|event| {
        (
            event.reference_record,
            event.reference.start,
            event.reference.end,
            event.kind,
        )
    });

    let count = |kind| {
        rearrangements
            .iter()
            .filter(|event| event.kind == kind)
            .count() as u64
    };
    Ok(Differences {
        summary: DiffSummary {
            inversions: count(RearrangementKind::Inversion),
            relocations: count(RearrangementKind::Relocation),
            translocations: count(RearrangementKind::Translocation),
            ..tally.summary
        },
        alignments: one_to_one,
        variants: variants(reference, tally.edits.unwrap_or_default())?,
        rearrangements,
    })
}

/// The positions of one side that lie in at least one of the alignments.
fn covered<'a>(alignments: impl Iterator<Item = &'a Alignment>, side: Side) -> u64 {
    let mut ranges: Vec<_> = alignments
        .map(|one| (one.record(side), one.range(side)))
        .collect();
    ranges.sort_unstable_by_key(|(record, range)| (*record, range.start));
    let mut positions = 0;
    for record in ranges.chunk_by(|a, b| a.0 == b.0) {
        let mut reach = 0;
        for (_, range) in record {
            positions += range.end.saturating_sub(range.start.max(reach));
            reach = range.end.max(reach);
        }
    }
    positions
}

fn variants(reference: &dyn Records, mut edits: Vec<Variant>) -> Result<Vec<Variant>> {
    edits.sort_by_key(|edit| (edit.record, edit.start, edit.end()));
    // A long deletion may span an alignment that was too short to be a block.
    edits.dedup_by(|next, last| next.record == last.record && next.start < last.end());
    let (mut edits, mut variants) = (edits.into_iter().peekable(), Vec::new());
    while let Some(record) = edits.peek().map(|edit| edit.record) {
        let codes = reference.codes(record, 0..reference.length(record)?)?;
        let own = std::iter::from_fn(|| edits.next_if(|edit| edit.record == record));
        variants.extend(normalise(&codes, own));
    }
    Ok(variants)
}
