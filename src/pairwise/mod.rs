//! Pairs the columns of two representatives, one to one, across rearrangements.
//!
//! Chains of anchors are aligned from the strongest down, and each takes the columns it pairs. So a
//! repeat goes to the copy in its own context, and a chain to another copy finds nothing left.

mod aligner;
mod alignment;
mod banded;
mod chain;
mod cigar;
pub(crate) mod column;
pub(crate) mod delta_filter;
pub(crate) mod differences;
mod fill;
mod parameters;
mod path;
mod score;
mod seed;
pub(crate) mod select;
#[cfg(test)]
mod tests;

/// The types that `formats` and `picture` may name.
pub(crate) mod results {
    pub(crate) use super::alignment::Alignment;
    pub(crate) use super::cigar::{Cigar, CigarRun, Operation};
    pub(crate) use super::delta_filter::Outline;
    pub(crate) use super::differences::results::*;
}

pub(crate) use self::results::{Alignment, Cigar, CigarRun, Operation};

use std::cmp::Reverse;
use std::collections::BTreeMap;

use self::column::Column;
use self::fill::Filler;
use self::path::{Diagonal, Point, Sides};
use self::score::MATCH;
use crate::error::Result;

pub(crate) use self::aligner::Aligner;
pub(crate) use self::parameters::{Anchors, Keep, Parameters};

/// Columns of the first side, paired one to one with as many of the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pairing {
    /// The lowest column on each side.
    pub(crate) first: usize,
    pub(crate) second: usize,
    pub(crate) len: usize,
    /// The second's columns run backwards, complemented.
    pub(crate) reverse: bool,
}

pub(crate) struct Paired {
    pub(crate) pairings: Vec<Pairing>,
    pub(crate) surplus: [Vec<std::ops::Range<usize>>; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct Contigs<'a> {
    pub(crate) columns: &'a [Column],
    pub(crate) ends: &'a [usize],
}

impl Contigs<'_> {
    fn contig(&self, number: usize) -> std::ops::Range<usize> {
        number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]
    }

    fn contig_of(&self, column: usize) -> usize {
        self.ends.partition_point(|&end| end <= column)
    }
}

/// The longest gap in a chain.
const REACH: usize = 5000;
/// The longest gap that is searched between two alignments that follow each other.
const MAX_BRIDGE: usize = 200_000;
/// Chains with this many matched bases come before the gaps between chains, and others after.
const STRONG_CHAIN: i64 = 1000;
/// The score that a stretch of a chain needs to count as homologous, and the loss that ends one.
const ENTRY: i64 = 25 * MATCH as i64;
/// The score that justifies a breakpoint.
const BREAKPOINT: i64 = 80 * MATCH as i64;

/// A contig of each side, and the strand of the second. Every path lies in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Frame {
    contigs: (usize, usize),
    reverse: bool,
}

pub(crate) fn pair(first: Contigs, second: Contigs, anchors: Vec<Pairing>) -> Result<Paired> {
    let mut pairer = Pairer::new(first, second);
    let chains = pairer.chains(anchors);
    let strong = chains.partition_point(|&(score, ..)| score >= STRONG_CHAIN);
    for some in [&chains[..strong], &chains[strong..]] {
        for (_, frame, anchors) in some {
            pairer.align(*frame, anchors);
        }
        pairer.bridge();
    }
    Ok(Paired {
        pairings: pairer.pairings,
        surplus: Default::default(),
    })
}

/// An alignment that has been accepted.
#[derive(Clone, Copy)]
struct Span {
    frame: Frame,
    start: Point,
    end: Point,
    /// The gap after it has been searched.
    searched: bool,
}

struct Pairer<'a> {
    first: Contigs<'a>,
    second: Contigs<'a>,
    /// The first's columns and both strands of the second's, less those that are taken.
    a: Vec<Column>,
    b: [Vec<Column>; 2],
    spans: Vec<Span>,
    pairings: Vec<Pairing>,
}

impl<'a> Pairer<'a> {
    fn new(first: Contigs<'a>, second: Contigs<'a>) -> Self {
        let complements = second
            .columns
            .iter()
            .rev()
            .map(|column| column.complement());
        Self {
            first,
            second,
            a: first.columns.to_vec(),
            b: [second.columns.to_vec(), complements.collect()],
            spans: Vec::new(),
            pairings: Vec::new(),
        }
    }

    fn sides(&self, frame: Frame) -> Sides<'_> {
        Sides {
            a: &self.a,
            b: &self.b[usize::from(frame.reverse)],
        }
    }

    /// Turns the start of some of the second's columns from the forward strand to a frame's, or back.
    fn turn(&self, start: usize, len: usize, reverse: bool) -> usize {
        if reverse {
            self.second.columns.len() - start - len
        } else {
            start
        }
    }

    /// The chains of every frame, the strongest first.
    fn chains(&self, anchors: Vec<Pairing>) -> Vec<(i64, Frame, Vec<Diagonal>)> {
        let mut frames: BTreeMap<Frame, Vec<Diagonal>> = BTreeMap::new();
        for Pairing {
            first,
            second,
            len,
            reverse,
        } in anchors
        {
            let contigs = (self.first.contig_of(first), self.second.contig_of(second));
            let anchor = Diagonal::at((first, self.turn(second, len, reverse)), len);
            frames
                .entry(Frame { contigs, reverse })
                .or_default()
                .push(anchor);
        }
        let mut chains = Vec::new();
        for (frame, mut anchors) in frames {
            anchors.sort_unstable();
            let found = chain::all(&anchors, REACH).into_iter();
            chains.extend(found.map(|(score, chain)| (score, frame, chain)));
        }
        chains.sort_by_key(|&(score, ..)| Reverse(score));
        chains
    }

    fn align(&mut self, frame: Frame, anchors: &[Diagonal]) {
        let sides = self.sides(frame);
        let mut free = Vec::with_capacity(anchors.len());
        (anchors.iter()).for_each(|&anchor| sides.push_free(anchor, &mut free));
        if free.is_empty() {
            return;
        }
        let (a, b) = (
            self.first.contig(frame.contigs.0),
            self.second.contig(frame.contigs.1),
        );
        let b_start = self.turn(b.start, b.len(), frame.reverse);
        let mut filler = Filler::new(sides);
        filler.chain(&free, (a.start, b_start), (a.end, b_start + b.len()));
        // A short contig that aligns whole makes no breakpoint.
        let whole = a.len().min(b.len()) as i64 * i64::from(MATCH) * 2 / 3;
        let (stretches, score) = sides.homologous(&filler.path, ENTRY.min(whole), false);
        if score >= BREAKPOINT.min(whole) {
            self.accept(frame, stretches, true);
        }
    }

    /// Aligns the gaps between alignments that follow each other on both sides.
    fn bridge(&mut self) {
        self.spans.sort_by_key(|span| (span.frame, span.start));
        for number in 1..self.spans.len() {
            let (last, next) = (self.spans[number - 1], self.spans[number]);
            let (from, to) = (last.end, next.start);
            let near = |from, to| from < to && to - from <= MAX_BRIDGE;
            if last.searched
                || last.frame != next.frame
                || !near(from.0, to.0)
                || !near(from.1, to.1)
            {
                continue;
            }
            self.spans[number - 1].searched = true;
            let sides = self.sides(last.frame);
            let mut filler = Filler::new(sides);
            filler.bridge(from, to);
            // Only a path that touches both alignments is held by them.
            let path = &filler.path;
            let held = path.first().is_some_and(|first| first.start() == from)
                && path.last().is_some_and(|last| last.end() == to);
            let (stretches, _) = sides.homologous(path, ENTRY, held);
            self.accept(last.frame, stretches, false);
        }
    }

    /// Takes the columns of `stretches`. The gaps between them have been searched.
    fn accept(&mut self, frame: Frame, stretches: Vec<Vec<Diagonal>>, open_ended: bool) {
        for (number, stretch) in stretches.iter().enumerate() {
            let (start, end) = (stretch[0].start(), stretch[stretch.len() - 1].end());
            let (strand, len) = (usize::from(frame.reverse), end.1 - start.1);
            let opposite = self.turn(start.1, len, true);
            self.a[start.0..end.0].fill(Column::TAKEN);
            self.b[strand][start.1..end.1].fill(Column::TAKEN);
            self.b[1 - strand][opposite..opposite + len].fill(Column::TAKEN);
            self.spans.push(Span {
                frame,
                start,
                end,
                searched: !open_ended || number + 1 < stretches.len(),
            });
            for &Diagonal { a, b, len } in stretch {
                self.pairings.push(Pairing {
                    first: a,
                    second: self.turn(b, len, frame.reverse),
                    len,
                    reverse: frame.reverse,
                });
            }
        }
    }
}
