//! The alignment of the genomes below one node of the guide tree.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashSet;

use super::shown;
use crate::formats::input::Genome;
use crate::pairwise::column::Column;

/// The most columns of a node, and so the most bases of a genome.
pub(crate) const MAX_COLUMNS: usize = i32::MAX as usize;

/// Consecutive bases of a record in consecutive columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    /// The lowest of the columns.
    pub(crate) column: u32,
    pub(crate) len: u32,
    /// The first base is in the highest column, and the columns hold complements.
    pub(crate) reverse: bool,
}

impl Run {
    pub(crate) fn columns(self) -> Range<usize> {
        self.column as usize..(self.column + self.len) as usize
    }
}

/// A record of a genome, and the columns of its bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Track {
    pub(crate) name: Vec<u8>,
    /// As the input spells them, but with N for what is not a letter.
    pub(crate) letters: Vec<u8>,
    /// They tile `letters`, in order.
    pub(crate) runs: Vec<Run>,
}

/// A genome in a node. No column holds two of its bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Member {
    pub(crate) name: Vec<u8>,
    pub(crate) tracks: Vec<Track>,
}

impl Member {
    pub(crate) fn len(&self) -> usize {
        self.tracks.iter().map(|track| track.letters.len()).sum()
    }

    /// Where each record starts when they are laid end to end.
    pub(crate) fn offsets(&self) -> Vec<usize> {
        let mut end = 0;
        let starts = self.tracks.iter().map(|track| {
            end += track.letters.len();
            end - track.letters.len()
        });
        starts.collect()
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = Run> {
        self.tracks.iter().flat_map(|track| &track.runs).copied()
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

    pub(crate) fn contig_name(number: usize) -> String {
        format!("c{}", number + 1)
    }

    /// The columns of the contig that has this name in the FASTA.
    pub(crate) fn contig_named(&self, name: &[u8]) -> Option<Range<usize>> {
        let number: usize = str::from_utf8(name.strip_prefix(b"c")?)
            .ok()?
            .parse()
            .ok()?;
        let known = (1..=self.ends.len()).contains(&number);
        known.then(|| self.contig(number - 1))
    }
}

/// An alignment: every base of its genomes is in one column of its representative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) representative: Representative,
    pub(crate) members: Vec<Member>,
}

impl Node {
    /// Says why a genome cannot be aligned, if it cannot.
    pub(crate) fn check(genome: &Genome) -> Result<(), String> {
        let name = shown(&genome.name);
        let mut names = HashSet::default();
        let mut records = genome.records.iter();
        if let Some(record) = records.find(|record| !names.insert(&record.name)) {
            return Err(format!(
                "the record name '{}' is repeated in genome '{name}', and an alignment needs distinct ones",
                shown(&record.name)
            ));
        }
        let lengths = genome.records.iter().map(|record| record.letters.len());
        match lengths.sum() {
            0 => Err(format!("genome '{name}' has no sequence")),
            1..=MAX_COLUMNS => Ok(()),
            bases => Err(format!(
                "genome '{name}' has {bases} bases, and an alignment holds at most {MAX_COLUMNS}"
            )),
        }
    }

    /// The alignment of one genome, which has passed [`check`](Self::check).
    pub(crate) fn leaf(genome: Genome) -> Self {
        let mut representative = Representative::default();
        let mut tracks = Vec::with_capacity(genome.records.len());
        for mut record in genome.records {
            // Every output format would take a sign for a gap, or for its own syntax.
            for letter in &mut record.letters {
                *letter = if letter.is_ascii_alphabetic() {
                    *letter
                } else {
                    b'N'
                };
            }
            let run = Run {
                column: representative.columns.len() as u32,
                len: record.letters.len() as u32,
                reverse: false,
            };
            (representative.columns).extend(Column::of_letters(&record.letters));
            representative.end_contig();
            tracks.push(Track {
                name: record.name,
                letters: record.letters,
                runs: Vec::from_iter((run.len > 0).then_some(run)),
            });
        }
        let name = genome.name;
        Self {
            representative,
            members: vec![Member { name, tracks }],
        }
    }

    /// The names of its genomes, in the order of output.
    pub(crate) fn names(&self) -> impl Iterator<Item = &[u8]> {
        self.members.iter().map(|member| &member.name[..])
    }

    /// Each genome's name with that of each of its records.
    pub(crate) fn record_names(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.members.iter().flat_map(|member| {
            let tracks = member.tracks.iter();
            tracks.map(|track| (&member.name[..], &track.name[..]))
        })
    }

    /// Puts the genomes in the order of `names`, or says how the two sets differ.
    pub(crate) fn reorder(&mut self, names: &[Vec<u8>]) -> Result<(), String> {
        let names: Vec<&[u8]> = names.iter().map(Vec::as_slice).collect();
        let ranks = super::match_names(&Vec::from_iter(self.names()), &names, "the node")?;
        let mut ranked: Vec<_> = ranks.into_iter().zip(self.members.drain(..)).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        self.members = ranked.into_iter().map(|(_, member)| member).collect();
        Ok(())
    }

    /// Writes the representative: a base for each column, in records named `c1`, `c2` and so on.
    pub(crate) fn write_fasta(&self, out: &mut dyn Write) -> io::Result<()> {
        for (number, contig) in self.representative.contigs().enumerate() {
            writeln!(out, ">{}", Representative::contig_name(number))?;
            for line in self.representative.letters(contig).chunks(80) {
                out.write_all(line)?;
                out.write_all(b"\n")?;
            }
        }
        Ok(())
    }
}
