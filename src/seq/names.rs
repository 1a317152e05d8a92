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
