//! Removes temporary files when the process ends without unwinding: on a signal, or out of memory.
#![allow(unsafe_code)]

use std::ffi::{CString, c_int};
use std::fs::File;
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, mem, ptr};

/// A link of a list that only grows, so that a signal handler can walk it without a lock. It costs
/// the length of one path per output file.
struct Entry {
    path: CString,
    exists: AtomicBool,
    next: OnceLock<&'static Entry>,
}

static FIRST: OnceLock<&'static Entry> = OnceLock::new();

/// While this lives, [`remove_temporary_files`] removes its path.
pub(super) struct Registration(&'static Entry);

impl Registration {
    pub(super) fn new(path: &Path) -> io::Result<Self> {
        let entry: &'static Entry = Box::leak(Box::new(Entry {
            path: CString::new(path.as_os_str().as_bytes())?,
            exists: AtomicBool::new(true),
            next: OnceLock::new(),
        }));
        let mut link = &FIRST;
        loop {
            let held = *link.get_or_init(|| entry);
            if ptr::eq(held, entry) {
                return Ok(Self(entry));
            }
            link = &held.next;
        }
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        self.0.exists.store(false, Ordering::SeqCst);
    }
}

/// Removes every unfinished output. It neither allocates nor locks.
pub(crate) fn remove_temporary_files() {
    let mut link = &FIRST;
    while let Some(entry) = link.get() {
        if entry.exists.load(Ordering::SeqCst) {
            // SAFETY: the path ends in NUL and is never freed; `unlink` is async-signal-safe.
            unsafe { libc::unlink(entry.path.as_ptr()) };
        }
        link = &entry.next;
    }
}

const STOPPING_SIGNALS: [c_int; 8] = [
    libc::SIGINT,
    libc::SIGTERM,
    libc::SIGHUP,
    libc::SIGQUIT,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGALRM,
    libc::SIGXCPU,
];

/// Makes the signals that users and schedulers stop a job with remove temporary files first. A
/// signal that the process was started to ignore, as by `nohup`, stays ignored.
pub(crate) fn clean_up_on_signals() {
    for signal in STOPPING_SIGNALS {
        // SAFETY: all zeros is a valid `sigaction`, the pointers are to a live one or null, and the
        // handler makes only async-signal-safe calls.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &raw mut action);
            if action.sa_sigaction != libc::SIG_IGN {
                action.sa_sigaction = on_signal as extern "C" fn(c_int) as libc::sighandler_t;
                action.sa_flags = libc::SA_NODEFER;
                libc::sigaction(signal, &raw const action, ptr::null_mut());
            }
        }
    }
    // Passing `ulimit -f` then fails the write, as a full disk does, instead of killing the process.
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

extern "C" fn on_signal(signal: c_int) {
    remove_temporary_files();
    // SAFETY: these three calls are async-signal-safe and take no pointers.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // A container's first process survives the signal.
        libc::_exit(128 + signal);
    }
}

/// Closes a file and reports the result, which is where NFS first tells of a full disk or quota.
pub(super) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and `into_raw_fd` has given up its only owner.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
