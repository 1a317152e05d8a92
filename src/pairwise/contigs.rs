//! Pairs the columns of two nodes of a progressive alignment, one to one.

use std::ops::Range;

use super::anchors::{self, Anchor, Stretch};
use super::column::Column;
use super::cover::{Copies, Cover};
use super::follow::Comparison;
use super::frame::{Columns, Genomes};
use super::parameters::{FEW_COPIES, Parameters};
use super::score::{BREAKPOINT, Scoring};
use super::segment::{self, Segment};
use super::surplus;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::search::{Mode, Options, Search};
use crate::seq::{Side, Strand};

/// Columns, cut into contigs.
#[derive(Clone, Copy)]
pub(crate) struct Contigs<'a> {
    pub(crate) columns: &'a [Column],
    /// Where each contig ends.
    pub(crate) ends: &'a [usize],
}

impl Contigs<'_> {
    fn start(&self, contig: u64) -> usize {
        (contig as usize)
            .checked_sub(1)
            .map_or(0, |before| self.ends[before])
    }

    fn contig(&self, contig: u64) -> Stretch {
        Stretch::whole(contig, self.ends[contig as usize] - self.start(contig))
    }

    /// The `len` columns from `column` on, in their contig.
    fn stretch(&self, column: usize, len: usize) -> Stretch {
        let contig = self.ends.partition_point(|&end| end <= column) as u64;
        self.contig(contig).part(column - self.start(contig), len)
    }
}

impl Columns for Contigs<'_> {
    fn columns(&self, contig: u64, range: Range<usize>) -> Result<Vec<Column>> {
        Ok(self.columns[self.start(contig)..][range].to_vec())
    }
}

/// Columns of the first node, paired one to one with as many of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pairing {
    /// The lowest column on each side.
    pub(crate) first: usize,
    pub(crate) second: usize,
    pub(crate) len: usize,
    /// The second's columns run backwards, complemented.
    pub(crate) reverse: bool,
}

/// The alignment of two nodes.
pub(crate) struct Paired {
    pub(crate) pairings: Vec<Pairing>,
    /// Of each node, in order: the unpaired ends of contigs that only repeat paired columns, as
    /// where a draft's contigs overlap.
    pub(crate) surplus: [Vec<Range<usize>>; 2],
}

/// Aligns two nodes along `anchors`, which are their MUMs, and then along the repeats that are left.
pub(crate) fn pair(first: Contigs, second: Contigs, anchors: Vec<Pairing>) -> Result<Paired> {
    let (sides, parameters) = ([first, second], &Parameters::default());
    let mut comparison = Comparison {
        genomes: Genomes([&first, &second]),
        parameters,
        breakpoint: BREAKPOINT,
        scoring: Scoring::CLOSE,
    };
    let anchors = anchors.into_iter().map(
        |Pairing {
             first: a,
             second: b,
             len,
             reverse,
         }| {
            Anchor::new(
                first.stretch(a, len),
                second.stretch(b, len),
                Strand::reverse_if(reverse),
            )
        },
    );
    let anchors: Vec<_> = anchors.collect();
    let mut cover = Cover::new(&Side::BOTH);
    cover.add(comparison, anchors.clone(), Copies::One)?;

    if divergence(&cover.segments) > 0.12 {
        comparison.scoring = Scoring {
            transition: -8,
            transversion: -14,
            unknown: 0,
            is_distant: true,
        };
        cover = Cover::new(&Side::BOTH);
        cover.add(comparison, anchors.clone(), Copies::One)?;
    }
    add_repeats(&mut cover, comparison, sides)?;

    let surplus = surplus::find(comparison.genomes, &cover.segments, anchors)?;
    let columns = |side: Side, Stretch { record, range, .. }: &Stretch| {
        let start = sides[side as usize].start(*record);
        start + range.start..start + range.end
    };
    Ok(Paired {
        pairings: cover
            .segments
            .iter()
            .flat_map(|segment| pairings(sides, segment))
            .collect(),
        surplus: Side::BOTH.map(|side| {
            surplus[side as usize]
                .iter()
                .map(|end| columns(side, end))
                .collect()
        }),
    })
}

/// Indexes what is left of the first node, and anchors what is left of the second on it.
fn add_repeats(cover: &mut Cover, comparison: Comparison, sides: [Contigs; 2]) -> Result<()> {
    let min_length = comparison.parameters.min_match;
    let left = |cover: &Cover, side: Side| {
        let (contigs, held) = (sides[side as usize], segment::held(&cover.segments, side));
        let all =
            (0..contigs.ends.len() as u64).flat_map(|contig| contigs.contig(contig).outside(&held));
        Vec::from_iter(all.filter(|stretch| stretch.range.len() >= min_length))
    };
    let reference = left(cover, Side::Reference);
    if reference.is_empty() || left(cover, Side::Query).is_empty() {
        return Ok(());
    }
    let index = IndexBuilder::new()
        .add_packed(&anchors::excerpt(&sides[0], &reference)?)
        .build()?;
    for (mode, copies) in [(Mode::MaxMatch, Copies::Few), (Mode::Mem, Copies::Many)] {
        let options = Options {
            min_length,
            mode,
            max_occurrences: (copies == Copies::Few).then_some(FEW_COPIES),
            ..Options::default()
        };
        let query = left(cover, Side::Query);
        let mut matches =
            Search::new(&index, &options)?.collect(&anchors::excerpt(&sides[1], &query)?)?;
        matches.retain(|found| copies == Copies::Few || !found.is_unique());
        let anchors = matches.iter().map(|found| {
            let (_, Stretch { record, range, .. }) = anchors::in_index(&index, found)?;
            let place = reference[record as usize].part(range.start, range.len());
            Ok(Anchor::new(
                place,
                anchors::in_query(&query, found),
                found.strand(),
            ))
        });
        cover.add(comparison, anchors.collect::<Result<_>>()?, copies)?;
    }
    Ok(())
}

fn pairings(
    [first, second]: [Contigs; 2],
    segment: &Segment,
) -> impl Iterator<Item = Pairing> + use<> {
    let frame = segment.frame;
    let starts = (
        first.start(frame.reference),
        second.start(frame.query.into()),
    );
    segment
        .diagonals()
        .into_iter()
        .map(move |diagonal| Pairing {
            first: starts.0 + diagonal.a,
            second: starts.1 + frame.turn(Side::Query, diagonal.b..diagonal.end().1).start,
            len: diagonal.len,
            reverse: frame.strand == Strand::Reverse,
        })
}

/// The share of the pairs in `segments` that are known to differ.
fn divergence(segments: &[Segment]) -> f64 {
    let steps = segments.iter().flat_map(|segment| &segment.steps);
    let scored = steps.filter(|step| step.is_paired() && step.score != 0);
    let count = |(all, different), step: &segment::Step| {
        (
            all + step.len,
            different + if step.score < 0 { step.len } else { 0 },
        )
    };
    let (all, different) = scored.fold((0, 0), count);
    f64::from(different) / f64::from(all.max(1))
}
