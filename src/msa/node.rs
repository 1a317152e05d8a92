//! The alignment of the genomes below one node of the guide tree.

use std::ops::Range;

use super::names::{self, NameMismatch};
use crate::pairwise::column::Column;
use crate::seq::{Genome, shown};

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
    pub(crate) fn columns(self) -> Range<usize> {
        self.column as usize..(self.column + self.len) as usize
    }
}

/// A record of a genome, and the columns of its bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AlignedRecord {
    pub(crate) name: Vec<u8>,
    /// As the input spells them, but with N for what is not a letter.
    pub(crate) letters: Vec<u8>,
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

    pub(crate) fn letters(&self, columns: Range<usize>) -> Vec<u8> {
        let columns = self.columns[columns].iter();
        columns.map(|column| column.letter()).collect()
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

impl Node {
    /// Says why a genome cannot be aligned, if it cannot.
    pub(crate) fn check(genome: &Genome) -> Result<(), Unalignable> {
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

    /// The alignment of one genome, which has passed [`check`](Self::check).
    pub(crate) fn leaf(genome: Genome) -> Self {
        let mut representative = Representative::default();
        let mut aligned = Vec::with_capacity(genome.records.len());
        for mut record in genome.records {
            // Every output format would take a sign for a gap, or for its own syntax.
            for letter in &mut record.letters {
                *letter = if letter.is_ascii_alphabetic() {
                    *letter
                } else {
                    b'N'
                };
            }
            let run = Ungapped {
                column: representative.columns.len() as u32,
                len: record.letters.len() as u32,
                reverse: false,
            };
            (representative.columns).extend(Column::of_letters(&record.letters));
            representative.end_contig();
            aligned.push(AlignedRecord {
                name: record.name,
                letters: record.letters,
                runs: Vec::from_iter((run.len > 0).then_some(run)),
            });
        }
        let name = genome.name;
        Self {
            representative,
            members: vec![AlignedGenome {
                name,
                records: aligned,
            }],
        }
    }

    /// The names of its genomes, in the order of output.
    pub(crate) fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.members.iter().map(|member| &member.name[..])
    }

    /// Each genome's name with that of each of its records.
    pub(crate) fn record_names(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.members.iter().flat_map(|member| {
            let records = member.records.iter();
            records.map(|record| (&member.name[..], &record.name[..]))
        })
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
