//! Searches a batch of queries, and formats its exact matches.

use crate::error::Result;
use crate::formats::matches::{Emit, MatchFormat, MatchWriter, emit_in_order};
use crate::search::{Batch, FEW_HITS, Search};

/// Matches that are formatted together.
const CHUNK: usize = 2048;

pub(super) struct Report<'a> {
    search: &'a Search<'a>,
    writer: MatchWriter,
}

impl<'a> Report<'a> {
    /// The search's order must be the format's.
    pub(super) fn new(search: &'a Search<'a>, format: MatchFormat) -> Result<Self> {
        let (index, strands) = (search.scope.index, search.scope.options.strands());
        let writer = index.checked(MatchWriter::new(index, format, strands))?;
        Ok(Self { search, writer })
    }

    pub(super) fn write(&self, batch: &Batch, emit: &mut Emit) -> Result<()> {
        let (index, mut last) = (self.search.scope.index, None);
        self.search.run(batch, &mut |hits| {
            let format = |chunk: usize| {
                let (earlier, rest) = hits.split_at(chunk * CHUNK);
                let before = earlier.last().or(last.as_ref());
                (self.writer).rows(index, batch, before, &rest[..rest.len().min(CHUNK)])
            };
            let count = hits.len().div_ceil(CHUNK);
            if hits.len() > FEW_HITS {
                emit_in_order(index, count, format, emit)?;
            } else {
                (0..count).try_for_each(|chunk| emit(index.checked(format(chunk))?))?;
            }
            last = hits.last().copied().or(last);
            Ok(())
        })?;
        self.writer
            .ending(batch, last.as_ref())
            .map_or(Ok(()), emit)
    }
}
