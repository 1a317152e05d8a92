//! Ends a run that cannot return an error: from the allocator, a signal handler or a watching thread.
#![allow(unsafe_code)]

use std::fmt;
use std::fs::File;
use std::io::Write;
use std::mem::ManuallyDrop;
use std::os::fd::FromRawFd;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::formats::destination;

/// Removes the unfinished outputs, prints one line and exits with status 1. It neither allocates nor locks.
#[cold]
pub(super) fn abort(message: fmt::Arguments) -> ! {
    static ENDING: AtomicBool = AtomicBool::new(false);
    while ENDING.swap(true, Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    destination::remove_temporary_files();
    // The thread that a signal interrupted may hold the lock of `io::stderr`.
    // SAFETY: Rust opens standard error before `main` if it was closed, and this never closes it.
    let mut stderr = ManuallyDrop::new(unsafe { File::from_raw_fd(libc::STDERR_FILENO) });
    let _ = writeln!(stderr, "mumph: {message}");
    // SAFETY: `_exit` has no precondition. Unlike `exit` it runs no handler, which might allocate.
    unsafe { libc::_exit(1) }
}
