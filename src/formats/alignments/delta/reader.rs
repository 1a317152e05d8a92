//! Reads the delta files of nucmer and promer, and writes some of their alignments again.

use std::collections::HashMap;
use std::io::{self, BufRead, Write};

use crate::error::{Error, Result};
use crate::formats::input::{self, Source};
use crate::formats::lines::{for_each_line, number, words};
use crate::pairwise::results::AlignmentOutline;
use crate::seq::{NameList, Strand, shown};

/// No record is longer, so that sums of positions cannot overflow.
const MAX_LEN: u64 = 1 << 48;

/// A whole delta file.
#[derive(Default)]
pub(crate) struct DeltaFile {
    /// Each side's records are numbered in order of first appearance.
    pub(crate) alignments: Vec<AlignmentOutline>,
    names: [NameList; 2],
    lens: [Vec<u64>; 2],
    /// The first two lines.
    pub(crate) header: Vec<u8>,
    /// The lines of all alignments, and where those of each end.
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl DeltaFile {
    pub(crate) fn open(source: &Source) -> Result<Self> {
        Self::read(&source.to_string(), &mut input::open_text(source)?)
    }

    pub(crate) fn read(file: &str, text: &mut dyn BufRead) -> Result<Self> {
        let (mut parser, mut last) = (DeltaParser::default(), None);
        for_each_line(file, text, &mut |number, line| {
            last = Some(number);
            (parser.line(line)).map_err(|cause| Error::input(file, last, cause))
        })?;
        let cause = match parser.expected {
            Expected::Paths => "the file is empty, and a delta file has at least two lines",
            Expected::Program => "the file ends before the line NUCMER or PROMER",
            Expected::Distance { .. } => {
                "the file ends in an alignment, before the 0 that closes it"
            }
            Expected::Pair | Expected::Alignment => return Ok(parser.file),
        };
        Err(Error::input(file, last, cause))
    }

    /// The names of an alignment's two records.
    pub(crate) fn names(&self, alignment: &AlignmentOutline) -> [&[u8]; 2] {
        [0, 1].map(|side| self.names[side].get(alignment.records[side]))
    }

    /// The lengths of an alignment's two records.
    pub(crate) fn record_lens(&self, alignment: &AlignmentOutline) -> [u64; 2] {
        [0, 1].map(|side| self.lens[side][alignment.records[side]])
    }

    /// The signed distances from each gap column of the alignment with this number to the next.
    pub(crate) fn gap_distances(&self, alignment: usize) -> impl Iterator<Item = i64> {
        let numbers = words(self.lines(alignment)).skip(7).filter_map(number);
        numbers.take_while(|&distance| distance != 0)
    }

    fn lines(&self, number: usize) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[number]]
    }

    /// Writes the file with only these of its alignments, in MUMmer's order: by the query's name, and
    /// then as they were read.
    pub(crate) fn write(&self, mut kept: Vec<usize>, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.header)?;
        kept.sort_by_key(|&number| (self.names(&self.alignments[number])[1], number));
        for pair in kept.chunk_by(|&a, &b| self.alignments[a].records == self.alignments[b].records)
        {
            let first = &self.alignments[pair[0]];
            let [reference, query] = first.records;
            out.write_all(b">")?;
            out.write_all(&self.names(first).join(&b' '))?;
            writeln!(out, " {} {}", self.lens[0][reference], self.lens[1][query])?;
            for &number in pair {
                out.write_all(self.lines(number))?;
            }
        }
        Ok(())
    }
}

#[derive(Default)]
enum Expected {
    #[default]
    Paths,
    Program,
    Pair,
    /// Or the next pair of records.
    Alignment,
    /// `left` is the letters of each side that follow the last gap column.
    Distance {
        alignment: AlignmentOutline,
        left: [u64; 2],
    },
}

#[derive(Default)]
struct DeltaParser {
    file: DeltaFile,
    expected: Expected,
    /// Positions in a column: 3 for promer's amino acids.
    column_width: u64,
    numbers: [HashMap<Vec<u8>, usize>; 2],
    records: [usize; 2],
}

impl DeltaParser {
    fn line(&mut self, line: &[u8]) -> Result<(), String> {
        let line = line.trim_ascii();
        let unexpected = |what: &str| format!("expected {what}, and found '{}'", shown(line));
        self.expected = match (std::mem::take(&mut self.expected), line) {
            (Expected::Paths, _) if words(line).count() < 2 || line[0] == b'>' => {
                return Err(unexpected(
                    "a delta file, which starts with the paths of two files",
                ));
            }
            (Expected::Paths, _) => {
                self.file.header = [line, b"\n"].concat();
                Expected::Program
            }
            (Expected::Program, b"NUCMER" | b"PROMER") => {
                self.column_width = if line == b"PROMER" { 3 } else { 1 };
                self.file.header.extend([line, b"\n"].concat());
                Expected::Pair
            }
            (Expected::Program, _) => return Err(unexpected("NUCMER or PROMER")),
            (Expected::Pair | Expected::Alignment, [b'>', rest @ ..]) => {
                let words: Vec<_> = words(rest).collect();
                let len =
                    |at: usize| number(words.get(at)?).filter(|len| (1..MAX_LEN).contains(len));
                let (Some(reference_len), Some(query_len), 4) = (len(2), len(3), words.len())
                else {
                    return Err(unexpected("the names of two records and their lengths"));
                };
                self.records = [
                    self.record(0, words[0], reference_len)?,
                    self.record(1, words[1], query_len)?,
                ];
                Expected::Alignment
            }
            (Expected::Pair, _) => return Err(unexpected("a line that starts with >")),
            (Expected::Alignment, _) => {
                let numbers: Option<Vec<u64>> = words(line).map(number).collect();
                let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
                let numbers =
                    numbers.ok_or_else(|| unexpected("the seven numbers of an alignment"))?;
                let expected = self.alignment(numbers)?;
                self.file.text.extend(line.iter().chain(b"\n"));
                expected
            }
            (Expected::Distance { alignment, left }, _) => {
                let distance =
                    number(line).ok_or_else(|| unexpected("the distance to a gap, or 0"))?;
                self.file.text.extend(line.iter().chain(b"\n"));
                self.gap(alignment, left, distance)?
            }
        };
        Ok(())
    }

    fn record(&mut self, side: usize, name: &[u8], len: u64) -> Result<usize, String> {
        let lens = &mut self.file.lens[side];
        let record = *self.numbers[side]
            .entry(name.to_vec())
            .or_insert(lens.len());
        if record == lens.len() {
            lens.push(len);
            self.file.names[side].push(name);
        }
        match lens[record] {
            earlier if earlier == len => Ok(record),
            earlier => Err(format!(
                "'{}' has {len} bases here, and had {earlier} before",
                shown(name)
            )),
        }
    }

    fn alignment(&self, [a, b, c, d, errors, _, _]: [u64; 7]) -> Result<Expected, String> {
        for (position, side) in [(a, 0), (b, 0), (c, 1), (d, 1)] {
            let record = self.records[side];
            let len = self.file.lens[side][record];
            if !(1..=len).contains(&position) {
                let name = shown(self.file.names[side].get(record));
                return Err(format!(
                    "position {position} is outside '{name}', which has {len} bases"
                ));
            }
        }
        let ranges = [a.min(b) - 1..a.max(b), c.min(d) - 1..c.max(d)];
        let left = ranges
            .each_ref()
            .map(|range| (range.end - range.start).div_ceil(self.column_width));
        let alignment = AlignmentOutline {
            records: self.records,
            ranges,
            strand: Strand::reverse_if((a > b) != (c > d)),
            columns: left[0],
            errors,
        };
        Ok(Expected::Distance { alignment, left })
    }

    fn gap(
        &mut self,
        mut alignment: AlignmentOutline,
        left: [u64; 2],
        distance: i64,
    ) -> Result<Expected, String> {
        if distance != 0 {
            let used = [distance < 0, distance > 0]
                .map(|has_gap| distance.unsigned_abs() - u64::from(has_gap));
            if used[0] > left[0] || used[1] > left[1] {
                return Err("this gap lies past the end of its alignment".into());
            }
            alignment.columns += u64::from(distance < 0);
            let left = [left[0] - used[0], left[1] - used[1]];
            return Ok(Expected::Distance { alignment, left });
        }
        if left[0] != left[1] {
            return Err(format!(
                "the alignment's gaps do not fit its ends: {} letters of the reference are left, and {} of the query",
                left[0], left[1]
            ));
        }
        if alignment.errors > alignment.columns {
            let AlignmentOutline {
                errors, columns, ..
            } = alignment;
            return Err(format!(
                "the alignment has {errors} errors in {columns} columns"
            ));
        }
        self.file.ends.push(self.file.text.len());
        self.file.alignments.push(alignment);
        Ok(Expected::Alignment)
    }
}
