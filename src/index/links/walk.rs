//! The query: follows one copy of the text, and changes to another at each mismatch.

use std::ops::Range;

use foldhash::HashMap;

use super::finder::Finder;
use super::seeds::SeedScan;
use super::strands::{Locus, Placed, Sought};
use crate::index::part::Checked;

/// Finds the matches of K bases or more that lie in no longer one, on either strand of the text.
pub(crate) struct LinkWalk<'a> {
    finder: &'a Finder,
    scan: SeedScan,
    /// Where the query's tandem array is longer than the text's, the same long match stops at the
    /// same place in every period. So for the end, the length and the next base of a long match,
    /// this keeps the end and the length of the match that followed.
    resumed: HashMap<(Locus, usize, u8), (Locus, usize)>,
    /// The length from which a match is long.
    long: usize,
}

impl<'a> LinkWalk<'a> {
    pub(crate) fn new(finder: &'a Finder, long: usize) -> Self {
        Self {
            finder,
            scan: SeedScan::default(),
            resumed: HashMap::default(),
            long,
        }
    }

    /// Reports, in order, the longest matches of a stretch that have their start in `starts`.
    #[inline]
    pub(crate) fn run(
        &mut self,
        stretch: &Sought,
        starts: Range<usize>,
        mut report: impl FnMut(Placed),
    ) -> Checked<()> {
        // The search begins one base early. A match that takes in that base belongs to an earlier part.
        let mut from = starts.start.saturating_sub(1).max(stretch.range.start);
        let sought = &Sought {
            range: from..stretch.range.end,
            ..*stretch
        };
        self.scan.reset();
        self.resumed.clear();
        while let Some(mut placed) =
            self.scan
                .next_known(&mut self.finder, sought, (from, starts.end))?
        {
            loop {
                self.finder.extend(sought, &mut placed)?;
                let next = self.resume(sought, placed)?;
                if next.is_none_or(|next| next.start > placed.start) && placed.start >= starts.start
                {
                    report(placed);
                }
                from = placed.end + 1 - self.finder.shape.k;
                match next {
                    Some(next) if next.start >= starts.end => return Ok(()),
                    Some(next) => placed = next,
                    None => break,
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn resume(&mut self, sought: &Sought, stopped: Placed) -> Checked<Option<Placed>> {
        if stopped.end == sought.range.end {
            return Ok(None);
        } else if stopped.len() < self.long {
            return self.finder.resume(sought, stopped, None);
        }
        let key = (
            stopped.diagonal + stopped.end,
            stopped.len(),
            sought.bases.get(stopped.end),
        );
        let end = stopped.end + 1;
        if let Some(&(locus, len)) = self.resumed.get(&key) {
            return Ok(Some(Placed {
                start: end - len,
                end,
                diagonal: locus - end,
            }));
        }
        let next = self.finder.resume(sought, stopped, None)?;
        (self.resumed).extend(next.map(|next| (key, (next.diagonal + end, next.len()))));
        Ok(next)
    }
}
