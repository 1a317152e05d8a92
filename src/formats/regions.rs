//! Regions of an index: read as `samtools faidx` spells them or from BED, and written as FASTA.

use std::io::Write;
use std::ops::Range;

use crate::error::{Error, Result};
use crate::formats::input::{Source, open_text};
use crate::formats::lines::{for_each_line, number, words};
use crate::index::results::Index;
use crate::seq::Strand;

/// The letters of a line of FASTA, as in samtools, and the lines that are extracted at once.
const LINE_LEN: usize = 60;
const CHUNK_LEN: u64 = 1024 * LINE_LEN as u64;

/// A stretch of a record that is known by its name.
pub(crate) struct NamedRegion {
    pub(crate) record: Vec<u8>,
    /// 0-based.
    pub(crate) start: u64,
    /// `None` for the record's end.
    pub(crate) end: Option<u64>,
    pub(crate) strand: Strand,
}

/// What a region may mean, in the order to try: the name of a record, colons and all, and then a name with a
/// 1-based range after its last colon. Braces mark the name, as in `{chr1:5-9}:2-3`.
pub(crate) fn readings(text: &[u8]) -> Vec<NamedRegion> {
    let region = |name: &[u8], (start, end)| NamedRegion {
        record: name.to_vec(),
        start,
        end,
        strand: Strand::Forward,
    };
    let parted = (text.iter().rposition(|&byte| byte == b':'))
        .and_then(|colon| Some((&text[..colon], range(&text[colon + 1..])?)));
    let all = [(text, (0, None))].into_iter().chain(parted);
    all.flat_map(|(name, range)| {
        let in_braces = name
            .strip_prefix(b"{")
            .and_then(|rest| rest.strip_suffix(b"}"));
        ([name].into_iter().chain(in_braces)).map(move |name| region(name, range))
    })
    .collect()
}

/// `START-END`, where either may be left out and both may have commas.
fn range(text: &[u8]) -> Option<(u64, Option<u64>)> {
    let digits = Vec::from_iter(text.iter().copied().filter(|&byte| byte != b','));
    let mut ends = digits.splitn(2, |&byte| byte == b'-');
    let mut next = || match ends.next() {
        None | Some([]) => Some(None),
        Some(digits) => number::<u64>(digits).map(Some),
    };
    Some((next()?.unwrap_or(1).saturating_sub(1), next()?))
}

/// The rows of a BED file, each with the number of its line. The sixth column is the strand.
pub(crate) fn read_bed(source: &Source) -> Result<Vec<(u64, NamedRegion)>> {
    let mut regions = Vec::new();
    for_each_line(
        &source.to_string(),
        &mut open_text(source)?,
        &mut |at, line| {
            // With tabs, a feature's name may hold blanks.
            let cells: Vec<_> = match line.contains(&b'\t') {
                true => line
                    .split(|&byte| byte == b'\t')
                    .map(<[u8]>::trim_ascii)
                    .collect(),
                false => words(line).collect(),
            };
            let position = |column: usize| number::<u64>(cells.get(column)?);
            let refuse = |cause| Err(Error::input(source, Some(at), cause));
            let (Some(start), Some(end)) = (position(1), position(2)) else {
                let word = words(line).next().unwrap_or_default();
                return match word.starts_with(b"#") || matches!(word, b"track" | b"browser") {
                    true => Ok(()),
                    false => refuse(
                        "not a row of BED, which has a record's name, a 0-based start and an end",
                    ),
                };
            };
            let strand = match cells.get(5).copied() {
                None | Some(b"+" | b"." | b"") => Strand::Forward,
                Some(b"-") => Strand::Reverse,
                Some(_) => return refuse("the sixth column of BED is the strand: +, - or a dot"),
            };
            if !line.starts_with(b"#") {
                let (record, end) = (cells[0].to_vec(), Some(end));
                regions.push((
                    at,
                    NamedRegion {
                        record,
                        start,
                        end,
                        strand,
                    },
                ));
            }
            Ok(())
        },
    )?;
    Ok(regions)
}

/// A stretch of a record of an index.
pub(crate) struct Region {
    pub(crate) record: u64,
    pub(crate) range: Range<u64>,
    pub(crate) strand: Strand,
}

impl Region {
    /// `name:start-end`, 1-based, with samtools' `/rc` on the reverse strand.
    pub(crate) fn title(&self, name: &[u8]) -> Vec<u8> {
        let mark = if self.strand == Strand::Reverse {
            "/rc"
        } else {
            ""
        };
        let range = format!(":{}-{}{mark}", self.range.start + 1, self.range.end);
        [name, range.as_bytes()].concat()
    }

    /// Writes it as a record of FASTA to `out`, which errors call `out_name`.
    pub(crate) fn write(
        &self,
        index: &Index,
        title: &[u8],
        out: &mut dyn Write,
        out_name: &str,
    ) -> Result<()> {
        let (mut codes, mut text) = (Vec::new(), [b">", title, b"\n"].concat());
        let mut left = self.range.clone();
        loop {
            let len = (left.end - left.start).min(CHUNK_LEN);
            let (chunk, letters) = match self.strand {
                Strand::Forward => (left.start..left.start + len, b"ACGTNNNN"),
                Strand::Reverse => (left.end - len..left.end, b"TGCANNNN"),
            };
            codes.clear();
            index.checked(index.extract(self.record, chunk, &mut codes))?;
            if self.strand == Strand::Reverse {
                codes.reverse();
                left.end -= len;
            } else {
                left.start += len;
            }
            for line in codes.chunks(LINE_LEN) {
                text.extend(line.iter().map(|&code| letters[usize::from(code & 7)]));
                text.push(b'\n');
            }
            (out.write_all(&text)).map_err(|error| Error::io(out_name, error))?;
            text.clear();
            if left.is_empty() {
                return Ok(());
            }
        }
    }
}
