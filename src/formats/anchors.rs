//! Reads anchors back: the filter's TSV, with or without its header, and any program's PAF.

use std::io::BufRead;
use std::ops::Range;

use super::input::{self, Source};
use super::lines;
use super::table::unquoted;
use crate::error::{Error, Result};
use crate::seq::Strand;
use crate::seq::shown;

const TSV_HEADER: &[u8] =
    b"query\tquery_start\tquery_end\tstrand\tgenome\tref\tref_start\tref_end\tlength";
const TSV_COLUMNS: usize = 9;
const PAF_COLUMNS: usize = 12;

/// One side of an anchor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AnchorSide<'a> {
    pub(crate) record: &'a [u8],
    /// PAF has it, and TSV does not.
    pub(crate) record_len: Option<u64>,
    /// 0-based, on the forward strand, and not empty.
    pub(crate) range: Range<u64>,
}

/// One row. Its spans are equally long in TSV, but need not be in PAF.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AnchorRow<'a> {
    pub(crate) query: AnchorSide<'a>,
    pub(crate) reference: AnchorSide<'a>,
    pub(crate) strand: Strand,
    /// The reference's genome; empty for PAF without a `gn` tag.
    pub(crate) genome: &'a [u8],
    /// 1-based, for messages.
    pub(crate) line: u64,
}

/// Hands each anchor to `visit`. A file may have none, and may be several files joined by `cat`.
pub(crate) fn read(source: &Source, visit: &mut dyn FnMut(AnchorRow) -> Result<()>) -> Result<()> {
    read_from(&source.to_string(), &mut input::open_text(source)?, visit)
}

/// Like [`read`], from text that is open. Errors call it `file`.
pub(crate) fn read_from(
    file: &str,
    text: &mut dyn BufRead,
    visit: &mut dyn FnMut(AnchorRow) -> Result<()>,
) -> Result<()> {
    let mut began = false;
    lines::for_each_line(file, text, &mut |line, row| {
        let parsed = parse(row, line).map_err(|cause| {
            let cause = match row[0] {
                _ if began => cause,
                b'>' => "this is FASTA or MUMmer's format; anchors are TSV or PAF".into(),
                b'0'..=b'9' if row.ends_with(b",+") || row.ends_with(b",-") => {
                    "this is Mumemto's format, which is drawn from a file NAME.mums with NAME.lengths beside it".into()
                }
                _ => format!("not anchors: {cause}"),
            };
            Error::input(file, Some(line), cause)
        });
        began = true;
        match parsed? {
            None => Ok(()),
            Some(paf) if paf.query.record_len.is_some() => visit(paf),
            Some(tsv) => {
                let names = [tsv.query.record, tsv.genome, tsv.reference.record].map(unquoted);
                let mut anchor = tsv;
                [anchor.query.record, anchor.genome, anchor.reference.record] =
                    names.each_ref().map(|name| &name[..]);
                visit(anchor)
            }
        }
    })
}

/// `None` for a header, and for PAF's row of an unmapped query.
fn parse(row: &[u8], line: u64) -> Result<Option<AnchorRow<'_>>, String> {
    if row == TSV_HEADER {
        return Ok(None);
    }
    let mut rest = row.split(|&byte| byte == b'\t');
    let mut fields = [&row[..0]; PAF_COLUMNS];
    let filled = fields.iter_mut().zip(&mut rest);
    let anchor = match filled.map(|(slot, field)| *slot = field).count() {
        TSV_COLUMNS => {
            let anchor = AnchorRow {
                query: span(fields[0], None, fields[1], fields[2])?,
                strand: strand(fields[3])?,
                genome: fields[4],
                reference: span(fields[5], None, fields[6], fields[7])?,
                line,
            };
            let length = number(fields[8], "length")?;
            let [query, reference] =
                [&anchor.query, &anchor.reference].map(|span| span.range.end - span.range.start);
            if [query, reference] != [length; 2] {
                return Err(format!(
                    "the length is {length}, but the query's stretch has {query} bases and the reference's {reference}"
                ));
            }
            anchor
        }
        PAF_COLUMNS if fields[4] == b"*" => return Ok(None),
        PAF_COLUMNS => AnchorRow {
            query: span(fields[0], Some(fields[1]), fields[2], fields[3])?,
            strand: strand(fields[4])?,
            reference: span(fields[5], Some(fields[6]), fields[7], fields[8])?,
            genome: (rest.find_map(|tag| tag.strip_prefix(b"gn:Z:"))).unwrap_or_default(),
            line,
        },
        columns => {
            return Err(format!(
                "mumph's TSV has {TSV_COLUMNS} tab-separated columns and PAF at least {PAF_COLUMNS}, but this line has {columns}"
            ));
        }
    };
    Ok(Some(anchor))
}

fn span<'a>(
    record: &'a [u8],
    len: Option<&[u8]>,
    start: &[u8],
    end: &[u8],
) -> Result<AnchorSide<'a>, String> {
    let record_len = len.map(|len| number(len, "length")).transpose()?;
    let (start, end) = (number(start, "start")?, number(end, "end")?);
    match record_len {
        _ if record.is_empty() => Err("a record has no name".into()),
        _ if start >= end => Err(format!("the end {end} is not after the start {start}")),
        Some(len) if end > len => Err(format!(
            "the end {end} lies past the {len} bases of '{}'",
            shown(record)
        )),
        _ => Ok(AnchorSide {
            record,
            record_len,
            range: start..end,
        }),
    }
}

/// At most 15 digits, so that a position is exact as an `f64`.
fn number(field: &[u8], what: &str) -> Result<u64, String> {
    if !(1..=15).contains(&field.len()) || !field.iter().all(u8::is_ascii_digit) {
        let field = shown(field);
        return Err(format!(
            "the {what} '{field}' is not a whole number of at most 15 digits"
        ));
    }
    Ok((field.iter()).fold(0, |number, digit| 10 * number + u64::from(digit - b'0')))
}

fn strand(field: &[u8]) -> Result<Strand, String> {
    match field {
        b"+" => Ok(Strand::Forward),
        b"-" => Ok(Strand::Reverse),
        _ => Err(format!("the strand '{}' is neither + nor -", shown(field))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str) -> Result<Vec<String>, String> {
        let mut rows = Vec::new();
        let text = text.replace(' ', "\t");
        let outcome = read_from("in", &mut text.as_bytes(), &mut |anchor| {
            let side = |span: AnchorSide| format!("{}:{:?}", shown(span.record), span.range);
            let (query, reference) = (side(anchor.query), side(anchor.reference));
            let genome = shown(anchor.genome);
            rows.push(format!("{query} {:?} {genome}/{reference}", anchor.strand));
            Ok(())
        });
        outcome.map(|()| rows).map_err(|error| error.to_string())
    }

    #[test]
    fn every_form_gives_the_same_anchor() {
        let header = str::from_utf8(TSV_HEADER).unwrap();
        for text in [
            "#q 1 21 - g r 5 25 20",
            r##""#q" 1 21 - "g" "r" 5 25 20"##,
            &format!("{header}\n\n#q 1 21 - g r 5 25 20\n{header}\n"),
            "#q 21 1 21 - r 99 5 25 20 20 255 cg:Z:20= gn:Z:g\nu 9 0 0 * * 0 0 0 0 0 0\n",
        ] {
            assert_eq!(rows(text).unwrap(), ["#q:1..21 Reverse g/r:5..25"]);
        }
        assert!(rows("").unwrap().is_empty());
    }

    #[test]
    fn bad_rows_are_named() {
        for (text, message) in [
            (">chr1\nACGT\n", "in:1: this is FASTA"),
            ("20 0,5 +,-\n", "in:1: this is Mumemto's"),
            ("a b c\n", "in:1: not anchors: mumph's TSV has 9"),
            ("q 1 21 + g r 5 25 20\nq 1 21 + g r", "in:2: mumph's TSV"),
            ("q 1 21 + g r 5 25 2", "the length is 2, but"),
            ("q -1 21 + g r 5 25 20", "the start '-1' is not"),
            ("q 21 1 + g r 5 25 20", "the end 1 is not after"),
            ("q 1 21 x g r 5 25 20", "the strand 'x'"),
            (" 1 21 + g r 5 25 20", "has no name"),
            ("q 9 1 21 + r 99 5 25 20 20 0", "past the 9 bases of 'q'"),
            ("q 1 99999999999999999999 + g r 5 25 20", "15 digits"),
        ] {
            let error = rows(text).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
