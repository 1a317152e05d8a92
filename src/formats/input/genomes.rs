//! Assigns the records of reference files to genomes.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::{HashMap, HashSet};

use super::block::TextBlock;
use super::lists::{GenomeBy, GenomeFile};
use super::parser::read;
use super::sink::Sink;
use super::wave::{BLOCK_LEN, SHORT_RECORD, Wave};
use crate::error::{Error, Result};
use crate::seq::shown;

/// Repeated record names that get a warning each; the rest are counted.
const MAX_WARNINGS: u64 = 5;

/// Receives reference records as they are read; see [`Sink`].
pub(crate) trait GenomeSink {
    /// `genome` numbers genomes from 0 in order of first appearance. Under [`GenomeBy::Pansn`] a
    /// genome may come again after others.
    fn begin(&mut self, genome: usize, genome_name: &[u8], record_name: &[u8]) -> Result<()>;
    fn letters(&mut self, letters: &[u8]) -> Result<()>;
    fn end(&mut self) -> Result<()>;

    /// Runs `work`, which parses text on all threads. A sink may time it.
    fn in_parallel(&mut self, work: &mut dyn FnMut()) {
        work();
    }

    /// A sink that would only encode the letters can get codes in their place, where all threads can make them.
    fn as_coded(&mut self) -> Option<&mut dyn CodeSink> {
        None
    }
}

/// Receives the [codes](crate::seq::dna::encode) of a record's next letters.
pub(crate) trait CodeSink {
    fn codes(&mut self, codes: &[u8]);
}

/// Streams references to `sink`. A file with no sequence is refused, and a record name repeated
/// within a genome goes to `warn`.
pub(crate) fn read_genomes(
    files: &[GenomeFile],
    by: GenomeBy,
    sink: &mut dyn GenomeSink,
    warn: &mut dyn FnMut(String),
) -> Result<()> {
    let mut assigner = Assigner {
        files,
        file: 0,
        by,
        sink,
        warn,
        numbers: HashMap::new(),
        seen: HashSet::new(),
        repeats: 0,
        record_len: 0,
        streak: 0,
        wave: Wave::default(),
    };
    for (number, file) in files.iter().enumerate() {
        (assigner.file, assigner.streak) = (number, 0);
        if by == GenomeBy::File {
            assigner.seen = HashSet::new();
        }
        let counts = read(&file.source, &mut assigner)?;
        if counts.letters == 0 {
            let cause = match counts.records {
                0 => "no sequence: the file is empty",
                _ => "no sequence: the file has only headers",
            };
            return Err(Error::input(&file.source, None, cause));
        }
    }
    if assigner.repeats > MAX_WARNINGS {
        let more = assigner.repeats - MAX_WARNINGS;
        warn(format!("{more} more records repeat a name in their genome"));
    }
    Ok(())
}

/// The `sample#haplotype` of a PanSN name, `sample#haplotype#contig`.
pub(crate) fn pansn_haplotype(name: &[u8]) -> Option<&[u8]> {
    memchr::memchr_iter(b'#', name)
        .nth(1)
        .map(|end| &name[..end])
}

struct Assigner<'a> {
    files: &'a [GenomeFile],
    file: usize,
    by: GenomeBy,
    sink: &'a mut dyn GenomeSink,
    warn: &'a mut dyn FnMut(String),
    /// For each genome named by a record: its number, and the file where it first came.
    numbers: HashMap<Vec<u8>, (usize, usize)>,
    /// Hashes of record names. A collision would cost only a needless warning.
    seen: HashSet<u64>,
    repeats: u64,
    record_len: usize,
    /// The letters of this file since its last long record.
    streak: usize,
    wave: Wave,
}

impl Assigner<'_> {
    /// The number and name of the genome that a record belongs to.
    fn genome_of<'n>(&mut self, name: &'n [u8], file: &'n GenomeFile) -> Result<(usize, &'n [u8])> {
        let refuse = |cause: String| {
            let cause = format!("record '{}': {cause}", shown(name));
            Error::input(&file.source, None, cause)
        };
        let genome = match self.by {
            GenomeBy::File => return Ok((self.file, &file.name)),
            GenomeBy::Record => name,
            GenomeBy::Pansn => match pansn_haplotype(name) {
                Some(haplotype) => haplotype,
                None => {
                    let cause = "--genome-by pansn needs names like sample#haplotype#contig";
                    return Err(refuse(cause.into()));
                }
            },
        };
        let next = self.numbers.len();
        let entry = self.numbers.entry_ref(genome);
        let &mut (number, first_file) = entry.or_insert((next, self.file));
        if self.by == GenomeBy::Record && number != next {
            return Err(refuse(format!(
                "an earlier record of {} has this name, and --genome-by record needs distinct ones",
                self.files[first_file].source
            )));
        }
        Ok((number, genome))
    }
}

impl Sink for Assigner<'_> {
    fn begin(&mut self, name: &[u8]) -> Result<()> {
        let file = &self.files[self.file];
        let (number, genome) = self.genome_of(name, file)?;
        // A PanSN name holds its genome's, so the name alone is the key there too.
        if self.by != GenomeBy::Record && !self.seen.insert(FixedState::default().hash_one(name)) {
            self.repeats += 1;
            if self.repeats <= MAX_WARNINGS {
                (self.warn)(format!(
                    "{}: the record name '{}' is repeated in genome '{}'",
                    file.source,
                    shown(name),
                    shown(genome)
                ));
            }
        }
        self.sink.begin(number, genome, name)
    }

    fn letters(&mut self, letters: &[u8]) -> Result<()> {
        self.record_len += letters.len();
        self.sink.letters(letters)
    }

    fn end(&mut self) -> Result<()> {
        self.streak = match std::mem::take(&mut self.record_len) {
            len @ ..=SHORT_RECORD => self.streak + len,
            _ => 0,
        };
        self.sink.end()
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
        let encodes = self.sink.as_coded().is_some();
        self.sink.in_parallel(&mut || wave.parse(encodes));
        for (name, letters) in wave.records() {
            self.begin(name)?;
            self.record_len = letters.len();
            for piece in letters.chunks(1 << 16) {
                match self.sink.as_coded() {
                    Some(sink) => sink.codes(piece),
                    None => self.sink.letters(piece)?,
                }
            }
            self.end()?;
        }
        self.wave = wave;
        Ok(())
    }
}
