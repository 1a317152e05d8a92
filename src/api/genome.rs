//! The public ways to make a [`Genome`].

use std::path::Path;

use crate::error::Error;
use crate::formats::input::{GenomeBy, GenomeSet, Loader, Source};
use crate::seq::{Genome, MAX_RECORD_LEN, Record, shown};

impl Genome {
    /// Reads a FASTA, FASTQ, GenBank, EMBL or GFF3 file, compressed or not, as a genome named after
    /// the file. An index or a node file must hold just one genome.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("phage.fa");
    /// std::fs::write(&path, ">chr1\nGATTACA\n").unwrap();
    /// assert_eq!(mumph::Genome::read(&path)?.name(), b"phage");
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        match <[Self; 1]>::try_from(Self::read_all(&path)?) {
            Ok([genome]) => Ok(genome),
            Err(genomes) => {
                let cause = format!("it holds {} genomes, and one is wanted", genomes.len());
                Err(Error::input(path.as_ref().display(), None, cause))
            }
        }
    }

    /// Reads all genomes of an index or a node file, or the one genome of a sequence file.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("idx");
    /// let builder = mumph::IndexBuilder::new().add_record("a", "chr1", "GATTACA");
    /// builder.add_record("b", "chr1", "GATCACA").build()?.save(&path)?;
    /// let genomes = mumph::Genome::read_all(&path)?;
    /// assert_eq!([genomes[0].name(), genomes[1].name()], [b"a", b"b"]);
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn read_all(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        let set = GenomeSet::of_file(Source::Path(path.as_ref().into()), GenomeBy::File);
        let genomes = Loader::within(None).load(&set, &mut drop)?.genomes;
        Ok(genomes.into_iter().map(|(genome, _)| genome).collect())
    }

    /// Adds a record, in which every byte of `sequence` holds a position.
    ///
    /// It fails past 4,000,000,000 positions, and for names that no output could hold: an empty
    /// one, one with a control character, or a record's with a blank.
    ///
    /// ```
    /// let genome = mumph::Genome::new("phage").with_record("chr1", "GATTACA")?;
    /// assert!(genome.with_record("chr 2", "ACGT").is_err());
    /// # Ok::<(), mumph::Error>(())
    /// ```
    pub fn with_record(
        mut self,
        name: impl AsRef<[u8]>,
        sequence: impl AsRef<[u8]>,
    ) -> Result<Self, Error> {
        let (name, letters) = (name.as_ref(), sequence.as_ref());
        let is_unfit = |name: &[u8]| name.is_empty() || name.iter().any(u8::is_ascii_control);
        let cause = if is_unfit(&self.name) {
            "the genome's name is empty or holds a control character".into()
        } else if is_unfit(name) || name.contains(&b' ') {
            "the name is empty, or holds a blank or a control character".into()
        } else if letters.len() as u64 > MAX_RECORD_LEN {
            format!("it has more than {MAX_RECORD_LEN} positions")
        } else {
            let (name, letters) = (name.to_vec(), letters.to_vec());
            self.records.push(Record { name, letters });
            return Ok(self);
        };
        let cause = format!("record '{}': {cause}", shown(name));
        Err(Error::input(shown(&self.name), None, cause))
    }
}
