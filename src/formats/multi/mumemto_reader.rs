//! Reads Mumemto's pair of files back: `.lengths` with the records, and `.mums` with the multi-MUMs.

use std::io::BufRead;

use crate::error::{Error, Result};
use crate::formats::lines::{self, for_each_line};
use crate::search::results::{GenomeOutline, MultiMum, Occurrence};
use crate::seq::{GenomeId, MAX_RECORD_LEN, Strand, shown};

/// What is wrong with a line.
#[derive(Debug, thiserror::Error)]
enum MumsFault {
    #[error("a line of .lengths is `genome * length`, or `genome record length` after one such")]
    NotLengths,
    #[error("a line of .mums has 3 tab-separated columns, but this one has {0}")]
    Columns(usize),
    #[error("'{0}' is not a whole number")]
    Number(String),
    #[error("{0} positions are more than the {MAX_RECORD_LEN} that a record may have")]
    TooLong(u64),
    #[error(
        "the .lengths file has {genomes} genomes, but this line has {starts} starts and {strands} strands"
    )]
    Genomes {
        genomes: usize,
        starts: usize,
        strands: usize,
    },
    #[error("the strand '{0}' is neither + nor -")]
    Strand(String),
    #[error(
        "{len} bases from {start} do not lie in one record of '{genome}', as the .lengths file has them"
    )]
    Outside {
        start: u64,
        len: u64,
        genome: String,
    },
}

/// The genomes, each named by its label. Errors call the text `file`.
pub(crate) fn read_lengths(file: &str, text: &mut dyn BufRead) -> Result<Vec<GenomeOutline>> {
    let mut genomes = Vec::new();
    for_each_line(file, text, &mut |line, row| {
        add_length(&mut genomes, row)
            .map_err(|fault| Error::input(file, Some(line), fault.to_string()))
    })?;
    Ok(genomes)
}

fn add_length(genomes: &mut Vec<GenomeOutline>, row: &[u8]) -> Result<(), MumsFault> {
    let words: Vec<_> = row.split(|&byte| byte == b' ').collect();
    match (&words[..], genomes.last_mut()) {
        (&[label, b"*", _], _) => genomes.push(GenomeOutline {
            name: label.to_vec(),
            records: Vec::new(),
        }),
        (&[label, record, len], Some(genome)) if genome.name == label => match number(len)? {
            len @ ..=MAX_RECORD_LEN => genome.records.push((record.to_vec(), len)),
            len => return Err(MumsFault::TooLong(len)),
        },
        _ => return Err(MumsFault::NotLengths),
    }
    Ok(())
}

/// Hands each multi-MUM to `visit`. Errors call the text `file`.
pub(crate) fn read_mums(
    file: &str,
    text: &mut dyn BufRead,
    genomes: &[GenomeOutline],
    visit: &mut dyn FnMut(MultiMum),
) -> Result<()> {
    let ends_of_records = |genome: &GenomeOutline| -> Vec<u64> {
        let ends = genome.records.iter().scan(0, |end, (_, len)| {
            *end += len;
            Some(*end)
        });
        ends.collect()
    };
    let ends: Vec<_> = genomes.iter().map(ends_of_records).collect();
    for_each_line(file, text, &mut |line, row| {
        let mum = parse(row, genomes, &ends);
        (mum.map(&mut *visit)).map_err(|fault| Error::input(file, Some(line), fault.to_string()))
    })
}

/// `ends` has, for each genome, where its records end when they lie end to end.
fn parse(row: &[u8], genomes: &[GenomeOutline], ends: &[Vec<u64>]) -> Result<MultiMum, MumsFault> {
    let fields: Vec<_> = row.split(|&byte| byte == b'\t').collect();
    let [len, starts, signs] = fields[..] else {
        return Err(MumsFault::Columns(fields.len()));
    };
    let [starts, signs] =
        [starts, signs].map(|list| Vec::from_iter(list.split(|&byte| byte == b',')));
    if [starts.len(), signs.len()] != [genomes.len(); 2] {
        return Err(MumsFault::Genomes {
            genomes: genomes.len(),
            starts: starts.len(),
            strands: signs.len(),
        });
    }
    let (len, mut occurrences) = (number(len)?, Vec::new());
    for (at, genome) in genomes
        .iter()
        .enumerate()
        .filter(|&(at, _)| !starts[at].is_empty())
    {
        let start = number(starts[at])?;
        let record = ends[at].partition_point(|&end| end <= start);
        let Some(end) = ends[at].get(record).filter(|&end| len <= end - start) else {
            let genome = shown(&genome.name);
            return Err(MumsFault::Outside { start, len, genome });
        };
        let strand = Strand::BOTH
            .into_iter()
            .find(|strand| strand.sign().as_bytes() == signs[at]);
        occurrences.push(Occurrence {
            genome: GenomeId(at as u32),
            record: record as u32,
            start: (genome.records[record].1 - (end - start)) as u32,
            strand: strand.ok_or_else(|| MumsFault::Strand(shown(signs[at])))?,
        });
    }
    let len = len as u32;
    Ok(MultiMum { occurrences, len })
}

fn number(field: &[u8]) -> Result<u64, MumsFault> {
    lines::number(field).ok_or_else(|| MumsFault::Number(shown(field)))
}
