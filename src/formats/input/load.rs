//! Reads whole genomes into memory.

use super::genomes::{GenomeSink, read_genomes};
use super::lists::{GenomeBy, GenomeFile};
use crate::error::Result;
use crate::seq::{Genome, PackedGenome, Record};

/// Reads references into memory, as [`read_genomes`] streams them.
pub(crate) fn load_genomes(
    files: &[GenomeFile],
    by: GenomeBy,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Genome>> {
    let mut loader = SpelledLoader::default();
    read_genomes(files, by, &mut loader, warn)?;
    Ok(loader.genomes)
}

/// Like [`load_genomes`], at two bits a position.
pub(crate) fn load_packed(
    files: &[GenomeFile],
    by: GenomeBy,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<PackedGenome>> {
    let mut packer = PackedLoader::default();
    read_genomes(files, by, &mut packer, warn)?;
    Ok(packer.genomes)
}

/// Gathers genomes at two bits a position.
#[derive(Default)]
pub(crate) struct PackedLoader {
    pub(crate) genomes: Vec<PackedGenome>,
    current: usize,
}

impl GenomeSink for PackedLoader {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        if genome == self.genomes.len() {
            self.genomes.push(PackedGenome::named(genome_name));
        }
        self.current = genome;
        self.genomes[genome].begin(record_name);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.genomes[self.current].extend(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.genomes[self.current].end();
        Ok(())
    }
}

/// Gathers genomes as their files spell them.
#[derive(Default)]
pub(crate) struct SpelledLoader {
    pub(crate) genomes: Vec<Genome>,
    genome: usize,
    record: Record,
}

impl GenomeSink for SpelledLoader {
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()> {
        if genome == self.genomes.len() {
            self.genomes.push(Genome {
                name: genome_name.to_vec(),
                records: Vec::new(),
            });
        }
        (self.genome, self.record) = (genome, Record::named(record_name));
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.record.letters.extend_from_slice(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let mut record = std::mem::take(&mut self.record);
        record.letters.shrink_to_fit();
        self.genomes[self.genome].records.push(record);
        Ok(())
    }
}
