//! Collinear alignments as lists of their equal columns.
//!
//! In this form a SNP, an indel of any length and the gap between two alignments are all the same
//! thing: what lies between one run of equal columns and the next.

use std::ops::Range;

use crate::pairwise::alignment::Alignment;
use crate::pairwise::cigar::{Cigar, Operation};
use crate::seq::dna::OTHER;
use crate::seq::{GenomeId, PackedGenome, Side, Strand};

/// The shortest indel that is a structural variant, and the shortest rearrangement.
pub(crate) const LONG: usize = 50;

/// The reference and the query.
pub(super) type Genomes<'a> = [&'a PackedGenome; 2];

/// Columns whose two bases are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EqualRun {
    /// In the reference and in the query. A position counts through all records of its genome, and
    /// is negated where the run reads the reverse strand, so that it always rises along a path.
    pub(crate) start: [i64; 2],
    pub(crate) len: i64,
}

impl EqualRun {
    pub(super) fn end(self) -> [i64; 2] {
        self.start.map(|start| start + self.len)
    }

    /// The letters of each genome between it and a later run.
    pub(crate) fn gap(self, next: Self) -> [usize; 2] {
        [0, 1].map(|side| (next.start[side] - self.end()[side]) as usize)
    }

    /// The same columns, read from the other end.
    pub(super) fn flipped(self) -> Self {
        let start = self.end().map(|end| -end);
        Self { start, ..self }
    }
}

/// Runs that follow each other in one record of each genome.
#[derive(Clone, Debug)]
pub(super) struct Path {
    pub(super) records: [usize; 2],
    /// The strand that it reads in each genome. That of the reference is forward unless it is flipped.
    pub(super) strands: [Strand; 2],
    pub(super) runs: Vec<EqualRun>,
    /// Whether its two sides are surely the same copy, so that it may be said to have moved.
    pub(super) is_placed: bool,
}

/// Whether a gap between two runs is a structural variant.
pub(super) fn is_long(gap: [usize; 2]) -> bool {
    gap[0].max(gap[1]) >= LONG
}

/// Positions as a path on `strand` counts them, from a range of the forward strand.
fn signed(range: Range<usize>, strand: Strand) -> Range<i64> {
    match strand {
        Strand::Forward => range.start as i64..range.end as i64,
        Strand::Reverse => -(range.end as i64)..-(range.start as i64),
    }
}

/// Turns codes into those of the other strand.
pub(super) fn reverse_complement(codes: &mut [u8]) {
    codes.reverse();
    for code in codes {
        *code = if *code < OTHER { 3 - *code } else { OTHER };
    }
}

impl Path {
    /// The path along collinear alignments, which are in the reference's order.
    pub(super) fn along(genomes: Genomes, alignments: &[&Alignment], is_placed: bool) -> Self {
        let mut path = Self {
            records: Side::BOTH.map(|side| alignments[0].record(side) as usize),
            strands: [Strand::Forward, alignments[0].strand],
            runs: Vec::new(),
            is_placed,
        };
        for alignment in alignments {
            let mut start = Side::BOTH.map(|side| {
                let range = in_genome(genomes, alignment, side);
                signed(range, path.strands[side as usize]).start
            });
            for run in alignment.cigar.runs() {
                let len = i64::from(run.len);
                if run.operation == Operation::Equal {
                    path.push(EqualRun { start, len });
                }
                for side in Side::BOTH {
                    start[side as usize] += len * i64::from(run.operation.consumes(side));
                }
            }
        }
        path
    }

    /// Appends a run, which joins the last if nothing lies between them.
    pub(super) fn push(&mut self, run: EqualRun) {
        match self.runs.last_mut() {
            Some(last) if last.end() == run.start => last.len += run.len,
            _ => self.runs.push(run),
        }
    }

    /// Makes it read from its other end.
    pub(super) fn flip(&mut self) {
        self.strands = (self.strands).map(|strand| Strand::reverse_if(strand == Strand::Forward));
        self.runs.reverse();
        self.runs.iter_mut().for_each(|run| *run = run.flipped());
    }

    pub(super) fn start(&self) -> [i64; 2] {
        self.runs[0].start
    }

    pub(super) fn end(&self) -> [i64; 2] {
        self.runs[self.runs.len() - 1].end()
    }

    /// The positions of the record in one genome.
    pub(super) fn bounds(&self, genomes: Genomes, side: usize) -> Range<i64> {
        signed(genomes[side].range(self.records[side]), self.strands[side])
    }

    /// The box between two of its points, on the forward strand of each genome.
    pub(super) fn forward(&self, from: [i64; 2], to: [i64; 2]) -> [Range<usize>; 2] {
        [0, 1].map(|side| match self.strands[side] {
            Strand::Forward => from[side] as usize..to[side] as usize,
            Strand::Reverse => -to[side] as usize..-from[side] as usize,
        })
    }

    /// All of it, on the forward strand of each genome.
    pub(super) fn span(&self) -> [Range<usize>; 2] {
        self.forward(self.start(), self.end())
    }

    /// The same for each part between its long gaps.
    pub(super) fn parts(&self) -> impl Iterator<Item = [Range<usize>; 2]> {
        let parts = self.runs.chunk_by(|last, next| !is_long(last.gap(*next)));
        parts.map(|runs| self.forward(runs[0].start, runs[runs.len() - 1].end()))
    }

    /// The codes that it reads in each genome between two points, as far as the records go.
    pub(super) fn codes(&self, genomes: Genomes, from: [i64; 2], to: [i64; 2]) -> [Vec<u8>; 2] {
        let within = |point: [i64; 2]| {
            [0, 1].map(|side| {
                let bounds = self.bounds(genomes, side);
                point[side].clamp(bounds.start, bounds.end)
            })
        };
        let ranges = self.forward(within(from), within(to));
        [0, 1].map(|side| {
            let mut codes = Vec::new();
            genomes[side].append_codes(ranges[side].clone(), &mut codes);
            if self.strands[side] == Strand::Reverse {
                reverse_complement(&mut codes);
            }
            codes
        })
    }

    /// The path as one alignment, in which the letters of a long gap are left unpaired.
    pub(super) fn as_alignment(&self, genomes: Genomes) -> Alignment {
        let mut cigar = Cigar::default();
        for (number, run) in self.runs.iter().enumerate() {
            cigar.push(Operation::Equal, run.len as u32);
            let gap = (self.runs.get(number + 1)).map_or([0, 0], |&next| run.gap(next));
            let paired = gap[0].min(gap[1]) * usize::from(!is_long(gap));
            cigar.push(Operation::Mismatch, paired as u32);
            cigar.push(Operation::Deletion, (gap[0] - paired) as u32);
            cigar.push(Operation::Insertion, (gap[1] - paired) as u32);
        }
        let span = self.span();
        let [reference, query] =
            [0, 1].map(|side| in_record(genomes[side], self.records[side], &span[side]));
        Alignment {
            genome: GenomeId(0),
            reference_record: self.records[0] as u64,
            reference,
            query_record: self.records[1] as u32,
            query,
            strand: self.strands[1],
            cigar,
            score: 0,
            mapping_quality: 0,
            is_primary: true,
        }
    }
}

/// One side of an alignment, in positions that count through all records.
pub(super) fn in_genome(genomes: Genomes, alignment: &Alignment, side: Side) -> Range<usize> {
    let start = genomes[side as usize].start(alignment.record(side) as usize);
    let range = alignment.range(side);
    start + range.start as usize..start + range.end as usize
}

/// The same positions, counted from the start of their record.
pub(super) fn in_record(genome: &PackedGenome, record: usize, range: &Range<usize>) -> Range<u64> {
    let start = genome.start(record);
    (range.start - start) as u64..(range.end - start) as u64
}
