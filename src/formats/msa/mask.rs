//! Reads the stretches of a reference to leave out, from BED.
//!
//! Many masks come from R's `write.table`, so quotes, a row of column names, row names and numbers
//! such as `1e+05` are read too. That is more than a parser of BED takes.

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::formats::input::{self, Source};
use crate::formats::lines::{self, for_each_line};
use crate::formats::table;
use crate::msa::results::{AlignedGenome, ReferenceStretch};
use crate::seq::shown;

#[derive(Debug, thiserror::Error)]
enum MaskFault {
    #[error(
        "not a row of BED, which has a record's name, a 0-based start and an end, parted by tabs"
    )]
    NotBed,
    #[error(
        "the reference '{}' has no record '{}'{advice}",
        shown(genome),
        shown(record)
    )]
    NoRecord {
        genome: Vec<u8>,
        record: Vec<u8>,
        advice: &'static str,
    },
    #[error("the start {start} is after the end {end}")]
    Backwards { start: usize, end: usize },
    #[error(
        "the end {end} is past that of record '{}', which has {len} bases",
        shown(record)
    )]
    PastTheEnd {
        record: Vec<u8>,
        end: usize,
        len: usize,
    },
}

/// Refuses a row that is not on the reference, since such a mask was made for another genome.
pub(crate) fn read_mask(
    source: &Source,
    reference: &AlignedGenome,
) -> Result<Vec<ReferenceStretch>> {
    let records = reference.records.iter();
    let records = Vec::from_iter(records.map(|record| (&record.name[..], record.letters.len())));
    let advice = "; choose the mask's genome with --reference";
    read_bed(source, &reference.name, &records, advice)
}

/// The same for a genome whose records have these names and lengths. `advice` follows an unknown name.
pub(crate) fn read_bed(
    source: &Source,
    genome: &[u8],
    records: &[(&[u8], usize)],
    advice: &'static str,
) -> Result<Vec<ReferenceStretch>> {
    let names = records.iter().map(|record| record.0);
    let numbers: HashMap<&[u8], usize> = names.zip(0..).collect();
    let stretch = |[name, start, end]: [&[u8]; 3]| {
        let (start, end) = position(start)
            .zip(position(end))
            .ok_or(MaskFault::NotBed)?;
        let Some(&record) = numbers.get(name) else {
            return Err(MaskFault::NoRecord {
                genome: genome.to_vec(),
                record: name.into(),
                advice,
            });
        };
        let len = records[record].1;
        if start > end {
            Err(MaskFault::Backwards { start, end })
        } else if end > len {
            Err(MaskFault::PastTheEnd {
                record: name.into(),
                end,
                len,
            })
        } else {
            Ok(ReferenceStretch {
                record,
                bases: start..end,
            })
        }
    };
    // `header` is the number of the columns' names, if the file has them.
    let (mut mask, mut is_first, mut header) = (Vec::new(), true, None);
    let mut visit = |number: u64, line: &[u8]| {
        let fields = table::split(line.trim_ascii(), b' ');
        let fields: Vec<&[u8]> = fields.iter().map(|field| &field[..]).collect();
        let word = fields.first().copied().unwrap_or_default();
        if !numbers.contains_key(word)
            && (word.starts_with(b"#") || matches!(word, b"track" | b"browser"))
        {
            return Ok(());
        }
        let row = fields.first_chunk().copied().ok_or(MaskFault::NotBed);
        let names_columns = |[name, start, end]: &[&[u8]; 3]| {
            let is_word = |field: &[u8]| field.first().is_some_and(u8::is_ascii_alphabetic);
            !numbers.contains_key(name) && is_word(start) && is_word(end)
        };
        if std::mem::take(&mut is_first) && row.as_ref().is_ok_and(names_columns) {
            header = Some(fields.len());
            return Ok(());
        }
        // R's row names have no heading.
        let after_row_name = fields[1..]
            .first_chunk()
            .filter(|_| header == Some(fields.len() - 1));
        let found = after_row_name.copied().map_or(row, Ok).and_then(stretch);
        mask.push(found.map_err(|fault| Error::input(source, Some(number), fault.to_string()))?);
        Ok(())
    };
    for_each_line(
        &source.to_string(),
        &mut input::open_text(source)?,
        &mut visit,
    )?;
    Ok(mask)
}

/// A whole number, which R writes as `1e+05` where that is shorter.
fn position(word: &[u8]) -> Option<usize> {
    let number: f64 = lines::number(word)?;
    (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
}
