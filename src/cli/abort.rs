//! Ends a run that cannot return an error: from the allocator, a signal handler or a watching thread.
#![allow(unsafe_code)]

use std::fmt;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::formats::destination;

/// Removes the unfinished outputs, prints one line and exits with status 1. It allocates nothing.
#[cold]
pub(super) fn abort(message: fmt::Arguments) -> ! {
    static ENDING: AtomicBool = AtomicBool::new(false);
    while ENDING.swap(true, Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    destination::remove_temporary_files();
    let _ = writeln!(std::io::stderr(), "mumph: {message}");
    // SAFETY: `_exit` has no precondition. Unlike `exit` it runs no handler, which might allocate.
    unsafe { libc::_exit(1) }
}
