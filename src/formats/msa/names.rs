//! What a record is called in MAF and in GFA.

use foldhash::HashMap;

use super::format::MsaFormat;
use crate::error::{Error, Result};
use crate::seq::shown;

/// From the names of a genome and its record.
type Naming = fn(&[u8], &[u8]) -> Vec<u8>;

/// `genome.record`. Blanks part MAF's fields, so they become `_`.
pub(crate) fn maf(genome: &[u8], record: &[u8]) -> Vec<u8> {
    let name = [genome, b".", record].concat();
    let mut text = Vec::with_capacity(name.len());
    for chunk in name.utf8_chunks() {
        text.extend(chunk.valid().replace(char::is_whitespace, "_").bytes());
        text.extend(chunk.invalid());
    }
    text
}

/// `genome#1#record`, unless the record has a PanSN name for this genome already. GFA's names are
/// printable ASCII, so a blank becomes `_`, and any other byte `%XX`.
pub(crate) fn gfa(genome: &[u8], record: &[u8]) -> Vec<u8> {
    let rest = record.strip_prefix(genome).unwrap_or_default();
    let name = if genome.contains(&b'#') && rest.starts_with(b"#") {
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
            _ if reserved => text.extend(format!("%{byte:02X}").bytes()),
            _ => text.push(byte),
        }
    }
    text
}

impl MsaFormat {
    /// Refuses two records, each given with its genome, that this format would give one name.
    pub(crate) fn check_names<'a>(
        self,
        records: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    ) -> Result<()> {
        let (name_of, format): (Naming, _) = match self {
            Self::Maf => (maf, "MAF"),
            Self::Gfa => (gfa, "GFA"),
            Self::Xmfa | Self::Node => return Ok(()),
        };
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
}
