//! The compression that an output's name asks for.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use noodles_bgzf as bgzf;

/// On tables of matches, higher levels cost much more time than they save space.
const GZIP_LEVEL: u32 = 3;

/// Half of a destination's buffer, all of which would just not fit in a block.
const BGZF_BLOCK_LEN: usize = 32 << 10;

/// It compresses into memory, because an encoder would write a valid trailer even when dropped.
pub(super) enum Compressor {
    Gzip(Box<GzEncoder<Vec<u8>>>),
    /// The kind of gzip that bcftools and tabix need in order to index a file.
    Bgzf,
}

impl Compressor {
    /// For a name that ends in `.gz`.
    pub(super) fn for_name(path: &Path) -> Self {
        let inner = path.with_extension("");
        match inner.extension() {
            Some(suffix) if suffix.eq_ignore_ascii_case("vcf") => Self::Bgzf,
            _ => Self::Gzip(Box::new(GzEncoder::new(
                Vec::new(),
                Compression::new(GZIP_LEVEL),
            ))),
        }
    }

    /// Takes `bytes`, and writes what is ready to `out`.
    pub(super) fn write(&mut self, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Gzip(gzip) => {
                gzip.write_all(bytes)?;
                out.write_all(gzip.get_mut().drain(..).as_slice())
            }
            Self::Bgzf => {
                let mut blocks = bgzf::io::Writer::new(Vec::new());
                for block in bytes.chunks(BGZF_BLOCK_LEN) {
                    blocks.write_all(block)?;
                    blocks.flush()?;
                }
                out.write_all(&blocks.into_inner())
            }
        }
    }

    /// Makes all that it has taken ready for the next write.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Gzip(gzip) => gzip.flush(),
            Self::Bgzf => Ok(()),
        }
    }

    /// The last bytes of the file.
    pub(super) fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip(gzip) => gzip.finish(),
            Self::Bgzf => bgzf::io::Writer::new(Vec::new()).finish(),
        }
    }
}
