//! The public methods that read or write files.

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{FileKind, GenomeBy, GenomeSet, GenomeSink, Origin, Source};
use crate::index::Index;
use crate::index::construction::IndexBuilder;

impl Index {
    /// Writes the index to a file, which appears whole or not at all.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("idx");
    /// mumph::IndexBuilder::new().add_record("genome", "chr1", "GATTACA").build()?.save(&path)?;
    /// assert_eq!(mumph::Index::open(&path)?.ems("TAC")?[0].len, 3);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut out = Destination::create(Some(path.as_ref()), &[])?;
        let name = out.name().to_owned();
        self.write(&mut out, &name)?;
        out.finish()
    }
}

impl IndexBuilder {
    /// Adds the records of a FASTA or FASTQ file, compressed or not, to a genome named after the file.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("phage.fa");
    /// std::fs::write(&path, ">chr1\nGATTACA\n").unwrap();
    /// let index = mumph::IndexBuilder::new().add_file(&path)?.build()?;
    /// assert_eq!(index.ems("TAC")?[0].pos.unwrap().genome, b"phage");
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn add_file(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source::Path(path.as_ref().into());
        if source.kind() != FileKind::Sequences {
            return Err(Error::input(
                source,
                None,
                "this is an index or a node, and not a sequence file",
            ));
        }
        GenomeSet::of_file(source, GenomeBy::File).read(&mut self, &mut drop)?;
        Ok(self)
    }
}

impl GenomeSink for IndexBuilder {
    fn begin(&mut self, genome: Origin, record: &[u8]) -> Result<()> {
        self.begin_named(genome.name, record);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.push(letters);
        Ok(())
    }

    fn codes(&mut self, codes: &[u8]) -> Result<()> {
        self.push_codes(codes);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.end_stretch();
        Ok(())
    }

    fn prefers_codes(&self) -> bool {
        true
    }
}
