//! Multi-MUMs as tab-separated values, with a row for each occurrence.

use std::io::{self, BufRead, Write};
use std::ops::Range;

use crate::error::{Error, Result};
use crate::formats::{lines, table};
use crate::search::results::{GenomeOutline, MultiMum};
use crate::seq::{MAX_RECORD_LEN, Strand, shown};

const HEADER: &[u8] = b"mum\tgenome\trecord\tstart\tend\tstrand";

/// Writes the header and `mums`, which it numbers from 0.
pub(crate) fn write(
    mums: impl Iterator<Item = io::Result<MultiMum>>,
    genomes: &[GenomeOutline],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut rows = [HEADER, b"\n"].concat();
    let [mut number, mut start, mut end] = [itoa::Buffer::new(); 3];
    for (at, mum) in mums.enumerate() {
        let (mum, number) = (mum?, number.format(at).as_bytes());
        for occurrence in &mum.occurrences {
            let genome = &genomes[occurrence.genome.index()];
            for field in [
                number,
                &table::cell(&genome.name),
                &table::cell(&genome.records[occurrence.record as usize].0),
                start.format(occurrence.start).as_bytes(),
                end.format(occurrence.start + mum.len).as_bytes(),
            ] {
                rows.extend_from_slice(field);
                rows.push(b'\t');
            }
            rows.extend_from_slice(occurrence.strand.sign().as_bytes());
            rows.push(b'\n');
        }
        out.write_all(&rows)?;
        rows.clear();
    }
    out.write_all(&rows)
}

/// One occurrence, as it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OccurrenceRow<'a> {
    /// The rows of one multi-MUM share this number.
    pub(crate) mum: u64,
    pub(crate) genome: &'a [u8],
    pub(crate) record: &'a [u8],
    /// 0-based, on the forward strand, and not empty.
    pub(crate) range: Range<u64>,
    pub(crate) strand: Strand,
    /// 1-based, for messages.
    pub(crate) line: u64,
}

/// What is wrong with a row.
#[derive(Debug, thiserror::Error)]
enum RowFault {
    #[error("the TSV of `mumph multi` has 6 tab-separated columns, but this line has {0}")]
    Columns(usize),
    #[error("the {column} '{text}' is not a whole number")]
    Number { column: &'static str, text: String },
    #[error("the end {end} is not after the start {start}")]
    Empty { start: u64, end: u64 },
    #[error("the end {0} lies past the {MAX_RECORD_LEN} positions that a record may have")]
    TooFar(u64),
    #[error("the strand '{0}' is neither + nor -")]
    Strand(String),
    #[error("the genome or the record has no name")]
    Unnamed,
}

/// Whether `text` starts with the header line. It may be that line alone, with or without its end.
pub(crate) fn starts_with_header(text: &[u8]) -> bool {
    matches!(text.strip_prefix(HEADER), Some([] | [b'\n', ..]))
}

/// Whether a line has the columns of this format, as its header and its rows do.
pub(crate) fn is_line(line: &[u8]) -> bool {
    let tabs = |text| memchr::memchr_iter(b'\t', text).count();
    tabs(line) == tabs(HEADER)
}

/// Hands each row of `text` to `visit`, and passes over the header. Errors call the text `file`.
pub(crate) fn read(
    file: &str,
    text: &mut dyn BufRead,
    visit: &mut dyn FnMut(OccurrenceRow) -> Result<()>,
) -> Result<()> {
    lines::for_each_line(file, text, &mut |line, row| {
        if starts_with_header(row) {
            return Ok(());
        }
        let row =
            parse(row, line).map_err(|fault| Error::input(file, Some(line), fault.to_string()))?;
        visit(OccurrenceRow {
            genome: &table::unquoted(row.genome),
            record: &table::unquoted(row.record),
            ..row
        })
    })
}

fn parse(row: &[u8], line: u64) -> Result<OccurrenceRow<'_>, RowFault> {
    let fields: Vec<_> = row.split(|&byte| byte == b'\t').collect();
    let [mum, genome, record, start, end, sign] = fields[..] else {
        return Err(RowFault::Columns(fields.len()));
    };
    let number = |field: &[u8], column| {
        let number = lines::number(field);
        number.ok_or_else(|| RowFault::Number {
            column,
            text: shown(field),
        })
    };
    let (mum, start, end) = (
        number(mum, "multi-MUM's number")?,
        number(start, "start")?,
        number(end, "end")?,
    );
    let mut strands = Strand::BOTH.into_iter();
    match strands.find(|strand| strand.sign().as_bytes() == sign) {
        None => Err(RowFault::Strand(shown(sign))),
        _ if genome.is_empty() || record.is_empty() => Err(RowFault::Unnamed),
        _ if start >= end => Err(RowFault::Empty { start, end }),
        _ if end > MAX_RECORD_LEN => Err(RowFault::TooFar(end)),
        Some(strand) => Ok(OccurrenceRow {
            mum,
            genome,
            record,
            range: start..end,
            strand,
            line,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::results::Occurrence;
    use crate::seq::GenomeId;

    fn rows(text: &[u8]) -> Result<Vec<String>> {
        let mut rows = Vec::new();
        read("in", &mut &*text, &mut |row| {
            let (genome, record, sign) = (shown(row.genome), shown(row.record), row.strand.sign());
            let (line, mum, range) = (row.line, row.mum, row.range);
            rows.push(format!("{line}: {mum} {genome} {record} {range:?} {sign}"));
            Ok(())
        })?;
        Ok(rows)
    }

    #[test]
    fn what_is_written_is_read() {
        let genomes = ["a", "\"b c"].map(|name| GenomeOutline {
            name: name.into(),
            records: vec![(b"x".into(), 50), (b"y".into(), 50)],
        });
        let occurrence = |number: u32| Occurrence {
            genome: GenomeId(number),
            record: number,
            start: 5 * number,
            strand: Strand::BOTH[number as usize],
        };
        let occurrences = vec![occurrence(0), occurrence(1)];
        let (mut text, len) = (Vec::new(), 20);
        write(
            [Ok(MultiMum { occurrences, len })].into_iter(),
            &genomes,
            &mut text,
        )
        .unwrap();
        assert!(starts_with_header(&text) && !starts_with_header(&text[..20]));
        let expected = ["2: 0 a x 0..20 +", "3: 0 \"b c y 5..25 -"];
        assert_eq!(rows(&text).unwrap(), expected);
    }

    #[test]
    fn bad_rows_are_named() {
        for (text, message) in [
            ("0 g r 1 21 +\n0 g r 1", "in:2: the TSV of `mumph multi`"),
            ("0 g r -1 21 +", "the start '-1' is not"),
            ("0 g r 21 21 +", "the end 21 is not after"),
            ("0 g r 21 4000000001 +", "lies past"),
            ("0 g r 1 21 x", "the strand 'x'"),
            ("0  r 1 21 +", "has no name"),
        ] {
            let error = rows(text.replace(' ', "\t").as_bytes()).unwrap_err();
            assert!(error.to_string().contains(message), "{error}");
        }
    }
}
