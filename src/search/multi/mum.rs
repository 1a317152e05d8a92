//! A multi-MUM, and the names and lengths that a writer needs beside it.

use crate::seq::{GenomeId, Strand};

/// Where a string stands in one genome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Occurrence {
    pub(crate) genome: GenomeId,
    /// The number of the record within its genome.
    pub(crate) record: u32,
    /// 0-based, and on the forward strand.
    pub(crate) start: u32,
    pub(crate) strand: Strand,
}

/// A string that several genomes have once, and that cannot be extended in all of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MultiMum {
    /// In the order of the genomes. The first is on the forward strand.
    pub(crate) occurrences: Vec<Occurrence>,
    pub(crate) len: u32,
}

impl MultiMum {
    /// Takes the occurrences in any order, and of either the string or its reverse complement.
    pub(super) fn new(mut occurrences: Vec<Occurrence>, len: u32) -> Self {
        occurrences.sort_unstable_by_key(|occurrence| occurrence.genome);
        let first = occurrences[0].strand;
        for occurrence in &mut occurrences {
            occurrence.strand = Strand::reverse_if(occurrence.strand != first);
        }
        Self { occurrences, len }
    }
}

/// A genome without its sequence.
#[derive(Clone, Debug)]
pub(crate) struct GenomeOutline {
    pub(crate) name: Vec<u8>,
    /// The name and the length of each record.
    pub(crate) records: Vec<(Vec<u8>, u64)>,
}

impl GenomeOutline {
    /// The positions in all records.
    pub(crate) fn size(&self) -> u64 {
        self.records.iter().map(|(_, len)| len).sum()
    }
}
