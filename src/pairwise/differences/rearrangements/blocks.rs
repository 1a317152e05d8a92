//! The order of one-to-one alignments in both genomes.

use std::ops::Range;

use crate::pairwise::differences::findings::RearrangementKind;
use crate::pairwise::differences::runs::LONG;
use crate::pairwise::differences::synteny::Outline;
use crate::seq::{Side, Strand};

/// A block counts as the first or last of its record if fewer aligned bases lie beyond it. The ends
/// of contigs often hold a little of a repeat, which may have been paired with any copy.
const END_SLACK: usize = 200;

/// The share of a record past which a forward block is never called an inversion.
const BACKBONE_PERCENT: usize = 75;

/// A way along the forward strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Left,
    Right,
}

impl Way {
    pub(super) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(super) fn opposite(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    /// The same way in the other genome, across an alignment on `strand`.
    pub(super) fn across(self, strand: Strand) -> Self {
        match strand {
            Strand::Forward => self,
            Strand::Reverse => self.opposite(),
        }
    }
}

/// Where a block lies in one genome.
#[derive(Clone)]
pub(super) struct Locus {
    pub(super) record: usize,
    pub(super) range: Range<usize>,
    /// The weight of all blocks of the record.
    record_weight: usize,
    /// The next block of the record in each direction.
    neighbours: [Option<usize>; 2],
    /// Whether the record's aligned sequence ends there, in each direction.
    is_outermost: [bool; 2],
}

impl Locus {
    pub(super) fn neighbour(&self, direction: Way) -> Option<usize> {
        self.neighbours[direction as usize]
    }

    pub(super) fn is_outermost(&self, direction: Way) -> bool {
        self.is_outermost[direction as usize]
    }

    pub(super) fn edge(&self, direction: Way) -> usize {
        [self.range.start, self.range.end][direction as usize]
    }
}

/// An alignment, or several that follow each other in both genomes.
#[derive(Clone)]
pub(super) struct CollinearBlock {
    loci: [Locus; 2],
    pub(super) strand: Strand,
    /// The aligned bases of the reference.
    pub(super) weight: usize,
}

impl CollinearBlock {
    pub(super) fn on(&self, side: Side) -> &Locus {
        &self.loci[side as usize]
    }

    /// Whether it is most of its record in both genomes, and runs forward. To turn such a block gives the
    /// same sequence as to exchange the ends of the record, which is what chromosomes often do.
    pub(super) fn is_backbone(&self) -> bool {
        let is_most = |locus: &Locus| 100 * self.weight > BACKBONE_PERCENT * locus.record_weight;
        self.strand == Strand::Forward && self.loci.iter().all(is_most)
    }

    pub(super) fn as_event(&self, kind: RearrangementKind) -> Event {
        Event {
            kind,
            records: self.loci.each_ref().map(|locus| locus.record),
            ranges: self.loci.each_ref().map(|locus| locus.range.clone()),
            strand: self.strand,
        }
    }
}

/// A rearrangement, in positions that count through all records.
pub(super) struct Event {
    pub(super) kind: RearrangementKind,
    pub(super) records: [usize; 2],
    pub(super) ranges: [Range<usize>; 2],
    pub(super) strand: Strand,
}

/// Blocks that are linked to their neighbours in both genomes. They are numbered in the reference's
/// order, which does not depend on how the query is written.
pub(super) struct CollinearBlocks(Vec<Option<CollinearBlock>>);

impl std::ops::Index<usize> for CollinearBlocks {
    type Output = CollinearBlock;

    fn index(&self, number: usize) -> &CollinearBlock {
        self.0[number]
            .as_ref()
            .expect("no link leads to a block that is gone")
    }
}

impl CollinearBlocks {
    /// Outlines that are out of place and too short to be a
    /// rearrangement are left out.
    pub(super) fn new<'a>(outlines: impl Iterator<Item = &'a Outline>) -> Self {
        let blocks = outlines.map(|outline| CollinearBlock {
            loci: Side::BOTH.map(|side| Locus {
                record: outline.records[side as usize],
                range: outline.ranges[side as usize].clone(),
                record_weight: 0,
                neighbours: [None; 2],
                is_outermost: [false; 2],
            }),
            strand: outline.strand,
            weight: outline.ranges[0].len(),
        });
        let mut blocks: Vec<_> = blocks.collect();
        blocks.sort_by_key(|block| (block.loci[0].record, block.loci[0].range.start));
        for side in Side::BOTH {
            link(&mut blocks, side);
        }
        let mut linked = Self(blocks.into_iter().map(Some).collect());
        for number in 0..linked.0.len() {
            let is_in_place = |way| linked.collinear(number, Side::Query, way).is_some();
            if linked[number].weight < LONG && !Way::BOTH.into_iter().any(is_in_place) {
                linked.remove(number);
            }
        }
        linked
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&number| self.has(number))
    }

    pub(super) fn has(&self, number: usize) -> bool {
        self.0[number].is_some()
    }

    /// A block's neighbour on `side`, if it is the same neighbour on the other side.
    pub(super) fn collinear(&self, number: usize, side: Side, way: Way) -> Option<usize> {
        self.collinear_on(number, side, way, self[number].strand)
    }

    /// The same, if the block were on `strand`.
    pub(super) fn collinear_on(
        &self,
        number: usize,
        side: Side,
        way: Way,
        strand: Strand,
    ) -> Option<usize> {
        let block = &self[number];
        let next = block.on(side).neighbour(way)?;
        let other = block.on(side.other()).neighbour(way.across(strand));
        (other == Some(next) && self[next].strand == strand).then_some(next)
    }

    /// Takes a block out, so that its neighbours meet.
    pub(super) fn remove(&mut self, number: usize) -> CollinearBlock {
        let gone = self.0[number].take().expect("a block is removed once");
        for (side, locus) in gone.loci.iter().enumerate() {
            for way in Way::BOTH {
                if let Some(next) = locus.neighbour(way) {
                    let back = way.opposite();
                    self.get_mut(next).loci[side].neighbours[back as usize] = locus.neighbour(back);
                }
            }
        }
        gone
    }

    pub(super) fn set_strand(&mut self, number: usize, strand: Strand) {
        self.get_mut(number).strand = strand;
    }

    /// Makes a block take in all its collinear neighbours.
    pub(super) fn grow(&mut self, number: usize) {
        for way in Way::BOTH {
            while let Some(next) = self.collinear(number, Side::Reference, way) {
                let gone = self.remove(next);
                let block = self.get_mut(number);
                block.weight += gone.weight;
                let ways = [way, way.across(gone.strand)];
                for ((locus, gone), way) in block.loci.iter_mut().zip(gone.loci).zip(ways) {
                    locus.range = locus.range.start.min(gone.range.start)
                        ..locus.range.end.max(gone.range.end);
                    locus.is_outermost[way as usize] = gone.is_outermost(way);
                }
            }
        }
    }

    fn get_mut(&mut self, number: usize) -> &mut CollinearBlock {
        self.0[number]
            .as_mut()
            .expect("no link leads to a block that is gone")
    }
}

fn link(blocks: &mut [CollinearBlock], side: Side) {
    let place = |(number, block): (usize, &CollinearBlock)| {
        (block.on(side).record, block.on(side).range.start, number)
    };
    let mut order: Vec<_> = blocks.iter().enumerate().map(place).collect();
    order.sort_unstable();
    for record in order.chunk_by_mut(|a, b| a.0 == b.0) {
        let weight = record
            .iter()
            .map(|&(_, _, number)| blocks[number].weight)
            .sum();
        for way in Way::BOTH {
            let (mut last, mut beyond) = (None, 0);
            for &(_, _, number) in record.iter() {
                let locus = &mut blocks[number].loci[side as usize];
                locus.record_weight = weight;
                locus.neighbours[way as usize] = last.replace(number);
                locus.is_outermost[way as usize] = beyond < END_SLACK;
                beyond += blocks[number].weight;
            }
            record.reverse();
        }
    }
}
