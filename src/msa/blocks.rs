//! Cuts a node's columns into blocks: ranges in which each genome has at most one collinear stretch.

use std::ops::Range;

use rayon::prelude::*;

use super::flags::Flag;
use super::node::{AlignedGenome, AlignedRecord, Node, Representative, Ungapped};
use crate::pairwise::column::complement_letter;
use crate::seq::ranges;

/// A longer gap in a row ends the block.
const MAX_GAP: usize = 100;
/// Fewer columns than this join a neighbouring block that has all their rows.
const SMALL: usize = 30;

/// A run, and where its bases are.
#[derive(Clone, Copy)]
struct Placed {
    run: Ungapped,
    record: u32,
    /// Its first base in the record.
    start: u32,
    /// Runs of one genome that may share a row have the same number.
    stretch: u32,
}

impl Placed {
    /// The record's positions in those of `columns` that it has.
    fn bases(&self, columns: &Range<usize>) -> Range<usize> {
        let own = self.run.columns();
        let common = own.start.max(columns.start)..own.end.min(columns.end);
        self.run.bases_in(self.start as usize, common)
    }

    fn leads_to(&self, next: &Self, representative: &Representative) -> bool {
        let (earlier, later) = if self.run.reverse {
            (next, self)
        } else {
            (self, next)
        };
        (self.record, self.run.reverse) == (next.record, next.run.reverse)
            && earlier.start + earlier.run.len == later.start
            && next.run.columns().start - self.run.columns().end <= MAX_GAP
            && representative.contig_of(self.run.column as usize)
                == representative.contig_of(next.run.column as usize)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) columns: Range<usize>,
    /// It reads from its last column to its first, so that its first row is on the forward strand.
    flipped: bool,
}

impl Block {
    /// The block in parts of at most `width` columns, from left to right.
    pub(crate) fn windows(&self, width: usize) -> impl Iterator<Item = Self> {
        let Range { start, end } = self.columns;
        (0..end - start).step_by(width).map(move |from| {
            let to = (from + width).min(end - start);
            let columns = if self.flipped {
                end - to..end - from
            } else {
                start + from..start + to
            };
            Self { columns, ..*self }
        })
    }
}

/// A genome's bases in a block. There is at least one.
pub(crate) struct BlockRow<'a> {
    pub(crate) genome: usize,
    /// The record's number in its genome.
    pub(crate) record: usize,
    pub(crate) source: &'a AlignedRecord,
    /// 0-based, on the record's forward strand.
    pub(crate) bases: Range<usize>,
    pub(crate) reverse: bool,
    runs: &'a [Placed],
}

impl BlockRow<'_> {
    /// Replaces `text` with a letter or `-` for each column of the row's block.
    pub(crate) fn spell(&self, block: &Block, text: &mut Vec<u8>) {
        let columns = &block.columns;
        text.clear();
        text.resize(columns.len(), b'-');
        for placed in self.runs {
            let (bases, own) = (placed.bases(columns), placed.run.columns());
            let at = if block.flipped {
                columns.end.saturating_sub(own.end)
            } else {
                own.start.saturating_sub(columns.start)
            };
            let cells = &mut text[at..at + bases.len()];
            self.source.letters.spell(bases.start, cells);
            if self.reverse {
                cells.reverse();
                (cells.iter_mut()).for_each(|cell| *cell = complement_letter(*cell));
            }
        }
    }
}

/// A node as blocks, in the order of its first genome, then of its second, and so on.
pub(crate) struct Blocks<'a> {
    pub(crate) node: &'a Node,
    /// Each genome's runs, by column.
    placed: Vec<Vec<Placed>>,
    pub(crate) blocks: Vec<Block>,
}

impl<'a> Blocks<'a> {
    pub(crate) fn new(node: &'a Node) -> Self {
        let members = node.members.par_iter();
        let mut all = Self {
            node,
            placed: members
                .map(|member| place(member, &node.representative))
                .collect(),
            blocks: Vec::new(),
        };
        let mut blocks = all.cut();
        for block in &mut blocks {
            block.flipped = all.rows(block).next().is_some_and(|row| row.reverse);
        }
        blocks.sort_by_cached_key(|block| {
            let first = all.rows(block).next();
            first.map(|row| (row.genome, row.record, row.bases.start))
        });
        all.blocks = blocks;
        all
    }

    /// Cuts where any genome's stretch begins or ends.
    fn cut(&self) -> Vec<Block> {
        let mut cuts = Vec::new();
        for placed in &self.placed {
            for stretch in placed.chunk_by(|left, right| left.stretch == right.stretch) {
                let (first, last) = (stretch[0].run, stretch[stretch.len() - 1].run);
                cuts.extend([first.columns().start, last.columns().end]);
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        let (mut blocks, mut held): (Vec<Block>, Vec<_>) = Default::default();
        for ends in cuts.windows(2) {
            let next = Block {
                columns: ends[0]..ends[1],
                flipped: false,
            };
            let rows = self.rows(&next);
            let stretches: Vec<_> = rows.map(|row| (row.genome, row.runs[0].stretch)).collect();
            let within =
                |few: &[_], many: &[_]| few.iter().all(|one| many.binary_search(one).is_ok());
            match blocks.last_mut() {
                Some(last) if next.columns.len() < SMALL && within(&stretches, &held) => {
                    last.columns.end = ends[1];
                    continue;
                }
                Some(last) if last.columns.len() < SMALL && within(&held, &stretches) => {
                    last.columns.end = ends[1];
                }
                _ => blocks.push(next),
            }
            held = stretches;
        }
        blocks
    }

    /// In the order of the genomes.
    pub(crate) fn rows(&self, block: &Block) -> impl Iterator<Item = BlockRow<'_>> + use<'_> {
        let Block { columns, flipped } = block.clone();
        self.placed
            .iter()
            .enumerate()
            .filter_map(move |(genome, placed)| {
                let first = placed.partition_point(|run| run.run.columns().end <= columns.start);
                let count =
                    placed[first..].partition_point(|run| run.run.columns().start < columns.end);
                let runs = &placed[first..first + count];
                let (left, right) = (runs.first()?.bases(&columns), runs.last()?.bases(&columns));
                let record = runs[0].record as usize;
                Some(BlockRow {
                    genome,
                    record,
                    source: &self.node.members[genome].records[record],
                    bases: left.start.min(right.start)..left.end.max(right.end),
                    reverse: runs[0].run.reverse != flipped,
                    runs,
                })
            })
    }

    /// The blocks that have a row of every unflagged genome, less the sorted `masked` columns.
    pub(crate) fn core(&self, flags: &[Flag], masked: &[Range<usize>]) -> Vec<Block> {
        let parts = self.blocks.iter().flat_map(|block| {
            let mut parts = ranges::outside(masked, block.columns.clone());
            if block.flipped {
                parts.reverse();
            }
            parts.into_iter().map(|columns| Block { columns, ..*block })
        });
        let is_sound = |genome: &usize| flags[*genome] == Flag::Ok;
        let sound = (0..flags.len()).filter(is_sound).count();
        let held = |part: &Block| {
            self.rows(part)
                .map(|row| row.genome)
                .filter(is_sound)
                .count()
        };
        parts.filter(|part| held(part) == sound).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.blocks.len()
    }
}

fn place(member: &AlignedGenome, representative: &Representative) -> Vec<Placed> {
    let runs = member.records.iter().map(|record| record.runs.len());
    let mut placed = Vec::with_capacity(runs.sum());
    for (record, AlignedRecord { runs, .. }) in (0..).zip(&member.records) {
        let mut start = 0;
        for &run in runs {
            placed.push(Placed {
                run,
                record,
                start,
                stretch: 0,
            });
            start += run.len;
        }
    }
    placed.sort_by_key(|placed| placed.run.column);
    for at in 1..placed.len() {
        let last = placed[at - 1];
        placed[at].stretch = last.stretch + u32::from(!last.leads_to(&placed[at], representative));
    }
    placed
}
