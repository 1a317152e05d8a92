//! Genomes at two bits a base, so that a thousand bacterial ones fit in memory.

use std::ops::Range;

use crate::error::Result;
use crate::formats::input::{Genome, GenomeSink};
use crate::seq::dna::{self, OTHER, PackedDna};

/// What a distance depends on: a genome's stretches of bases, end to end, and its length.
#[derive(Default)]
pub(crate) struct PackedGenome {
    pub(crate) name: Vec<u8>,
    /// Positions in all records, bases or not.
    pub(crate) len: u64,
    pub(crate) dna: PackedDna,
    /// They tile `dna`, and no match leaves one.
    pub(crate) stretches: Vec<Range<usize>>,
    /// Whether the next base continues the last stretch.
    in_stretch: bool,
}

impl PackedGenome {
    pub(crate) fn new(genome: &Genome) -> Self {
        let (mut packed, mut codes) = (Self::named(&genome.name), Vec::new());
        for record in &genome.records {
            packed.in_stretch = false;
            (record.letters.chunks(1 << 16)).for_each(|letters| packed.extend(letters, &mut codes));
        }
        packed
    }

    fn named(name: &[u8]) -> Self {
        Self {
            name: name.to_vec(),
            ..Self::default()
        }
    }

    fn extend(&mut self, letters: &[u8], codes: &mut Vec<u8>) {
        dna::encode(letters, codes);
        for stretch in dna::stretches(codes) {
            let (continues, start) = (self.in_stretch && stretch.start == 0, self.dna.len());
            self.dna.extend(&codes[stretch]);
            match self.stretches.last_mut() {
                Some(last) if continues => last.end = self.dna.len(),
                _ => self.stretches.push(start..self.dna.len()),
            }
        }
        self.in_stretch = codes.last().is_some_and(|&code| code != OTHER);
        self.len += letters.len() as u64;
    }

    #[inline(always)]
    pub(crate) fn stretch_at(&self, at: usize) -> &Range<usize> {
        &self.stretches[self.stretches.partition_point(|stretch| stretch.end <= at)]
    }

    /// The letters of each stretch.
    pub(crate) fn spelled(&self) -> impl Iterator<Item = Vec<u8>> {
        let bases = self.dna.bases();
        let letter = move |at| b"ACGT"[usize::from(bases.get(at))];
        (self.stretches.iter()).map(move |stretch| stretch.clone().map(letter).collect())
    }
}

/// Packs genomes as they are read.
#[derive(Default)]
pub(crate) struct Packer {
    pub(crate) genomes: Vec<PackedGenome>,
    current: usize,
    codes: Vec<u8>,
}

impl GenomeSink for Packer {
    fn begin(&mut self, genome: usize, genome_name: &[u8], _: &[u8]) -> Result<()> {
        if genome == self.genomes.len() {
            self.genomes.push(PackedGenome::named(genome_name));
        }
        self.current = genome;
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.genomes[self.current].extend(letters, &mut self.codes);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.genomes[self.current].in_stretch = false;
        Ok(())
    }
}
