//! Genomes as their files spell them, for the outputs that keep case and ambiguity codes.

/// A genome held whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Genome {
    pub name: Vec<u8>,
    pub records: Vec<Record>,
}

/// A record held whole, its letters as the input spells them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Record {
    pub name: Vec<u8>,
    pub letters: Vec<u8>,
}

impl Record {
    pub(crate) fn named(name: &[u8]) -> Self {
        Self {
            name: name.to_vec(),
            letters: Vec::new(),
        }
    }
}
