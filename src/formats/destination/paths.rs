//! Where an output's path leads.

use std::fs;
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// Where symbolic links lead, even if nothing is there yet. The link stays; its target is replaced.
pub(super) fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            _ => break,
        }
    }
    path
}

/// True for a name such as `/dev/fd/3`, which stands for a file that the caller has open.
pub(super) fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Whether two paths name one entry of one folder, which need not exist yet.
pub(crate) fn is_same_place(first: &Path, second: &Path) -> bool {
    let folder = |path| folder_of(path).canonicalize().ok();
    let (first, second) = (follow_links(first), follow_links(second));
    first.file_name() == second.file_name() && folder(&first) == folder(&second)
}
