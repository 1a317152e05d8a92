//! Gets a new file's pages into the page cache ahead of writing it.
//!
//! The kernel lets one thread at a time write to a file, and most of that time goes into finding
//! and first touching memory. Any number of threads can do that part, by reading the file's hole.
#![allow(unsafe_code)]

use std::fs::File;
use std::os::fd::AsRawFd;
use std::{io, mem};

use memmap2::{Advice, MmapOptions};
use rayon::prelude::*;

/// Bytes in one thread's task. They count as resident while it runs.
const TASK: usize = 2 << 20;

/// Gives an empty `file` its `size`, unless it is small or its hole would be fetched from elsewhere.
pub(super) fn fill(file: &File, size: u64) -> io::Result<()> {
    if size < 16 * TASK as u64 || !is_local(file) {
        return Ok(());
    }
    file.set_len(size)?;
    (0..size as usize / TASK)
        .into_par_iter()
        .try_for_each(|task| {
            let mut options = MmapOptions::new();
            // SAFETY: no byte of the map is read here, so neither a change nor a fault can reach it.
            let map = unsafe { options.offset((task * TASK) as u64).len(TASK).map(file)? };
            // Page by page, this would cost more than it saves.
            map.advise(Advice::HugePage)?;
            map.advise(Advice::PopulateRead)
        })
}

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
