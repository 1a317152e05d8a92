//! Reads the stretches of a reference to leave out, from BED.

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::formats::input::{self, Source};
use crate::formats::lines::for_each_line;
use crate::msa::results::{AlignedGenome, ReferenceStretch};
use crate::seq::shown;

#[derive(Debug, thiserror::Error)]
enum MaskFault {
    #[error(
        "not a row of BED, which has a record's name, a 0-based start and an end, parted by tabs"
    )]
    NotBed,
    #[error(
        "the reference '{}' has no record '{}'; choose the mask's genome with --reference",
        shown(genome),
        shown(record)
    )]
    NoRecord { genome: Vec<u8>, record: Vec<u8> },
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
    let names = reference.records.iter().map(|record| &record.name[..]);
    let numbers: HashMap<&[u8], usize> = names.zip(0..).collect();
    let stretch = |line: &[u8]| {
        let (name, start, end) = parse(line).ok_or(MaskFault::NotBed)?;
        let Some(&record) = numbers.get(&name[..]) else {
            let genome = reference.name.clone();
            return Err(MaskFault::NoRecord {
                genome,
                record: name,
            });
        };
        let len = reference.records[record].letters.len();
        if start > end {
            Err(MaskFault::Backwards { start, end })
        } else if end > len {
            Err(MaskFault::PastTheEnd {
                record: name,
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
    let mut mask = Vec::new();
    for_each_line(
        &source.to_string(),
        &mut input::open_text(source)?,
        &mut |number, line| {
            let word = line
                .split(u8::is_ascii_whitespace)
                .next()
                .unwrap_or_default();
            let is_header = word.starts_with(b"#") || matches!(word, b"track" | b"browser");
            if !is_header || numbers.contains_key(word) {
                let refuse =
                    |fault: MaskFault| Error::input(source, Some(number), fault.to_string());
                mask.push(stretch(line).map_err(refuse)?);
            }
            Ok(())
        },
    )?;
    Ok(mask)
}

/// A row's record, start and end. BED allows blanks in place of tabs, and noodles takes only tabs.
fn parse(line: &[u8]) -> Option<(Vec<u8>, usize, usize)> {
    let fields = line
        .split(u8::is_ascii_whitespace)
        .filter(|field| !field.is_empty());
    let row = Vec::from_iter(fields.take(3)).join(&b'\t');
    let mut record = noodles_bed::Record::<3>::default();
    let mut reader = noodles_bed::io::Reader::<3, _>::new(&row[..]);
    reader.read_record(&mut record).ok()?;
    let start = record.feature_start().ok()?.get() - 1;
    let end = record
        .feature_end()
        .transpose()
        .ok()?
        .map_or(0, usize::from);
    Some((record.reference_sequence_name().to_vec(), start, end))
}
