//! What a genome and its records are called in each format.

use foldhash::HashMap;

use crate::error::{Error, Result};
use crate::formats::input::pansn_haplotype;
use crate::formats::percent;
use crate::seq::shown;

/// From the names of a genome and its record.
type Naming = fn(&[u8], &[u8]) -> Vec<u8>;

/// `genome.record`, as one word.
pub(crate) fn maf(genome: &[u8], record: &[u8]) -> Vec<u8> {
    word(&[genome, b".", record].concat())
}

/// A name with `_` for each blank, since readers of MAF, XMFA and FASTA split their lines there.
pub(crate) fn word(name: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        text.extend(chunk.valid().replace(char::is_whitespace, "_").bytes());
        text.extend(chunk.invalid());
    }
    text
}

/// `genome#1#record`, unless the record has a PanSN name already. GFA's names are
/// printable ASCII, so a blank becomes `_`, and any other byte `%XX`.
pub(crate) fn gfa(genome: &[u8], record: &[u8]) -> Vec<u8> {
    let name = if pansn_haplotype(record).is_some() {
        record.to_vec()
    } else {
        [genome, b"#1#", record].concat()
    };
    let mut text = Vec::with_capacity(name.len());
    for (at, &byte) in name.iter().enumerate() {
        let reserved = match byte {
            b'*' | b'=' => at == 0,
            // "+," and "-," end a step of a path.
            b',' => matches!(text.last(), Some(b'+' | b'-')),
            _ => !byte.is_ascii_graphic(),
        };
        match byte {
            b' ' => text.push(b'_'),
            _ if reserved => text.extend(percent::encoded(&[byte]).bytes()),
            _ => text.push(byte),
        }
    }
    text
}

/// Refuses two records, each given with its genome, to which a format would give one name.
pub(crate) fn check_distinct<'a>(
    records: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    name_of: Naming,
    format: &str,
) -> Result<()> {
    let mut seen = HashMap::default();
    for (genome, record) in records {
        if let Some(other) = seen.insert(name_of(genome, record), genome) {
            return Err(Error::Usage(format!(
                "records of the genomes '{}' and '{}' would both be '{}' in {format}: rename one",
                shown(other),
                shown(genome),
                shown(&name_of(genome, record))
            )));
        }
    }
    Ok(())
}
