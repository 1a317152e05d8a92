//! Faster ways to write a file on a local disk.
#![allow(unsafe_code)]

use std::fs::File;
use std::os::fd::AsRawFd;
use std::{io, mem};

use memmap2::{Advice, MmapOptions};
use rayon::prelude::*;

/// Bytes in one thread's task. They count as resident while it runs.
const TASK: usize = 2 << 20;

/// Gives an empty `file`, which no other process knows, `pieces` end to end.
///
/// The kernel lets one thread at a time `write` to a file, but any number copy into maps of it.
/// After an error it may have their size and part of their bytes; its position has not moved.
pub(super) fn fill(file: &File, pieces: &[&[u8]]) -> io::Result<()> {
    let size: usize = pieces.iter().map(|piece| piece.len()).sum();
    if size < 4 * TASK || !is_local(file) {
        return Err(io::ErrorKind::Unsupported.into());
    }
    // A full disk shows here. In a map it would be a signal.
    allocate(file, 0, 0, size)?;
    ((0..size).into_par_iter().step_by(TASK)).try_for_each(|start| {
        let mut options = MmapOptions::new();
        options.offset(start as u64).len(TASK.min(size - start));
        // SAFETY: the range lies in the file, and no other task or process touches it.
        let mut map = unsafe { options.map_mut(file)? };
        // Page by page, this would cost more than it saves.
        map.advise(Advice::HugePage)?;
        // What would be a signal during the copy is an error here.
        map.advise(Advice::PopulateWrite)?;
        let (mut rest, mut skip) = (&mut map[..], start);
        for piece in pieces {
            let unwritten = &piece[skip.min(piece.len())..];
            skip = skip.saturating_sub(piece.len());
            let out;
            (out, rest) = rest.split_at_mut(unwritten.len().min(rest.len()));
            out.copy_from_slice(&unwritten[..out.len()]);
        }
        Ok(())
    })
}

/// Finds blocks for `len` more bytes at once, which a write would account for one by one. No size or byte changes.
pub(super) fn make_room(file: &File, len: usize) -> io::Result<()> {
    let metadata = file.metadata()?;
    if !metadata.is_file() || !is_local(file) {
        return Ok(());
    }
    allocate(file, libc::FALLOC_FL_KEEP_SIZE, metadata.len(), len)
}

fn allocate(file: &File, mode: libc::c_int, start: u64, len: usize) -> io::Result<()> {
    let (start, len) = (start as libc::off_t, len as libc::off_t);
    // SAFETY: the descriptor is open, and the call takes no pointer.
    match unsafe { libc::fallocate(file.as_raw_fd(), mode, start, len) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Whether the file system is one that keeps the room it has promised, and maps at no extra cost.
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
