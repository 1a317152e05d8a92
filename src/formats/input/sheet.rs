//! The sample sheet, as a spreadsheet saves it: a table with the columns `sample` and `fasta`.

use std::io::Read;

use csv::{ByteRecord, ReaderBuilder};
use hashbrown::HashMap;

use crate::error::{Error, Result};
use crate::seq::shown;

/// Spreadsheets use semicolons where the comma is the decimal mark.
const DELIMITERS: [u8; 4] = *b",\t;|";

/// The header may follow this many rows of titles and notes.
const MAX_PREAMBLE_ROWS: usize = 100;

/// The faulty rows that an error names after the first.
const MAX_FAULTS: usize = 20;

/// Put after the text. csv lets an unclosed quote swallow all later rows, and then this too.
const END: &[u8] = b"\n\0";

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SheetRow {
    pub line: u64,
    pub sample: String,
    pub fasta: String,
}

/// The rows of a sheet whose line ends are LF.
pub(super) fn parse(file: &str, text: &[u8]) -> Result<Vec<SheetRow>> {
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
        .from_reader(text.chain(END));
    // Bytes in memory, in rows of any length, give csv nothing to fail on.
    let records = reader.into_byte_records().map_while(Result::ok);
    records.map(move |record| {
        // csv's position is from before the empty lines that it skipped.
        let (line, byte) = record.position().map_or((1, 0), |p| (p.line(), p.byte()));
        let skipped = text.iter().skip(byte as usize).take_while(|&&b| b == b'\n');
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

/// An error names the first faulty row's line, and goes on with the others.
fn rows(
    file: &str,
    records: impl Iterator<Item = (u64, ByteRecord)>,
    columns: [usize; 2],
    width: usize,
) -> Result<Vec<SheetRow>> {
    let (mut rows, mut faults, mut lines) = (Vec::new(), Vec::new(), HashMap::new());
    for (line, record) in records {
        match cells(&record, columns, width) {
            Ok(None) => {}
            Ok(Some([sample, fasta])) => {
                let first = *lines.entry(sample.clone()).or_insert(line);
                if first != line {
                    let name = shown(sample.as_bytes());
                    faults.push((line, format!("sample '{name}' is also on line {first}")));
                }
                rows.push(SheetRow {
                    line,
                    sample,
                    fasta,
                });
            }
            Err(cause) => faults.push((line, cause)),
        }
    }
    let Some(((line, cause), others)) = faults.split_first() else {
        let none = || Error::input(file, None, "the sheet has no samples");
        return (!rows.is_empty()).then_some(rows).ok_or_else(none);
    };
    let named = others.iter().take(MAX_FAULTS);
    let mut rest =
        String::from_iter(named.map(|(line, cause)| format!("; {file}:{line}: {cause}")));
    if others.len() > MAX_FAULTS {
        rest += &format!("; and {} more rows", others.len() - MAX_FAULTS);
    }
    Err(Error::input(file, Some(*line), format!("{cause}{rest}")))
}

/// A row's sample and its file, unless the row is empty or a comment.
fn cells(
    record: &ByteRecord,
    columns: [usize; 2],
    width: usize,
) -> Result<Option<[String; 2]>, String> {
    if record.as_slice().ends_with(END) {
        return Err("a quote is not closed".into());
    } else if record.as_slice() == &END[1..] {
        return Ok(None);
    }
    let [sample, fasta] = columns.map(|column| {
        let bytes = record.get(column).unwrap_or_default();
        let fault = |_| {
            format!(
                "'{}' is not UTF-8; save the sheet as CSV UTF-8",
                shown(bytes)
            )
        };
        str::from_utf8(bytes).map(unpadded).map_err(fault)
    });
    let (sample, fasta) = (sample?, fasta?);
    let is_comment = record.get(0).is_some_and(|cell| cell.starts_with(b"#"));
    let name = shown(sample.as_bytes());
    Err(match (sample.is_empty(), fasta.is_empty()) {
        (true, true) => return Ok(None),
        (true, _) | (_, true) if is_comment => return Ok(None),
        (true, _) => "the row has no sample name".into(),
        (_, true) => format!("sample '{name}' has no fasta file"),
        _ if (record.iter().skip(width)).any(|cell| !cell.trim_ascii().is_empty()) => {
            "the row has more cells than the header; quote a cell that holds a comma".into()
        }
        _ if sample.contains(char::is_control) => {
            format!("the sample name '{name}' holds a tab, line end or control character")
        }
        _ if fasta.contains(char::is_control) => {
            format!("the path of sample '{name}' holds a tab, line end or control character")
        }
        _ => return Ok(Some([sample.into(), fasta.into()])),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sheets_read_as_spreadsheets_save_them() {
        for text in [
            "sample,fasta\na,x.fa\nb é,y z.fa\n",
            "sample\tfasta\na\tx.fa\nb é\ty z.fa",
            "sep=;\nsample;fasta\na;x.fa\nb é;y z.fa\n",
            "My strains,,\n,,\nNotes, FASTA ,Sample\n\"1,\n2\",x.fa,a\n,,\n\n,y z.fa,b é\n,,\n",
            "\"sample\",\"fasta\"\n\"a\", \"x.fa\"\n# a note\nb é\u{a0},y z.fa ,\n\u{1a}",
            "#sample,fasta\na,x.fa\nb é,y z.fa\n",
        ] {
            let rows = parse("s", text.as_bytes()).unwrap();
            let cells: Vec<_> = rows.iter().map(|r| (&*r.sample, &*r.fasta)).collect();
            assert_eq!(cells, [("a", "x.fa"), ("b é", "y z.fa")], "{text}");
        }
    }

    #[test]
    fn faults_name_their_line() {
        let cases: &[(&[u8], &str)] = &[
            (b"", "s: no header with"),
            (b"name,file\na,x.fa\n", "s: no header with"),
            (b"sample,fasta\n", "s: the sheet has no samples"),
            (
                b"sample,fasta,Sample\n",
                "s:1: two columns are named 'sample'",
            ),
            (b"sample,fasta\n\n\na,\n", "s:4: sample 'a' has no fasta"),
            (b"sample,fasta\na\n", "s:2: sample 'a' has no fasta"),
            (b"sample,fasta\n,x.fa\n", "s:2: the row has no sample"),
            (
                b"sample,fasta\na,x\na,y\n",
                "s:3: sample 'a' is also on line 2",
            ),
            (b"sample,fasta\na,x,y.fa\n", "s:2: the row has more cells"),
            (
                b"sample,fasta,n\na,x,\"5\nb,y,6",
                "s:2: a quote is not closed",
            ),
            (b"sample,fasta\n\"a\tb\",x\n", "s:2: the sample name"),
            (b"sample,fasta\n\xe9,x\n", "s:2: '\u{fffd}' is not UTF-8"),
        ];
        for (text, expected) in cases {
            let message = parse("s", text).unwrap_err().to_string();
            assert!(message.starts_with(expected), "{message}");
        }
    }
}
