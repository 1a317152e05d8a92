//! Tells damaged content from a failed read, through layers that pass on only `io::Error`.

use std::io::{self, ErrorKind};

/// A failure already put into words, which outer layers pass on unchanged.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("{0}")]
    Content(String),
    #[error(transparent)]
    Read(io::Error),
}

/// An error for damaged content. Its kind is never `UnexpectedEof`, which parsers take for an end.
pub(super) fn fault(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, Failure::Content(cause.into()))
}

/// True for an error made by [`fault`], false for a failed read.
pub(super) fn is_fault(error: &io::Error) -> bool {
    matches!(failure(error), Some(Failure::Content(_)))
}

pub(super) fn failure(error: &io::Error) -> Option<&Failure> {
    error.get_ref()?.downcast_ref()
}
