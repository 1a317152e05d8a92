//! Puts multi-MUMs in order, without holding their occurrences in memory.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;

use rayon::prelude::*;

use super::mum::{MultiMum, Occurrence};
use crate::error::{Error, Result};
use crate::seq::{GenomeId, Strand};

/// An occurrence as it is stored: twice its genome plus its strand, its record and its start.
type Stored = [u32; 3];

/// The fields of a multi-MUM by which it is sorted, and where its occurrences are.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    first: Stored,
    len: u32,
    /// In all occurrences, in the order of their arrival.
    at: u64,
    count: u32,
}

/// Space: 32 bytes a multi-MUM, and 12 for each occurrence up to a limit. The others are in a temporary file.
pub(crate) struct SortedMums {
    entries: Vec<Entry>,
    /// It has the first `written` occurrences, and `held` the rest.
    file: Option<File>,
    written: u64,
    held: Vec<Stored>,
    most_held: usize,
}

impl SortedMums {
    pub(super) fn new(most_held: usize) -> Self {
        Self {
            entries: Vec::new(),
            file: None,
            written: 0,
            held: Vec::new(),
            most_held,
        }
    }

    /// The bytes of the occurrences that it may hold.
    pub(super) fn memory(most_held: usize) -> u64 {
        (most_held * size_of::<Stored>()) as u64
    }

    pub(super) fn extend(&mut self, mums: impl IntoIterator<Item = MultiMum>) -> Result<()> {
        for MultiMum { occurrences, len } in mums {
            if self.held.len() + occurrences.len() > self.most_held {
                self.write_held().map_err(Error::temporary_file)?;
            }
            let start = self.held.len();
            self.held.extend(occurrences.iter().map(|place| {
                [
                    2 * place.genome.0 + place.strand as u32,
                    place.record,
                    place.start,
                ]
            }));
            self.entries.push(Entry {
                first: self.held[start],
                len,
                at: self.written + start as u64,
                count: occurrences.len() as u32,
            });
        }
        Ok(())
    }

    fn write_held(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(bytemuck::cast_slice(&self.held))?;
        self.written += self.held.len() as u64;
        self.held.clear();
        Ok(())
    }

    pub(super) fn sort(&mut self) {
        self.entries.par_sort_unstable();
    }

    /// The length of each multi-MUM.
    pub(crate) fn lengths(&self) -> impl ExactSizeIterator<Item = u32> {
        self.entries.iter().map(|entry| entry.len)
    }

    /// The multi-MUMs, in the order of their first occurrences.
    pub(crate) fn iter(&self) -> impl Iterator<Item = io::Result<MultiMum>> {
        let mut read = Vec::new();
        self.entries
            .iter()
            .map(move |&Entry { len, at, count, .. }| {
                let stored = match self.file.as_ref().filter(|_| at < self.written) {
                    Some(file) => {
                        read.resize(count as usize, Stored::default());
                        let offset = at * size_of::<Stored>() as u64;
                        let done = file.read_exact_at(bytemuck::cast_slice_mut(&mut read), offset);
                        done.map_err(|error| io::Error::other(Error::temporary_file(error)))?;
                        &read[..]
                    }
                    None => &self.held[(at - self.written) as usize..][..count as usize],
                };
                let occurrence = |&[genome, record, start]: &Stored| Occurrence {
                    genome: GenomeId(genome / 2),
                    record,
                    start,
                    strand: Strand::reverse_if(genome % 2 == 1),
                };
                let occurrences = stored.iter().map(occurrence).collect();
                Ok(MultiMum { occurrences, len })
            })
    }
}
