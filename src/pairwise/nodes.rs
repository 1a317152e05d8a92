//! Pairs the columns of two nodes of a progressive alignment, one to one.

use std::cmp::Reverse;
use std::ops::Range;

use super::anchors::{Anchor, CrowdedWords, Finder, Stretch, excerpt};
use super::column::Column;
use super::extension::Comparison;
use super::frame::GenomePair;
use super::parameters::Parameters;
use super::records::Records;
use super::rounds::Rounds;
use super::scoring::{COLUMNS_PER_SHORT_ANCHOR, Scoring, TRIAL_ANCHORS};
use super::segment::Segment;
use crate::error::Result;
use crate::index::construction::IndexBuilder;
use crate::search::Mode;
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
        self.ends[..contig as usize].last().copied().unwrap_or(0)
    }

    /// The `len` columns from `column` on, in their contig.
    fn stretch(&self, column: usize, len: usize) -> Stretch {
        let contig = self.ends.partition_point(|&end| end <= column) as u64;
        let start = column - self.start(contig);
        Stretch::new(contig, start..start + len)
    }
}

impl Records for Contigs<'_> {
    fn count(&self) -> u64 {
        self.ends.len() as u64
    }

    fn name(&self, _: u64) -> Result<&[u8]> {
        Ok(b"")
    }

    fn length(&self, contig: u64) -> Result<u64> {
        Ok((self.ends[contig as usize] - self.start(contig)) as u64)
    }

    fn codes(&self, contig: u64, range: Range<u64>) -> Result<Vec<u8>> {
        Ok(self
            .columns(contig, range)?
            .into_iter()
            .map(Column::code)
            .collect())
    }

    fn columns(&self, contig: u64, range: Range<u64>) -> Result<Vec<Column>> {
        Ok(self.columns[self.start(contig)..][range.start as usize..range.end as usize].to_vec())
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
    let mums = Vec::from_iter(anchors.into_iter().map(|mum| {
        let sides = (
            first.stretch(mum.first, mum.len),
            second.stretch(mum.second, mum.len),
        );
        Anchor::new(sides.0, sides.1, Strand::reverse_if(mum.reverse))
    }));
    let (genomes, min_match) = (
        GenomePair([&first, &second]),
        Parameters::default().min_match,
    );
    let begin = |scoring| {
        let records = std::iter::once(0..second.count()).collect();
        Rounds::new(
            Comparison {
                genomes,
                scoring,
                min_match,
            },
            &Side::BOTH,
            records,
        )
    };
    let mut rounds = begin(Scoring::CLOSE);
    rounds.add(vec![mums.clone()])?;
    add_repeats(&mut rounds)?;

    let lengths = [first, second].map(|node| node.columns.len());
    let close = &rounds.covers[0].segments;
    if seems_distant(close, lengths[0].min(lengths[1])) {
        // Chance gives a match of this length once in about a hundred columns.
        let short = (lengths[0].max(lengths[1]).ilog2() as usize / 2 + 4).max(10);
        let mut distant = begin(Scoring::DISTANT);
        if close.is_empty() {
            add_short(&mut distant, short, TRIAL_ANCHORS)?;
        }
        // Otherwise they are unrelated, and more anchors would only cost time.
        if !(close.is_empty() && distant.covers[0].segments.is_empty()) {
            distant.add(vec![mums])?;
            add_short(&mut distant, short, lengths[1] / COLUMNS_PER_SHORT_ANCHOR)?;
            add_repeats(&mut distant)?;
            rounds = distant;
        }
    }

    let pairings = rounds.covers[0].segments.iter().flat_map(|segment| {
        let frame = segment.frame;
        segment.diagonals().into_iter().map(move |run| Pairing {
            first: first.start(frame.reference) + run.a,
            second: second.start(frame.query.into())
                + frame.turn(Side::Query, run.b..run.end().1).start,
            len: run.len,
            reverse: frame.strand == Strand::Reverse,
        })
    });
    Ok(pairings.collect())
}

/// Whether the scores for close genomes may have missed much: they pair under a tenth of the `shorter`
/// node, or under nine tenths while over a tenth of the pairs differ.
fn seems_distant(segments: &[Segment], shorter: usize) -> bool {
    let paired: usize = segments.iter().map(|one| one.end.0 - one.start.0).sum();
    let pairs = |sign: i64| -> usize {
        let steps = segments.iter().flat_map(|segment| &segment.steps);
        let steps = steps.filter(|step| step.is_paired() && step.score.signum() == sign);
        steps.map(|step| step.len as usize).sum()
    };
    10 * paired < shorter || 10 * paired < 9 * shorter && 9 * pairs(-1) > pairs(1)
}

/// Runs a round on the anchors that `find` gives in an index of what is left of the first node. A repeat
/// has few copies there, since those that are aligned are gone.
fn add_from_rest(
    rounds: &mut Rounds,
    find: impl Fn(&Rounds, &Finder) -> Result<Vec<Vec<Anchor>>>,
) -> Result<()> {
    let stretches = rounds.free(Side::Reference)?.concat();
    if stretches.is_empty() || rounds.free(Side::Query)?[0].is_empty() {
        return Ok(());
    }
    let Comparison {
        genomes, min_match, ..
    } = rounds.comparison;
    let rest = excerpt(genomes.of(Side::Reference), &stretches)?;
    let index = IndexBuilder::new().add_packed(&rest).build()?;
    let finder = Finder::new(
        &index,
        &Parameters {
            min_match,
            ..Parameters::default()
        },
    )?;
    rounds.add(find(rounds, &finder.of_excerpt(&stretches))?)
}

fn add_repeats(rounds: &mut Rounds) -> Result<()> {
    add_from_rest(rounds, |rounds, finder| {
        rounds.anchors_with_repeats(finder, &CrowdedWords::default())
    })
}

/// Runs a round on the `count` longest MUMs of at least `min_match` bases in what is left.
fn add_short(rounds: &mut Rounds, min_match: usize, count: usize) -> Result<()> {
    let usual = std::mem::replace(&mut rounds.comparison.min_match, min_match);
    add_from_rest(rounds, |rounds, finder| {
        let query = rounds.comparison.genomes.of(Side::Query);
        let mut lists =
            finder.in_stretches(query, &rounds.free(Side::Query)?, (Mode::Mum, None))?;
        lists[0].sort_by_key(|anchor| Reverse(anchor.len));
        lists[0].truncate(count);
        Ok(lists)
    })?;
    rounds.comparison.min_match = usual;
    Ok(())
}
