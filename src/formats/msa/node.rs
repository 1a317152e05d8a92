//! The node file: magic bytes, a format version, and one checksummed Zstandard frame.
//!
//! The frame holds numbers as LEB128 and strings after their length: the columns, the contigs'
//! lengths, then each genome's name and records. A record's letters are stored XORed with its
//! columns' letters, which leaves mostly zeros. Version 2 ends with the numbers of the genomes that
//! were appended. A node that has none is written as version 1.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};

use crate::error::{Error, Result};
use crate::formats::input::Source;
use crate::msa::results::{
    AlignedGenome, AlignedRecord, Column, MAX_COLUMNS, Node, PackedLetters, Representative,
    Ungapped, letter_of,
};

const MAGIC: &[u8; 12] = b"\x89mumph node\n";
/// The newest version.
const VERSION: u32 = 2;

#[derive(Debug, thiserror::Error)]
enum NodeFileFault {
    #[error("not a node file: make one with `mumph node leaf`")]
    NotANode,
    #[error("the node file is damaged or cut short ({0})")]
    Damaged(io::Error),
    #[error("the node file has format version {0}, and this mumph reads up to version {VERSION}")]
    Version(u32),
}

impl Node {
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_as(&Vec::from_iter(self.names().map(Vec::from)), out)
    }

    /// Writes it with these `names` for its genomes.
    pub(crate) fn write_as(&self, names: &[Vec<u8>], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(MAGIC)?;
        let appended =
            Vec::from_iter((0..self.members.len()).filter(|&at| self.members[at].is_appended));
        let version = if appended.is_empty() { 1 } else { VERSION };
        out.write_all(&version.to_le_bytes())?;
        let mut frame = zstd::Encoder::new(out, 1)?;
        frame.include_checksum(true)?;
        let mut body = NodeWriter(BufWriter::new(frame));
        body.node(self, names)?;
        if version > 1 {
            body.number(appended.len())?;
            appended.into_iter().try_for_each(|at| body.number(at))?;
        }
        let frame = body.0.into_inner().map_err(|error| error.into_error())?;
        frame.finish().map(drop)
    }

    pub(crate) fn read(source: &Source) -> Result<Self> {
        source.check()?;
        match source {
            Source::Stdin => Self::read_from(source, io::stdin().lock()),
            Source::Path(path) => {
                let file = File::open(path).map_err(|error| Error::io(source, error))?;
                Self::read_from(source, file)
            }
        }
    }

    pub(crate) fn read_from(source: &Source, mut file: impl Read) -> Result<Self> {
        let mut header = Vec::new();
        let mut start = file.by_ref().take(MAGIC.len() as u64 + 4);
        (start.read_to_end(&mut header)).map_err(|error| Error::io(source, error))?;
        let version = header.strip_prefix(MAGIC).and_then(<[u8]>::first_chunk);
        let cause = match version.copied().map(u32::from_le_bytes) {
            None => NodeFileFault::NotANode,
            Some(version @ 1..=VERSION) => {
                let body = zstd::Decoder::new(file).map(BufReader::new);
                match body.and_then(|body| NodeReader(body).node(version)) {
                    Ok(node) => return Ok(node),
                    Err(error) if error.raw_os_error().is_some() => {
                        return Err(Error::io(source, error));
                    }
                    Err(error) => NodeFileFault::Damaged(error),
                }
            }
            Some(other) => NodeFileFault::Version(other),
        };
        Err(Error::input(source, None, cause.to_string()))
    }
}

/// The letters of a node's columns, and their reverse complement.
struct Expected([Vec<u8>; 2]);

impl Expected {
    fn new(representative: &Representative) -> Self {
        let columns = representative.columns.iter();
        let forward = columns.clone().map(|column| letter_of(column.code()));
        let reverse = columns
            .rev()
            .map(|column| letter_of(column.complement().code()));
        Self([forward.collect(), reverse.collect()])
    }

    /// Turns a record's letters into what is stored, and back.
    fn toggle(&self, mut letters: &mut [u8], runs: &[Ungapped]) {
        for run in runs {
            let here;
            (here, letters) = letters.split_at_mut(run.len as usize);
            let strand = &self.0[usize::from(run.reverse)];
            let start = if run.reverse {
                strand.len() - run.columns().end
            } else {
                run.columns().start
            };
            (here.iter_mut().zip(&strand[start..])).for_each(|(letter, other)| *letter ^= other);
        }
    }
}

struct NodeWriter<W>(W);

impl<W: Write> NodeWriter<W> {
    fn number(&mut self, mut number: usize) -> io::Result<()> {
        while number >= 0x80 {
            self.0.write_all(&[number as u8 | 0x80])?;
            number >>= 7;
        }
        self.0.write_all(&[number as u8])
    }

    fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.number(bytes.len())?;
        self.0.write_all(bytes)
    }

    fn node(&mut self, node: &Node, names: &[Vec<u8>]) -> io::Result<()> {
        let representative = &node.representative;
        self.bytes(bytemuck::cast_slice(&representative.columns))?;
        self.number(representative.ends.len())?;
        for contig in representative.contigs() {
            self.number(contig.len())?;
        }
        let expected = Expected::new(representative);
        let (bases, unknown) = (representative.packed().dna, representative.unknown());
        self.number(node.members.len())?;
        for (member, name) in node.members.iter().zip(names) {
            self.bytes(name)?;
            self.number(member.records.len())?;
            for record in &member.records {
                self.record(record, &record.runs_unlike(&bases, &unknown), &expected)?;
            }
        }
        Ok(())
    }

    /// Outside the `unlike` runs, a record's letters are those of its columns.
    fn record(
        &mut self,
        record: &AlignedRecord,
        unlike: &[(usize, Ungapped)],
        expected: &Expected,
    ) -> io::Result<()> {
        self.bytes(&record.name)?;
        self.number(record.runs.len())?;
        for run in &record.runs {
            self.number(run.column as usize)?;
            self.number((run.len as usize) << 1 | usize::from(run.reverse))?;
        }
        let mut stored = vec![0; record.letters.len()];
        for &(start, run) in unlike {
            let part = &mut stored[start..][..run.len as usize];
            record.letters.spell(start, part);
            expected.toggle(part, &[run]);
        }
        self.bytes(&stored)
    }
}

/// It allocates little more than it has read, so a damaged count costs nothing.
struct NodeReader<R>(R);

fn ensure(sound: bool) -> io::Result<()> {
    let contradiction = || io::Error::other("its parts contradict each other");
    sound.then_some(()).ok_or_else(contradiction)
}

impl<R: Read> NodeReader<R> {
    /// A number below 2^35.
    fn number(&mut self) -> io::Result<usize> {
        let (mut number, mut byte) = (0, [0]);
        for shift in [0, 7, 14, 21, 28] {
            self.0.read_exact(&mut byte)?;
            number |= usize::from(byte[0] & 0x7f) << shift;
            if byte[0] < 0x80 {
                break;
            }
        }
        ensure(byte[0] < 0x80).map(|()| number)
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let (len, mut bytes) = (self.number()?, Vec::new());
        while bytes.len() < len {
            let read = bytes.len();
            bytes.reserve_exact((len - read).min(read + (1 << 20)));
            bytes.resize(len.min(bytes.capacity()), 0);
            self.0.read_exact(&mut bytes[read..])?;
        }
        Ok(bytes)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> io::Result<T>) -> io::Result<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    fn node(&mut self, version: u32) -> io::Result<Node> {
        let columns: Vec<Column> = bytemuck::cast_vec(self.bytes()?);
        let mut end = 0;
        let ends = self.list(|reader| {
            let len = reader.number()?;
            end += len;
            ensure(len > 0 && end <= MAX_COLUMNS).map(|()| end)
        })?;
        ensure(end == columns.len())?;
        let representative = Representative { columns, ends };
        let expected = Expected::new(&representative);
        let mut members = self.list(|reader| {
            let member = AlignedGenome {
                name: reader.bytes()?,
                records: reader.list(|reader| reader.record(&expected))?,
                is_appended: false,
            };
            let mut held: Vec<_> = member.runs().map(Ungapped::columns).collect();
            held.sort_by_key(|columns| columns.start);
            let disjoint = held.is_sorted_by(|left, right| left.end <= right.start);
            ensure(disjoint && !held.is_empty()).map(|()| member)
        })?;
        if version > 1 {
            for at in self.list(Self::number)? {
                ensure(at < members.len())?;
                members[at].is_appended = true;
            }
        }
        // Reading on to the end has the checksum checked.
        ensure(!members.is_empty() && self.0.read(&mut [0])? == 0)?;
        Ok(Node {
            representative,
            members,
        })
    }

    fn record(&mut self, expected: &Expected) -> io::Result<AlignedRecord> {
        let name = self.bytes()?;
        let runs = self.list(|reader| {
            let (column, sized) = (reader.number()?, reader.number()?);
            ensure(sized > 1 && column + sized / 2 <= expected.0[0].len())?;
            Ok(Ungapped {
                column: column as u32,
                len: (sized / 2) as u32,
                reverse: sized % 2 == 1,
            })
        })?;
        let mut letters = self.bytes()?;
        ensure(letters.len() == runs.iter().map(|run| run.len as usize).sum::<usize>())?;
        expected.toggle(&mut letters, &runs);
        Ok(AlignedRecord {
            name,
            letters: PackedLetters::new(&letters),
            runs,
        })
    }
}
