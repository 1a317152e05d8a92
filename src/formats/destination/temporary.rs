//! A hidden file beside the output, renamed once it is whole.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::cleanup::{self, Registration};
use super::paths::folder_of;

/// The temporary name. Dropping it removes the file.
pub(super) struct Temporary {
    path: TempPath,
    target: PathBuf,
    /// Declared after `path`, so that it outlasts the file.
    _registration: Registration,
}

impl Temporary {
    pub(super) fn beside(target: &Path) -> io::Result<(File, Self)> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".mumph-").rand_bytes(10).suffix(".tmp");
        let made = builder.make_in(folder_of(target), |path| {
            // Registered first, so that no signal finds the file there and unknown.
            let registration = Registration::new(path)?;
            // tempfile's own files are private; this one gets the usual permissions.
            let file = OpenOptions::new()
                .read(true)
                .write(true)
                .create_new(true)
                .open(path)?;
            Ok((file, registration))
        })?;
        let ((file, registration), path) = made.into_parts();
        let temporary = Self {
            path,
            target: target.to_owned(),
            _registration: registration,
        };
        Ok((file, temporary))
    }

    /// Renames the file, which has been [closed](close).
    pub(super) fn publish(self) -> io::Result<()> {
        Ok(self.path.persist(&self.target)?)
    }
}

/// Makes sure that a file is on the disk. Otherwise a crash soon after its renaming could leave an
/// empty file in place of the old one.
pub(super) fn close(file: File) -> io::Result<()> {
    match file.sync_all() {
        // Some file systems have nothing to sync.
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::InvalidInput | ErrorKind::Unsupported
            ) => {}
        synced => synced?,
    }
    cleanup::close(file)
}
