//! Sorts any number of hits in bounded memory, by way of a temporary file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;

use super::sorting::Sorting;
use crate::error::{Error, Result};
use crate::seq::Match;

pub(super) struct Spill {
    sorting: Sorting,
    limit: usize,
    hits: Vec<Match>,
    /// It has no name, so no end of the process leaves it behind.
    file: Option<File>,
    /// The sorted runs in the file, counted in hits.
    runs: Vec<Range<usize>>,
}

impl Spill {
    /// Holds about `limit` hits in memory.
    pub(super) fn new(sorting: Sorting, limit: usize) -> Self {
        Self {
            sorting,
            limit,
            hits: Vec::new(),
            file: None,
            runs: Vec::new(),
        }
    }

    /// Empties `hits`. Uses no thread pool, so it is safe under a lock that pool threads wait for.
    pub(super) fn append(&mut self, hits: &mut Vec<Match>) -> Result<()> {
        self.hits.append(hits);
        if self.hits.len() >= self.limit {
            self.write_run().map_err(Error::temporary_file)?;
        }
        Ok(())
    }

    fn write_run(&mut self) -> io::Result<()> {
        self.hits.sort_unstable_by_key(|hit| self.sorting.key(hit));
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(bytemuck::cast_slice(&self.hits))?;
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + self.hits.len());
        self.hits.clear();
        Ok(())
    }

    /// Hands over all hits in order, some at a time.
    pub(super) fn finish(
        mut self,
        emit: &mut dyn FnMut(&mut Vec<Match>) -> Result<()>,
    ) -> Result<()> {
        if self.file.is_some() {
            self.write_run().map_err(Error::temporary_file)?;
        }
        let Some(file) = &self.file else {
            self.sorting.sort(&mut self.hits);
            return emit(&mut self.hits);
        };
        let count = self.runs.len();
        let share = self.limit.div_ceil(4 * count);
        let mut buffers = vec![Vec::new().into_iter(); count];
        let mut next = |run: usize| -> Result<Option<Match>> {
            let rest = &mut self.runs[run];
            if buffers[run].len() == 0 {
                let mut hits = bytemuck::zeroed_vec::<Match>(rest.len().min(share));
                let offset = (rest.start * size_of::<Match>()) as u64;
                file.read_exact_at(bytemuck::cast_slice_mut(&mut hits), offset)
                    .map_err(Error::temporary_file)?;
                rest.start += hits.len();
                buffers[run] = hits.into_iter();
            }
            Ok(buffers[run].next())
        };
        let (mut heads, mut heap) = (Vec::new(), BinaryHeap::new());
        for run in 0..count {
            heads.push(next(run)?);
            heap.extend(heads[run].map(|hit| Reverse((self.sorting.key(&hit), run))));
        }
        while let Some(Reverse((_, run))) = heap.pop() {
            self.hits
                .extend(std::mem::replace(&mut heads[run], next(run)?));
            heap.extend(heads[run].map(|hit| Reverse((self.sorting.key(&hit), run))));
            if self.hits.len() >= self.limit / 4 || heap.is_empty() {
                emit(&mut self.hits)?;
                self.hits.clear();
            }
        }
        Ok(())
    }
}
