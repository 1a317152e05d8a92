//! Genomes as their files spell them, for the outputs that keep case and ambiguity codes.

/// A named list of records, such as chromosomes or contigs, held in memory at a byte a position.
///
/// [`Genome::read`] takes one from a file, and [`Genome::new`] starts one from sequences in memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Genome {
    pub(crate) name: Vec<u8>,
    pub(crate) records: Vec<Record>,
}

impl Genome {
    /// A genome with no record yet. [`with_record`](Self::with_record) adds them.
    ///
    /// ```
    /// assert_eq!(mumph::Genome::new("phage").name(), b"phage");
    /// ```
    pub fn new(name: impl AsRef<[u8]>) -> Self {
        Self {
            name: name.as_ref().to_vec(),
            records: Vec::new(),
        }
    }

    /// The name that results give it.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The name and the letters of each record.
    ///
    /// ```
    /// let genome = mumph::Genome::new("phage").with_record("chr1", "GATtaca")?;
    /// assert!(genome.records().eq([(&b"chr1"[..], &b"GATtaca"[..])]));
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn records(&self) -> impl ExactSizeIterator<Item = (&[u8], &[u8])> {
        (self.records.iter()).map(|record| (&record.name[..], &record.letters[..]))
    }
}

impl std::fmt::Debug for Genome {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Genome")
            .field("name", &String::from_utf8_lossy(&self.name))
            .field("records", &self.records.len())
            .finish()
    }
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
