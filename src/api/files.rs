//! The public methods that read or write files.

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::destination::Destination;
use crate::formats::input::{self, CodeSink, GenomeBy, GenomeSink, Source};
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
        struct Named<'a>(&'a mut IndexBuilder);
        impl GenomeSink for Named<'_> {
            fn begin(&mut self, _: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
                self.0.begin_named(genome_name, record_name);
                Ok(())
            }
            fn letters(&mut self, letters: &[u8]) -> Result<()> {
                self.0.letters(letters)
            }
            fn end(&mut self) -> Result<()> {
                self.0.end()
            }
            fn as_coded(&mut self) -> Option<&mut dyn CodeSink> {
                Some(self.0)
            }
        }
        let source = Source::Path(path.as_ref().into());
        let file = input::GenomeFile {
            name: source.genome_name(),
            source,
        };
        input::read_genomes(&[file], GenomeBy::File, &mut Named(&mut self), &mut drop)?;
        Ok(self)
    }
}

impl GenomeSink for IndexBuilder {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        self.begin_record(genome, genome_name, record_name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.push(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.end_stretch();
        Ok(())
    }

    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        self.time_parallel_parsing(work);
    }
}

impl CodeSink for IndexBuilder {
    fn codes(&mut self, codes: &[u8]) {
        self.push_codes(codes);
    }
}
