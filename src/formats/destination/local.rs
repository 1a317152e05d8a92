//! A faster way to write a file on a local disk.
#![allow(unsafe_code)]

use std::fs::File;
use std::os::fd::AsRawFd;
use std::{io, mem};

/// Finds blocks for `len` more bytes at once, which a write would account for one by one. No size or byte changes.
pub(super) fn make_room(file: &File, len: usize) -> io::Result<()> {
    let metadata = file.metadata()?;
    if !metadata.is_file() || !is_local(file) {
        return Ok(());
    }
    let (start, len) = (metadata.len() as libc::off_t, len as libc::off_t);
    // SAFETY: the descriptor is open, and the call takes no pointer.
    match unsafe { libc::fallocate(file.as_raw_fd(), libc::FALLOC_FL_KEEP_SIZE, start, len) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Whether the file system is one that keeps the room it has promised.
fn is_local(file: &File) -> bool {
    const EXT4: u32 = 0xef53;
    const XFS: u32 = 0x5846_5342;
    // SAFETY: all zeros is a valid `statfs`, the pointer is to a live one, and the descriptor is open.
    unsafe {
        let mut found: libc::statfs = mem::zeroed();
        libc::fstatfs(file.as_raw_fd(), &raw mut found) == 0
            && matches!(found.f_type as u32, EXT4 | XFS)
    }
}
