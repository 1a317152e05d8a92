//! The run-length BWT as a move table (Nishimoto and Tabei 2021): each run knows where LF takes it.

use super::rows::{BwtRow, RunId};
use crate::index::file::{Contents, Loader, Stored};
use crate::index::part::{Checked, Part};
use crate::index::table::Table;
use crate::seq::dna::OTHER;

/// Runs in a section. LF keeps the order of each letter's rows, so a section's targets lie close together.
pub(crate) const SECTION_RUNS: u64 = 1024;

/// Runs that [`MoveTable::skip_few`] looks at.
const PEEK: usize = 3;

/// What every step of a walk reads of a run.
#[derive(Clone, Copy)]
pub(crate) struct MoveRow {
    pub(crate) len: u64,
    pub(crate) letter: u8,
    /// LF of the first row.
    pub(crate) target: BwtRow,
    /// `LCP[LF(first row)]`, up to the index's cap.
    pub(in crate::index) lcp_above: u32,
    /// `LCP[LF(last row) + 1]`, up to the index's cap.
    pub(in crate::index) lcp_below: u32,
}

impl MoveRow {
    /// The place of `len` among the [`columns`](Self::columns).
    pub(crate) const LEN: usize = 0;

    /// LF of the row at `offset` in this run.
    #[inline(always)]
    pub(crate) fn lf(&self, offset: u64) -> BwtRow {
        BwtRow {
            run: self.target.run,
            offset: self.target.offset + offset,
        }
    }

    /// As the table holds it, given its section's [`first_targets`](MoveTable::first_targets).
    pub(crate) fn columns(&self, first_targets: &[u64; 4]) -> [u64; 6] {
        let BwtRow { run, offset } = self.target;
        let run = run.0 - first_targets.get(usize::from(self.letter)).unwrap_or(&0);
        [
            self.len,
            self.letter.into(),
            run,
            offset,
            self.lcp_above.into(),
            self.lcp_below.into(),
        ]
    }
}

/// Space: about 26 + 2 log(n/r) bits a run. Cost: one cache miss for an LF step.
pub(crate) struct MoveTable {
    pub(crate) rows: Table<6>,
    /// For each section and base, a word: the run from which the targets of that base's runs count.
    pub(crate) first_targets: Part,
}

impl MoveTable {
    pub(crate) fn len(&self) -> u64 {
        self.rows.len()
    }

    #[inline(always)]
    fn section_offset(RunId(run): RunId) -> usize {
        (run / SECTION_RUNS) as usize * size_of::<[u64; 4]>()
    }

    #[inline(always)]
    pub(crate) fn get(&self, run: RunId) -> Checked<MoveRow> {
        let [len, letter, target, offset, above, below] = self.rows.get(run.0)?;
        let first =
            (self.first_targets).word(Self::section_offset(run) + 8 * (letter as usize % 4))?;
        let first = std::hint::select_unpredictable(letter < OTHER.into(), first, 0);
        Ok(MoveRow {
            len,
            letter: letter as u8,
            target: BwtRow {
                run: RunId(first.wrapping_add(target)),
                offset,
            },
            lcp_above: above as u32,
            lcp_below: below as u32,
        })
    }

    /// Moves `row` over the first few runs that it has passed. How many those are cannot be
    /// predicted, so no branch depends on it.
    #[inline(always)]
    pub(crate) fn skip_few(&self, row: BwtRow) -> Checked<BwtRow> {
        let (mut passed, mut rows, mut hops) = (0, 0, 0);
        for len in self.rows.peek::<PEEK>(row.run.0)? {
            rows += len;
            passed = std::hint::select_unpredictable(rows <= row.offset, rows, passed);
            hops += u64::from(rows <= row.offset);
        }
        Ok(BwtRow {
            run: row.run + hops,
            offset: row.offset - passed,
        })
    }

    /// Prefetches `run`, and the few after it that LF may lead to.
    #[inline(always)]
    pub(crate) fn prefetch(&self, run: RunId) {
        self.rows.prefetch(run.0, PEEK + 1);
        self.first_targets.prefetch(Self::section_offset(run));
    }

    #[inline(always)]
    pub(crate) fn prefetch_one(&self, run: RunId) {
        self.rows.prefetch(run.0, 1);
    }
}

impl Stored for MoveTable {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        self.rows.save(contents);
        self.first_targets.save(contents);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        Ok(Self {
            rows: Table::load(loader)?,
            first_targets: Part::load(loader)?,
        })
    }
}
