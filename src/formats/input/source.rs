//! Where input comes from, and the genome name that this gives it.

use std::fmt::{self, Write};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

const COMPRESSION_SUFFIXES: &[&str] = &["gz", "gzip", "bgz", "bgzf", "zst", "zstd", "xz", "bz2"];
const SEQUENCE_SUFFIXES: &[&str] = &[
    "fa", "fasta", "fna", "fas", "fsa", "ffn", "frn", "mfa", "fq", "fastq", "gb", "gbk", "gbf",
    "gbff", "genbank", "embl", "gff", "gff3",
];

/// Standard input or a path. It prints as `<stdin>` or as the path was typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Stdin,
    Path(PathBuf),
}

impl Source {
    /// `-` is standard input.
    pub(crate) fn new(arg: impl AsRef<Path>) -> Self {
        match arg.as_ref() {
            path if path.as_os_str() == "-" => Self::Stdin,
            path => Self::Path(path.to_owned()),
        }
    }

    /// The file's name less its folder, its compression suffixes and one sequence suffix.
    /// A tab, a line end or another control character would break a row, and becomes `_`.
    pub(crate) fn genome_name(&self) -> Vec<u8> {
        let Self::Path(path) = self else {
            return b"stdin".to_vec();
        };
        let mut name = path.file_name().unwrap_or(path.as_os_str()).as_bytes();
        while let Some(stem) = without_suffix(name, COMPRESSION_SUFFIXES) {
            name = stem;
        }
        let stem = without_suffix(name, SEQUENCE_SUFFIXES);
        let plain = |&byte: &u8| if byte.is_ascii_control() { b'_' } else { byte };
        stem.unwrap_or(name).iter().map(plain).collect()
    }

    /// Fails if reading could not start. A named pipe is not opened: its writer would notice.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_regular_file()? {
            self.open().map_err(|error| Error::io(self, error))?;
        }
        Ok(())
    }

    pub(crate) fn metadata(&self) -> io::Result<Metadata> {
        match self {
            Self::Stdin => self.open()?.metadata(),
            Self::Path(path) => fs::metadata(path),
        }
    }

    /// False for a pipe or a device, which may keep a reader waiting; an error for a folder.
    pub(super) fn is_regular_file(&self) -> Result<bool> {
        let metadata = self.metadata().map_err(|error| Error::io(self, error))?;
        if metadata.is_dir() {
            return Err(Error::input(self, None, "this is a folder, not a file"));
        }
        Ok(metadata.is_file())
    }

    pub(super) fn open(&self) -> io::Result<File> {
        match self {
            Self::Stdin => Ok(io::stdin().as_fd().try_clone_to_owned()?.into()),
            Self::Path(path) => File::open(path),
        }
    }
}

fn without_suffix<'a>(name: &'a [u8], suffixes: &[&str]) -> Option<&'a [u8]> {
    let dot = memchr::memrchr(b'.', name).filter(|&dot| dot > 0)?;
    let matches = |suffix: &&str| name[dot + 1..].eq_ignore_ascii_case(suffix.as_bytes());
    suffixes.iter().any(matches).then_some(&name[..dot])
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Path(path) = self else {
            return f.write_str("<stdin>");
        };
        // A message stays one line, and shows the stray CR of a script saved on Windows.
        path.to_string_lossy().chars().try_for_each(|c| {
            if c.is_control() {
                write!(f, "{}", c.escape_default())
            } else {
                f.write_char(c)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn genome_names_lose_only_known_suffixes() {
        for (path, name) in [
            ("dir/GCF_000005845.2.fna.gz", "GCF_000005845.2"),
            ("strain.1.fa", "strain.1"),
            ("strain.2", "strain.2"),
            ("my genome.FASTA.GZ", "my genome"),
            ("a.fa.fa", "a.fa"),
            ("a.fq.gz.gz", "a"),
            ("a.gz.fa", "a.gz"),
            ("dir.fa/.fa", ".fa"),
            ("a.gbff.gz", "a"),
            ("a\tb\n.fa", "a_b_"),
            ("-", "stdin"),
        ] {
            assert_eq!(Source::new(path).genome_name(), name.as_bytes(), "{path}");
        }
    }

    #[test]
    fn a_path_prints_on_one_line() {
        assert_eq!(Source::new("é a.fa\r\n").to_string(), r"é a.fa\r\n");
    }
}
