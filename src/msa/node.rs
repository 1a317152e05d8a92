//! The alignment of the genomes below one node of the guide tree.

use std::ops::Range;

use super::letters::PackedLetters;
use super::names;
use crate::pairwise::column::Column;
use crate::seq::dna::PackedDna;
use crate::seq::{Genome, PackedGenome, ranges, shown};

/// The most columns of a node, and so the most bases of a genome.
pub(crate) const MAX_COLUMNS: usize = i32::MAX as usize;

/// Consecutive bases of a record in consecutive columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ungapped {
    /// The lowest of the columns.
    pub(crate) column: u32,
    pub(crate) len: u32,
    /// The first base is in the highest column, and the columns hold complements.
    pub(crate) reverse: bool,
}

impl Ungapped {
    pub(super) fn forward(columns: Range<usize>) -> Self {
        Self {
            column: columns.start as u32,
            len: columns.len() as u32,
            reverse: false,
        }
    }

    /// The run of some of its `bases`, if its first is the record's base `start`.
    pub(super) fn part(self, start: usize, bases: Range<usize>) -> Self {
        let skipped = match self.reverse {
            false => bases.start - start,
            true => start + self.len as usize - bases.end,
        };
        Self {
            column: self.column + skipped as u32,
            len: bases.len() as u32,
            ..self
        }
    }

    /// The bases in some of its `columns`, if its first is the record's base `start`.
    pub(super) fn bases_in(self, start: usize, columns: Range<usize>) -> Range<usize> {
        let first = match self.reverse {
            false => start + columns.start - self.columns().start,
            true => start + self.columns().end - columns.end,
        };
        first..first + columns.len()
    }

    /// The columns between it and a run of later bases, if the two are collinear.
    pub(super) fn skipped_to(self, next: Self) -> Option<Range<usize>> {
        let (low, high) = if self.reverse {
            (next, self)
        } else {
            (self, next)
        };
        (self.reverse == next.reverse && low.column < high.column)
            .then(|| low.columns().end..high.columns().start)
    }

    /// Takes in the run of the next bases if that goes on in the next columns, and says if it did.
    pub(super) fn absorb(&mut self, next: Self) -> bool {
        let (low, high) = if self.reverse {
            (next, *self)
        } else {
            (*self, next)
        };
        let goes_on = self.reverse == next.reverse && low.column + low.len == high.column;
        if goes_on {
            (self.column, self.len) = (low.column, low.len + high.len);
        }
        goes_on
    }

    pub(crate) fn columns(self) -> Range<usize> {
        self.column as usize..(self.column + self.len) as usize
    }
}

/// A record of a genome, and the columns of its bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AlignedRecord {
    pub(crate) name: Vec<u8>,
    pub(crate) letters: PackedLetters,
    /// They tile `letters`, in order.
    pub(crate) runs: Vec<Ungapped>,
}

impl AlignedRecord {
    /// The parts of its runs that may not spell their columns, each after its first position. The
    /// columns have these `bases`, but for the `unknown` ones.
    pub(crate) fn runs_unlike(
        &self,
        bases: &PackedDna,
        unknown: &[Range<usize>],
    ) -> Vec<(usize, Ungapped)> {
        /// A difference takes so many further bases with it, so that dense ones make few parts.
        const REACH: usize = 64;
        let (odd, mut parts) = (ranges::union(self.letters.odd_runs()), Vec::new());
        for (start, run) in with_starts(self.runs.iter().copied()) {
            let (own, mut columns) = (start..start + run.len as usize, Vec::new());
            self.letters.for_each_difference(
                own.clone(),
                run.reverse,
                (bases, run.column as usize),
                |column, _| {
                    ranges::push(&mut columns, column..run.columns().end.min(column + REACH));
                },
            );
            columns.extend(ranges::within(unknown, run.columns()));
            let unlike = columns
                .into_iter()
                .map(|columns| run.bases_in(start, columns));
            let unlike = ranges::union(unlike.chain(ranges::within(&odd, own)));
            parts.extend(
                unlike
                    .into_iter()
                    .map(|part| (part.start, run.part(start, part))),
            );
        }
        parts
    }

    /// The parts of its runs that hold none of a set of its positions, each after its first position.
    pub(super) fn runs_outside(
        &self,
        set: &[Range<usize>],
    ) -> impl Iterator<Item = (usize, Ungapped)> {
        with_starts(self.runs.iter().copied()).flat_map(move |(start, run)| {
            let kept = ranges::outside(set, start..start + run.len as usize);
            (kept.into_iter()).map(move |bases| (bases.start, run.part(start, bases)))
        })
    }
}

/// Runs that follow each other, each after the number of bases before it.
pub(super) fn with_starts(
    runs: impl IntoIterator<Item = Ungapped>,
) -> impl Iterator<Item = (usize, Ungapped)> {
    runs.into_iter().scan(0, |end, run| {
        *end += run.len as usize;
        Some((*end - run.len as usize, run))
    })
}

/// A genome in a node. No column holds two of its bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AlignedGenome {
    pub(crate) name: Vec<u8>,
    pub(crate) records: Vec<AlignedRecord>,
    /// It was flagged, and was added to the columns of the others without changing them.
    pub(crate) is_appended: bool,
}

impl AlignedGenome {
    /// A genome on its own.
    pub(crate) fn new(genome: &Genome) -> Result<Self, Unalignable> {
        check(genome)?;
        let records = genome.records.iter().map(|record| AlignedRecord {
            name: record.name.clone(),
            letters: PackedLetters::new(&record.letters),
            runs: Vec::new(),
        });
        let packed = Self {
            name: genome.name.clone(),
            records: records.collect(),
            is_appended: false,
        };
        Ok(packed.unaligned())
    }

    /// The same genome on its own, its records end to end in the columns.
    pub(super) fn unaligned(mut self) -> Self {
        self.is_appended = false;
        let mut end = 0;
        for record in &mut self.records {
            let columns = end..end + record.letters.len();
            end = columns.end;
            record.runs = Vec::from_iter((!columns.is_empty()).then(|| Ungapped::forward(columns)));
        }
        self
    }

    pub(crate) fn packed(&self) -> PackedGenome {
        let mut packed = PackedGenome::named(&self.name);
        for record in &self.records {
            packed.begin(&record.name);
            packed.extend_codes(&record.letters.codes());
            packed.end();
        }
        packed
    }

    pub(crate) fn len(&self) -> usize {
        self.records.iter().map(|record| record.letters.len()).sum()
    }

    /// Where each record starts when they are laid end to end.
    pub(crate) fn offsets(&self) -> Vec<usize> {
        let mut end = 0;
        let starts = self.records.iter().map(|record| {
            end += record.letters.len();
            end - record.letters.len()
        });
        starts.collect()
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = Ungapped> {
        self.records.iter().flat_map(|record| &record.runs).copied()
    }
}

/// Columns in an order that most of the genomes follow, cut into contigs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Representative {
    pub(crate) columns: Vec<Column>,
    /// Where each contig ends. None is empty.
    pub(crate) ends: Vec<usize>,
}

impl Representative {
    /// Ends the contig under way, if it has a column.
    pub(crate) fn end_contig(&mut self) {
        if self.columns.len() > self.ends.last().map_or(0, |&end| end) {
            self.ends.push(self.columns.len());
        }
    }

    pub(crate) fn contig(&self, number: usize) -> Range<usize> {
        number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]
    }

    pub(crate) fn contigs(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.ends.len()).map(|number| self.contig(number))
    }

    /// The number of the contig that holds `column`.
    pub(crate) fn contig_of(&self, column: usize) -> usize {
        self.ends.partition_point(|&end| end <= column)
    }

    /// Its bases, with a record for each contig.
    pub(crate) fn packed(&self) -> PackedGenome {
        self.pack(0..self.ends.len())
    }

    /// The columns in which no genome has a base, and those that later merges must not see.
    pub(crate) fn unknown(&self) -> ranges::RangeList {
        ranges::passing(&self.columns, |column| !column.is_known())
    }

    /// The bases of the contigs that have these numbers.
    pub(super) fn pack(&self, contigs: impl Iterator<Item = usize>) -> PackedGenome {
        /// Codes that stay in the cache until they are packed.
        const CHUNK: usize = 1 << 16;
        let (mut packed, mut codes) = (PackedGenome::default(), Vec::new());
        for number in contigs {
            packed.begin(number.to_string().as_bytes());
            for columns in self.columns[self.contig(number)].chunks(CHUNK) {
                codes.clear();
                codes.extend(columns.iter().map(|column| column.code()));
                packed.extend_codes(&codes);
            }
            packed.end();
        }
        packed
    }
}

/// An alignment: every base of its genomes is in one column of its representative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) representative: Representative,
    pub(crate) members: Vec<AlignedGenome>,
}

/// Why a genome cannot be aligned.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unalignable {
    #[error(
        "the record name '{}' is repeated in genome '{}', and an alignment needs distinct ones",
        shown(record),
        shown(genome)
    )]
    RepeatedRecord { genome: Vec<u8>, record: Vec<u8> },
    #[error("genome '{}' has no sequence", shown(genome))]
    Empty { genome: Vec<u8> },
    #[error(
        "genome '{}' has {bases} bases, and an alignment holds at most {MAX_COLUMNS}",
        shown(genome)
    )]
    TooLong { genome: Vec<u8>, bases: usize },
}

fn check(genome: &Genome) -> Result<(), Unalignable> {
    let (records, genome) = (&genome.records, genome.name.clone());
    if let Some(record) = names::repeated(records.iter().map(|record| &record.name[..])) {
        let record = record.to_vec();
        return Err(Unalignable::RepeatedRecord { genome, record });
    }
    match records.iter().map(|record| record.letters.len()).sum() {
        0 => Err(Unalignable::Empty { genome }),
        1..=MAX_COLUMNS => Ok(()),
        bases => Err(Unalignable::TooLong { genome, bases }),
    }
}

impl Node {
    /// The alignment of one genome, which comes from [`AlignedGenome::new`].
    pub(crate) fn leaf(genome: AlignedGenome) -> Self {
        let mut representative = Representative::default();
        representative.columns.reserve_exact(genome.len());
        for record in &genome.records {
            (representative.columns).extend(Column::of_codes(record.letters.codes()));
            representative.end_contig();
        }
        Self {
            representative,
            members: vec![genome],
        }
    }

    /// Its columns, and the bases of its genomes.
    pub(crate) fn size(&self) -> (usize, usize) {
        let bases = self.members.iter().map(AlignedGenome::len).sum();
        (self.representative.columns.len(), bases)
    }

    /// The names of its genomes, in the order of output.
    pub(crate) fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.members.iter().map(|member| &member.name[..])
    }
}
