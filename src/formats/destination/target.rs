//! Decides how an output path is opened, and refuses those that cannot or must not be written.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use super::paths::{folder_of, follow_links, is_descriptor};
use super::temporary::Temporary;
use crate::error::{Error, Result};
use crate::formats::input::Source;

/// The file to write to and, if it is a stand-in for `path`, its temporary name.
pub(super) fn open(
    name: &str,
    path: Option<&Path>,
    inputs: &[Source],
) -> Result<(File, Option<Temporary>)> {
    let failed = |error| Error::io(name, error);
    let path = match path {
        Some(path) if path == Path::new("/dev/stderr") => {
            return share(name, io::stderr().as_fd(), inputs);
        }
        Some(path) if path != Path::new("/dev/stdout") => path,
        _ => return share(name, io::stdout().as_fd(), inputs),
    };
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(failed(error)),
    };
    let bytes = path.as_os_str().as_bytes();
    let names_no_file =
        path.file_name().is_none() || bytes.ends_with(b"/") || bytes.ends_with(b"/.");
    if names_no_file || existing.as_ref().is_some_and(Metadata::is_dir) {
        let cause = "the output must be a file, not a folder";
        return Err(Error::input(name, None, cause));
    }
    let target = follow_links(path);
    if let Some(existing) = &existing {
        refuse_input(name, existing, inputs)?;
        // A rename would replace even a write-protected file; opening it asks for permission.
        let file = OpenOptions::new().append(true).open(path).map_err(failed)?;
        if !existing.is_file() || is_descriptor(&target) {
            return Ok((file, None));
        }
    }
    let (file, temporary) = Temporary::beside(&target).map_err(|error| {
        let folder = Source::new(folder_of(&target));
        let cause = match error.kind() {
            ErrorKind::NotFound => format!("the folder {folder} does not exist"),
            _ => format!("cannot write in the folder {folder}: {error}"),
        };
        failed(io::Error::new(error.kind(), cause))
    })?;
    if let Some(existing) = existing {
        // Only root can give a file away, only a member can give it to a group, and some network
        // file systems have neither owners nor permissions to set.
        let _ = fchown(&file, None, Some(existing.gid()));
        let _ = fchown(&file, Some(existing.uid()), None);
        let _ = file.set_permissions(existing.permissions());
    }
    Ok((file, Some(temporary)))
}

/// Writes to a standard stream, past the standard library's line buffer.
fn share(name: &str, stream: BorrowedFd, inputs: &[Source]) -> Result<(File, Option<Temporary>)> {
    let failed = |error| Error::io(name, error);
    let file = File::from(stream.try_clone_to_owned().map_err(failed)?);
    refuse_input(name, &file.metadata().map_err(failed)?, inputs)?;
    Ok((file, None))
}

/// Compares files, not paths, so that links and shell redirections are seen through.
fn refuse_input(name: &str, output: &Metadata, inputs: &[Source]) -> Result<()> {
    let is_output = |input: &&Source| {
        let same = |input: Metadata| (input.dev(), input.ino()) == (output.dev(), output.ino());
        output.is_file() && input.metadata().is_ok_and(same)
    };
    match inputs.iter().find(is_output) {
        Some(input) => {
            let cause = format!(
                "the output is also an input ({input}); choose another name, or give --force with -o"
            );
            Err(Error::input(name, None, cause))
        }
        None => Ok(()),
    }
}
