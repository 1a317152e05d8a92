//! Undoes compression and text encodings, known by the first bytes and never by a file's name.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};

use super::failure::{Failure, failure, fault};
use super::{gzip, utf16};

pub(super) type DecodedStream = Box<dyn Read + Send>;

/// Enough bytes to tell every encoding.
pub(super) const MAGIC_LEN: usize = 6;

/// Downloads are sometimes compressed twice. The bound stops a file that unpacks to itself.
const MAX_LAYERS: usize = 4;

const BUFFER_LEN: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InputEncoding {
    Plain,
    Utf8WithMark,
    Utf16(utf16::ByteOrder),
    Compressed(Compression),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl InputEncoding {
    /// `start` has at least [`MAGIC_LEN`] bytes, or is the whole file, perhaps cut in its magic.
    pub(super) fn of(start: &[u8]) -> Self {
        match start {
            [0x1f, 0x8b, ..] | [0x1f] => Self::Compressed(Compression::Gzip),
            // pzstd starts with a skippable frame.
            [0x28, 0xb5, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Self::Compressed(Compression::Zstd)
            }
            [0xfd, b'7', ..] | [0xfd] => Self::Compressed(Compression::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] | b"BZh" => Self::Compressed(Compression::Bzip2),
            [0xef, 0xbb, 0xbf, ..] => Self::Utf8WithMark,
            // UTF-32, which the parser names and refuses.
            [0xff, 0xfe, 0, 0, ..] => Self::Plain,
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0xff, 0, ..] => {
                Self::Utf16(utf16::ByteOrder::Little)
            }
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0xff, ..] => Self::Utf16(utf16::ByteOrder::Big),
            _ => Self::Plain,
        }
    }
}

/// The text in `stream`, and whether it was compressed.
pub(super) fn decode(mut stream: DecodedStream) -> io::Result<(DecodedStream, bool)> {
    for layer in 0..=MAX_LAYERS {
        let mut start = Vec::with_capacity(MAGIC_LEN);
        (&mut stream)
            .take(MAGIC_LEN as u64)
            .read_to_end(&mut start)?;
        let encoding = InputEncoding::of(&start);
        let ended = start.len() < MAGIC_LEN;
        if encoding == InputEncoding::Utf8WithMark {
            start.drain(..3);
        }
        stream = if ended {
            // A terminal reports its end only once.
            Box::new(Cursor::new(start))
        } else {
            Box::new(Cursor::new(start).chain(stream))
        };
        match encoding {
            InputEncoding::Plain | InputEncoding::Utf8WithMark => return Ok((stream, layer > 0)),
            InputEncoding::Utf16(order) => {
                return Ok((Box::new(utf16::Utf16Decoder::new(stream, order)), layer > 0));
            }
            InputEncoding::Compressed(compression) => stream = compression.open(stream)?,
        }
    }
    Err(fault(format!("compressed more than {MAX_LAYERS} times")))
}

impl Compression {
    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    fn open(self, stream: DecodedStream) -> io::Result<DecodedStream> {
        let input = BufReader::with_capacity(BUFFER_LEN, Marked(stream));
        let decoder: DecodedStream = match self {
            Self::Gzip => Box::new(gzip::GzipDecoder::new(input)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?;
                // Collections of genomes are often packed with `--long=31`.
                decoder.window_log_max(31)?;
                Box::new(decoder)
            }
            Self::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(input)),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
        };
        Ok(Box::new(Explained(decoder, self)))
    }
}

/// Reads once, again if a signal interrupts.
pub(super) fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Marks the errors of a decompressor's input, so that a failing disk is not called damage.
struct Marked(DecodedStream);

impl Read for Marked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_some(&mut self.0, buffer).map_err(|error| match failure(&error) {
            Some(_) => error,
            None => io::Error::other(Failure::Read(error)),
        })
    }
}

/// Puts a decompressor's own errors into words.
struct Explained(DecodedStream, Compression);

impl Read for Explained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| {
            let name = self.1.name();
            if failure(&error).is_some() {
                error
            } else if error.kind() == ErrorKind::UnexpectedEof {
                fault(format!("the {name} data is cut short"))
            } else {
                fault(format!("the {name} data is damaged ({error})"))
            }
        })
    }
}
