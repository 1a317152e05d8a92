//! Makes the move table from the letters and lengths of the runs, which it reads nearly in order.

use crate::error::Result;
use crate::index::part::Part;
use crate::index::runs::bwt::{BwtRow, MAX_LCP_CAP, MoveRow, RunId};
use crate::index::runs::moves::{MoveTable, SECTION_RUNS};
use crate::index::spool::{Spool, Storage};
use crate::index::table::{CHUNK, Packed, Table};
use crate::seq::dna::END;

const LETTERS: usize = END as usize + 1;
const SECTION: usize = SECTION_RUNS as usize;

/// What a section of the runs has to know of the others, for each letter.
#[derive(Clone, Copy, Default)]
struct SectionSummary {
    first_row: u64,
    /// The rows before the section.
    rows_before: [u64; LETTERS],
    /// 1 + the first run from this section on, or 0; and its `LCP[LF(first row)]`.
    first_runs: [u64; LETTERS],
    first_lcps: [u8; LETTERS],
    /// 1 + the last run of each base before the section, or 0.
    last_runs: [u64; 4],
}

/// The runs, until all are known.
pub(super) struct StagedRuns {
    /// 32 bits a run: from the lowest, 3 of its letter, 6 of `LCP[LF(first row)]`, and its length up to `longest_staged`.
    words: Spool,
    longest_staged: u64,
    /// The number and length of each run that reaches that.
    longest: Vec<(u64, u64)>,
    /// In the end, with one more after the last run.
    sections: Vec<SectionSummary>,
    len: u64,
    rows: [u64; LETTERS],
    last_runs: [u64; LETTERS],
    largest_len: u64,
}

#[derive(Clone, Copy)]
struct StagedRun {
    len: u64,
    letter: u8,
    lcp_above: u8,
}

impl StagedRuns {
    /// The bytes that are held for so many runs when their words go to a file.
    pub(super) fn memory(runs: u64) -> u64 {
        runs / SECTION_RUNS * (size_of::<SectionSummary>() as u64 + 160)
    }

    pub(super) fn new(storage: Storage, expected: u64, longest_staged: u64) -> Result<Self> {
        Ok(Self {
            words: Spool::new(storage, 4 * expected as usize)?,
            longest_staged,
            longest: Vec::new(),
            sections: Vec::new(),
            len: 0,
            rows: [0; LETTERS],
            last_runs: [0; LETTERS],
            largest_len: 0,
        })
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn largest_len(&self) -> u64 {
        self.largest_len
    }

    fn open_section(&mut self) {
        let (first_row, last_runs) = (
            self.rows.iter().sum(),
            std::array::from_fn(|base| self.last_runs[base]),
        );
        self.sections.push(SectionSummary {
            first_row,
            rows_before: self.rows,
            last_runs,
            ..SectionSummary::default()
        });
    }

    #[inline(always)]
    pub(super) fn push(&mut self, letter: u8, len: u64, lcp_above: u8) -> Result<()> {
        if self.len.is_multiple_of(SECTION_RUNS) {
            self.open_section();
        }
        if len >= self.longest_staged {
            self.longest.push((self.len, len));
        }
        let (section, code) = (
            &mut self.sections[self.len as usize / SECTION],
            usize::from(letter),
        );
        self.len += 1;
        if section.first_runs[code] == 0 {
            (section.first_runs[code], section.first_lcps[code]) = (self.len, lcp_above);
        }
        self.rows[code] += len;
        self.last_runs[code] = self.len;
        self.largest_len = self.largest_len.max(len);
        let word = (len.min(self.longest_staged) as u32) << 9
            | u32::from(lcp_above) << 3
            | u32::from(letter);
        self.words.write(&word.to_ne_bytes())
    }

    /// Ends the runs. Returns, for each section and base, 1 + its last run before and 1 + its first run after.
    pub(super) fn finish(&mut self) -> [Packed<4>; 2] {
        self.open_section();
        let mut later = SectionSummary::default();
        for section in self.sections.iter_mut().rev() {
            for letter in 0..LETTERS {
                if section.first_runs[letter] == 0 {
                    section.first_runs[letter] = later.first_runs[letter];
                    section.first_lcps[letter] = later.first_lcps[letter];
                }
            }
            later = *section;
        }
        let table = |row: fn(&[SectionSummary]) -> [u64; 4]| {
            Packed::new(&Vec::from_iter(self.sections.windows(2).map(row)))
        };
        [
            table(|pair| pair[0].last_runs),
            table(|pair| std::array::from_fn(|base| pair[1].first_runs[base])),
        ]
    }

    fn section(&self, section: usize) -> Result<Vec<StagedRun>> {
        let runs = section * SECTION..(self.len as usize).min((section + 1) * SECTION);
        let decode = |(number, word): (usize, u32)| StagedRun {
            len: match u64::from(word >> 9) {
                len if len == self.longest_staged => {
                    self.longest[self
                        .longest
                        .partition_point(|&(run, _)| run < number as u64)]
                    .1
                }
                len => len,
            },
            letter: word as u8 & 7,
            lcp_above: (word >> 3 & MAX_LCP_CAP) as u8,
        };
        Ok(runs
            .clone()
            .zip(self.words.read(runs)?)
            .map(decode)
            .collect())
    }

    pub(super) fn finder(&self) -> RowFinder<'_> {
        RowFinder {
            staged: self,
            runs: Vec::new(),
            section: 0,
            at: 0,
            first_row: 0,
            end_row: 0,
        }
    }

    /// LF of each letter's first row from a section on.
    fn targets(&self, section: usize) -> [u64; LETTERS] {
        let smaller = |letter: usize| self.rows[..letter].iter().sum::<u64>();
        std::array::from_fn(|letter| smaller(letter) + self.sections[section].rows_before[letter])
    }

    pub(super) fn move_table(&self, storage: Storage) -> Result<MoveTable> {
        let count = self.sections.len() - 1;
        let (mut first_targets, mut finders) =
            (vec![[0; 4]; count], [(); 4].map(|()| self.finder()));
        for (section, firsts) in first_targets.iter_mut().enumerate() {
            for ((first, finder), row) in firsts
                .iter_mut()
                .zip(&mut finders)
                .zip(self.targets(section))
            {
                // The text's end sorts last, so the row exists even after a base's last run.
                *first = finder.find(row)?.run.0;
            }
        }
        let (cap, len) = (MAX_LCP_CAP.into(), self.largest_len);
        let largest = [len, END.into(), self.len, len, cap, cap];
        let rows = Table::build(
            storage,
            self.len,
            largest,
            Some(MoveRow::LEN),
            |chunk, out| {
                let mut finders = [(); LETTERS].map(|()| self.finder());
                let sections = chunk * CHUNK / SECTION..count.min((chunk + 1) * CHUNK / SECTION);
                for section in sections {
                    let rows = self.move_rows(section, &mut finders)?;
                    out.extend(rows.iter().map(|row| row.columns(&first_targets[section])));
                }
                Ok(())
            },
        )?;
        Ok(MoveTable {
            rows,
            first_targets: Part::copy_of(bytemuck::cast_slice(&first_targets)),
        })
    }

    fn move_rows(
        &self,
        section: usize,
        finders: &mut [RowFinder; LETTERS],
    ) -> Result<Vec<MoveRow>> {
        let (mut targets, mut rows) = (self.targets(section), Vec::with_capacity(SECTION));
        for StagedRun {
            len,
            letter,
            lcp_above,
        } in self.section(section)?
        {
            let target = finders[usize::from(letter)].find(targets[usize::from(letter)])?;
            targets[usize::from(letter)] += len;
            rows.push(MoveRow {
                len,
                letter,
                target,
                lcp_above: lcp_above.into(),
                lcp_below: 0,
            });
        }
        // LF puts the next run of the same letter just below.
        let mut next = self.sections[section + 1].first_lcps.map(u32::from);
        for row in rows.iter_mut().rev() {
            row.lcp_below = std::mem::replace(&mut next[usize::from(row.letter)], row.lcp_above);
        }
        Ok(rows)
    }
}

/// Finds the runs of rows that are asked for in ascending order.
pub(super) struct RowFinder<'a> {
    staged: &'a StagedRuns,
    /// Those of `section`, which ends before `end_row`.
    runs: Vec<StagedRun>,
    section: usize,
    end_row: u64,
    /// The run of the last answer, and where it starts.
    at: usize,
    first_row: u64,
}

impl RowFinder<'_> {
    #[inline(always)]
    pub(super) fn find(&mut self, row: u64) -> Result<BwtRow> {
        if row >= self.end_row {
            let sections = &self.staged.sections;
            self.section = sections.partition_point(|section| section.first_row <= row) - 1;
            self.runs = self.staged.section(self.section)?;
            (self.at, self.first_row) = (0, sections[self.section].first_row);
            self.end_row = sections[self.section + 1].first_row;
        }
        while row >= self.first_row + self.runs[self.at].len {
            self.first_row += self.runs[self.at].len;
            self.at += 1;
        }
        Ok(BwtRow {
            run: RunId((self.section * SECTION + self.at) as u64),
            offset: row - self.first_row,
        })
    }
}
