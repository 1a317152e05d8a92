//! The alignment of the genomes below one node of the guide tree.

use std::ops::Range;

use super::letters::PackedLetters;
use super::names::{self, NameMismatch};
use crate::pairwise::column::Column;
use crate::seq::{Genome, PackedGenome, shown};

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

    /// The column of the base that is `offset` after its first.
    pub(super) fn column_at(self, offset: usize) -> usize {
        match self.reverse {
            false => self.columns().start + offset,
            true => self.columns().end - 1 - offset,
        }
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

/// A genome in a node. No column holds two of its bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AlignedGenome {
    pub(crate) name: Vec<u8>,
    pub(crate) records: Vec<AlignedRecord>,
}

impl AlignedGenome {
    /// A genome on its own, its records end to end in the columns.
    pub(crate) fn new(genome: Genome) -> Result<Self, Unalignable> {
        check(&genome)?;
        let mut end = 0;
        let records = genome.records.into_iter().map(|record| {
            let columns = end..end + record.letters.len();
            end = columns.end;
            AlignedRecord {
                name: record.name,
                letters: PackedLetters::new(&record.letters),
                runs: Vec::from_iter((!columns.is_empty()).then(|| Ungapped::forward(columns))),
            }
        });
        Ok(Self {
            name: genome.name,
            records: records.collect(),
        })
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
    pub(super) fn packed(&self) -> PackedGenome {
        self.pack(0..self.ends.len())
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

    /// Puts the genomes in the order of `names`, or says how the two sets differ.
    pub(crate) fn reorder(&mut self, names: &[Vec<u8>]) -> Result<(), NameMismatch> {
        let names: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
        let ranks = names::places(&Vec::from_iter(self.names()), &names, "the node")?;
        let mut ranked: Vec<_> = ranks.into_iter().zip(self.members.drain(..)).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        self.members = ranked.into_iter().map(|(_, member)| member).collect();
        Ok(())
    }
}
