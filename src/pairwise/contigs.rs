//! Pairs the columns of two nodes of a progressive alignment, one to one.

use std::ops::Range;

use super::anchors::{self, Anchor, RecordStretch};
use super::choice::cover::Cover;
use super::choice::round::AnchorCopies;
use super::column::Column;
use super::extension::follow::PairComparison;
use super::frame::{GenomePair, Readable};
use super::parameters::{FEW_COPIES, Parameters};
use super::scoring::{BREAKPOINT, Scoring};
use super::segment::{self, Segment};

use crate::error::Result;
use crate::index::Index;
use crate::index::construction::IndexBuilder;
use crate::search::{Mode, Options, Search};
use crate::seq::{Side, Strand};

/// Nodes that differ in more than this share of their paired columns are distant.
const DISTANT: f64 = 0.1;
/// Chance scores more between distant nodes.
const DISTANT_BREAKPOINT: i64 = BREAKPOINT * 5 / 4;
/// How many short anchors are tried: to tell distant nodes from unrelated ones, and then to align them.
const TRIAL_ANCHORS: usize = 256;
const COLUMNS_PER_SHORT_ANCHOR: usize = 64;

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

    fn contig(&self, contig: u64) -> RecordStretch {
        RecordStretch::whole(contig, self.ends[contig as usize] - self.start(contig))
    }

    /// The `len` columns from `column` on, in their contig.
    fn stretch(&self, column: usize, len: usize) -> RecordStretch {
        let contig = self.ends.partition_point(|&end| end <= column) as u64;
        self.contig(contig).part(column - self.start(contig), len)
    }
}

impl Readable for Contigs<'_> {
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

/// Aligns two nodes along `anchors`, which are their MUMs, and then along the repeats that are left.
pub(crate) fn pair(first: Contigs, second: Contigs, anchors: Vec<Pairing>) -> Result<Vec<Pairing>> {
    let (sides, parameters) = ([first, second], &Parameters::default());
    let comparison = PairComparison {
        genomes: GenomePair([&first, &second]),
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
    cover.add(comparison, anchors.clone(), AnchorCopies::One)?;

    add_repeats(&mut cover, comparison, sides)?;
    if seems_distant(&cover.segments, sides)
        && let Some(better) = cover_distant(comparison, sides, &anchors, &cover)?
    {
        cover = better;
    }

    let segments = cover.segments.iter();
    Ok(segments
        .flat_map(|segment| pairings(sides, segment))
        .collect())
}

/// Whether the scores for close genomes may have missed much.
fn seems_distant(segments: &[Segment], [first, second]: [Contigs; 2]) -> bool {
    let shorter = first.columns.len().min(second.columns.len());
    let paired: usize = segments
        .iter()
        .map(|segment| segment.end.0 - segment.start.0)
        .sum();
    10 * paired < shorter || 10 * paired < 9 * shorter && divergence(segments) > DISTANT
}

/// Aligns anew with the scores for distant genomes, and on shorter anchors too. `None` if they seem
/// unrelated: the `close` alignment is empty, and the longest of those anchors lead nowhere.
fn cover_distant(
    comparison: PairComparison,
    sides: [Contigs; 2],
    unique: &[Anchor],
    close: &Cover,
) -> Result<Option<Cover>> {
    let comparison = PairComparison {
        scoring: Scoring::DISTANT,
        breakpoint: DISTANT_BREAKPOINT,
        ..comparison
    };
    let longer = sides[0].columns.len().max(sides[1].columns.len());
    // Chance gives a match of this length once in about a hundred columns.
    let min_match = (longer.ilog2() as usize / 2 + 4).max(10);
    let parameters = &Parameters {
        min_match,
        ..Parameters::default()
    };
    let on_short = PairComparison {
        parameters,
        ..comparison
    };
    let mut cover = Cover::new(&Side::BOTH);
    if close.segments.is_empty() {
        add_short(&mut cover, on_short, sides, TRIAL_ANCHORS)?;
        if cover.segments.is_empty() {
            return Ok(None);
        }
    }
    cover.add(comparison, unique.to_vec(), AnchorCopies::One)?;
    add_short(
        &mut cover,
        on_short,
        sides,
        sides[1].columns.len() / COLUMNS_PER_SHORT_ANCHOR,
    )?;
    add_repeats(&mut cover, comparison, sides)?;
    Ok(Some(cover))
}

/// Anchors what is left on matches of few copies, and then on any one copy.
fn add_repeats(cover: &mut Cover, comparison: PairComparison, sides: [Contigs; 2]) -> Result<()> {
    let Some(rest) = Rest::new(cover, sides, comparison.parameters.min_match)? else {
        return Ok(());
    };
    cover.add(
        comparison,
        rest.anchors(cover, Mode::MaxMatch)?,
        AnchorCopies::Few,
    )?;
    cover.add(
        comparison,
        rest.anchors(cover, Mode::Mem)?,
        AnchorCopies::Many,
    )
}

/// Anchors what is left on the longest of its short unique matches.
fn add_short(
    cover: &mut Cover,
    comparison: PairComparison,
    sides: [Contigs; 2],
    count: usize,
) -> Result<()> {
    let Some(rest) = Rest::new(cover, sides, comparison.parameters.min_match)? else {
        return Ok(());
    };
    let mut anchors = rest.anchors(cover, Mode::Mum)?;
    anchors.sort_by_key(|anchor| std::cmp::Reverse(anchor.diagonal.len));
    anchors.truncate(count);
    cover.add(comparison, anchors, AnchorCopies::Few)
}

/// An index of what is left of the first node.
struct Rest<'a> {
    sides: [Contigs<'a>; 2],
    min_length: usize,
    stretches: Vec<RecordStretch>,
    index: Index,
}

impl<'a> Rest<'a> {
    /// `None` if either node has no room left for a match.
    fn new(cover: &Cover, sides: [Contigs<'a>; 2], min_length: usize) -> Result<Option<Self>> {
        let [stretches, query] = Side::BOTH.map(|side| left(cover, sides, side, min_length));
        if stretches.is_empty() || query.is_empty() {
            return Ok(None);
        }
        let index = IndexBuilder::new()
            .add_packed(&anchors::excerpt(&sides[0], &stretches)?)
            .build()?;
        Ok(Some(Self {
            sides,
            min_length,
            stretches,
            index,
        }))
    }

    /// The matches of what `cover` leaves of the second node.
    fn anchors(&self, cover: &Cover, mode: Mode) -> Result<Vec<Anchor>> {
        let options = Options {
            min_length: self.min_length,
            mode,
            max_occurrences: (mode == Mode::MaxMatch).then_some(FEW_COPIES),
            ..Options::default()
        };
        let query = left(cover, self.sides, Side::Query, self.min_length);
        let matches = Search::new(&self.index, &options)?
            .collect(&anchors::excerpt(&self.sides[1], &query)?)?;
        let wanted = matches
            .iter()
            .filter(|found| mode != Mode::Mem || !found.is_unique());
        let anchors = wanted.map(|found| {
            let (_, RecordStretch { record, range, .. }) = anchors::in_index(&self.index, found)?;
            let place = self.stretches[record as usize].part(range.start, range.len());
            Ok(Anchor::new(
                place,
                anchors::in_query(&query, found),
                found.strand(),
            ))
        });
        anchors.collect()
    }
}

/// The stretches of one side that `cover` does not hold.
fn left(cover: &Cover, sides: [Contigs; 2], side: Side, min_length: usize) -> Vec<RecordStretch> {
    let (contigs, held) = (sides[side as usize], segment::held(&cover.segments, side));
    let all =
        (0..contigs.ends.len() as u64).flat_map(|contig| contigs.contig(contig).outside(&held));
    all.filter(|stretch| stretch.range.len() >= min_length)
        .collect()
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
