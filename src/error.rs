//! The one error type of the crate.

use std::io;

/// What went wrong. It prints as one line that names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be opened, read or written.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io {
        /// The path as it was given, or `<stdin>` or `<stdout>`.
        file: String,
        /// What the operating system said.
        source: io::Error,
    },
    /// A file's content is malformed, or past a limit.
    #[error("{file}{}: {cause}", line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The path as it was given, or `<stdin>`.
        file: String,
        /// 1-based, counted after decompression; `None` if the file as a whole is at fault.
        line: Option<u64>,
        /// What is wrong there.
        cause: String,
    },
    /// An index file is damaged, too new, or not an index.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Index {
        /// The path as it was given.
        file: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The request contradicts itself.
    #[error("{0}")]
    Usage(String),
    /// The work needs more memory or threads than it can get.
    #[error("{0}")]
    Resources(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The error with which a stage ends after a later one has failed. It is never the one reported.
    pub(crate) fn abandoned() -> Self {
        Self::Resources("a stage of the search stopped early".into())
    }

    pub(crate) fn io(file: impl ToString, source: io::Error) -> Self {
        Self::Io {
            file: file.to_string(),
            source,
        }
    }

    /// The failure of a temporary file, which has no name to give.
    pub(crate) fn temporary_file(source: io::Error) -> Self {
        let folder = std::env::temp_dir();
        let file = format!(
            "a temporary file in {} (set TMPDIR to move it)",
            folder.display()
        );
        Self::io(file, source)
    }

    pub(crate) fn input(file: impl ToString, line: Option<u64>, cause: impl Into<String>) -> Self {
        Self::Input {
            file: file.to_string(),
            line,
            cause: cause.into(),
        }
    }
}
