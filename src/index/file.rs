//! The container of an index: a header of numbers, the parts, and their checksums.
//!
//! Each structure lists its numbers and parts in a fixed order; docs/index-format.md has them all.

use std::sync::Arc;

use memmap2::Mmap;

use super::part::{Checked, Damaged, OVERLAP, Part};
use crate::error::Error;
use crate::seq::cpu;

pub(crate) const MAGIC: &[u8; 8] = b"\x89MUMPH\r\n";
/// The newest format version, which added the link index.
pub(crate) const VERSION: u32 = 3;
/// That of the other two layouts, so that earlier releases can still read them.
pub(crate) const SORTED_VERSION: u32 = 2;
/// Magic, version, count of numbers, offset of the checksums, size of the file.
const PREFIX: usize = 32;

/// Why a file cannot be used as an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("an index must be a regular file, not a folder or a pipe")]
    NotAFile,
    #[error("not a mumph index")]
    Foreign,
    #[error("the index is cut short: it ends after {len} bytes{}", expected.map(|size| format!(" of {size}")).unwrap_or_default())]
    CutShort { len: usize, expected: Option<u64> },
    #[error(
        "the index has format version {version}, and this mumph reads up to version \
         {VERSION}: upgrade mumph, or build the index again"
    )]
    TooNew { version: u32 },
    #[error("the index is damaged: build it again, or copy it again")]
    Damaged,
}

impl Fault {
    pub(super) fn of(self, file: &str) -> Error {
        Error::Index {
            file: file.into(),
            cause: self.to_string(),
        }
    }
}

/// A structure that is part of the index file.
pub(crate) trait Stored: Sized {
    fn save<'a>(&'a self, contents: &mut Contents<'a>);
    fn load(loader: &mut Loader) -> Checked<Self>;

    /// The bytes that its parts and their checksums take in the file.
    fn stored_size(&self) -> u64 {
        Contents::size_of(|contents| self.save(contents))
    }
}

impl Stored for Part {
    fn save<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number(self.size() as u64);
        contents.parts.push(self);
    }

    fn load(loader: &mut Loader) -> Checked<Self> {
        let size = loader.number_to(loader.file.len() as u64)? as usize;
        let part = Part::mapped(&loader.file, loader.part..loader.part + size, loader.sums)?;
        loader.part += size;
        loader.sums += Part::sums_size(size);
        Ok(part)
    }
}

/// Everything that goes into a file, in order.
#[derive(Default)]
pub(crate) struct Contents<'a> {
    numbers: Vec<u64>,
    parts: Vec<&'a Part>,
}

fn header_size(numbers: usize) -> usize {
    (PREFIX + 8 * numbers + 4).next_multiple_of(OVERLAP)
}

impl<'a> Contents<'a> {
    /// The bytes that the parts which `save` lists take in the file, with their checksums.
    pub(crate) fn size_of(save: impl FnOnce(&mut Self)) -> u64 {
        let mut contents = Self::default();
        save(&mut contents);
        (contents.parts_size() + contents.sums_size()) as u64
    }

    pub(crate) fn number(&mut self, number: u64) {
        self.numbers.push(number);
    }

    fn parts_size(&self) -> usize {
        self.parts.iter().map(|part| part.size()).sum()
    }

    fn sums_size(&self) -> usize {
        self.parts
            .iter()
            .map(|part| Part::sums_size(part.size()))
            .sum()
    }

    pub(crate) fn file_size(&self) -> u64 {
        (header_size(self.numbers.len()) + self.parts_size() + self.sums_size()) as u64
    }

    /// Drops what has been read of a file from resident memory.
    pub(crate) fn release(&self) {
        self.parts
            .iter()
            .for_each(|part| part.release(0..part.size()));
    }

    /// Checks the parts, the last first, until `stop` says so.
    pub(crate) fn check_until(&self, stop: impl Fn() -> bool) -> Checked<()> {
        const SWEEP: usize = 1 << 18;
        for part in self.parts.iter().rev() {
            for start in (0..part.size()).step_by(SWEEP).take_while(|_| !stop()) {
                part.slice(start..part.size().min(start + SWEEP))?;
            }
        }
        Ok(())
    }

    fn header(&self, version: u32) -> Vec<u8> {
        let size = header_size(self.numbers.len());
        let mut header = MAGIC.to_vec();
        header.extend(version.to_le_bytes());
        header.extend((self.numbers.len() as u32).to_le_bytes());
        header.extend(((size + self.parts_size()) as u64).to_le_bytes());
        header.extend(self.file_size().to_le_bytes());
        header.extend(self.numbers.iter().flat_map(|number| number.to_le_bytes()));
        header.resize(size - 4, 0);
        header.extend(crc32fast::hash(&header).to_le_bytes());
        header
    }

    /// The file's bytes, in a form that outlives the index.
    pub(crate) fn image(&self, version: u32) -> Image {
        Image {
            header: self.header(version),
            parts: self.parts.iter().map(|part| part.share()).collect(),
        }
    }
}

/// The header and the parts of a file.
pub(crate) struct Image {
    header: Vec<u8>,
    parts: Vec<Part>,
}

impl Image {
    /// Hands the bytes of the file to `write`, in order, and discards what has been written of a part.
    pub(crate) fn write<E>(
        self,
        damaged: impl Fn(Damaged) -> E,
        mut write: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        /// Linux keeps a file on huge pages only where one write fills one. A search that follows
        /// the build at once is a sixth faster on those.
        const PIECE: usize = cpu::HUGE_PAGE;
        write(&self.header)?;
        let (mut sums, mut offset) = (Vec::new(), self.header.len());
        for mut part in self.parts {
            let mut written = 0;
            for start in (0..part.size()).step_by(PIECE) {
                let piece = start..part.size().min(start + PIECE);
                let end = match piece.end == part.size() {
                    true => piece.end,
                    false => piece.end - offset % PIECE,
                };
                write(part.slice(written..end).map_err(&damaged)?)?;
                sums.extend(part.checksums(piece));
                // The system maps a few pages to either side of one that is read.
                part.discard(written.saturating_sub(PIECE)..end);
                written = end;
            }
            offset += part.size();
        }
        write(sums.as_flattened())
    }
}

/// Hands out the numbers and parts of a file whose header is sound.
pub(crate) struct Loader {
    file: Arc<Mmap>,
    numbers: std::vec::IntoIter<u64>,
    /// The format version of the file.
    pub(crate) version: u32,
    part: usize,
    sums: usize,
}

impl Loader {
    pub(crate) fn new(file: Mmap) -> Result<Self, Fault> {
        let number = |at: usize, size: usize| {
            let bytes = file[at..at + size].iter().rev();
            bytes.fold(0, |number, &byte| number << 8 | u64::from(byte))
        };
        if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
            return Err(Fault::Foreign);
        }
        let cut = |expected| Fault::CutShort {
            len: file.len(),
            expected,
        };
        if file.len() < PREFIX {
            return Err(cut(None));
        }
        let version = number(8, 4) as u32;
        if version > VERSION {
            return Err(Fault::TooNew { version });
        }
        let count = number(12, 4) as usize;
        let size = header_size(count);
        if file.len() < size {
            return Err(if number(24, 8) == file.len() as u64 {
                Fault::Damaged
            } else {
                cut(None)
            });
        }
        if u64::from(crc32fast::hash(&file[..size - 4])) != number(size - 4, 4) {
            return Err(Fault::Damaged);
        }
        let (sums, expected) = (number(16, 8), number(24, 8));
        if (file.len() as u64) < expected {
            return Err(cut(Some(expected)));
        }
        if file.len() as u64 > expected || sums > expected {
            return Err(Fault::Damaged);
        }
        let numbers: Vec<_> = (0..count).map(|at| number(PREFIX + 8 * at, 8)).collect();
        Ok(Self {
            numbers: numbers.into_iter(),
            version,
            part: size,
            sums: sums as usize,
            file: Arc::new(file),
        })
    }

    /// The next number, which must be at most `limit`.
    pub(crate) fn number_to(&mut self, limit: u64) -> Checked<u64> {
        self.numbers
            .next()
            .filter(|&number| number <= limit)
            .ok_or(Damaged)
    }

    /// The next number, which is a count or a position.
    pub(crate) fn number(&mut self) -> Checked<u64> {
        self.number_to(1 << 48)
    }
}
