//! The names of genomes and records, which are bytes and need not be UTF-8.

/// A growing list of byte strings, in two allocations.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct NameList {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl NameList {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The length of all names together.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len()
    }

    /// All names end to end, and where each ends.
    pub(crate) fn joined(&self) -> (&[u8], &[usize]) {
        (&self.bytes, &self.ends)
    }

    pub(crate) fn push(&mut self, name: &[u8]) {
        self.bytes.extend_from_slice(name);
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn get(&self, at: usize) -> &[u8] {
        let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[at]]
    }
}

/// Input bytes made fit for a one-line message: short, and without control characters.
pub(crate) fn shown(bytes: &[u8]) -> String {
    const LONGEST: usize = 80;
    let mut text: String = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)])
        .chars()
        .map(|c| if c.is_control() { '\u{fffd}' } else { c })
        .collect();
    if bytes.len() > LONGEST {
        text.push_str("...");
    }
    text
}

/// Two names that [`plain_names`] would make one.
#[derive(Debug, thiserror::Error)]
#[error(
    "--plain-names would turn both '{}' and '{}' into '{}': rename one",
    shown(&.0[0]),
    shown(&.0[1]),
    shown(&plain_name(&.0[0]))
)]
pub(crate) struct PlainNameClash([Vec<u8>; 2]);

/// A name that every reader takes: each byte but an ASCII letter, a digit or `-` becomes `_`.
fn plain_name(name: &[u8]) -> Vec<u8> {
    let plain = |&byte: &u8| {
        if byte.is_ascii_alphanumeric() || byte == b'-' {
            byte
        } else {
            b'_'
        }
    };
    name.iter().map(plain).collect()
}

/// The [`plain_name`] of each of some distinct names, unless two would be the same.
pub(crate) fn plain_names<'a>(
    names: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Vec<Vec<u8>>, PlainNameClash> {
    let mut seen = foldhash::HashMap::default();
    let checked = |name: &'a [u8]| match seen.insert(plain_name(name), name) {
        Some(other) => Err(PlainNameClash([other.to_vec(), name.to_vec()])),
        None => Ok(plain_name(name)),
    };
    names.into_iter().map(checked).collect()
}
