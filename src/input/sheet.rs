//! The sample sheet, as a spreadsheet saves it: a table with the columns `sample` and `fasta`.

use csv::{ByteRecord, ReaderBuilder};
use hashbrown::HashMap;

use super::shown;
use crate::error::{Error, Result};

/// Spreadsheets use semicolons where the comma is the decimal mark.
const DELIMITERS: [u8; 4] = *b",\t;|";

/// The header may follow this many rows of titles and notes.
const MAX_PREAMBLE_ROWS: usize = 100;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Row {
    pub line: u64,
    pub sample: String,
    pub fasta: String,
}

/// The rows of a sheet whose line ends are LF.
pub(super) fn parse(file: &str, text: &[u8]) -> Result<Vec<Row>> {
    for delimiter in DELIMITERS {
        let mut records = records(text, delimiter);
        let mut preamble = records.by_ref().take(MAX_PREAMBLE_ROWS);
        let header = preamble.find(|(_, record)| {
            columns(record, "sample").next().is_some() && columns(record, "fasta").next().is_some()
        });
        if let Some((line, header)) = header {
            let column = |name| match columns(&header, name).collect::<Vec<_>>()[..] {
                [column] => Ok(column),
                _ => Err(format!("two columns are named '{name}'")),
            };
            let columns = column("sample")
                .and_then(|sample| Ok([sample, column("fasta")?]))
                .map_err(|cause| Error::input(file, Some(line), cause))?;
            return rows(file, records, columns, header.len());
        }
    }
    let cause = "no header with the columns 'sample' and 'fasta', separated by commas or tabs";
    Err(Error::input(file, None, cause))
}

/// Each record, with the line that it starts on.
fn records(text: &[u8], delimiter: u8) -> impl Iterator<Item = (u64, ByteRecord)> {
    let reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text);
    // Bytes in memory, in rows of any length, give csv nothing to fail on.
    let records = reader.into_byte_records().map_while(Result::ok);
    records.map(move |record| {
        // csv's position is from before the empty lines that it skipped.
        let (line, byte) = record.position().map_or((1, 0), |p| (p.line(), p.byte()));
        let skipped = text[byte as usize..].iter().take_while(|&&b| b == b'\n');
        (line + skipped.count() as u64, record)
    })
}

fn columns(header: &ByteRecord, name: &str) -> impl Iterator<Item = usize> {
    let is_named = move |&column: &usize| {
        let title = String::from_utf8_lossy(&header[column]);
        let title = title.trim_start_matches('#');
        unpadded(title).eq_ignore_ascii_case(name)
    };
    (0..header.len()).filter(is_named)
}

/// A cell without its padding, and without the quotes that csv leaves on a padded cell.
fn unpadded(cell: &str) -> &str {
    let trimmed = cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{1a}".contains(c));
    let unquoted = trimmed.strip_prefix('"').and_then(|s| s.strip_suffix('"'));
    match unquoted {
        Some(unquoted) if cell.starts_with(' ') => unquoted,
        _ => trimmed,
    }
}

fn rows(
    file: &str,
    records: impl Iterator<Item = (u64, ByteRecord)>,
    [sample, fasta]: [usize; 2],
    width: usize,
) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    let mut lines = HashMap::new();
    for (line, record) in records {
        let refuse = |cause: String| Error::input(file, Some(line), cause);
        let cell = |column| {
            let bytes = record.get(column).unwrap_or_default();
            str::from_utf8(bytes).map(unpadded).map_err(|_| {
                let cell = shown(bytes);
                refuse(format!(
                    "'{cell}' is not UTF-8; save the sheet as CSV UTF-8"
                ))
            })
        };
        // An unclosed quote would silently swallow the rows below it into one cell.
        if record.iter().any(|cell| cell.ends_with(b"\n")) && record.as_slice().len() > 1 {
            let last = record.iter().next_back().unwrap_or_default();
            if memchr::memchr_iter(b'\n', last).count() > 1 {
                return Err(refuse("a quote is not closed".into()));
            }
        }
        let (sample, fasta) = (cell(sample)?, cell(fasta)?);
        let is_comment = record.get(0).is_some_and(|cell| cell.starts_with(b"#"));
        let name = shown(sample.as_bytes());
        let cause = match (sample.is_empty(), fasta.is_empty()) {
            (true, true) => continue,
            (true, _) | (_, true) if is_comment => continue,
            (true, _) => "the row has no sample name".into(),
            (_, true) => format!("sample '{name}' has no fasta file"),
            _ if record
                .iter()
                .skip(width)
                .any(|c| !c.trim_ascii().is_empty()) =>
            {
                "the row has more cells than the header; quote a cell that holds a comma".into()
            }
            _ if sample.contains(char::is_control) => {
                format!("the sample name '{name}' holds a tab or a line end")
            }
            _ => match lines.insert(sample.to_owned(), line) {
                Some(earlier) => format!("sample '{name}' is also on line {earlier}"),
                None => {
                    let (sample, fasta) = (sample.to_owned(), fasta.to_owned());
                    rows.push(Row {
                        line,
                        sample,
                        fasta,
                    });
                    continue;
                }
            },
        };
        return Err(refuse(cause));
    }
    if rows.is_empty() {
        return Err(Error::input(file, None, "the sheet has no samples"));
    }
    Ok(rows)
}
