//! Reads whole genomes into memory.

use super::genomes::{GenomeSink, Origin};
use super::set::GenomeSet;
use super::source::Source;
use crate::error::{Error, Result};
use crate::msa::results::Node;
use crate::seq::{Genome, PackedGenome, Record};

/// A form in which a genome is held.
pub(crate) trait Held {
    const BITS_PER_LETTER: u64;
    fn named(name: &[u8]) -> Self;
    fn begin(&mut self, record: &[u8]);
    fn extend(&mut self, letters: &[u8]);
    fn end(&mut self);
}

impl Held for PackedGenome {
    const BITS_PER_LETTER: u64 = 2;

    fn named(name: &[u8]) -> Self {
        Self::named(name)
    }

    fn begin(&mut self, record: &[u8]) {
        self.begin(record);
    }

    fn extend(&mut self, letters: &[u8]) {
        self.extend(letters);
    }

    fn end(&mut self) {
        self.end();
    }
}

impl Held for Genome {
    const BITS_PER_LETTER: u64 = 8;

    fn named(name: &[u8]) -> Self {
        Self::new(name)
    }

    fn begin(&mut self, record: &[u8]) {
        self.records.push(Record::named(record));
    }

    fn extend(&mut self, letters: &[u8]) {
        let record = self.records.last_mut().expect("a record has begun");
        record.letters.extend_from_slice(letters);
    }

    fn end(&mut self) {
        let record = self.records.last_mut().expect("a record has begun");
        record.letters.shrink_to_fit();
    }
}

/// The genomes of a set, each with the file that it first came in.
pub(crate) struct Loaded<G> {
    pub(crate) genomes: Vec<(G, Source)>,
    /// The nodes that were kept whole, excluded members and all. Their genomes are not in `genomes`.
    pub(crate) nodes: Vec<(Node, Source)>,
    /// The names of all genomes that are not excluded, in the order of the input.
    pub(crate) names: Vec<Vec<u8>>,
}

/// Takes a genome as soon as it is complete.
pub(crate) type Take<'a, G> = &'a mut dyn FnMut(G, &Source) -> Result<()>;

/// Gathers the genomes of a set.
pub(crate) struct Loader<'a, G> {
    genomes: Vec<(G, Source)>,
    nodes: Option<Vec<(Node, Source)>>,
    take: Option<Take<'a, G>>,
    /// The number of genomes that have been taken.
    taken: usize,
    /// The place in `genomes` of the open record's genome.
    open: usize,
    bits: u64,
    limit: u64,
}

impl<'a, G: Held> Loader<'a, G> {
    /// It stops before the genomes alone would pass a `limit` of memory, in bytes.
    pub(crate) fn within(limit: Option<u64>) -> Self {
        Self {
            genomes: Vec::new(),
            nodes: None,
            take: None,
            taken: 0,
            open: 0,
            bits: 0,
            limit: limit.unwrap_or(u64::MAX),
        }
    }

    pub(crate) fn keeping_nodes(mut self) -> Self {
        self.nodes = Some(Vec::new());
        self
    }

    /// Holds no genome for longer than it takes to complete it.
    pub(crate) fn passing_to(mut self, take: Take<'a, G>) -> Self {
        self.take = Some(take);
        self
    }

    pub(crate) fn load(
        mut self,
        set: &GenomeSet,
        warn: &mut dyn FnMut(String),
    ) -> Result<Loaded<G>> {
        Ok(Loaded {
            names: set.read(&mut self, warn)?,
            genomes: self.genomes,
            nodes: self.nodes.unwrap_or_default(),
        })
    }
}

impl<G: Held> GenomeSink for Loader<'_, G> {
    fn begin(&mut self, genome: Origin, record: &[u8]) -> Result<()> {
        self.open = genome.number - self.taken;
        if self.open == self.genomes.len() {
            (self.genomes).push((G::named(genome.name), genome.source.clone()));
        }
        self.genomes[self.open].0.begin(record);
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.bits += letters.len() as u64 * G::BITS_PER_LETTER;
        // The rest is for the reader, and for buffers that grow.
        if self.bits / 8 > self.limit / 4 * 3 {
            let [held, limit] = [self.bits / 8, self.limit].map(|bytes| bytes.div_ceil(1_000_000));
            return Err(Error::Resources(format!(
                "out of memory: the genomes alone need more than {held} MB, and this run may use {limit} MB"
            )));
        }
        self.genomes[self.open].0.extend(letters);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.genomes[self.open].0.end();
        Ok(())
    }

    fn complete(&mut self) -> Result<()> {
        let Some(take) = &mut self.take else {
            return Ok(());
        };
        (self.taken, self.bits) = (self.taken + self.genomes.len(), 0);
        (self.genomes.drain(..)).try_for_each(|(genome, source)| take(genome, &source))
    }

    fn whole_nodes(&mut self) -> Option<&mut Vec<(Node, Source)>> {
        self.nodes.as_mut()
    }
}
