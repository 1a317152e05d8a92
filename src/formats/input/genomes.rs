//! Streams the records of a set's files, each with the genome that it belongs to.

use std::hash::BuildHasher;
use std::path::Path;

use foldhash::quality::FixedState;
use hashbrown::{HashMap, HashSet};

use super::block::TextBlock;
use super::parser::read;
use super::set::{FileKind, GenomeBy, GenomeSet};
use super::sink::Sink;
use super::source::Source;
use super::wave::{BLOCK_LEN, SHORT_RECORD, Wave};
use crate::error::{Error, Result};
use crate::index::results::Index;
use crate::msa::results::{Node, letter_of};
use crate::seq::shown;

/// Repeated record names that get a warning each; the rest are counted.
const MAX_WARNINGS: u64 = 5;

/// The most letters that a sink gets at once.
const PIECE: usize = 1 << 16;

/// The genome of a record.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    /// A sink's genomes count from 0, in order of first appearance. A genome may come again after
    /// others, until the sink is told that it is [complete](GenomeSink::complete).
    pub(crate) number: usize,
    pub(crate) name: &'a [u8],
    pub(crate) source: &'a Source,
}

/// Receives the records of genomes as they are read; see [`Sink`].
pub(crate) trait GenomeSink {
    fn begin(&mut self, genome: Origin, record: &[u8]) -> Result<()>;
    fn letters(&mut self, letters: &[u8]) -> Result<()>;
    fn end(&mut self) -> Result<()>;

    /// Receives [codes](crate::seq::dna::encode) in place of letters, as an index has them.
    fn codes(&mut self, codes: &[u8]) -> Result<()> {
        self.letters(&Vec::from_iter(codes.iter().map(|&code| letter_of(code))))
    }

    /// A sink that would only encode the letters gets codes wherever all threads can make them.
    fn prefers_codes(&self) -> bool {
        false
    }

    /// No genome so far will get another record.
    fn complete(&mut self) -> Result<()> {
        Ok(())
    }

    /// Runs `work`, which parses text on all threads. A sink may time it.
    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        work();
    }

    /// Offers all genomes of an index at once, before any other. Says whether the sink has taken them.
    fn whole_index(&mut self, _: &Index) -> Result<bool> {
        Ok(false)
    }

    /// Where to put a node, if the sink wants it whole and not record by record.
    fn whole_nodes(&mut self) -> Option<&mut Vec<(Node, Source)>> {
        None
    }
}

/// Drops all that it gets.
impl GenomeSink for () {
    fn begin(&mut self, _: Origin, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn letters(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }
}

impl GenomeSet {
    /// Streams the genomes that are not excluded to `sink`, and returns their names. A file with no
    /// sequence is refused, and a record name repeated within a genome goes to `warn`.
    pub(crate) fn read(
        &self,
        sink: &mut dyn GenomeSink,
        warn: &mut dyn FnMut(String),
    ) -> Result<Vec<Vec<u8>>> {
        let mut assigner = Assigner {
            set: self,
            file: 0,
            sink,
            warn,
            known: HashMap::new(),
            names: Vec::new(),
            streamed: 0,
            is_wanted: false,
            seen: HashSet::new(),
            repeats: 0,
            record_len: 0,
            streak: 0,
            wave: Wave::default(),
        };
        for (number, file) in self.files.iter().enumerate() {
            (assigner.file, assigner.streak) = (number, 0);
            match file.source.kind() {
                FileKind::Sequences => assigner.read_sequences()?,
                FileKind::Index(path) => assigner.read_index(path)?,
                FileKind::Node => assigner.read_node()?,
            }
            assigner.complete()?;
        }
        if assigner.repeats > MAX_WARNINGS {
            let more = assigner.repeats - MAX_WARNINGS;
            (assigner.warn)(format!("{more} more records repeat a name in their genome"));
        }
        let mut names = assigner.names;
        self.exclusions.check(names.iter().map(Vec::as_slice))?;
        sink.complete()?;
        names.retain(|name| !self.exclusions.contains(name));
        Ok(names)
    }

    /// The names of all genomes, excluded or not. It reads the files only if it must.
    pub(crate) fn names(&self) -> Result<Vec<Vec<u8>>> {
        match self.known_names() {
            Some(names) => Ok(names.into_iter().map(Vec::from).collect()),
            None => Self::of_files(self.files.clone(), self.by).read(&mut (), &mut drop),
        }
    }
}

/// The `sample#haplotype` of a PanSN name, `sample#haplotype#contig`.
pub(crate) fn pansn_haplotype(name: &[u8]) -> Option<&[u8]> {
    memchr::memchr_iter(b'#', name)
        .nth(1)
        .map(|end| &name[..end])
}

/// A genome that has been met.
#[derive(Clone, Copy)]
struct Known {
    /// Its number for the sink; none if it is excluded, or in a node that the sink has whole.
    number: Option<usize>,
    /// The file where it first came.
    file: usize,
}

struct Assigner<'a> {
    set: &'a GenomeSet,
    file: usize,
    sink: &'a mut dyn GenomeSink,
    warn: &'a mut dyn FnMut(String),
    known: HashMap<Vec<u8>, Known>,
    /// The genomes so far, excluded or not.
    names: Vec<Vec<u8>>,
    /// How many of them the sink has got record by record.
    streamed: usize,
    /// Whether the open record goes to the sink.
    is_wanted: bool,
    /// Hashes of record names. A collision would cost only a needless warning.
    seen: HashSet<u64>,
    repeats: u64,
    record_len: usize,
    /// The letters of this file since its last long record.
    streak: usize,
    wave: Wave,
}

impl<'a> Assigner<'a> {
    fn source(&self) -> &'a Source {
        &self.set.files[self.file].source
    }

    fn read_sequences(&mut self) -> Result<()> {
        let (set, source) = (self.set, self.source());
        if set.by == GenomeBy::File {
            let name = &set.files[self.file].name;
            // Whether two sequence files may have one name is for the set to say.
            let earlier = self.known.get(name).map(|known| &set.files[known.file]);
            if earlier.is_some_and(|earlier| set.is_one_genome(&earlier.source)) {
                self.known.remove(name);
            }
            self.seen = HashSet::new();
            if self.admit(name, true)?.is_none() {
                return Ok(());
            }
        }
        let counts = read(source, self)?;
        let cause = match (counts.records, counts.letters) {
            (0, _) => "no sequence: the file is empty",
            (_, 0) => "no sequence: the file has only headers",
            _ => return Ok(()),
        };
        Err(Error::input(source, None, cause))
    }

    fn read_index(&mut self, path: &Path) -> Result<()> {
        let index = Index::open_for_extraction(path)?;
        let names: Vec<&[u8]> = index.checked(index.catalog.genome_names.iter().collect())?;
        let is_whole = !names.iter().any(|name| self.set.exclusions.contains(name));
        if self.streamed == 0 && is_whole && self.sink.whole_index(&index)? {
            return (names.iter()).try_for_each(|name| self.admit(name, true).map(drop));
        }
        let records = index.checked(index.records_by_genome())?;
        // The records keep their order, in which those of several genomes may alternate.
        let (mut replay, mut last_of_begun) = (index.replay(), 0);
        for record in 0..index.catalog.records.len() {
            let (genome, name, _) = index.describe_record(record)?;
            if self.open(genome, name)? {
                replay.record(record, |codes| self.sink.codes(codes))?;
                self.sink.end()?;
            }
            let [_, genome] = index.checked(index.catalog.records.get(record))?;
            last_of_begun =
                (records[genome as usize].last()).map_or(0, |&last| last.max(last_of_begun));
            if record == last_of_begun {
                self.complete()?;
            }
        }
        Ok(())
    }

    fn read_node(&mut self) -> Result<()> {
        let source = self.source();
        let node = Node::read(source)?;
        if self.sink.whole_nodes().is_some() {
            node.names()
                .try_for_each(|name| self.admit(name, false).map(drop))?;
            let nodes = self.sink.whole_nodes().expect("the sink has just asked");
            nodes.push((node, source.clone()));
            return Ok(());
        }
        for genome in node.members {
            for record in genome.records {
                if self.open(&genome.name, &record.name)? {
                    let letters = record.letters.spelled();
                    (letters.chunks(PIECE)).try_for_each(|piece| self.sink.letters(piece))?;
                    self.sink.end()?;
                }
            }
            self.complete()?;
        }
        Ok(())
    }

    /// Notes a genome of the file in hand, and returns its number if its records go to the sink.
    /// Only a PanSN genome may lie in several files, and then in no node that is kept whole.
    fn admit(&mut self, name: &[u8], is_streamed: bool) -> Result<Option<usize>> {
        let is_excluded = self.set.exclusions.contains(name);
        let Some(&Known { number, file }) = self.known.get(name) else {
            let number = (is_streamed && !is_excluded).then_some(self.streamed);
            self.streamed += usize::from(number.is_some());
            let file = self.file;
            self.known.insert(name.to_vec(), Known { number, file });
            self.names.push(name.to_vec());
            return Ok(number);
        };
        let may_span = self.set.by == GenomeBy::Pansn && is_streamed && number.is_some();
        if file == self.file || may_span || is_excluded {
            return Ok(number);
        }
        let cause = format!(
            "{} already has a genome named '{}'; leave one out, or give it another name",
            self.set.files[file].source,
            shown(name)
        );
        Err(Error::input(self.source(), None, cause))
    }

    /// Begins a record in the sink, unless its genome is excluded.
    fn open(&mut self, name: &[u8], record: &[u8]) -> Result<bool> {
        let Some(number) = self.admit(name, true)? else {
            return Ok(false);
        };
        let source = self.source();
        self.sink.begin(
            Origin {
                number,
                name,
                source,
            },
            record,
        )?;
        Ok(true)
    }

    /// Tells the sink that its genomes are complete, unless a later file may add to them.
    fn complete(&mut self) -> Result<()> {
        match self.set.by {
            GenomeBy::Pansn => Ok(()),
            GenomeBy::File | GenomeBy::Record => self.sink.complete(),
        }
    }

    /// The name of the genome that a record of a sequence file belongs to.
    fn genome_of<'n>(&self, record: &'n [u8]) -> Result<&'n [u8]>
    where
        'a: 'n,
    {
        let cause = match self.set.by {
            GenomeBy::File => return Ok(&self.set.files[self.file].name),
            GenomeBy::Pansn => match pansn_haplotype(record) {
                Some(haplotype) => return Ok(haplotype),
                None => "--genome-by pansn needs names like sample#haplotype#contig".into(),
            },
            GenomeBy::Record => match self.known.get(record) {
                Some(earlier) if !self.set.exclusions.contains(record) => format!(
                    "an earlier record of {} has this name, and --genome-by record needs distinct ones",
                    self.set.files[earlier.file].source
                ),
                _ => return Ok(record),
            },
        };
        let cause = format!("record '{}': {cause}", shown(record));
        Err(Error::input(self.source(), None, cause))
    }
}

impl Sink for Assigner<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        let genome = self.genome_of(name)?;
        self.is_wanted = self.open(genome, name)?;
        // A PanSN name holds its genome's, so the name alone is the key there too.
        if self.is_wanted
            && self.set.by != GenomeBy::Record
            && !self.seen.insert(FixedState::default().hash_one(name))
        {
            self.repeats += 1;
            if self.repeats <= MAX_WARNINGS {
                let message = format!(
                    "{}: the record name '{}' is repeated in genome '{}'",
                    self.source(),
                    shown(name),
                    shown(genome)
                );
                (self.warn)(message);
            }
        }
        Ok(())
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.record_len += letters.len();
        if self.is_wanted {
            self.sink.letters(letters)?;
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.streak = match std::mem::take(&mut self.record_len) {
            len @ ..=SHORT_RECORD => self.streak + len,
            _ => 0,
        };
        if self.is_wanted {
            self.sink.end()?;
        }
        if self.set.by == GenomeBy::Record {
            self.complete()?;
        }
        Ok(())
    }

    fn wants_blocks(&mut self) -> Option<usize> {
        (self.streak >= BLOCK_LEN).then_some(BLOCK_LEN)
    }

    fn block(&mut self, block: TextBlock) -> Result<()> {
        if self.wave.push(block) {
            self.end_blocks()?;
        }
        Ok(())
    }

    fn end_blocks(&mut self) -> Result<()> {
        let mut wave = std::mem::take(&mut self.wave);
        let encodes = self.sink.prefers_codes();
        self.sink.in_parallel(&mut || wave.parse(encodes));
        for (name, letters) in wave.records() {
            self.begin(name)?;
            self.record_len = letters.len();
            for piece in letters.chunks(PIECE) {
                match (self.is_wanted, encodes) {
                    (false, _) => break,
                    (true, true) => self.sink.codes(piece)?,
                    (true, false) => self.sink.letters(piece)?,
                }
            }
            self.end()?;
        }
        self.wave = wave;
        Ok(())
    }
}
